package maybeset;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** The framing around a header and its arrays. The <i>head</i> is all that comes before the arrays. */
final class Container {
    static final byte[] MAGIC = "MAYBESET".getBytes(StandardCharsets.US_ASCII);
    static final int VERSION_AT = 8;
    static final int HEADER_LENGTH_AT = 12;
    static final int HEADER_AT = 16;
    static final int CHECKSUM_BYTES = 4;
    /** Arrays go to and from a stream in pieces of this size. */
    static final int PIECE_BYTES = 32 * 1024;

    private static final int HEAD_ALIGNMENT = 64;

    private Container() {
    }

    /** With its padding and checksum. */
    static int headLength(int headerLength) {
        return (int) Unsigned.divideUp(HEADER_AT + headerLength + CHECKSUM_BYTES, HEAD_ALIGNMENT) * HEAD_ALIGNMENT;
    }

    static long storedLength(int headerLength, Header header) {
        return headLength(headerLength) + header.arrayBytes() + CHECKSUM_BYTES;
    }

    static ByteBuffer littleEndian(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
