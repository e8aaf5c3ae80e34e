package maybeset;

import static maybeset.FilterException.Reason.INCOMPATIBLE;
import static maybeset.FilterException.Reason.UNSUPPORTED;

import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * A filter's table and header, and the rules by which threads share them.
 *
 * <p>Lookups and atomic inserts take no lock. Every other change takes the write lock, and a snapshot takes the read
 * lock, so that counters and a scalable filter's room are stored as they were at one moment. No method holds the locks
 * of two filters.
 */
final class SharedTable {
    private final ReentrantReadWriteLock lock = new ReentrantReadWriteLock();
    /** Null for a table that changes, which knows its own. */
    private final Words[] readOnlyArrays;
    /** Only its label changes. The lengths and parameters of a table that changes are filled in for a snapshot. */
    private volatile Header header;
    private volatile Spelling spelling;
    /** Is replaced at most once, by its copy on the heap, before isBorrowed is cleared. */
    private volatile Table table;
    private volatile boolean isBorrowed;

    /** Work on a snapshot. Only a stream throws a checked exception. */
    interface Reader<T, E extends Exception> {
        T read(Stored snapshot) throws E;
    }

    private SharedTable(Header header, Table table, Words[] arrays) {
        this.header = header;
        this.table = table;
        spelling = Spelling.of(header.label());
        readOnlyArrays = table instanceof WritableTable ? null : arrays;
        isBorrowed = arrays[0] instanceof BorrowedWords;
    }

    static SharedTable of(Stored stored) {
        return new SharedTable(stored.header(), stored.toTable(), stored.arrays());
    }

    static SharedTable of(Header header, WritableTable table) {
        return new SharedTable(header, table, table.arrays());
    }

    Header header() {
        return header;
    }

    Spelling spelling() {
        return spelling;
    }

    Table table() {
        return table;
    }

    /** Only atomic inserts go on while the reader runs. They set bits, so whatever it reads is a sound filter. */
    <T, E extends Exception> T withSnapshot(Reader<T, E> reader) throws E {
        lock.readLock().lock();
        try {
            if (table instanceof WritableTable writable) {
                return reader.read(new Stored(header.describing(writable), writable.arrays()));
            }
            return reader.read(new Stored(header, readOnlyArrays));
        } finally {
            lock.readLock().unlock();
        }
    }

    /** The header fits the arrays, whose contents may go on changing. */
    Stored snapshot() {
        return withSnapshot(stored -> stored);
    }

    FilterStats stats() {
        // The snapshot has its own list of layers, so that the figures agree though the filter grows meanwhile.
        Stored stored = snapshot();
        return new FilterStats(stored.toTable().measure(stored.header().target()), stored.header().arrayBytes());
    }

    WritableTable requireWritable(String action) {
        if (table instanceof WritableTable writable) {
            return writable;
        }
        throw unsupported(action);
    }

    void requireCounting() {
        if (!(table instanceof Layer layer && layer.shape().layout() == Layout.COUNTING)) {
            throw unsupported("remove");
        }
    }

    /** The table must have passed {@link #requireWritable}. */
    boolean insert(long digest) {
        WritableTable owned = owned();
        if (owned.hasAtomicInserts()) {
            return owned.insert(digest);
        }
        lockForChange();
        try {
            return owned.insert(digest);
        } finally {
            lock.writeLock().unlock();
        }
    }

    /** The table must have passed {@link #requireCounting}. */
    boolean remove(long digest) {
        Layer owned = (Layer) owned();
        lockForChange();
        try {
            return owned.remove(digest);
        } finally {
            lock.writeLock().unlock();
        }
    }

    void clear() {
        requireWritable("clear");
        WritableTable owned = owned();
        lockForChange();
        try {
            owned.clear();
        } finally {
            lock.writeLock().unlock();
        }
    }

    SharedTable emptyCopy() {
        return of(header, requireWritable("make an empty copy").emptyCopy());
    }

    /** The other's lock is not needed: a change that is read half done leaves counters too high, never too low. */
    void unionWith(SharedTable other) {
        if (!(table instanceof Layer ours)) {
            throw unsupported("merge");
        }
        requireSame("variants", header.variant(), other.header.variant());
        Layer theirs = (Layer) other.table;
        requireSame("shapes", ours.shape(), theirs.shape());
        if (!header.hasher().equals(other.header.hasher())) {
            throw INCOMPATIBLE.because("the filters' hashers, seeds or secrets differ");
        }
        lockForChange();
        try {
            String label = mergedLabel(header.label(), other.header.label());
            ((Layer) owned()).unionWith(theirs);
            header = header.withLabel(label);
            spelling = Spelling.of(label);
        } finally {
            lock.writeLock().unlock();
        }
    }

    private static String mergedLabel(String ours, String theirs) {
        if (ours == null) {
            return theirs;
        }
        if (theirs != null) {
            requireSame("key labels", ours, theirs);
        }
        return ours;
    }

    private static void requireSame(String what, Object ours, Object theirs) {
        if (!ours.equals(theirs)) {
            throw INCOMPATIBLE.because("the filters' " + what + " differ: " + ours + " and " + theirs);
        }
    }

    private WritableTable owned() {
        if (isBorrowed) {
            copyToHeap();
        }
        return (WritableTable) table;
    }

    /** Every array is copied, so that the caller may then reuse the bytes, or write over the file. */
    private synchronized void copyToHeap() {
        if (isBorrowed) {
            WritableTable borrowed = (WritableTable) table;
            table = new Stored(header.describing(borrowed), borrowed.arrays()).copy().toTable();
            isBorrowed = false;
        }
    }

    private void lockForChange() {
        // This thread would wait for itself.
        if (lock.getReadHoldCount() > 0) {
            throw UNSUPPORTED.because("the stream that a filter is being written to must not change that filter");
        }
        lock.writeLock().lock();
    }

    private FilterException unsupported(String action) {
        return UNSUPPORTED.because(header.variant() + " filters cannot " + action + " in Java");
    }
}
