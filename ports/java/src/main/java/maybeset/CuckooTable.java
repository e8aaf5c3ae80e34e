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
        from.require(lengths[1] == 0 || (Long.bitCount(lengths[1]) == 1 && lengths[1] >= FEWEST_OVERFLOW_BYTES));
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
        long fingerprint = fingerprint(digest);
        long first = Mix.pick(digest, 0, buckets);
        long second = otherBucket(first, fingerprint);
        if (holds(first, SLOTS, fingerprint) || holds(second, SLOTS, fingerprint)) {
            return true;
        }
        return isStuck(first) || isStuck(second) || overflowHas(digest);
    }

    @Override
    public Fill measure(Target target) {
        long soundBuckets = 0;
        long keys = keysOnlyInOverflow();
        // The pairs of a first bucket and a fingerprint that a lookup would find.
        long matches = 0;
        for (long bucket = 0; bucket < buckets; bucket++) {
            if (isStuck(bucket)) {
                continue;
            }
            soundBuckets++;
            for (int slot = 0; slot < SLOTS; slot++) {
                if (isFirstCopy(bucket, slot)) {
                    keys++;
                    matches += otherBucket(bucket, cell(bucket, slot)) == bucket ? 1 : 2;
                }
            }
        }
        double sound = (double) soundBuckets / buckets;
        double fpRate = 1 - sound * sound + sound * matches / buckets / fingerprints();
        return Fill.of(keys, Math.min(fpRate, 1), target);
    }

    /** A key that was inserted twice has two copies of its fingerprint, in either of its buckets. */
    private boolean isFirstCopy(long bucket, int slot) {
        long fingerprint = cell(bucket, slot);
        if (fingerprint == 0 || holds(bucket, slot, fingerprint)) {
            return false;
        }
        long other = otherBucket(bucket, fingerprint);
        return other >= bucket || !holds(other, SLOTS, fingerprint);
    }

    private long keysOnlyInOverflow() {
        long keys = 0;
        for (long entry = 0; entry < overflow.length() / 2; entry++) {
            if (overflow.get(2 * entry + 1) == 0) {
                continue;
            }
            long digest = overflow.get(2 * entry);
            long fingerprint = fingerprint(digest);
            long first = Mix.pick(digest, 0, buckets);
            if (!holds(first, SLOTS, fingerprint) && !holds(otherBucket(first, fingerprint), SLOTS, fingerprint)) {
                keys++;
            }
        }
        return keys;
    }

    /** How many there are: a cell of zeros is empty, and one of ones marks a stuck bucket. */
    private long fingerprints() {
        return (1L << width) - 2;
    }

    private long fingerprint(long digest) {
        return 1 + Mix.pick(digest, 1, fingerprints());
    }

    private long otherBucket(long bucket, long fingerprint) {
        long difference = Mix.pick(Mix.foldHigh(Mix.remix(fingerprint, 2)), 3, buckets) - bucket;
        return difference < 0 ? difference + buckets : difference;
    }

    /** Looks in that many of the bucket's first slots. */
    private boolean holds(long bucket, int slots, long fingerprint) {
        for (int slot = 0; slot < slots; slot++) {
            if (cell(bucket, slot) == fingerprint) {
                return true;
            }
        }
        return false;
    }

    private boolean isStuck(long bucket) {
        return hasStuck && cell(bucket, 0) == (1L << width) - 1;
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
