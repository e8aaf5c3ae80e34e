package maybeset;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * Words that the filter owns, and can change. They are in arrays of longs, since from JDK 23 a heap buffer has no
 * atomic operations.
 *
 * <p>Reads are plain, and may race with a change. No bit or counter that a present key needs is ever zero on the way,
 * and none lies across the halves of a word, so even a torn read finds the key.
 */
final class HeapWords extends Words {
    private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);
    /**
     * The unused words at the start of each chunk. G1 starts a large array on a cache line, with a header of two
     * words. After six more, each line of a blocked filter is one cache line, and not parts of two.
     */
    private static final int PADDING = 6;
    /** With the padding, this is under the 64 KiB that a stream may claim before it has sent anything. */
    private static final int FIRST_STAGE_WORDS = 8_000;
    private static final int STAGE_FACTOR = 16;

    private final long[][] chunks;
    /** Saves most lookups a step. It is null if there are several chunks, or none. */
    private final long[] onlyChunk;

    /** Where words come from, in order. */
    interface Source {
        void read(long[] to, int start, int count) throws IOException;
    }

    private HeapWords(long length, long[][] chunks) {
        super(length);
        this.chunks = chunks;
        onlyChunk = chunks.length == 1 ? chunks[0] : null;
    }

    static HeapWords zeroed(long bytes) {
        long length = bytes / Long.BYTES;
        return Heap.allocate(bytes, () -> {
            long[][] chunks = new long[chunkCount(length)][];
            Arrays.setAll(chunks, i -> new long[PADDING + chunkLength(length, i)]);
            return new HeapWords(length, chunks);
        });
    }

    static HeapWords copyOf(Words words) {
        HeapWords copy = zeroed(words.bytes());
        List<LongBuffer> from = words.chunks();
        List<LongBuffer> to = copy.chunks();
        for (int i = 0; i < from.size(); i++) {
            to.get(i).put(from.get(i));
        }
        return copy;
    }

    /** The length is only a claim, so memory is taken in proportion to the words that have come. */
    static HeapWords read(Source source, long bytes) throws IOException {
        long length = bytes / Long.BYTES;
        long[][] chunks = {};
        for (int i = 0; (long) i * CHUNK_WORDS < length; i++) {
            chunks = Arrays.copyOf(chunks, i + 1);
            chunks[i] = readChunk(source, chunkLength(length, i));
        }
        return new HeapWords(length, chunks);
    }

    private static long[] readChunk(Source source, int length) throws IOException {
        long[] earlierStage = length > FIRST_STAGE_WORDS ? readChunk(source, length / STAGE_FACTOR) : new long[PADDING];
        long[] chunk = Heap.allocate((long) length * Long.BYTES, () -> Arrays.copyOf(earlierStage, PADDING + length));
        source.read(chunk, earlierStage.length, chunk.length - earlierStage.length);
        return chunk;
    }

    @Override
    long get(long index) {
        return chunks[chunkOf(index)][PADDING + offsetOf(index)];
    }

    @Override
    boolean lineHas(long firstWord, long pattern) {
        long[] chunk = onlyChunk != null ? onlyChunk : chunks[chunkOf(firstWord)];
        int start = PADDING + offsetOf(firstWord);
        long all = 1;
        for (int i = 0; i < Line.WORDS; i++) {
            all &= chunk[start + i] >>> Line.bit(pattern, i);
        }
        return all != 0;
    }

    /** Atomically sets the bits that {@link #lineHas} tests, and returns whether any was clear. */
    boolean setLine(long firstWord, long pattern) {
        if (lineHas(firstWord, pattern)) {
            // Whoever learns of this insert must also see the bits that another thread set for it.
            VarHandle.acquireFence();
            return false;
        }
        long[] chunk = chunks[chunkOf(firstWord)];
        int start = PADDING + offsetOf(firstWord);
        long missing = 0;
        for (int i = 0; i < Line.WORDS; i++) {
            long bit = 1L << Line.bit(pattern, i);
            missing |= bit & ~(long) WORD.getAndBitwiseOr(chunk, start + i, bit);
        }
        return missing != 0;
    }

    /** Atomically sets bits of a word, and returns whether any was clear. */
    boolean setBits(long index, long mask) {
        long[] chunk = chunks[chunkOf(index)];
        int at = PADDING + offsetOf(index);
        if ((mask & ~(long) WORD.getAcquire(chunk, at)) == 0) {
            return false;
        }
        return (mask & ~(long) WORD.getAndBitwiseOr(chunk, at, mask)) != 0;
    }

    /** Only one thread at a time may use this on an array. */
    void set(long index, long word) {
        chunks[chunkOf(index)][PADDING + offsetOf(index)] = word;
    }

    void clear() {
        for (long[] chunk : chunks) {
            Arrays.fill(chunk, 0);
        }
    }

    @Override
    List<LongBuffer> chunks() {
        return Arrays.stream(chunks).map(chunk -> LongBuffer.wrap(chunk, PADDING, chunk.length - PADDING)).toList();
    }
}
