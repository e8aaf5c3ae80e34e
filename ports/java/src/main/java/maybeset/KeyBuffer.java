package maybeset;

import static maybeset.FilterException.Reason.INVALID_KEY;

import java.util.Arrays;

/** The bytes of a key that is being encoded. */
final class KeyBuffer implements AutoCloseable {
    private static final ThreadLocal<KeyBuffer> OF_THREAD = ThreadLocal.withInitial(KeyBuffer::new);

    byte[] bytes = new byte[256];
    int length;
    private boolean isInUse;

    /** Lends this thread's buffer, empty. It may be in use, since a list's get can ask another filter. */
    static KeyBuffer borrow() {
        KeyBuffer buffer = OF_THREAD.get();
        if (buffer.isInUse) {
            return new KeyBuffer();
        }
        buffer.isInUse = true;
        buffer.length = 0;
        return buffer;
    }

    @Override
    public void close() {
        isInUse = false;
    }

    private void reserve(long more) {
        if (more > bytes.length - length) {
            if (more > Heap.LONGEST_ARRAY - length) {
                throw INVALID_KEY.because("the key's encoding does not fit in an array");
            }
            bytes = Arrays.copyOf(bytes, (int) Math.min(Math.max(length + more, 2L * length), Heap.LONGEST_ARRAY));
        }
    }

    void appendByte(int value) {
        reserve(1);
        bytes[length++] = (byte) value;
    }

    void appendBytes(byte[] more) {
        reserve(more.length);
        System.arraycopy(more, 0, bytes, length, more.length);
        length += more.length;
    }

    void appendWord(long word) {
        reserve(8);
        setWord(length, word);
        length += 8;
    }

    void setWord(int at, long word) {
        Xxh3.WORD.set(bytes, at, word);
    }

    void delete(int start, int end) {
        System.arraycopy(bytes, end, bytes, start, length - end);
        length -= end - start;
    }

    /** Java's own encoder would allocate, and would turn half a surrogate pair into another key. */
    void appendText(String text) {
        if (!appendIfAscii(text)) {
            appendBeyondAscii(text);
        }
    }

    /** The deprecated method keeps each character's low byte. It is the one bulk copy that allocates nothing. */
    @SuppressWarnings("deprecation")
    private boolean appendIfAscii(String text) {
        int count = text.length();
        // The compiler drops this loop for a string that is held as bytes, as ASCII is.
        for (int i = 0; i < count; i++) {
            if (text.charAt(i) > 0xff) {
                return false;
            }
        }
        int end = length + count;
        reserve(count + 8L);
        text.getBytes(0, count, bytes, length);
        setWord(end, 0);
        long allBits = 0;
        for (int at = length; at < end; at += 8) {
            allBits |= Xxh3.word(bytes, at);
        }
        if (!AsciiHash.isAscii(allBits)) {
            return false;
        }
        length = end;
        return true;
    }

    private void appendBeyondAscii(String text) {
        int at = 0;
        while (at < text.length()) {
            int code = text.codePointAt(at);
            if (isSurrogate(code)) {
                throw INVALID_KEY.because("the text has half a surrogate pair at index " + at);
            }
            appendCodePoint(code);
            at += Character.charCount(code);
        }
    }

    void appendCodePoint(int code) {
        int size = utf8Length(code);
        if (size == 1) {
            appendByte(code);
            return;
        }
        int shift = 6 * (size - 1);
        // The first byte starts with as many ones as there are bytes.
        appendByte((0xff00 >> size) | (code >> shift));
        while (shift > 0) {
            shift -= 6;
            appendByte(0x80 | ((code >> shift) & 0x3f));
        }
    }

    /** Returns -1 unless the bytes from there, and before end, start with UTF-8. */
    int codePointAt(int at, int end) {
        if (bytes[at] >= 0) {
            return bytes[at];
        }
        int size = Integer.numberOfLeadingZeros(~bytes[at] << 24);
        if (size < 2 || size > 4 || size > end - at) {
            return -1;
        }
        int code = bytes[at] & (0x7f >> size);
        for (int i = 1; i < size; i++) {
            if ((bytes[at + i] & 0xc0) != 0x80) {
                return -1;
            }
            code = (code << 6) | (bytes[at + i] & 0x3f);
        }
        return utf8Length(code) == size && code <= Character.MAX_CODE_POINT && !isSurrogate(code) ? code : -1;
    }

    static int utf8Length(int code) {
        if (code < 0x800) {
            return code < 0x80 ? 1 : 2;
        }
        return code < 0x10000 ? 3 : 4;
    }

    private static boolean isSurrogate(int code) {
        return code >= Character.MIN_SURROGATE && code <= Character.MAX_SURROGATE;
    }
}
