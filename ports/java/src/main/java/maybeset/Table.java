package maybeset;

/** A variant's arrays, and how it looks for a digest in them. */
interface Table {
    boolean contains(long digest);

    /** Reads every array. The target is the filter's, and is null if it has none. */
    Fill measure(Target target);

    /** A header that has passed its variant's checks, and waits for arrays of the lengths that it gave. */
    interface Plan {
        Table over(Words[] arrays);
    }
}
