package maybeset;

import static maybeset.FilterException.Reason.CHECKSUM;
import static maybeset.FilterException.Reason.INCONSISTENT;
import static maybeset.FilterException.Reason.NEWER_VERSION;
import static maybeset.FilterException.Reason.NOT_A_FILTER;
import static maybeset.FilterException.Reason.TRUNCATED;
import static maybeset.FilterException.Reason.UNSUPPORTED;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.zip.CRC32;

/** The framing and checksums around a header and its arrays. */
final class Container {
    private static final byte[] MAGIC = "MAYBESET".getBytes(StandardCharsets.US_ASCII);
    private static final int NEWEST_VERSION = 2;
    private static final int VERSION_AT = 8;
    private static final int HEADER_LENGTH_AT = 12;
    private static final int HEADER_AT = 16;
    private static final int LONGEST_HEADER = 4096;
    private static final int CHECKSUM_BYTES = 4;
    private static final long MAX_ARRAY_BYTES = 1L << 60;
    private static final int LONGEST_JAVA_ARRAY = Integer.MAX_VALUE - 8;

    /** Where bytes go. Only a stream throws a checked exception. */
    interface Sink<E extends Exception> {
        void write(byte[] bytes, int start, int length) throws E;
    }

    private Container() {
    }

    static <E extends Exception> Filter read(long size, Words.Source<E> source) throws E {
        ByteBuffer head = source.slice(0, (int) Math.min(size, headLength(LONGEST_HEADER)));
        head.order(ByteOrder.LITTLE_ENDIAN);
        int version = readVersion(head);
        int headerLength = readHeaderLength(head, version);
        int headLength = headLength(headerLength);
        requireBytes(size, headLength);

        CRC32 checksum = new CRC32();
        checksum.update(head.slice(0, headLength - CHECKSUM_BYTES));
        verify(checksum, head.getInt(headLength - CHECKSUM_BYTES));
        FieldReader fields = new FieldReader(head.slice(HEADER_AT, headerLength));
        Header header = Header.parse(version, fields);
        fields.requireEnd();
        for (int at = HEADER_AT + headerLength; at < headLength - CHECKSUM_BYTES; at++) {
            FieldReader.require(head.get(at) == 0);
        }

        long end = headLength + totalBytes(header.lengths());
        Table.Plan plan = Variants.check(header);
        if (version != header.version()) {
            throw INCONSISTENT.because("the filter is not of version " + version);
        }
        requireBytes(size, end + CHECKSUM_BYTES);
        if (size > end + CHECKSUM_BYTES) {
            throw INCONSISTENT.because(size - end - CHECKSUM_BYTES + " bytes follow the filter's end");
        }

        Words[] arrays = new Words[header.lengths().length];
        long start = headLength;
        for (int i = 0; i < arrays.length; i++) {
            arrays[i] = Words.borrowed(source, start, header.lengths()[i]);
            arrays[i].chunks().forEach(checksum::update);
            start += arrays[i].bytes();
        }
        verify(checksum, source.slice(end, CHECKSUM_BYTES).order(ByteOrder.LITTLE_ENDIAN).getInt());
        return new Filter(header, plan.over(arrays), arrays);
    }

    private static int readVersion(ByteBuffer head) {
        for (int at = 0; at < Math.min(MAGIC.length, head.limit()); at++) {
            if (head.get(at) != MAGIC[at]) {
                throw NOT_A_FILTER.because("the bytes are not a stored filter");
            }
        }
        requireBytes(head.limit(), HEADER_LENGTH_AT);
        long version = Integer.toUnsignedLong(head.getInt(VERSION_AT));
        if (version == 0) {
            throw INCONSISTENT.because("there is no format version 0");
        }
        if (version > NEWEST_VERSION) {
            throw NEWER_VERSION.because("the format is " + version + ", and this release reads " + NEWEST_VERSION);
        }
        return (int) version;
    }

    private static int readHeaderLength(ByteBuffer head, int version) {
        requireBytes(head.limit(), HEADER_AT);
        long claimed = Integer.toUnsignedLong(head.getInt(HEADER_LENGTH_AT));
        if (claimed > (version == 1 ? 1024 : LONGEST_HEADER)) {
            throw INCONSISTENT.because("the header claims " + claimed + " bytes");
        }
        return (int) claimed;
    }

    /** With its padding and checksum. */
    private static int headLength(int headerLength) {
        return (HEADER_AT + headerLength + CHECKSUM_BYTES + 63) / 64 * 64;
    }

    private static long totalBytes(long[] lengths) {
        long total = 0;
        for (long length : lengths) {
            if (!Unsigned.atMost(length, MAX_ARRAY_BYTES - total)) {
                throw INCONSISTENT.because("the arrays take over 2^60 bytes");
            }
            total += length;
        }
        return total;
    }

    private static void requireBytes(long size, long needed) {
        if (size < needed) {
            throw TRUNCATED.because("the stored filter ends early, after " + size + " bytes");
        }
    }

    private static void verify(CRC32 checksum, int stored) {
        if ((int) checksum.getValue() != stored) {
            throw CHECKSUM.because("the stored filter fails its checksum");
        }
    }

    static byte[] toBytes(Header header, Words[] arrays) {
        long size = headLength(header.encode().length) + totalBytes(header.lengths()) + CHECKSUM_BYTES;
        if (size > LONGEST_JAVA_ARRAY) {
            throw UNSUPPORTED.because(size + " bytes do not fit in an array; use writeTo");
        }
        ByteBuffer bytes = ByteBuffer.allocate((int) size);
        write(header, arrays, bytes::put);
        return bytes.array();
    }

    static <E extends Exception> void write(Header header, Words[] arrays, Sink<E> sink) throws E {
        byte[] fields = header.encode();
        ByteBuffer head = ByteBuffer.allocate(headLength(fields.length) - CHECKSUM_BYTES);
        head.order(ByteOrder.LITTLE_ENDIAN).put(MAGIC).putInt(header.version()).putInt(fields.length).put(fields);

        CRC32 checksum = new CRC32();
        byte[] piece = new byte[8192];
        copy(head.clear(), piece, checksum, sink);
        writeChecksum(checksum, sink);
        for (ByteBuffer chunk : Arrays.stream(arrays).flatMap(array -> array.chunks().stream()).toList()) {
            copy(chunk, piece, checksum, sink);
        }
        writeChecksum(checksum, sink);
    }

    private static <E extends Exception> void copy(ByteBuffer from, byte[] piece, CRC32 sum, Sink<E> sink) throws E {
        while (from.hasRemaining()) {
            int length = Math.min(from.remaining(), piece.length);
            from.get(piece, 0, length);
            sum.update(piece, 0, length);
            sink.write(piece, 0, length);
        }
    }

    private static <E extends Exception> void writeChecksum(CRC32 checksum, Sink<E> sink) throws E {
        ByteBuffer bytes = ByteBuffer.allocate(CHECKSUM_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        sink.write(bytes.putInt((int) checksum.getValue()).array(), 0, CHECKSUM_BYTES);
    }
}
