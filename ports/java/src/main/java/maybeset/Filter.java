package maybeset;

import static maybeset.FilterException.Reason.INCOMPATIBLE;
import static maybeset.FilterException.Reason.UNSUPPORTED;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Optional;

/**
 * A set that never denies a key that was inserted, and claims others at about the rate that it was made for. Its
 * stored bytes are the same in Rust, Python, JavaScript, Go and Java.
 *
 * <p>Every variant answers lookups, a timed one as of its last save. Classic, partitioned, blocked, register, counting
 * and scalable filters also take inserts, and all of those but scalable merge.
 *
 * <p>A key is a {@code String}, a {@code byte[]}, an integer, a {@code float} or {@code double}, or a {@code List} of
 * keys and nulls, which is a tuple. Text is the same key as its UTF-8. {@code 1}, {@code 1.0} and {@code "1"} are three
 * keys, unless the filter's {@linkplain #keyLabel key label} converts them. Pass an unsigned 64-bit integer as the
 * {@code long} with its bits, and a character as a {@code String}, since Java widens a {@code char} to an integer.
 *
 * <p>Any number of threads may read a filter at once, but not while one changes it. Each thread keeps a buffer as long
 * as its longest key; beyond that a lookup allocates nothing, unless it parses text as a float.
 *
 * <p>Whatever is refused throws a {@link FilterException}.
 */
public final class Filter {
    private final Hasher hasher;
    private final Table table;
    private Header header;
    private Spelling spelling;
    /** As it was opened. A table that changes knows its own. */
    private final Words[] storedArrays;

    Filter(Header header, Table table, Words[] storedArrays) {
        this.header = header;
        this.hasher = header.hasher();
        this.spelling = Spelling.of(header.label());
        this.table = table;
        this.storedArrays = table instanceof WritableTable ? null : storedArrays;
    }

    /** Makes the fastest filter for up to {@code capacity} keys. It has the shape that Rust gives, so the two merge. */
    public static Filter blocked(long capacity, double fpRate) {
        Target target = new Target(capacity, fpRate);
        return create("blocked", target, Layer.empty(Sizing.smallest(Layout.BLOCKED, 1, target)));
    }

    /** Makes a filter that can remove keys. It takes about four times the memory of a blocked one. */
    public static Filter counting(long capacity, double fpRate) {
        Target target = new Target(capacity, fpRate);
        return create("counting", target, Layer.empty(Sizing.smallest(Layout.COUNTING, 4, target)));
    }

    /** Makes a filter that starts with room for {@code capacity} keys, and grows to keep its rate. */
    public static Filter scalable(long capacity, double fpRate) {
        Target target = new Target(capacity, fpRate);
        Schedule schedule = Schedule.startingAt(target);
        return create("scalable", target, ScalableTable.empty(schedule, schedule.firstShape()));
    }

    private static Filter create(String variant, Target target, WritableTable table) {
        return new Filter(new Header(variant, Hasher.xxh3(0), target, null, null, null), table, null);
    }

    /**
     * Opens a stored filter of any variant, and verifies its checksums. It reads the bytes in place, so the caller
     * must not change them afterwards. It never writes there: a change to the filter first makes a copy.
     */
    public static Filter fromBytes(byte[] bytes) {
        return fromBytes(ByteBuffer.wrap(bytes));
    }

    /** Opens the buffer's remaining bytes as {@link #fromBytes(byte[])} does, and leaves its position alone. */
    public static Filter fromBytes(ByteBuffer buffer) {
        return Container.read(buffer.remaining(), (at, length) -> buffer.slice(buffer.position() + (int) at, length));
    }

    /**
     * Maps a file of any size, read-only, and opens it as {@link #fromBytes(byte[])} does. The file may be replaced by
     * a rename, but must not be changed in place. It stays mapped until the filter is garbage collected.
     */
    public static Filter map(Path path) throws IOException {
        try (FileChannel file = FileChannel.open(path)) {
            return Container.read(file.size(), (at, length) -> file.map(FileChannel.MapMode.READ_ONLY, at, length));
        }
    }

    /** Returns the filter in the stored format. Past 2 GiB, use {@link #writeTo}. */
    public byte[] toBytes() {
        return Container.toBytes(currentHeader(), currentArrays());
    }

    /** Writes the filter in the stored format, and leaves the stream open. */
    public void writeTo(OutputStream stream) throws IOException {
        Container.write(currentHeader(), currentArrays(), stream::write);
    }

    private Header currentHeader() {
        return table instanceof WritableTable writable ? header.describing(writable) : header;
    }

    private Words[] currentArrays() {
        return table instanceof WritableTable writable ? writable.arrays() : storedArrays;
    }

    /** Returns the stored name of the variant, such as {@code blocked}. */
    public String variant() {
        return header.variant();
    }

    /** Returns the label that says how text becomes a key, such as {@code int64} or {@code text,fold-case}. */
    public Optional<String> keyLabel() {
        return Optional.ofNullable(header.label());
    }

    /** Returns whether the key may be present. */
    public boolean contains(Object key) {
        return table.contains(digest(key));
    }

    /** Returns whether the integer may be present. */
    public boolean contains(long key) {
        return table.contains(digest(key));
    }

    /** Returns whether the float may be present. */
    public boolean contains(double key) {
        return table.contains(hasher.ofWord(spelling.floatWord(key)));
    }

    /**
     * Returns the key's value in a static map, or {@code absent} if {@link #contains} denies it. A false positive has
     * an arbitrary value.
     */
    public long getOrDefault(Object key, long absent) {
        return asMap().getOrDefault(digest(key), absent);
    }

    /** Does {@link #getOrDefault(Object, long)} for an integer. */
    public long getOrDefault(long key, long absent) {
        return asMap().getOrDefault(digest(key), absent);
    }

    /** Adds the key, and returns whether it was new. A false positive is not new. */
    public boolean insert(Object key) {
        return asWritable("insert").insert(digest(key));
    }

    /** Does {@link #insert(Object)} for an integer. */
    public boolean insert(long key) {
        return asWritable("insert").insert(digest(key));
    }

    /**
     * Takes one copy of the key from a counting filter, and returns whether it was present. Remove only keys that were
     * inserted: removing a false positive can lose others.
     */
    public boolean remove(Object key) {
        return asCounting().remove(digest(key));
    }

    /** Does {@link #remove(Object)} for an integer. */
    public boolean remove(long key) {
        return asCounting().remove(digest(key));
    }

    /** Returns a filter with no keys, and this one's variant, first layer's shape, hasher and key label. */
    public Filter emptyCopy() {
        return new Filter(header, asWritable("make an empty copy").emptyCopy(), null);
    }

    /**
     * Adds the keys of a filter with the same variant, shape and hasher. Two key labels must be equal, and a filter
     * without one takes the other's.
     */
    public void unionWith(Filter other) {
        if (!(table instanceof Layer)) {
            throw cannot("merge");
        }
        requireSame("variants", variant(), other.variant());
        Layer ours = (Layer) table;
        Layer theirs = (Layer) other.table;
        requireSame("shapes", ours.shape(), theirs.shape());
        if (!hasher.equals(other.hasher)) {
            throw INCOMPATIBLE.because("the filters' hashers, seeds or secrets differ");
        }
        String label = keyLabel().orElse(other.header.label());
        if (other.header.label() != null) {
            requireSame("key labels", label, other.header.label());
        }
        ours.unionWith(theirs);
        header = header.labelled(label);
        spelling = Spelling.of(label);
    }

    private static void requireSame(String what, Object ours, Object theirs) {
        if (!ours.equals(theirs)) {
            throw INCOMPATIBLE.because("the filters' " + what + " differ: " + ours + " and " + theirs);
        }
    }

    private long digest(Object key) {
        return KeyEncoder.digest(key, spelling, hasher);
    }

    private long digest(long key) {
        return hasher.ofWord(spelling.integerWord(key));
    }

    private WritableTable asWritable(String action) {
        if (table instanceof WritableTable writable) {
            return writable;
        }
        throw cannot(action);
    }

    private Layer asCounting() {
        if (table instanceof Layer layer && layer.shape().layout() == Layout.COUNTING) {
            return layer;
        }
        throw cannot("remove");
    }

    private StaticTable asMap() {
        if (table instanceof StaticTable map && map.hasValues()) {
            return map;
        }
        throw UNSUPPORTED.because("only a static map has values");
    }

    private FilterException cannot(String action) {
        return UNSUPPORTED.because(variant() + " filters cannot " + action + " in Java");
    }
}
