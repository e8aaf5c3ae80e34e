package maybeset;

/** A line of a blocked layer is eight words, and a key has one bit in each. A pattern says which. */
final class Line {
    static final int WORDS = 8;

    private static final int FIRST_MULTIPLIER = 8;
    /** That of probe 0, as a constant for the compiler. */
    private static final long USUAL_MULTIPLIER = Mix.remix(1, FIRST_MULTIPLIER);
    /** The lowest bits of a product are its worst. */
    private static final int UNUSED_BITS = 16;
    private static final int BITS_PER_WORD = 6;

    private Line() {
    }

    static long pattern(long digest, int probe) {
        return probe == 0 ? digest * USUAL_MULTIPLIER : Mix.remix(digest, FIRST_MULTIPLIER + probe);
    }

    /** The bit is the lowest six of the result, which are all that a shift uses. A rotation is one instruction less. */
    static int bit(long pattern, int word) {
        return (int) Long.rotateRight(pattern, UNUSED_BITS + BITS_PER_WORD * word);
    }
}
