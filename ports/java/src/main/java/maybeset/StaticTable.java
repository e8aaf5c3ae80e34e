package maybeset;

/** A static filter or map: the XOR of a key's four cells is its fingerprint, and then its value. */
record StaticTable(
    int width, long cells, long segmentLength, long multiplier, int fingerprintBits, long keys, Words array
) implements Table {
    private static final int MAX_SEGMENT_BITS = 18;
    private static final int MAX_FINGERPRINT_BITS = 56;

    static Plan plan(Variants from, Header header) {
        int width = (int) from.next(1, MAX_FINGERPRINT_BITS + 64);
        long cells = from.next(4, 1L << 56);
        long segmentLength = 1L << from.next(0, MAX_SEGMENT_BITS);
        long multiplier = from.next();
        int fingerprintBits = (int) from.next(0, MAX_FINGERPRINT_BITS);
        long keys = from.next(0, cells);

        int valueBits = width - fingerprintBits;
        from.require(header.variant().equals("static") ? valueBits == 0 : valueBits >= 1 && valueBits <= 64);
        from.require(cells >= 4 * segmentLength && cells % segmentLength == 0 && (multiplier & 1) == 1);
        from.require((header.target() == null) == (fingerprintBits == 0));
        from.require(header.lengths().length == 1 && header.lengths()[0] == Words.packedBytes(cells, width));
        return arrays -> new StaticTable(width, cells, segmentLength, multiplier, fingerprintBits, keys, arrays[0]);
    }

    boolean hasValues() {
        return width > fingerprintBits;
    }

    @Override
    public boolean contains(long digest) {
        long hash = digest * multiplier;
        // Two shifts, since Java takes a shift by 64 as one by 0.
        long fingerprint = (Mix.remix(hash, 1) >>> 1) >>> (63 - fingerprintBits);
        return keys > 0 && xorOfCells(hash, 0, fingerprintBits) == fingerprint;
    }

    @Override
    public Fill measure(Target target) {
        return Fill.of(keys, keys == 0 ? 0 : Math.scalb(1.0, -fingerprintBits), target);
    }

    long getOrDefault(long digest, long absent) {
        return contains(digest) ? xorOfCells(digest * multiplier, fingerprintBits, width - fingerprintBits) : absent;
    }

    /** Reads count bits of each cell, after skipping some. */
    private long xorOfCells(long hash, int skip, int count) {
        long first = Mix.scale(hash, cells - 3 * segmentLength);
        long offsets = Mix.remix(Mix.foldHigh(hash), 2);
        long total = array.bits(first * width + skip, count);
        for (int i = 1; i <= 3; i++) {
            long offset = (offsets >>> (64 - MAX_SEGMENT_BITS * i)) & (segmentLength - 1);
            long cell = (first + i * segmentLength) ^ offset;
            total ^= array.bits(cell * width + skip, count);
        }
        return total;
    }
}
