package maybeset;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.LongStream;

/** The fields of version 2, which can say all that version 1 can. The target and label may be null. */
record Header(String variant, Hasher hasher, Target target, String label, long[] lengths, long[] parameters) {
    private static final Set<String> VERSION_1 = Set.of("classic", "partitioned", "blocked", "counting", "scalable");
    private static final int MAX_ARRAYS = 64;
    private static final int MAX_PARAMETERS = 320;
    private static final long MAX_32_BITS = 0xffffffffL;

    /** The lowest that can hold the filter. */
    int version() {
        return label == null && hasher.number() != Hasher.QUICK && VERSION_1.contains(variant) ? 1 : 2;
    }

    Header labelled(String newLabel) {
        return new Header(variant, hasher, target, newLabel, lengths, parameters);
    }

    Header describing(WritableTable table) {
        long[] newLengths = Arrays.stream(table.arrays()).mapToLong(Words::bytes).toArray();
        return new Header(variant, hasher, target, label, newLengths, table.parameters());
    }

    static Header parse(int version, FieldReader from) {
        String variant = new String(from.bytes(), StandardCharsets.UTF_8);
        Hasher hasher = switch ((int) from.atMost(Hasher.QUICK)) {
            case Hasher.XXH3 -> Hasher.xxh3(from.varint());
            case Hasher.SIPHASH -> new Hasher(Hasher.SIPHASH, from.word(), from.word());
            default -> new Hasher(Hasher.QUICK, 0, 0);
        };
        Target target = from.isSet() ? new Target(from.varint(), Double.longBitsToDouble(from.word())) : null;
        if (version == 2) {
            String label = from.isSet() ? from.label() : null;
            return new Header(variant, hasher, target, label, from.list(MAX_ARRAYS), from.list(MAX_PARAMETERS));
        }

        int counterBits = from.unsignedByte();
        LongStream.Builder parameters = LongStream.builder().add(counterBits);
        long[] lengths = new long[(int) from.atMost(MAX_ARRAYS)];
        for (int i = 0; i < lengths.length; i++) {
            long bits = from.varint();
            lengths[i] = Words.paddedBytes(bits, counterBits);
            parameters.add(bits).add(from.atMost(MAX_32_BITS));
        }
        if (from.isSet()) {
            parameters.add(from.atMost(MAX_32_BITS)).add(from.word());
            long[] maxMemory = from.list(1);
            parameters.add(from.varint());
            Arrays.stream(maxMemory).forEach(parameters);
        }
        return new Header(variant, hasher, target, null, lengths, parameters.build().toArray());
    }

    byte[] encode() {
        FieldWriter to = new FieldWriter();
        to.text(variant);
        to.varints(hasher.number());
        if (hasher.number() == Hasher.XXH3) {
            to.varints(hasher.first());
        } else if (hasher.number() == Hasher.SIPHASH) {
            to.word(hasher.first());
            to.word(hasher.second());
        }
        if (to.isSet(target != null)) {
            to.varints(target.capacity());
            to.word(Double.doubleToLongBits(target.fpRate()));
        }
        if (version() == 1) {
            encodeVersion1(to);
        } else {
            if (to.isSet(label != null)) {
                to.text(label);
            }
            to.list(lengths);
            to.list(parameters);
        }
        return to.toByteArray();
    }

    private void encodeVersion1(FieldWriter to) {
        int growth = 1 + 2 * lengths.length;
        to.varints(parameters[0], lengths.length);
        to.varints(Arrays.copyOfRange(parameters, 1, growth));
        if (to.isSet(parameters.length > growth)) {
            // The factor, the tightening, max_memory if it is set, and the room.
            to.varints(parameters[growth]);
            to.word(parameters[growth + 1]);
            to.list(Arrays.copyOfRange(parameters, growth + 3, parameters.length));
            to.varints(parameters[growth + 2]);
        }
    }

    private static final class FieldWriter extends ByteArrayOutputStream {
        void varints(long... values) {
            for (long value : values) {
                long rest = value;
                while (rest >>> 7 != 0) {
                    write((int) rest | 0x80);
                    rest >>>= 7;
                }
                write((int) rest);
            }
        }

        void word(long value) {
            for (int shift = 0; shift < 64; shift += 8) {
                write((int) (value >>> shift));
            }
        }

        /** Writes whether an optional value follows, and returns that. */
        boolean isSet(boolean follows) {
            write(follows ? 1 : 0);
            return follows;
        }

        void text(String text) {
            byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
            varints(bytes.length);
            writeBytes(bytes);
        }

        void list(long[] values) {
            varints(values.length);
            varints(values);
        }
    }
}
