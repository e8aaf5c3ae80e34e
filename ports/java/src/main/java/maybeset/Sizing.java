package maybeset;

import static maybeset.FilterException.Reason.BELOW_COLLISION_FLOOR;
import static maybeset.FilterException.Reason.INVALID_PARAMETER;

import java.util.function.LongPredicate;

/** Chooses shapes. Filters merge only at one shape, so this must round exactly as Rust does. */
final class Sizing {
    private static final double LN_2 = 0.6931471805599453;
    private static final int HOPELESS_LOAD = 400;

    private Sizing() {
    }

    /** The chance that a key has the digest of one of these keys. */
    static double collisionFloor(double keys) {
        return keys / 0x1p64;
    }

    static void check(Target target) {
        if (target.capacity() < 1) {
            throw INVALID_PARAMETER.because("the capacity is " + target.capacity() + ", and must be at least 1");
        }
        if (!Target.isFraction(target.fpRate())) {
            throw INVALID_PARAMETER.because("the rate is " + target.fpRate() + ", and must be above 0 and below 1");
        }
        double floor = collisionFloor(target.capacity());
        if (target.fpRate() <= floor) {
            throw BELOW_COLLISION_FLOOR.because(target.capacity() + " keys need a rate above " + floor);
        }
    }

    /** Finds the fewest bits that meet the target, and then the fewest hashes. */
    static Shape smallest(Layout layout, int counterBits, Target target) {
        check(target);
        long keys = target.capacity();
        double floor = collisionFloor(keys);
        long idealBits = (long) Math.ceil(-keys * StrictMath.log(target.fpRate()) / (LN_2 * LN_2));
        // This is the ceiling of minus its logarithm to base 2.
        int idealHashes = -Math.getExponent(target.fpRate() - floor);
        int perProbe = layout.hashesPerProbe();

        Shape best = null;
        long mostProbes = Unsigned.divideUp(Math.min(idealHashes + 1, Shape.MAX_HASHES), perProbe);
        for (long probes = mostProbes; probes > 0; probes--) {
            long hashes = probes * perProbe;
            long step = layout.bitStep(hashes);
            LongPredicate meets =
                steps -> fpRate(new Shape(layout, steps * step, hashes, counterBits), keys) + floor <= target.fpRate();
            long mostSteps = (best == null ? Shape.MAX_BITS : best.bits()) / step;
            if (meets.test(mostSteps)) {
                best = new Shape(layout, fewestSteps(idealBits / step, mostSteps, meets) * step, hashes, counterBits);
            }
        }
        if (best == null) {
            throw INVALID_PARAMETER.because(keys + " keys need over 2^60 bits");
        }
        return best;
    }

    /** Searches from 1 to most, which is known to meet the target. */
    private static long fewestSteps(long guess, long most, LongPredicate meets) {
        long fails = 0;
        long passes = Math.max(1, Math.min(guess, most));
        while (!meets.test(passes)) {
            fails = passes;
            passes = Math.min(2 * passes, most);
        }
        while (passes - fails > 1) {
            long middle = fails + (passes - fails) / 2;
            if (meets.test(middle)) {
                passes = middle;
            } else {
                fails = middle;
            }
        }
        return passes;
    }

    /** The expected rate of a blocked or counting shape with that many keys. */
    private static double fpRate(Shape shape, double keys) {
        if (shape.layout() == Layout.BLOCKED) {
            return blockedRate(shape.bits() / Layout.LINE_BITS, shape.probes(), keys * shape.probes());
        }
        double fill = hitChance(shape.bits(), shape.hashes() * keys);
        double rate = 1;
        for (int earlier = 0; earlier < shape.hashes(); earlier++) {
            rate *= passChance(fill, earlier, shape.bits());
        }
        return rate;
    }

    /** The chance that one cell is hit by any of the throws. */
    private static double hitChance(double cells, double throwCount) {
        return -StrictMath.expm1(throwCount * ExactMath.log1p(-1 / cells));
    }

    /** The chance that a probe passes, after earlier ones that it may repeat. */
    private static double passChance(double fill, int earlier, double bits) {
        return fill + (1 - fill) * Math.min(earlier / bits, 1);
    }

    private static double blockedRate(double lines, int probes, double patterns) {
        if (patterns / lines > HOPELESS_LOAD) {
            return 1;
        }
        double[] together = passTogether(lines, probes, patterns);

        // allPass[count] is for that many probes. The first shares its line with shared - 1 others, and the rest are a
        // smaller case of the same problem.
        double[] allPass = new double[probes + 1];
        allPass[0] = 1;
        for (int count = 1; count <= probes; count++) {
            double ways = 1;
            for (int shared = 1; shared <= count; shared++) {
                allPass[count] += ways * together[shared - 1] * allPass[count - shared];
                ways *= (count - shared) / (shared * lines);
            }
        }
        return Math.min(allPass[probes], 1);
    }

    /** Gives, at i, the chance that i + 1 probes of one line all pass. */
    private static double[] passTogether(double lines, int probes, double patterns) {
        double[] together = new double[probes];
        if (lines == 1) {
            addFill(together, 1, hitChance(64, patterns));
            return together;
        }
        // The load of a line is binomial.
        double weight = StrictMath.exp(patterns * ExactMath.log1p(-1 / lines));
        double empty = 1;
        for (double load = 0; load <= patterns / lines || weight > 1e-30; load++) {
            addFill(together, weight, 1 - empty);
            weight *= (patterns - load) / ((load + 1) * (lines - 1));
            empty *= 63.0 / 64;
        }
        return together;
    }

    private static void addFill(double[] together, double weight, double fill) {
        double oneWord = 1;
        for (int i = 0; i < together.length; i++) {
            oneWord *= passChance(fill, i, 64);
            double twoWords = oneWord * oneWord;
            together[i] += weight * (twoWords * twoWords) * (twoWords * twoWords);
        }
    }
}
