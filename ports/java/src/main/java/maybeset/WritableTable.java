package maybeset;

/** A table that takes changes, once its arrays are on the heap. Lookups may run beside any of them. */
interface WritableTable extends Table {
    /** Returns whether the key was absent. */
    boolean insert(long digest);

    /** Whether threads may insert at once. Every other change needs a lock. */
    boolean hasAtomicInserts();

    void clear();

    WritableTable emptyCopy();

    Words[] arrays();

    /** As the header has them. */
    long[] parameters();
}
