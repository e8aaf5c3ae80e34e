package maybeset;

/**
 * The digest of short ASCII text, read straight from the string.
 *
 * <p>In a large filter, a lookup that copies its key to a buffer waits out its whole cache miss. Without the copy, the
 * misses of successive lookups overlap. Past 32 characters, reading them one by one costs more than the copy.
 */
final class AsciiHash {
    /** Says to take the general way, which also gives the right answer if this happens to be the digest. */
    static final long NONE = 0;

    private static final long HIGH_BITS = 0x8080808080808080L;

    private AsciiHash() {
    }

    static long digest(String text, Hasher hasher) {
        int length = text.length();
        if (length < 4 || length > 32 || hasher.hasSecret()) {
            return NONE;
        }
        long seed = hasher.first();
        if (length < 8) {
            long ends = (pack(text, 0, Integer.BYTES) << Integer.SIZE) | pack(text, length - 4, Integer.BYTES);
            return isAscii(ends) ? Xxh3.hash4To8(ends, length, seed) : NONE;
        }
        long first = word(text, 0);
        if (length == 8) {
            return isAscii(first) ? hasher.ofWord(first) : NONE;
        }
        long last = word(text, length - 8);
        if (length <= 16) {
            return isAscii(first | last) ? Xxh3.hash9To16(first, last, length, seed) : NONE;
        }
        long second = word(text, 8);
        long beforeLast = length <= 24 ? wordAcross(first, second, length - 16) : word(text, length - 16);
        if (!isAscii(first | second | beforeLast | last)) {
            return NONE;
        }
        return Xxh3.hash17To32(first, second, beforeLast, last, length, seed);
    }

    static boolean isAscii(long eightBytes) {
        return (eightBytes & HIGH_BITS) == 0;
    }

    /** Starts from 1 to 8 bytes into two words, which is cheaper than reading those characters again. */
    private static long wordAcross(long low, long high, int at) {
        int skipped = Byte.SIZE * at;
        // Two shifts, since Java takes a shift by 64 as one by 0.
        return ((low >>> 1) >>> (skipped - 1)) | (high << (Long.SIZE - skipped));
    }

    private static long word(String text, int start) {
        return pack(text, start, Long.BYTES);
    }

    /** Gives a byte to each character. If one needs more, the result is not ASCII. */
    private static long pack(String text, int start, int count) {
        // The mask changes nothing, but shows the compiler that no index overflows, which saves it instructions.
        int at = start & 0xff;
        long word = 0;
        for (int i = 0; i < count; i++) {
            char character = text.charAt(at + i);
            // The compiler drops this test for a string that is held as bytes, as ASCII is.
            if (character > 0xff) {
                return HIGH_BITS;
            }
            word |= (long) character << (Byte.SIZE * i);
        }
        return word;
    }
}
