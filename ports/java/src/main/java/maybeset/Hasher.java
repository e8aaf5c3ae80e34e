package maybeset;

/** Turns the bytes of a key into a digest. The two words are a secret's halves, or a seed and 0. */
record Hasher(int number, long first, long second) {
    static final int XXH3 = 0;
    static final int SIPHASH = 1;
    static final int QUICK = 2;
    static final int SECRET_BYTES = 16;

    private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

    static Hasher xxh3(long seed) {
        return new Hasher(XXH3, seed, 0);
    }

    static Hasher sipHash(long secret0, long secret1) {
        return new Hasher(SIPHASH, secret0, secret1);
    }

    static Hasher quick() {
        return new Hasher(QUICK, 0, 0);
    }

    boolean hasSecret() {
        return number == SIPHASH;
    }

    long ofBytes(byte[] key, int length) {
        if (number == SIPHASH) {
            return SipHash.hash(key, length, first, second);
        }
        return length == Long.BYTES ? ofWord(Xxh3.word(key, 0)) : Xxh3.hash(key, length, first);
    }

    /** For the 8 bytes of a number. */
    long ofWord(long key) {
        return switch (number) {
            // With the usual seed as a constant, the compiler drops the steps that mix it in.
            case XXH3 -> first == 0 ? Xxh3.hashWord(key, 0) : Xxh3.hashWord(key, first);
            case QUICK -> Unsigned.fold(key ^ Mix.PI_DIGITS, GOLDEN_RATIO) * Mix.MULTIPLIER;
            default -> SipHash.hashWord(key, first, second);
        };
    }

    /** A record would print the secret. */
    @Override
    public String toString() {
        return switch (number) {
            case XXH3 -> "xxh3";
            case QUICK -> "quick";
            default -> "siphash13";
        };
    }
}
