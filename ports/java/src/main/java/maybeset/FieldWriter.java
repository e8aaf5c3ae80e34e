package maybeset;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.OptionalLong;

/** Writes the fields of a header, as {@link FieldReader} reads them. */
final class FieldWriter {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    void varint(long value) {
        long rest = value;
        while ((rest >>> 7) != 0) {
            bytes.write((int) rest | 0x80);
            rest >>>= 7;
        }
        bytes.write((int) rest);
    }

    void word(long value) {
        for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
            bytes.write((int) (value >>> shift));
        }
    }

    /** Says whether an optional value follows. */
    void flag(boolean isSet) {
        bytes.write(isSet ? 1 : 0);
    }

    void optionalVarint(OptionalLong value) {
        flag(value.isPresent());
        value.ifPresent(this::varint);
    }

    void text(String text) {
        byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
        varint(utf8.length);
        bytes.writeBytes(utf8);
    }

    void list(long[] values) {
        varint(values.length);
        for (long value : values) {
            varint(value);
        }
    }

    byte[] toBytes() {
        return bytes.toByteArray();
    }
}
