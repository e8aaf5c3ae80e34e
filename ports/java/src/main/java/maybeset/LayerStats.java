package maybeset;

import java.util.function.IntFunction;

/** Estimates keys and rates from the positions that are set, by the formulas of the format's description. */
final class LayerStats {
    /** A register filter has 256 masks, each in 64 rotations. */
    private static final int REGISTER_MASKS = 256 * 64;
    /** The chance that a word passes a probe, by the number of its bits that are set. */
    private static final double[] REGISTER_PASS = new double[Long.SIZE + 1];
    private static final double LEAST_SHARE_REACHED = 0.01;

    static {
        for (int ones = Layout.REGISTER.hashesPerProbe(); ones <= Long.SIZE; ones++) {
            REGISTER_PASS[ones] = registerPassChance(ones);
        }
    }

    private LayerStats() {
    }

    /** The target may be null. */
    static Fill ofOne(Shape shape, Words array, Target target) {
        double bits = shape.bits();
        long set = countSet(shape, array);
        double keys = -bits / shape.hashes() * Math.log1p(-Math.min(set, bits - 0.5) / bits);
        double fpRate = switch (shape.layout()) {
            case CLASSIC, COUNTING -> Math.pow(set / bits, shape.hashes());
            case PARTITIONED -> partitionedRate(shape, array);
            case BLOCKED -> blockedRate(shape, array);
            case REGISTER -> registerRate(shape, array);
        };
        return new Fill(keys, fpRate, target == null || fpRate <= target.fpRate() || isUsual(shape, set, target));
    }

    /** For a scalable filter, which does not store a key that an older layer claims. */
    static Fill ofStack(Layer[] layers, IntFunction<Target> layerTargets, Target target) {
        return ofSeveral(layers, layerTargets, target, true);
    }

    /** For a window, whose newest layer takes a key whatever the older ones say. */
    static Fill ofRing(Layer[] layers, IntFunction<Target> layerTargets, Target target) {
        return ofSeveral(layers, layerTargets, target, false);
    }

    private static Fill ofSeveral(Layer[] layers, IntFunction<Target> layerTargets, Target target, boolean skipsKeys) {
        double keys = 0;
        double fpRate = 0;
        boolean allMeet = true;
        for (int i = 0; i < layers.length; i++) {
            Fill layer = layers[i].measure(layerTargets.apply(i));
            double shareReached = skipsKeys ? Math.max(1 - fpRate, LEAST_SHARE_REACHED) : 1;
            keys += layer.keys() / shareReached;
            fpRate += layer.fpRate() * (1 - fpRate);
            allMeet &= layer.meetsTarget();
        }
        boolean isAboveFloor = Sizing.collisionFloor(keys) < target.fpRate();
        return new Fill(keys, fpRate, isAboveFloor && (fpRate <= target.fpRate() || allMeet));
    }

    /** At its capacity, a layer is over its rate about half the time. This allows four standard deviations. */
    private static boolean isUsual(Shape shape, long set, Target target) {
        double load = Unsigned.toDouble(target.capacity()) * shape.hashes() / shape.bits();
        double empty = Math.exp(-load);
        double variance = Math.max(shape.bits() * empty * (1 - (1 + load) * empty), 0);
        return set < shape.bits() && set <= shape.bits() * (1 - empty) + 4 * Math.sqrt(variance);
    }

    private static long countSet(Shape shape, Words array) {
        long width = shape.counterBits();
        // This has a one at the lowest bit of each counter.
        long lowestBits = Long.divideUnsigned(-1, (1L << width) - 1);
        long set = 0;
        for (long index = 0; index < array.length(); index++) {
            long word = array.get(index);
            for (int shift = 1; shift < width; shift *= 2) {
                word |= word >>> shift;
            }
            set += Long.bitCount(word & lowestBits);
        }
        return set;
    }

    private static double partitionedRate(Shape shape, Words array) {
        long sliceBits = shape.bits() / shape.hashes();
        double rate = 1;
        for (long start = 0; start < shape.bits(); start += sliceBits) {
            rate *= (double) countOnes(array, start, start + sliceBits) / sliceBits;
        }
        return rate;
    }

    private static long countOnes(Words array, long startBit, long endBit) {
        long ones = 0;
        long at = startBit;
        while (at < endBit) {
            long count = Math.min(Long.SIZE - at % Long.SIZE, endBit - at);
            long fromHere = array.get(at / Long.SIZE) >>> at;
            ones += Long.bitCount(fromHere << (Long.SIZE - count));
            at += count;
        }
        return ones;
    }

    private static double blockedRate(Shape shape, Words array) {
        double sum = 0;
        for (long first = 0; first < array.length(); first += Line.WORDS) {
            double passChance = 1;
            for (int i = 0; i < Line.WORDS; i++) {
                passChance *= (double) Long.bitCount(array.get(first + i)) / Long.SIZE;
            }
            sum += passChance;
        }
        long lines = array.length() / Line.WORDS;
        return Math.pow(sum / lines, shape.probes());
    }

    private static double registerRate(Shape shape, Words array) {
        long sliceWords = array.length() / shape.probes();
        double rate = 1;
        for (long start = 0; start < array.length(); start += sliceWords) {
            double sum = 0;
            for (long index = start; index < start + sliceWords; index++) {
                sum += REGISTER_PASS[Long.bitCount(array.get(index))];
            }
            rate *= sum / sliceWords;
        }
        return rate;
    }

    /** A mask passes if the word's ones happen to cover it, or if it is one of those that set them. */
    private static double registerPassChance(int ones) {
        int maskBits = Layout.REGISTER.hashesPerProbe();
        double covered = 1;
        for (int i = 0; i < maskBits; i++) {
            covered *= (double) (ones - i) / (Long.SIZE - i);
        }
        double masks = Math.log1p(-Math.min(ones, 63.5) / Long.SIZE) / Math.log1p((double) -maskBits / Long.SIZE);
        return covered + (1 - covered) * masks / REGISTER_MASKS;
    }
}
