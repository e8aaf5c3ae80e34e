package maybeset;

/** Turns the bytes of a key into a digest. The two words are a secret's halves, or a seed and 0. */
record Hasher(int number, long first, long second) {
    static final int XXH3 = 0;
    static final int SIPHASH = 1;
    static final int QUICK = 2;

    static Hasher xxh3(long seed) {
        return new Hasher(XXH3, seed, 0);
    }

    long ofBytes(byte[] key, int length) {
        if (number == SIPHASH) {
            return SipHash.hash(key, length, 0, first, second);
        }
        return length == 8 ? ofWord(Xxh3.word(key, 0)) : Xxh3.hash(key, length, first);
    }

    /** For the 8 bytes of a number. */
    long ofWord(long key) {
        return switch (number) {
            case XXH3 -> Xxh3.hashWord(key, first);
            case QUICK -> Unsigned.fold(key ^ Mix.PI_DIGITS, 0x9e3779b97f4a7c15L) * Mix.MULTIPLIER;
            default -> SipHash.hash(null, 8, key, first, second);
        };
    }
}
