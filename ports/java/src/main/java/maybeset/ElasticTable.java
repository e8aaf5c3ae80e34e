package maybeset;

/**
 * Has a slot for each key: a fingerprint of any length, then a 1, then zeros. The arrays are the buckets of each
 * segment, and then the overflow of each.
 */
record ElasticTable(int width, Words[] arrays) implements Table {
    private static final int SEGMENTS = 8;
    private static final int BUCKET_WORDS = 8;
    private static final int BUCKET_BYTES = 8 * BUCKET_WORDS;

    static Plan plan(Variants from, long[] lengths) {
        long width = from.next();
        from.require(lengths.length == 2 * SEGMENTS && (width == 16 || width == 21 || width == 32 || width == 64));
        for (int segment = 0; segment < SEGMENTS; segment++) {
            long buckets = lengths[segment] / BUCKET_BYTES;
            from.require(buckets > 0 && lengths[segment] % BUCKET_BYTES == 0 && lengths[SEGMENTS + segment] % 8 == 0);
            from.require(from.next() == buckets * BUCKET_WORDS * (64 / width));
            from.next(0, Long.numberOfTrailingZeros(buckets)); // The doublings.
            from.next(); // The slots in use.
        }
        from.optional(); // The cap on memory.
        return arrays -> new ElasticTable((int) width, arrays);
    }

    @Override
    public boolean contains(long digest) {
        long hash = Mix.remix(digest ^ digest >>> 32, 1);
        int segment = (int) (hash >>> 61);
        long place = hash << 3;
        long buckets = arrays[segment].length() / BUCKET_WORDS;
        long firstWord = Mix.scale(place, buckets) * BUCKET_WORDS;
        long own = place * buckets >>> (64 - width) | 1;

        long slot = 0;
        for (int i = 0; i < BUCKET_WORDS; i++) {
            long word = arrays[segment].get(firstWord + i);
            for (int end = width; end <= 64; end += width) {
                slot = word << (64 - end) >>> (64 - width);
                if (Long.compareUnsigned((slot ^ own) >>> 1, Long.lowestOneBit(slot)) < 0) {
                    return true;
                }
            }
        }
        // Only a bucket whose last slot is in use can have overflowed.
        return slot != 0 && overflowHas(arrays[SEGMENTS + segment], place | 1);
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
