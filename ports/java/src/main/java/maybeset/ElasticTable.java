package maybeset;

/**
 * Has a slot for each key: a fingerprint of any length, then a 1, then zeros. The arrays are the buckets of each
 * segment, and then the overflow of each.
 */
record ElasticTable(int width, long[] doublings, Words[] arrays) implements Table {
    private static final int SEGMENTS = 8;
    private static final int BUCKET_WORDS = 8;
    private static final int BUCKET_BYTES = 8 * BUCKET_WORDS;

    static Plan plan(Variants from, long[] lengths) {
        long width = from.next();
        from.require(lengths.length == 2 * SEGMENTS && (width == 16 || width == 21 || width == 32 || width == 64));
        long[] doublings = new long[SEGMENTS];
        for (int segment = 0; segment < SEGMENTS; segment++) {
            long buckets = lengths[segment] / BUCKET_BYTES;
            from.require(buckets > 0 && lengths[segment] % BUCKET_BYTES == 0 && lengths[SEGMENTS + segment] % 8 == 0);
            from.require(from.next() == buckets * BUCKET_WORDS * (64 / width));
            doublings[segment] = from.next(0, Long.numberOfTrailingZeros(buckets));
            from.next(); // The slots in use.
        }
        from.optional(); // The cap on memory.
        return arrays -> new ElasticTable((int) width, doublings, arrays);
    }

    @Override
    public boolean contains(long digest) {
        long hash = Mix.remix(Mix.foldHigh(digest), 1);
        int segment = (int) (hash >>> 61);
        long place = hash << 3;
        long buckets = arrays[segment].length() / BUCKET_WORDS;
        long firstWord = Mix.scale(place, buckets) * BUCKET_WORDS;
        long own = ((place * buckets) >>> (64 - width)) | 1;

        long slot = 0;
        for (int i = 0; i < BUCKET_WORDS; i++) {
            long word = arrays[segment].get(firstWord + i);
            for (int end = width; end <= 64; end += width) {
                slot = slotEndingAt(end, word);
                // The two match if they agree above the slot's lowest one. An empty slot has none, so it never does.
                if (Long.compareUnsigned((slot ^ own) >>> 1, Long.lowestOneBit(slot)) < 0) {
                    return true;
                }
            }
        }
        // Only a bucket whose last slot is in use can have overflowed.
        return slot != 0 && overflowHas(arrays[SEGMENTS + segment], place | 1);
    }

    @Override
    public Fill measure(Target target) {
        long keys = 0;
        double fpRate = 0;
        double usualRate = 0;
        for (int segment = 0; segment < SEGMENTS; segment++) {
            keys += slotsInUse(arrays[segment]) + entriesInUse(arrays[SEGMENTS + segment]);
            fpRate += matchChance(arrays[segment]) / SEGMENTS;
            int slotsPerWord = 64 / width;
            usualRate += slotsPerWord * (8 + 3.5 * doublings[segment]) / voidSlot() / SEGMENTS;
        }
        // A key that seemed present was not stored.
        double offered = keys / (1 - Math.min(fpRate, usualRate));
        return Fill.of(offered, Math.max(fpRate, Sizing.collisionFloor(keys)), target);
    }

    private long slotEndingAt(int endBit, long word) {
        return (word << (64 - endBit)) >>> (64 - width);
    }

    /** The value of a slot that has no fingerprint left, and so matches every key. */
    private double voidSlot() {
        return Math.scalb(1.0, width - 1);
    }

    private long slotsInUse(Words segment) {
        long used = 0;
        for (long index = 0; index < segment.length(); index++) {
            for (int end = width; end <= 64; end += width) {
                used += slotEndingAt(end, segment.get(index)) == 0 ? 0 : 1;
            }
        }
        return used;
    }

    private static long entriesInUse(Words overflow) {
        long used = 0;
        for (long entry = 0; entry < overflow.length(); entry++) {
            used += overflow.get(entry) == 0 ? 0 : 1;
        }
        return used;
    }

    /** A slot's chance of matching a stranger is in proportion to its lowest one. */
    private double matchChance(Words segment) {
        double sum = 0;
        for (long first = 0; first < segment.length(); first += BUCKET_WORDS) {
            double lowestOnes = 0;
            for (long index = first; index < first + BUCKET_WORDS; index++) {
                for (int end = width; end <= 64; end += width) {
                    lowestOnes += Unsigned.toDouble(Long.lowestOneBit(slotEndingAt(end, segment.get(index))));
                }
            }
            sum += Math.min(lowestOnes / voidSlot(), 1);
        }
        long buckets = segment.length() / BUCKET_WORDS;
        return sum / buckets;
    }

    private static boolean overflowHas(Words overflow, long wanted) {
        long entries = overflow.length();
        long home = Mix.pick(wanted, 2, entries);
        for (long step = 0; step < entries; step++) {
            long entry = overflow.get((home + step) % entries);
            if (entry == 0 || entry == wanted) {
                return entry != 0;
            }
        }
        return false;
    }
}
