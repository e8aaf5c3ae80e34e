package maybeset;

import static maybeset.FilterException.Reason.INVALID_KEY;

import java.math.BigInteger;
import java.net.InetAddress;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Date;
import java.util.List;
import java.util.UUID;

/** Gives Java's values the bytes that they have in every language. */
final class KeyEncoder {
    private static final byte[] NULL = {(byte) 0xff, 'n', 'o', 'n', 'e'};
    private static final byte[] IPV4_MAPPED_PREFIX = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, (byte) 0xff, (byte) 0xff};
    /** This also stops a list that holds itself. */
    private static final int DEEPEST_TUPLE = 32;

    private KeyEncoder() {
    }

    /** This is small, so that the usual keys are inlined into a lookup. */
    static long digest(Object key, Spelling spelling, Hasher hasher) {
        if (key instanceof String text && spelling == Spelling.TEXT) {
            long digest = AsciiHash.digest(text, hasher);
            return digest != AsciiHash.NONE ? digest : digestText(text, hasher);
        }
        if (key instanceof byte[] bytes && spelling.keepsBytes()) {
            return hasher.ofBytes(bytes, bytes.length);
        }
        if (key instanceof Long integer) {
            return hasher.ofWord(spelling.integerWord(integer));
        }
        return digestAny(key, spelling, hasher);
    }

    private static long digestText(String text, Hasher hasher) {
        try (KeyBuffer buffer = KeyBuffer.borrow()) {
            buffer.appendText(text);
            return hasher.ofBytes(buffer.bytes, buffer.length);
        }
    }

    private static long digestAny(Object key, Spelling spelling, Hasher hasher) {
        try (KeyBuffer buffer = KeyBuffer.borrow()) {
            append(buffer, key, spelling, 0);
            return hasher.ofBytes(buffer.bytes, buffer.length);
        }
    }

    static void append(KeyBuffer to, Object key, Spelling spelling, int depth) {
        if (key instanceof String text) {
            appendText(to, text, spelling);
        } else if (key instanceof byte[] bytes) {
            appendBytes(to, bytes, spelling);
        } else if (key instanceof Long || key instanceof Integer || key instanceof Short || key instanceof Byte) {
            to.appendWord(spelling.integerWord(((Number) key).longValue()));
        } else if (key instanceof Double || key instanceof Float) {
            to.appendWord(spelling.floatWord(((Number) key).doubleValue()));
        } else if (key instanceof Boolean flag) {
            to.appendWord(spelling.integerWord(flag ? 1 : 0));
        } else if (key instanceof BigInteger integer) {
            appendBigInteger(to, integer, spelling);
        } else if (key instanceof UUID uuid) {
            to.appendWord(Long.reverseBytes(uuid.getMostSignificantBits()));
            to.appendWord(Long.reverseBytes(uuid.getLeastSignificantBits()));
        } else if (key instanceof InetAddress address) {
            to.appendBytes(unmapped(address.getAddress()));
        } else if (key instanceof List<?> parts) {
            appendTuple(to, parts, spelling, depth);
        } else if (key instanceof Temporal time) {
            // This text is already what the label timestamp would make of it.
            appendText(to, TimeText.of(time), spelling == Spelling.TIMESTAMP ? Spelling.TEXT : spelling);
        } else if (key == null && depth > 0) {
            to.appendBytes(NULL);
        } else {
            throw notAKey(key);
        }
    }

    private static void appendText(KeyBuffer to, String text, Spelling spelling) {
        int start = to.length;
        to.appendText(text);
        if (spelling != Spelling.TEXT) {
            TextConverter.convert(to, start, spelling);
        }
    }

    private static void appendBytes(KeyBuffer to, byte[] bytes, Spelling spelling) {
        int start = to.length;
        to.appendBytes(bytes);
        if (!spelling.keepsBytes()) {
            TextConverter.convert(to, start, spelling);
        }
    }

    private static void appendBigInteger(KeyBuffer to, BigInteger integer, Spelling spelling) {
        // An integer may be signed or unsigned, so only a negative one needs a bit for its sign.
        int bits = integer.bitLength() + (integer.signum() < 0 ? 1 : 0);
        if (bits > 2 * Long.SIZE) {
            throw INVALID_KEY.because("an integer key has at most 128 bits, and this has " + bits);
        }
        if (spelling.hasFloats()) {
            to.appendWord(spelling.floatWord(integer.doubleValue()));
            return;
        }
        to.appendWord(integer.longValue());
        if (bits > Long.SIZE) {
            to.appendWord(integer.shiftRight(Long.SIZE).longValue());
        }
    }

    /** An IPv4 address is one key, even if it is written as IPv6. */
    private static byte[] unmapped(byte[] octets) {
        int prefix = IPV4_MAPPED_PREFIX.length;
        boolean isMapped = octets.length > prefix && Arrays.equals(octets, 0, prefix, IPV4_MAPPED_PREFIX, 0, prefix);
        return isMapped ? Arrays.copyOfRange(octets, prefix, octets.length) : octets;
    }

    private static void appendTuple(KeyBuffer to, List<?> parts, Spelling spelling, int depth) {
        if (depth == DEEPEST_TUPLE) {
            throw INVALID_KEY.because("the key's lists are nested more than " + DEEPEST_TUPLE + " deep");
        }
        // An iterator would be allocated.
        for (int i = 0; i < parts.size(); i++) {
            int lengthAt = to.length;
            to.appendWord(0);
            int start = to.length;
            append(to, parts.get(i), spelling, depth + 1);
            to.setWord(lengthAt, to.length - start);
        }
    }

    /** The advice never says to use a value's text, which is another key. */
    private static FilterException notAKey(Object key) {
        if (key == null) {
            return INVALID_KEY.because("null is a key only as a part of a List");
        }
        String advice = "use a String, byte[], integer, float, Boolean, UUID, InetAddress, Instant, LocalDate or List, "
            + "whichever the filter's writer used";
        if (key instanceof Date || key instanceof Calendar) {
            advice = "use its Instant, LocalDateTime or LocalDate";
        } else if (key instanceof Iterable || key instanceof Object[]) {
            advice = "use insertAll for many keys, or a List for one tuple";
        }
        return INVALID_KEY.because("a " + key.getClass().getTypeName() + " is not a key: " + advice);
    }
}
