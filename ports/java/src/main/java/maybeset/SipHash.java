package maybeset;

import static java.lang.Long.rotateLeft;

/** SipHash-1-3. The state is in local variables, so that nothing is allocated. */
final class SipHash {
    private static final int FINAL_ROUNDS = 3;
    private static final byte[] NO_BYTES = {};

    private SipHash() {
    }

    /** Hashes the start of key. */
    static long hash(byte[] key, int length, long secret0, long secret1) {
        long firstWord = length >= Long.BYTES ? Xxh3.word(key, 0) : 0;
        return hashWords(firstWord, key, length, secret0, secret1);
    }

    /** Hashes the 8 little-endian bytes of key. */
    static long hashWord(long key, long secret0, long secret1) {
        return hashWords(key, NO_BYTES, Long.BYTES, secret0, secret1);
    }

    /** A whole first word is given apart from the array, so that a number needs none. */
    private static long hashWords(long firstWord, byte[] key, int length, long secret0, long secret1) {
        long v0 = secret0 ^ 0x736f6d6570736575L;
        long v1 = secret1 ^ 0x646f72616e646f6dL;
        long v2 = secret0 ^ 0x6c7967656e657261L;
        long v3 = secret1 ^ 0x7465646279746573L;

        int wholeWords = length / 8;
        for (int round = 0; round <= wholeWords + FINAL_ROUNDS; round++) {
            long message = 0;
            if (round < wholeWords) {
                message = round == 0 ? firstWord : Xxh3.word(key, 8 * round);
            } else if (round == wholeWords) {
                message = lastWord(key, length);
            } else if (round == wholeWords + 1) {
                v2 ^= 0xff;
            }
            v3 ^= message;
            v0 += v1;
            v2 += v3;
            v1 = rotateLeft(v1, 13) ^ v0;
            v3 = rotateLeft(v3, 16) ^ v2;
            v0 = rotateLeft(v0, 32) + v3;
            v2 += v1;
            v1 = rotateLeft(v1, 17) ^ v2;
            v3 = rotateLeft(v3, 21) ^ v0;
            v2 = rotateLeft(v2, 32);
            v0 ^= message;
        }
        return v0 ^ v1 ^ v2 ^ v3;
    }

    private static long lastWord(byte[] key, int length) {
        long word = (long) length << 56;
        for (int at = length / 8 * 8; at < length; at++) {
            word |= (key[at] & 0xffL) << (8 * (at % 8));
        }
        return word;
    }
}
