package maybeset;

/** What a filter or a layer was sized for. A stored capacity is unsigned. */
record Target(long capacity, double fpRate) {
    static boolean isFraction(double value) {
        return value > 0 && value < 1;
    }
}
