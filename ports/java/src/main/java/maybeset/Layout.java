package maybeset;

/** Where a layer keeps a key. */
enum Layout {
    BLOCKED(8), CLASSIC(1), PARTITIONED(1), REGISTER(6), COUNTING(1);

    static final int LINE_BITS = 512;

    private final int hashesPerProbe;

    Layout(int hashesPerProbe) {
        this.hashesPerProbe = hashesPerProbe;
    }

    /** The positions that one read of memory tests. */
    int hashesPerProbe() {
        return hashesPerProbe;
    }

    /** What a layer's bits must be a multiple of. */
    long bitStep(long hashes) {
        return switch (this) {
            case BLOCKED -> LINE_BITS;
            case PARTITIONED -> hashes;
            case REGISTER -> 64 * (hashes / hashesPerProbe);
            default -> 1;
        };
    }
}
