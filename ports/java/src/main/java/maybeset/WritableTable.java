package maybeset;

/** A table that takes inserts. */
interface WritableTable extends Table {
    /** Returns whether the key was absent. */
    boolean insert(long digest);

    WritableTable emptyCopy();

    Words[] arrays();

    /** As the header has them. */
    long[] parameters();
}
