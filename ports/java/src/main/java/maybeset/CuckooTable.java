package maybeset;

import static maybeset.FilterException.Reason.INCONSISTENT;

/** Buckets of four fingerprints, and an overflow whose entries are a digest and a count. */
record CuckooTable(int width, long buckets, boolean hasStuck, Words cells, Words overflow) implements Table {
    private static final int SLOTS = 4;
    private static final int FEWEST_OVERFLOW_BYTES = 8 * 16;

    static Plan plan(Variants from, long[] lengths) {
        int width = (int) from.next(7, 56);
        long cells = from.next(1, 1L << 56);
        from.next(0, cells); // The cells in use.
        boolean hasStuck = from.next(0, 1) == 1;
        from.optional(); // The cap on memory.
        from.require(cells % SLOTS == 0 && lengths.length == 2 && lengths[0] == Words.packedBytes(cells, width));
        from.require(lengths[1] == 0 || Long.bitCount(lengths[1]) == 1 && lengths[1] >= FEWEST_OVERFLOW_BYTES);
        return arrays -> new CuckooTable(width, cells / SLOTS, hasStuck, arrays[0], checked(arrays[1]));
    }

    private static Words checked(Words overflow) {
        long entries = overflow.length() / 2;
        long used = 0;
        for (long entry = 0; entry < entries; entry++) {
            used += overflow.get(2 * entry + 1) == 0 ? 0 : 1;
        }
        if (used > entries / 4 * 3) {
            throw INCONSISTENT.because("the overflow is too full");
        }
        return overflow;
    }

    @Override
    public boolean contains(long digest) {
        long stuck = (1L << width) - 1;
        long fingerprint = 1 + Mix.pick(digest, 1, stuck - 1);
        long mixed = Mix.remix(fingerprint, 2);
        long first = Mix.pick(digest, 0, buckets);
        long difference = Mix.pick(mixed ^ mixed >>> 32, 3, buckets) - first;
        long second = difference < 0 ? difference + buckets : difference;
        for (int slot = 0; slot < SLOTS; slot++) {
            if (cell(first, slot) == fingerprint || cell(second, slot) == fingerprint) {
                return true;
            }
        }
        return hasStuck && (cell(first, 0) == stuck || cell(second, 0) == stuck) || overflowHas(digest);
    }

    private long cell(long bucket, int slot) {
        return cells.bits((bucket * SLOTS + slot) * width, width);
    }

    private boolean overflowHas(long digest) {
        long entries = overflow.length() / 2;
        long home = Mix.pick(digest, 4, entries);
        for (long step = 0; step < entries; step++) {
            long entry = (home + step) & (entries - 1);
            if (overflow.get(2 * entry + 1) == 0) {
                return false;
            }
            if (overflow.get(2 * entry) == digest) {
                return true;
            }
        }
        return false;
    }
}
