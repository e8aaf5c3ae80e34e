package maybeset;

/** Arithmetic on longs that stand for unsigned integers. */
final class Unsigned {
    private Unsigned() {
    }

    static boolean atMost(long value, long limit) {
        return Long.compareUnsigned(value, limit) <= 0;
    }

    static boolean within(long value, long low, long high) {
        return atMost(low, value) && atMost(value, high);
    }

    static long divideUp(long value, long divisor) {
        return value == 0 ? 0 : Long.divideUnsigned(value - 1, divisor) + 1;
    }

    static double toDouble(long value) {
        return value < 0 ? value + 0x1p64 : value;
    }

    /** The top half of the 128-bit product. */
    static long multiplyHigh(long a, long b) {
        return Math.multiplyHigh(a, b) + ((a >> 63) & b) + ((b >> 63) & a);
    }

    static long saturatingProduct(long a, long b) {
        return multiplyHigh(a, b) == 0 ? a * b : -1;
    }

    /** The XOR of the two halves of the 128-bit product. */
    static long fold(long a, long b) {
        return multiplyHigh(a, b) ^ (a * b);
    }
}
