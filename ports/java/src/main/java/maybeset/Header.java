package maybeset;

import static maybeset.FilterException.Reason.INCONSISTENT;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.LongStream;

/** The fields of version 2, which can say all that version 1 can. The target and label may be null. */
record Header(String variant, Hasher hasher, Target target, String label, long[] lengths, long[] parameters) {
    static final int MAX_LABEL_BYTES = 48;

    private static final Set<String> VERSION_1 = Set.of("classic", "partitioned", "blocked", "counting", "scalable");
    private static final int MAX_ARRAYS = 64;
    private static final long MAX_ARRAY_BYTES = 1L << 60;
    private static final int MAX_PARAMETERS = 320;
    private static final long MAX_32_BITS = 0xffffffffL;

    Header {
        long room = MAX_ARRAY_BYTES;
        for (long length : lengths) {
            if (!Unsigned.atMost(length, room)) {
                throw INCONSISTENT.because("the arrays take over 2^60 bytes");
            }
            room -= length;
        }
    }

    static Header of(String variant, Hasher hasher, Target target, String label, WritableTable table) {
        long[] lengths = Arrays.stream(table.arrays()).mapToLong(Words::bytes).toArray();
        return new Header(variant, hasher, target, label, lengths, table.parameters());
    }

    Header withLabel(String newLabel) {
        return new Header(variant, hasher, target, newLabel, lengths, parameters);
    }

    /** Has the lengths and parameters that the table has now. */
    Header describing(WritableTable table) {
        return of(variant, hasher, target, label, table);
    }

    /** The lowest that can hold the filter. */
    int version() {
        return label == null && hasher.number() != Hasher.QUICK && VERSION_1.contains(variant) ? 1 : 2;
    }

    long arrayBytes() {
        return Arrays.stream(lengths).sum();
    }

    static Header parse(int version, FieldReader from) {
        String variant = new String(from.bytes(), StandardCharsets.UTF_8);
        Hasher hasher = switch ((int) from.varintUpTo(Hasher.QUICK)) {
            case Hasher.XXH3 -> Hasher.xxh3(from.varint());
            case Hasher.SIPHASH -> Hasher.sipHash(from.word(), from.word());
            default -> Hasher.quick();
        };
        Target target = from.flag() ? new Target(from.varint(), Double.longBitsToDouble(from.word())) : null;
        if (version == 1) {
            return parseVersion1(variant, hasher, target, from);
        }
        String label = from.flag() ? from.label() : null;
        long[] lengths = from.list(MAX_ARRAYS);
        long[] parameters = from.list(MAX_PARAMETERS);
        return new Header(variant, hasher, target, label, lengths, parameters);
    }

    private static Header parseVersion1(String variant, Hasher hasher, Target target, FieldReader from) {
        int counterBits = from.unsignedByte();
        LongStream.Builder parameters = LongStream.builder().add(counterBits);
        long[] lengths = new long[(int) from.varintUpTo(MAX_ARRAYS)];
        for (int i = 0; i < lengths.length; i++) {
            long bits = from.varint();
            long hashes = from.varintUpTo(MAX_32_BITS);
            lengths[i] = Words.paddedBytes(bits, counterBits);
            parameters.add(bits).add(hashes);
        }
        boolean grows = from.flag();
        if (grows) {
            long factor = from.varintUpTo(MAX_32_BITS);
            long tightening = from.word();
            OptionalLong maxMemory = from.optionalVarint();
            long room = from.varint();
            parameters.add(factor).add(tightening).add(room);
            maxMemory.ifPresent(parameters);
        }
        return new Header(variant, hasher, target, null, lengths, parameters.build().toArray());
    }

    byte[] encode() {
        FieldWriter to = new FieldWriter();
        to.text(variant);
        to.varint(hasher.number());
        if (hasher.number() == Hasher.XXH3) {
            to.varint(hasher.first());
        } else if (hasher.number() == Hasher.SIPHASH) {
            to.word(hasher.first());
            to.word(hasher.second());
        }
        to.flag(target != null);
        if (target != null) {
            to.varint(target.capacity());
            to.word(Double.doubleToLongBits(target.fpRate()));
        }
        if (version() == 1) {
            encodeVersion1(to);
        } else {
            encodeVersion2(to);
        }
        return to.toBytes();
    }

    private void encodeVersion1(FieldWriter to) {
        long counterBits = parameters[0];
        to.varint(counterBits);
        to.varint(lengths.length);
        int growthAt = 1 + 2 * lengths.length;
        for (int i = 1; i < growthAt; i++) {
            to.varint(parameters[i]);
        }
        boolean grows = parameters.length > growthAt;
        to.flag(grows);
        if (grows) {
            long factor = parameters[growthAt];
            long tightening = parameters[growthAt + 1];
            long room = parameters[growthAt + 2];
            OptionalLong maxMemory = Arrays.stream(parameters).skip(growthAt + 3).findFirst();
            to.varint(factor);
            to.word(tightening);
            to.optionalVarint(maxMemory);
            to.varint(room);
        }
    }

    private void encodeVersion2(FieldWriter to) {
        to.flag(label != null);
        if (label != null) {
            to.text(label);
        }
        to.list(lengths);
        to.list(parameters);
    }
}
