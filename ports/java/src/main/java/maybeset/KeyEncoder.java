package maybeset;

import static maybeset.FilterException.Reason.INVALID_KEY;

import java.util.List;

/** Gives Java's values the bytes that they have in every language. */
final class KeyEncoder {
    private static final ThreadLocal<KeyBuffer> BUFFERS = ThreadLocal.withInitial(KeyBuffer::new);
    private static final byte[] NULL = {(byte) 0xff, 'n', 'o', 'n', 'e'};
    /** This also stops a list that holds itself. */
    private static final int DEEPEST_TUPLE = 32;

    private KeyEncoder() {
    }

    static long digest(Object key, Spelling spelling, Hasher hasher) {
        if (key instanceof byte[] bytes && spelling.keepsBytes()) {
            return hasher.ofBytes(bytes, bytes.length);
        }
        KeyBuffer buffer = BUFFERS.get();
        buffer.length = 0;
        // The usual key goes round append, which is too large to be inlined.
        if (key instanceof String text && spelling == Spelling.TEXT) {
            buffer.appendText(text);
        } else {
            append(buffer, key, spelling, 0);
        }
        return hasher.ofBytes(buffer.bytes, buffer.length);
    }

    static void append(KeyBuffer to, Object key, Spelling spelling, int depth) {
        int start = to.length;
        if (key instanceof String text) {
            to.appendText(text);
            if (spelling != Spelling.TEXT) {
                TextConverter.convert(to, start, spelling);
            }
        } else if (key instanceof byte[] bytes) {
            to.appendBytes(bytes);
            if (!spelling.keepsBytes()) {
                TextConverter.convert(to, start, spelling);
            }
        } else if (key instanceof Long || key instanceof Integer || key instanceof Short || key instanceof Byte) {
            to.appendWord(spelling.integerWord(((Number) key).longValue()));
        } else if (key instanceof Double || key instanceof Float) {
            to.appendWord(spelling.floatWord(((Number) key).doubleValue()));
        } else if (key instanceof List) {
            appendTuple(to, (List<?>) key, spelling, depth);
        } else if (key == null && depth > 0) {
            to.appendBytes(NULL);
        } else {
            String type = key == null ? "null" : "a " + key.getClass().getTypeName();
            throw INVALID_KEY.because(type + " is not a key: use a String, byte[], integer, float or List");
        }
    }

    private static void appendTuple(KeyBuffer to, List<?> parts, Spelling spelling, int depth) {
        if (depth == DEEPEST_TUPLE) {
            throw INVALID_KEY.because("the key's lists are nested more than " + DEEPEST_TUPLE + " deep");
        }
        // An iterator would be allocated.
        for (int i = 0; i < parts.size(); i++) {
            to.appendWord(0);
            int start = to.length;
            append(to, parts.get(i), spelling, depth + 1);
            to.setWord(start - 8, to.length - start);
        }
    }
}
