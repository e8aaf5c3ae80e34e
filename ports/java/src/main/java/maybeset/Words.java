package maybeset;

import java.nio.LongBuffer;
import java.util.List;

/** An array of 64-bit words. It is in chunks of 1 GiB, since Java's arrays and buffers are indexed by an int. */
abstract class Words {
    static final int CHUNK_WORDS = 1 << 27;

    private final long length;

    Words(long length) {
        this.length = length;
    }

    /** The size of cells of that many bits, in whole words. */
    static long paddedBytes(long cells, long width) {
        return Unsigned.divideUp(Unsigned.saturatingProduct(cells, width), Long.SIZE) * Long.BYTES;
    }

    /** That of a cuckoo or static array, whose spare words let {@link #bits} read past the last cell. */
    static long packedBytes(long cells, long width) {
        return paddedBytes(cells, width) + 2 * Long.BYTES;
    }

    static int chunkCount(long length) {
        return (int) Unsigned.divideUp(length, CHUNK_WORDS);
    }

    /** The words in one chunk of an array of that length. */
    static int chunkLength(long length, int chunk) {
        return (int) Math.min(length - (long) chunk * CHUNK_WORDS, CHUNK_WORDS);
    }

    static int chunkOf(long index) {
        return (int) (index >>> Integer.numberOfTrailingZeros(CHUNK_WORDS));
    }

    static int offsetOf(long index) {
        return (int) index & (CHUNK_WORDS - 1);
    }

    final long length() {
        return length;
    }

    final long bytes() {
        return length * Long.BYTES;
    }

    abstract long get(long index);

    /** Returns whether each word of a line has the bit that the pattern names. */
    abstract boolean lineHas(long firstWord, long pattern);

    /** Returns views with positions of their own, so that threads do not disturb each other. */
    abstract List<LongBuffer> chunks();

    /** Returns from 0 to 64 bits, starting at any bit of a packed array. */
    final long bits(long start, int count) {
        long index = start >>> 6;
        long low = get(index) >>> start;
        // Two shifts, since Java takes a shift by 64 as one by 0.
        long high = (get(index + 1) << 1) << (63 - start % Long.SIZE);
        return count == Long.SIZE ? low | high : (low | high) & ((1L << count) - 1);
    }
}
