package maybeset;

import static maybeset.Container.CHECKSUM_BYTES;
import static maybeset.Container.HEADER_AT;
import static maybeset.Container.HEADER_LENGTH_AT;
import static maybeset.Container.MAGIC;
import static maybeset.Container.VERSION_AT;
import static maybeset.FilterException.Reason.CHECKSUM;
import static maybeset.FilterException.Reason.INCONSISTENT;
import static maybeset.FilterException.Reason.NEWER_VERSION;
import static maybeset.FilterException.Reason.NOT_A_FILTER;
import static maybeset.FilterException.Reason.TRUNCATED;

import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/**
 * All that comes before the arrays, once it has passed its checks. Buffers are little-endian, and start with the magic.
 *
 * @param checksum has taken in the head, and goes on over the arrays
 */
record Head(Header header, int length, CRC32 checksum) {
    private static final int NEWEST_VERSION = 2;
    private static final int LONGEST_HEADER = 4096;
    private static final int LONGEST_VERSION_1_HEADER = 1024;
    private static final byte[] GZIP_MAGIC = {0x1f, (byte) 0x8b};

    static int longestLength() {
        return Container.headLength(LONGEST_HEADER);
    }

    /** Needs only the bytes before the header. */
    static int lengthOf(ByteBuffer start) {
        return Container.headLength(readHeaderLength(start, readVersion(start)));
    }

    static Head parse(ByteBuffer bytes) {
        int version = readVersion(bytes);
        int headerLength = readHeaderLength(bytes, version);
        int length = Container.headLength(headerLength);
        requireBytes(bytes.limit(), length);

        int checksumAt = length - CHECKSUM_BYTES;
        CRC32 checksum = new CRC32();
        checksum.update(bytes.slice(0, checksumAt));
        verify(checksum, bytes.getInt(checksumAt));

        FieldReader fields = new FieldReader(bytes.slice(HEADER_AT, headerLength));
        Header header = Header.parse(version, fields);
        fields.requireEnd();
        for (int at = HEADER_AT + headerLength; at < checksumAt; at++) {
            FieldReader.require(bytes.get(at) == 0);
        }
        Variants.check(header);
        if (version != header.version()) {
            throw INCONSISTENT.because("the filter is not of version " + version);
        }
        return new Head(header, length, checksum);
    }

    private static int readVersion(ByteBuffer bytes) {
        if (!agrees(bytes, MAGIC)) {
            boolean isGzip = bytes.limit() >= GZIP_MAGIC.length && agrees(bytes, GZIP_MAGIC);
            throw NOT_A_FILTER.because(isGzip
                ? "the bytes are compressed with gzip; give readFrom a GZIPInputStream"
                : "the bytes are not a stored maybeset filter; Guava's are read by the Rust library and the command");
        }
        requireBytes(bytes.limit(), HEADER_LENGTH_AT);
        long version = Integer.toUnsignedLong(bytes.getInt(VERSION_AT));
        if (version == 0) {
            throw INCONSISTENT.because("there is no format version 0");
        }
        if (version > NEWEST_VERSION) {
            throw NEWER_VERSION.because("the format is " + version + ", and this release reads " + NEWEST_VERSION);
        }
        return (int) version;
    }

    /** Whether the bytes start with the magic, as far as they go. */
    private static boolean agrees(ByteBuffer bytes, byte[] magic) {
        int length = Math.min(magic.length, bytes.limit());
        return bytes.slice(0, length).equals(ByteBuffer.wrap(magic, 0, length));
    }

    private static int readHeaderLength(ByteBuffer bytes, int version) {
        requireBytes(bytes.limit(), HEADER_AT);
        long claimed = Integer.toUnsignedLong(bytes.getInt(HEADER_LENGTH_AT));
        if (claimed > (version == 1 ? LONGEST_VERSION_1_HEADER : LONGEST_HEADER)) {
            throw INCONSISTENT.because("the header claims " + claimed + " bytes");
        }
        return (int) claimed;
    }

    static void requireBytes(long size, long needed) {
        if (size < needed) {
            throw TRUNCATED.because("the stored filter ends early, after " + size + " bytes");
        }
    }

    static void verify(CRC32 checksum, int stored) {
        if ((int) checksum.getValue() != stored) {
            throw CHECKSUM.because("the stored filter fails its checksum");
        }
    }
}
