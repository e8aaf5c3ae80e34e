package maybeset;

/** What the contents of a table say of its keys and its rate. */
record Fill(double keys, double fpRate, boolean meetsTarget) {
    /** For a table that is judged by its rate alone. The target may be null. */
    static Fill of(double keys, double fpRate, Target target) {
        return new Fill(keys, fpRate, target == null || fpRate <= target.fpRate());
    }
}
