package maybeset;

import static java.nio.charset.StandardCharsets.UTF_8;
import static maybeset.FilterException.Reason.INCONSISTENT;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.OptionalLong;

/** Reads the fields of a header, and throws if it is malformed. */
final class FieldReader {
    private final ByteBuffer rest;

    FieldReader(ByteBuffer fields) {
        rest = fields.order(ByteOrder.LITTLE_ENDIAN);
    }

    static void require(boolean condition) {
        if (!condition) {
            throw INCONSISTENT.because("the header is malformed");
        }
    }

    void requireEnd() {
        require(!rest.hasRemaining());
    }

    int unsignedByte() {
        require(rest.hasRemaining());
        return rest.get() & 0xff;
    }

    long word() {
        require(rest.remaining() >= Long.BYTES);
        return rest.getLong();
    }

    long varint() {
        long value = 0;
        int shift = 0;
        int next;
        do {
            next = unsignedByte();
            boolean isNeedless = next == 0 && shift > 0;
            boolean overflows = shift == 63 && next > 1;
            require(!isNeedless && !overflows);
            value |= (next & 0x7fL) << shift;
            shift += 7;
        } while (next >= 0x80);
        return value;
    }

    long varintUpTo(long limit) {
        long value = varint();
        require(Unsigned.atMost(value, limit));
        return value;
    }

    /** Says whether an optional value follows. */
    boolean flag() {
        return varintUpTo(1) == 1;
    }

    OptionalLong optionalVarint() {
        return flag() ? OptionalLong.of(varint()) : OptionalLong.empty();
    }

    long[] list(int longest) {
        long[] values = new long[(int) varintUpTo(longest)];
        Arrays.setAll(values, i -> varint());
        return values;
    }

    byte[] bytes() {
        long length = varint();
        require(Unsigned.atMost(length, rest.remaining()));
        byte[] bytes = new byte[(int) length];
        rest.get(bytes);
        return bytes;
    }

    String label() {
        byte[] bytes = bytes();
        require(bytes.length >= 1 && bytes.length <= Header.MAX_LABEL_BYTES);
        String label = new String(bytes, UTF_8);
        // Decoding replaces whatever is not UTF-8, so that does not come back.
        require(Arrays.equals(label.getBytes(UTF_8), bytes));
        return label;
    }
}
