package maybeset;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static maybeset.FilterException.Reason.INVALID_PARAMETER;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** An array of little-endian words. It is in chunks, since one buffer holds under 2 GiB. */
final class Words {
    private static final int CHUNK_BITS = 30;
    private static final int CHUNK_BYTES = 1 << CHUNK_BITS;

    private final long bytes;
    private final ByteBuffer[] chunks;
    /** The chunks are the caller's, and must be copied before a change. */
    private boolean isBorrowed;

    /** Where bytes come from. Only a file throws a checked exception. */
    interface Source<E extends Exception> {
        ByteBuffer slice(long at, int length) throws E;
    }

    private <E extends Exception> Words(Source<E> source, long start, long bytes, boolean isBorrowed) throws E {
        this.bytes = bytes;
        this.isBorrowed = isBorrowed;
        chunks = new ByteBuffer[(int) Unsigned.divideUp(bytes, CHUNK_BYTES)];
        for (int i = 0; i < chunks.length; i++) {
            long at = (long) i * CHUNK_BYTES;
            chunks[i] = source.slice(start + at, (int) Math.min(bytes - at, CHUNK_BYTES)).order(LITTLE_ENDIAN);
        }
    }

    static <E extends Exception> Words borrowed(Source<E> source, long start, long bytes) throws E {
        return new Words(source, start, bytes, true);
    }

    static Words zeroed(long bytes) {
        if (bytes > Runtime.getRuntime().maxMemory()) {
            throw INVALID_PARAMETER.because("the filter needs " + bytes + " bytes, which is more than the heap (-Xmx)");
        }
        return new Words((at, length) -> ByteBuffer.allocate(length), 0, bytes, false);
    }

    /** The size of cells of that many bits, in whole words. */
    static long paddedBytes(long cells, long width) {
        return Unsigned.divideUp(Unsigned.saturatingProduct(cells, width), 64) * 8;
    }

    /** That of a cuckoo or static array, whose spare words let {@link #bits} read past the last cell. */
    static long packedBytes(long cells, long width) {
        return paddedBytes(cells, width) + 16;
    }

    long bytes() {
        return bytes;
    }

    long length() {
        return bytes >>> 3;
    }

    /** These have positions of their own, so that threads do not disturb each other. */
    List<ByteBuffer> chunks() {
        return Arrays.stream(chunks).map(ByteBuffer::duplicate).toList();
    }

    ByteBuffer chunkOf(long index) {
        return chunks[(int) (index >>> (CHUNK_BITS - 3))];
    }

    static int offsetOf(long index) {
        return (int) (index << 3) & (CHUNK_BYTES - 1);
    }

    long get(long index) {
        return chunkOf(index).getLong(offsetOf(index));
    }

    /** Returns from 0 to 64 bits, starting at any bit of a packed array. */
    long bits(long start, int count) {
        long index = start >>> 6;
        // Two shifts, since Java takes a shift by 64 as one by 0.
        long value = get(index) >>> start | get(index + 1) << 1 << (63 - start % 64);
        return count == 64 ? value : value & (1L << count) - 1;
    }

    void set(long index, long word) {
        if (isBorrowed) {
            Arrays.setAll(chunks, i -> copyOf(chunks[i]));
            isBorrowed = false;
        }
        chunkOf(index).putLong(offsetOf(index), word);
    }

    private static ByteBuffer copyOf(ByteBuffer chunk) {
        return ByteBuffer.allocate(chunk.limit()).order(LITTLE_ENDIAN).put(0, chunk, 0, chunk.limit());
    }
}
