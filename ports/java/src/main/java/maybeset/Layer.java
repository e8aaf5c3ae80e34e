package maybeset;

import static maybeset.FilterException.Reason.INCONSISTENT;

/** One array of a Bloom filter. A plain bit is treated as a counter whose limit is 1. */
final class Layer implements WritableTable {
    /** T in the format's description. */
    private static final long[] REGISTER_MASKS = new long[256];

    static {
        long state = Mix.PI_DIGITS;
        for (int i = 0; i < REGISTER_MASKS.length; i++) {
            while (Long.bitCount(REGISTER_MASKS[i]) < Layout.REGISTER.hashesPerProbe()) {
                state = state * Mix.MULTIPLIER + 1;
                REGISTER_MASKS[i] |= 1L << (state >>> 58);
            }
        }
    }

    private final Shape shape;
    private final Layout layout;
    private final Words array;
    private final int probes;
    /** A probe picks one of this many lines, words or positions. */
    private final long choices;
    /** Each probe has a slice of the array to itself, unless this is 0. */
    private final long stride;
    private final long limit;
    /** As the usual filter does. */
    private final boolean readsOneLine;

    Layer(Shape shape, Words array) {
        this.shape = shape;
        this.array = array;
        layout = shape.layout();
        probes = shape.probes();
        choices = shape.bits() / layout.bitStep(shape.hashes());
        stride = layout == Layout.PARTITIONED || layout == Layout.REGISTER ? choices : 0;
        limit = (1L << shape.counterBits()) - 1;
        readsOneLine = layout == Layout.BLOCKED && probes == 1;

        long usedOfLastWord = shape.bits() * shape.counterBits() % 64;
        if (usedOfLastWord != 0 && (array.get(array.length() - 1) >>> usedOfLastWord) != 0) {
            throw INCONSISTENT.because("bits are set past the end of an array");
        }
    }

    static Layer empty(Shape shape) {
        return new Layer(shape, HeapWords.zeroed(shape.bytes()));
    }

    static Layer[] each(Shape[] shapes, Words[] arrays) {
        Layer[] layers = new Layer[shapes.length];
        for (int i = 0; i < layers.length; i++) {
            layers[i] = new Layer(shapes[i], arrays[i]);
        }
        return layers;
    }

    static boolean anyContains(Layer[] layers, long digest) {
        // The newest layer holds the most keys.
        for (int i = layers.length - 1; i >= 0; i--) {
            if (layers[i].contains(digest)) {
                return true;
            }
        }
        return false;
    }

    Shape shape() {
        return shape;
    }

    @Override
    public boolean contains(long digest) {
        // The processor overlaps the cache misses of two lookups only if a lookup has few instructions.
        if (readsOneLine) {
            return array.lineHas(Mix.scale(digest, choices) * Line.WORDS, Line.pattern(digest, 0));
        }
        for (int probe = probes - 1; probe > 0; probe--) {
            if (!passes(digest, probe)) {
                return false;
            }
        }
        // The last answer is returned with no branch on it.
        return passes(digest, 0);
    }

    private boolean passes(long digest, int probe) {
        long cell = cell(digest, probe);
        if (layout == Layout.BLOCKED) {
            return array.lineHas(cell * Line.WORDS, Line.pattern(digest, probe));
        }
        if (layout == Layout.REGISTER) {
            return (registerMask(digest, probe) & ~array.get(cell)) == 0;
        }
        return count(cell) != 0;
    }

    @Override
    public Fill measure(Target target) {
        return LayerStats.ofOne(shape, array, target);
    }

    @Override
    public boolean hasAtomicInserts() {
        return layout != Layout.COUNTING;
    }

    @Override
    public boolean insert(long digest) {
        boolean isNew = mark(digest, 0);
        for (int probe = 1; probe < probes; probe++) {
            isNew |= mark(digest, probe);
        }
        return isNew;
    }

    /** Returns whether the probe would have failed before. */
    private boolean mark(long digest, int probe) {
        long cell = cell(digest, probe);
        if (layout == Layout.BLOCKED) {
            return heapArray().setLine(cell * Line.WORDS, Line.pattern(digest, probe));
        }
        if (layout == Layout.REGISTER) {
            return heapArray().setBits(cell, registerMask(digest, probe));
        }
        if (layout == Layout.COUNTING) {
            long count = count(cell);
            setCount(cell, Math.min(count + 1, limit));
            return count == 0;
        }
        return heapArray().setBits(cell / Long.SIZE, 1L << cell);
    }

    /** A counter at its limit has lost count, so it stays there. */
    boolean remove(long digest) {
        if (!contains(digest)) {
            return false;
        }
        for (int probe = 0; probe < probes; probe++) {
            long cell = cell(digest, probe);
            long count = count(cell);
            if (count != 0 && count != limit) {
                setCount(cell, count - 1);
            }
        }
        return true;
    }

    /** The other must have the same shape. */
    void unionWith(Layer other) {
        if (layout == Layout.COUNTING) {
            for (long cell = 0; cell < shape.bits(); cell++) {
                setCount(cell, Math.min(count(cell) + other.count(cell), limit));
            }
        } else {
            for (long index = 0; index < array.length(); index++) {
                heapArray().setBits(index, other.array.get(index));
            }
        }
    }

    @Override
    public void clear() {
        heapArray().clear();
    }

    @Override
    public Layer emptyCopy() {
        return empty(shape);
    }

    @Override
    public Words[] arrays() {
        return new Words[] {array};
    }

    @Override
    public long[] parameters() {
        return new long[] {shape.counterBits(), shape.bits(), shape.hashes()};
    }

    private long cell(long digest, int probe) {
        return probe * stride + Mix.pick(digest, probe, choices);
    }

    private static long registerMask(long digest, int probe) {
        int choice = (int) (probe == 0 ? digest & 0xffff : Mix.remix(digest, 16 + probe) >>> 48);
        return Long.rotateLeft(REGISTER_MASKS[choice >>> 8], choice);
    }

    private HeapWords heapArray() {
        return (HeapWords) array;
    }

    private long count(long cell) {
        long bit = cell * shape.counterBits();
        return (array.get(bit >>> 6) >>> bit) & limit;
    }

    private void setCount(long cell, long count) {
        long bit = cell * shape.counterBits();
        long otherCounters = array.get(bit >>> 6) & ~(limit << bit);
        heapArray().set(bit >>> 6, otherCounters | (count << bit));
    }
}
