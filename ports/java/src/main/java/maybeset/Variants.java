package maybeset;

import static maybeset.FilterException.Reason.INCONSISTENT;
import static maybeset.FilterException.Reason.UNSUPPORTED;
import static maybeset.Unsigned.atMost;
import static maybeset.Unsigned.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;

/** Checks every rule of a header that needs no array. Its numbers are unsigned, and may be anything. */
final class Variants {
    /** A window has a layer for the current quarter, and for each of the four before. */
    private static final int LIVE_QUARTERS = 5;
    private static final int MOST_EQUAL_AGES = 6;
    /** A window by time shares its rate among this many layers, and a growing one among that many. */
    private static final int TIMED_SHARES = 8;
    private static final int GROWING_SHARES = 64;
    /** The layers' worth of keys, with a margin for the estimate, past which a window by time is overfull. */
    private static final double TIMED_MOST_LOAD = 8.24;
    private static final int LEAST_MAX_MEMORY = 2048;
    private static final long MAX_NANOS = 999_999_999;

    private final Header header;
    /** The parameters that have been read. */
    private int taken;

    private Variants(Header header) {
        this.header = header;
    }

    static Table.Plan check(Header header) {
        Target target = header.target();
        if (header.lengths().length == 0) {
            throw INCONSISTENT.because("there are no arrays");
        }
        if (target != null && (target.capacity() == 0 || !Target.isFraction(target.fpRate()))) {
            throw INCONSISTENT.because("no filter is made for " + target);
        }
        Variants from = new Variants(header);
        Table.Plan plan = switch (header.variant()) {
            case "blocked" -> from.fixed(Layout.BLOCKED);
            case "classic" -> from.fixed(Layout.CLASSIC);
            case "counting" -> from.fixed(Layout.COUNTING);
            case "partitioned" -> from.fixed(Layout.PARTITIONED);
            case "register" -> from.fixed(Layout.REGISTER);
            case "scalable" -> from.scalable();
            case "window" -> from.window();
            case "growing-window" -> from.growingWindow();
            case "cuckoo" -> CuckooTable.plan(from, header.lengths());
            case "elastic" -> ElasticTable.plan(from, header.lengths());
            case "static", "static-map" -> StaticTable.plan(from, header);
            default -> throw UNSUPPORTED.because("this release has no variant named " + header.variant());
        };
        from.require(from.left() == 0);
        return plan;
    }

    void require(boolean condition) {
        if (!condition) {
            throw INCONSISTENT.because("no " + header.variant() + " filter has these parameters and array sizes");
        }
    }

    private int left() {
        return header.parameters().length - taken;
    }

    long next() {
        require(left() > 0);
        return header.parameters()[taken++];
    }

    long next(long low, long high) {
        long value = next();
        require(within(value, low, high));
        return value;
    }

    OptionalLong optional() {
        return left() > 0 ? OptionalLong.of(next()) : OptionalLong.empty();
    }

    private Target target() {
        require(header.target() != null);
        return header.target();
    }

    private Shape[] layers(Layout layout) {
        long counterBits = next();
        Shape[] shapes = new Shape[header.lengths().length];
        long totalBits = 0;
        for (int i = 0; i < shapes.length; i++) {
            long bits = next();
            long hashes = next();
            shapes[i] = new Shape(layout, bits, hashes, counterBits);
            totalBits += bits;
            require(shapes[i].isValid() && shapes[i].bytes() == header.lengths()[i] && totalBits <= Shape.MAX_BITS);
        }
        return shapes;
    }

    private Table.Plan fixed(Layout layout) {
        Shape[] shapes = layers(layout);
        require(shapes.length == 1);
        return arrays -> new Layer(shapes[0], arrays[0]);
    }

    private Table.Plan scalable() {
        Shape[] shapes = layers(Layout.BLOCKED);
        long factor = next(2, 16);
        double tightening = Double.longBitsToDouble(next());
        long room = next();
        Schedule schedule = new Schedule(target(), factor, tightening, optional());
        // This ties the size of the next layer to the bytes that were really supplied.
        for (int i = 0; i < shapes.length; i++) {
            require(atMost(schedule.layer(i).capacity(), shapes[i].bits()));
        }
        require(Target.isFraction(tightening) && atMost(room, schedule.layer(shapes.length - 1).capacity()));
        return arrays -> new ScalableTable(schedule, Layer.each(shapes, arrays), room);
    }

    private Table.Plan window() {
        Shape[] shapes = layers(Layout.BLOCKED);
        long capacity = target().capacity();
        long room = next();
        long layerCapacity = Unsigned.divideUp(capacity, 4);
        long quota = layerCapacity;
        boolean isByCount = left() == 1;
        if (isByCount) {
            long phase = next(0, 3);
            quota = (capacity >>> 2) + (phase < (capacity & 3) ? 1 : 0);
            require(shapes.length == LIVE_QUARTERS);
        } else {
            require(readClock(shapes.length) <= MOST_EQUAL_AGES);
        }
        require(Arrays.stream(shapes).allMatch(shapes[0]::equals) && within(quota, room, shapes[0].bits()));

        Target ofLayer = new Target(layerCapacity, target().fpRate() / (isByCount ? LIVE_QUARTERS : TIMED_SHARES));
        List<Target> layerTargets = Collections.nCopies(shapes.length, ofLayer);
        double mostKeys = isByCount ? Double.POSITIVE_INFINITY : TIMED_MOST_LOAD * layerCapacity;
        return arrays -> new WindowTable(Layer.each(shapes, arrays), layerTargets, mostKeys);
    }

    private Table.Plan growingWindow() {
        Shape[] shapes = layers(Layout.BLOCKED);
        long room = next();
        long held = next();
        readClock(shapes.length);
        List<Target> layerTargets = new ArrayList<>();
        for (Shape shape : shapes) {
            layerTargets.add(new Target(next(1, shape.bits()), target().fpRate() / GROWING_SHARES));
        }
        require(atMost(room, layerTargets.get(shapes.length - 1).capacity()));
        require(atMost(held, Arrays.stream(shapes).mapToLong(Shape::bits).sum()));
        require(atMost(LEAST_MAX_MEMORY, optional().orElse(LEAST_MAX_MEMORY)));
        return arrays -> new WindowTable(Layer.each(shapes, arrays), layerTargets, Double.POSITIVE_INFINITY);
    }

    /** Reads ttl, now and each layer's age, and counts the ages that equal the one before. */
    private int readClock(int layers) {
        long ttlSeconds = next();
        long ttlNanos = next(0, MAX_NANOS);
        require(ttlSeconds != 0 || ttlNanos != 0);
        next(); // The seconds of now may be anything.
        next(0, MAX_NANOS);

        int equalAges = 0;
        long before = next(0, LIVE_QUARTERS - 1);
        for (int i = 1; i < layers; i++) {
            long age = next(0, before);
            equalAges += age == before ? 1 : 0;
            before = age;
        }
        return equalAges;
    }
}
