package maybeset;

/** Draws many numbers from one digest. */
final class Mix {
    static final long PI_DIGITS = 0x243f6a8885a308d3L;
    static final long MULTIPLIER = 0xf1357aea2e62a9c5L;

    /** M in the format's description. */
    private static final long[] MULTIPLIERS = new long[64];

    static {
        MULTIPLIERS[0] = 1;
        for (int i = 1; i < MULTIPLIERS.length; i++) {
            long product = MULTIPLIERS[i - 1] * MULTIPLIER;
            MULTIPLIERS[i] = foldHigh(product) | 1;
        }
    }

    private Mix() {
    }

    /** A product's high bits are its best, so this brings them into the low half. */
    static long foldHigh(long value) {
        return value ^ (value >>> 32);
    }

    static long remix(long digest, int i) {
        return digest * MULTIPLIERS[i];
    }

    /** The i-th number below count that a digest gives. */
    static long pick(long digest, int i, long count) {
        return scale(remix(digest, i), count);
    }

    /** Maps an unsigned hash to below a count that is not negative. */
    static long scale(long hash, long count) {
        return Math.multiplyHigh(hash, count) + ((hash >> 63) & count);
    }
}
