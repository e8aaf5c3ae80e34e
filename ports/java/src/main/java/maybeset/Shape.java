package maybeset;

import static maybeset.Unsigned.within;

/** All that fixes a layer's size and positions. */
record Shape(Layout layout, long bits, long hashes, long counterBits) {
    static final long MAX_BITS = 1L << 60;
    static final int MAX_HASHES = 64;

    boolean isValid() {
        int perProbe = layout.hashesPerProbe();
        return (layout == Layout.COUNTING ? counterBits == 4 || counterBits == 8 : counterBits == 1)
            && within(hashes, 1, MAX_HASHES + perProbe - 1) && hashes % perProbe == 0
            && within(bits, 1, MAX_BITS) && bits % layout.bitStep(hashes) == 0;
    }

    int probes() {
        return (int) hashes / layout.hashesPerProbe();
    }

    long bytes() {
        return Words.paddedBytes(bits, counterBits);
    }
}
