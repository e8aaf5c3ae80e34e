package maybeset;

import java.util.OptionalLong;

/** How a scalable filter grows. */
record Schedule(Target start, long factor, double tightening, OptionalLong maxMemory) {
    static Schedule startingAt(Target start) {
        return new Schedule(start, 2, 0.85, OptionalLong.empty());
    }

    Target layer(int index) {
        long capacity = start.capacity();
        double fpRate = start.fpRate() * (1 - tightening);
        for (int i = 0; i < index; i++) {
            capacity = Unsigned.saturatingProduct(capacity, factor);
            fpRate *= tightening;
        }
        return new Target(capacity, fpRate);
    }

    Shape firstShape() {
        Sizing.check(start);
        Sizing.check(layer(0));
        return shape(0);
    }

    /** This allows for the keys that seem present, and so use up no room. */
    Shape shape(int index) {
        Target layer = layer(index);
        long offered = (long) Math.ceil(layer.capacity() / (1 - layer.fpRate()));
        double floor = Sizing.collisionFloor(offered);
        double fpRate = layer.fpRate() > floor ? layer.fpRate() : 2 * floor;
        return Sizing.smallest(Layout.BLOCKED, 1, new Target(offered, fpRate));
    }
}
