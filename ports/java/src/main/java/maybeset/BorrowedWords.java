package maybeset;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.zip.Checksum;

/** Words that are read in place, from the caller's bytes or a mapped file. They never change. */
final class BorrowedWords extends Words {
    private final ByteBuffer[] chunks;
    /** Saves most lookups a step. It is null if there are several chunks, or none. */
    private final ByteBuffer onlyChunk;

    /** Where bytes come from. Only a file throws a checked exception. */
    interface Source<E extends Exception> {
        ByteBuffer slice(long at, int length) throws E;
    }

    <E extends Exception> BorrowedWords(Source<E> source, long start, long bytes) throws E {
        super(bytes / Long.BYTES);
        chunks = new ByteBuffer[chunkCount(length())];
        long at = start;
        for (int i = 0; i < chunks.length; i++) {
            int chunkBytes = chunkLength(length(), i) * Long.BYTES;
            chunks[i] = source.slice(at, chunkBytes).order(LITTLE_ENDIAN);
            at += chunkBytes;
        }
        onlyChunk = chunks.length == 1 ? chunks[0] : null;
    }

    void addTo(Checksum checksum) {
        for (ByteBuffer chunk : chunks) {
            checksum.update(chunk.duplicate());
        }
    }

    @Override
    long get(long index) {
        return chunks[chunkOf(index)].getLong(offsetOf(index) * Long.BYTES);
    }

    @Override
    boolean lineHas(long firstWord, long pattern) {
        ByteBuffer chunk = onlyChunk != null ? onlyChunk : chunks[chunkOf(firstWord)];
        int start = offsetOf(firstWord) * Long.BYTES;
        long all = 1;
        for (int i = 0; i < Line.WORDS; i++) {
            all &= chunk.getLong(start + Long.BYTES * i) >>> Line.bit(pattern, i);
        }
        return all != 0;
    }

    @Override
    List<LongBuffer> chunks() {
        return Arrays.stream(chunks).map(ByteBuffer::asLongBuffer).toList();
    }
}
