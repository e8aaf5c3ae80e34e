package maybeset;

import static maybeset.FilterException.Reason.UNSUPPORTED;

import java.io.IOException;
import java.io.InputStream;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectStreamField;
import java.io.OutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import java.util.StringJoiner;

/**
 * A set that never denies a key that was inserted, and claims others at about the rate that it was made for. Its
 * stored bytes are the same in Rust, Python, JavaScript, Go and Java.
 *
 * <pre>{@code
 * Filter seen = Filter.scalable(1_000, 0.01);
 * seen.insertAll(List.of("apple", "pear"));
 * seen.save(Path.of("seen.maybeset"));
 * boolean mayHave = Filter.map(Path.of("seen.maybeset")).contains("apple");
 * }</pre>
 *
 * <p>Every variant answers lookups, a timed one as of its last save. Classic, partitioned, blocked, register, counting
 * and scalable filters also take inserts, and all of those but scalable merge. Whatever is refused throws a
 * {@link FilterException}.
 *
 * <h2>Keys</h2>
 *
 * <ul>
 * <li>A {@code String} is the same key as the {@code byte[]} of its UTF-8. Pass a character as a {@code String}, since
 *     Java widens a {@code char} to an integer.
 * <li>Equal integers are one key, from {@code byte} to a {@code BigInteger} of 128 bits, and a {@code Boolean} is 1 or
 *     0. Likewise equal {@code float}s and {@code double}s. But {@code 1}, {@code 1.0} and {@code "1"} are three keys,
 *     unless the filter's {@linkplain #keyLabel key label} converts them.
 * <li>A {@code UUID} or an {@code InetAddress} is its bytes, and not its text.
 * <li>An {@code Instant}, {@code OffsetDateTime} or {@code ZonedDateTime} is its moment, whatever its zone. A
 *     {@code LocalDateTime} counts as UTC, and a {@code LocalDate} as its midnight.
 * <li>A {@code List} of keys and nulls is one key, a tuple. For many keys, use {@link #insertAll}.
 * </ul>
 *
 * <h2>Threads</h2>
 *
 * <p>Any number of threads may call any method at once. Lookups take no lock, and find every key whose insert has
 * returned. A save or a copy holds every key whose insert returned before it began. Inserts take no lock either, except
 * in counting and scalable filters, where they also wait for a save.
 *
 * <p>Each thread keeps a buffer as long as its longest key. Beyond that, a lookup of text, bytes, a primitive or a list
 * of those allocates nothing, unless it parses text as a float.
 */
public final class Filter implements Serializable {
    @Serial
    private static final long serialVersionUID = 1L;
    /** None. Were the fields transient instead, a JSON mapper would silently write an empty object. */
    @Serial
    private static final ObjectStreamField[] serialPersistentFields = {};

    private final Hasher hasher;
    private final SharedTable shared;

    Filter(SharedTable shared) {
        this.shared = shared;
        hasher = shared.header().hasher();
    }

    /**
     * Makes the fastest filter of a fixed size. It has the shape that Rust gives, so the two merge.
     *
     * @param capacity the most keys for which it keeps its rate
     * @param fpRate the share of absent keys that it may claim, above 0 and below 1
     * @return an empty filter
     */
    public static Filter blocked(long capacity, double fpRate) {
        return builder(capacity, fpRate).blocked();
    }

    /**
     * Makes a filter that can remove keys. It takes about four times the memory of a blocked one.
     *
     * @param capacity the most keys for which it keeps its rate
     * @param fpRate the share of absent keys that it may claim, above 0 and below 1
     * @return an empty filter
     */
    public static Filter counting(long capacity, double fpRate) {
        return builder(capacity, fpRate).counting();
    }

    /**
     * Makes a filter that grows to keep its rate.
     *
     * @param capacity the keys that it takes before it first grows
     * @param fpRate the share of absent keys that it may claim, above 0 and below 1
     * @return an empty filter
     */
    public static Filter scalable(long capacity, double fpRate) {
        return builder(capacity, fpRate).scalable();
    }

    /**
     * Starts to make a filter with a key label or a secret.
     *
     * @param capacity the keys that it is sized for
     * @param fpRate the share of absent keys that it may claim, above 0 and below 1
     * @return a builder with no label and no secret
     */
    public static FilterBuilder builder(long capacity, double fpRate) {
        return new FilterBuilder(new Target(capacity, fpRate));
    }

    /**
     * Opens a stored filter of any variant, and verifies its checksums. It reads the bytes in place, and never writes
     * there: the first call that may change the filter copies all of them.
     *
     * @param bytes the stored filter, which the caller must not change until then
     * @return the filter
     */
    public static Filter fromBytes(byte[] bytes) {
        return fromBytes(ByteBuffer.wrap(bytes));
    }

    /**
     * Opens a buffer's remaining bytes as {@link #fromBytes(byte[])} does.
     *
     * @param buffer the stored filter; its position is left alone
     * @return the filter
     */
    public static Filter fromBytes(ByteBuffer buffer) {
        return opened(ContainerReader.borrow(buffer));
    }

    /**
     * Opens a filter that came inside a message.
     *
     * @param text what {@link #toBase64} gives, or a Rust field with {@code #[serde(with = "maybeset::as_bytes")]}
     * @return the filter
     */
    public static Filter fromBase64(String text) {
        return fromBytes(Base64Form.decode(text));
    }

    /**
     * Maps a file of any size, read-only, and opens it as {@link #fromBytes(byte[])} does. It stays mapped until it is
     * garbage collected. On Windows, where a mapped file cannot be replaced, the file is read into the heap instead. So
     * is one that cannot be mapped, as in a jar.
     *
     * @param path a file that may be replaced by {@link #save} or a rename, but must not be changed in place
     * @return the filter
     * @throws IOException if the file cannot be read
     */
    public static Filter map(Path path) throws IOException {
        return opened(ContainerReader.open(path));
    }

    /**
     * Reads a stored filter into the heap, and verifies its checksums.
     *
     * @param stream read to the filter's last byte and no further, and left open
     * @return the filter
     * @throws IOException if the stream throws it
     */
    public static Filter readFrom(InputStream stream) throws IOException {
        return opened(ContainerReader.read(stream));
    }

    private static Filter opened(Stored stored) {
        return new Filter(SharedTable.of(stored));
    }

    /**
     * Stores the filter in an array. Past 2 GiB, use {@link #save} or {@link #writeTo}.
     *
     * @return the filter in the stored format
     */
    public byte[] toBytes() {
        return shared.withSnapshot(ContainerWriter::toBytes);
    }

    /**
     * Stores the filter as text, for a field of a JSON message.
     *
     * @return the stored format in standard, padded base64
     */
    public String toBase64() {
        return Base64Form.encode(toBytes());
    }

    /**
     * Writes the filter in the stored format, with no second copy in memory. For a file, use {@link #save}.
     *
     * @param stream left open
     * @throws IOException if the stream throws it
     */
    public void writeTo(OutputStream stream) throws IOException {
        shared.withSnapshot(stored -> ContainerWriter.write(stored, stream::write));
    }

    /**
     * Writes a temporary file, syncs it, and renames it into place, so that readers see the old filter or the new. The
     * file keeps its mode, and a new one that holds a secret is for its owner only. The file is not locked, so of two
     * saves the later wins.
     *
     * @param path the file to make or replace, which may be the one that this filter was mapped from
     * @throws IOException if the save failed, in which case the file is as it was
     */
    public void save(Path path) throws IOException {
        AtomicFile.save(path, hasher.hasSecret(), this::writeTo);
    }

    /** {@return the stored name of the variant, such as {@code blocked}} */
    public String variant() {
        return shared.header().variant();
    }

    /** {@return the label that says how text becomes a key, such as {@code int64} or {@code text,fold-case}} */
    public Optional<String> keyLabel() {
        return Optional.ofNullable(shared.header().label());
    }

    /**
     * Measures how full the filter is. This reads all of it, so do not call it for each key.
     *
     * @return the figures as of now
     */
    public FilterStats stats() {
        return shared.stats();
    }

    /**
     * Looks a key up.
     *
     * @param key a key of any type
     * @return whether it may be present
     */
    public boolean contains(Object key) {
        long digest = digest(key);
        return shared.table().contains(digest);
    }

    /**
     * Looks an integer up.
     *
     * @param key an integer; for an unsigned one, the {@code long} with its bits
     * @return whether it may be present
     */
    public boolean contains(long key) {
        long digest = digest(key);
        return shared.table().contains(digest);
    }

    /**
     * Looks a float up.
     *
     * @param key a float
     * @return whether it may be present
     */
    public boolean contains(double key) {
        long digest = hasher.ofWord(shared.spelling().floatWord(key));
        return shared.table().contains(digest);
    }

    /**
     * Reads a key's value in a static map. A false positive has an arbitrary value.
     *
     * @param key a key of any type
     * @param absent the answer if {@link #contains(Object)} denies the key
     * @return the value, or {@code absent}
     */
    public long getOrDefault(Object key, long absent) {
        return asMap().getOrDefault(digest(key), absent);
    }

    /**
     * Does {@link #getOrDefault(Object, long)} for an integer.
     *
     * @param key an integer
     * @param absent the answer if {@link #contains(long)} denies the key
     * @return the value, or {@code absent}
     */
    public long getOrDefault(long key, long absent) {
        return asMap().getOrDefault(digest(key), absent);
    }

    /**
     * Adds one key. If threads add the same new key at once, at least one is told that it was new: exactly one in a
     * counting or scalable filter.
     *
     * @param key a key of any type; a {@code List} is one tuple
     * @return whether it was new, which a false positive is not
     */
    public boolean insert(Object key) {
        shared.requireWritable("insert");
        return shared.insert(digest(key));
    }

    /**
     * Does {@link #insert(Object)} for an integer.
     *
     * @param key an integer
     * @return whether it was new
     */
    public boolean insert(long key) {
        shared.requireWritable("insert");
        return shared.insert(digest(key));
    }

    /**
     * Adds each key in turn. If one is refused, those before it stay.
     *
     * @param keys keys of any types
     * @return how many were new
     */
    public long insertAll(Iterable<?> keys) {
        shared.requireWritable("insert");
        long added = 0;
        for (Object key : keys) {
            if (shared.insert(digest(key))) {
                added++;
            }
        }
        return added;
    }

    /**
     * Takes one copy of a key from a counting filter.
     *
     * @param key a key that was inserted, since removing a false positive can lose others
     * @return whether it was present
     */
    public boolean remove(Object key) {
        shared.requireCounting();
        return shared.remove(digest(key));
    }

    /**
     * Does {@link #remove(Object)} for an integer.
     *
     * @param key an integer that was inserted
     * @return whether it was present
     */
    public boolean remove(long key) {
        shared.requireCounting();
        return shared.remove(digest(key));
    }

    /** Removes every key, which leaves what {@link #emptyCopy} gives. A key that is inserted meanwhile may go too. */
    public void clear() {
        shared.clear();
    }

    /** {@return a filter with the same contents, which shares no memory with this one} */
    public Filter copy() {
        return opened(shared.withSnapshot(Stored::copy));
    }

    /** {@return a filter with no keys, and this one's variant, first layer's shape, hasher and key label} */
    public Filter emptyCopy() {
        return new Filter(shared.emptyCopy());
    }

    /**
     * Adds the keys of another filter. Two key labels must be equal.
     *
     * <p><b>A filter without a label takes the other's</b>, so merge those only if their keys were spelled alike. An
     * {@code "Apple"} that was inserted with no label is not found under {@code text,fold-case}. To be safe, give each
     * filter its {@linkplain FilterBuilder#keyLabel label} when you make it.
     *
     * @param other a filter with the same variant, shape and hasher
     */
    public void unionWith(Filter other) {
        shared.unionWith(other.shared);
    }

    /**
     * Compares two filters. {@link #equals} goes by identity, so that a filter which changes can be the key of a map.
     *
     * @param other any filter
     * @return whether the two would be stored as the same bytes
     */
    public boolean contentEquals(Filter other) {
        return shared.snapshot().contentEquals(other.shared.snapshot());
    }

    /** {@return one line with the variant, target, label and size, and never the secret} */
    @Override
    public String toString() {
        Header header = shared.snapshot().header();
        StringJoiner fields = new StringJoiner(", ", "Filter[", "]").add(header.variant());
        if (header.target() != null) {
            fields.add("capacity=" + Long.toUnsignedString(header.target().capacity()));
            fields.add("fpRate=" + header.target().fpRate());
        }
        if (header.label() != null) {
            fields.add("keyLabel=" + header.label().replaceAll("\\R|\\p{Cntrl}", "?"));
        }
        return fields.add("hasher=" + hasher).add("memoryBytes=" + header.arrayBytes()).toString();
    }

    /**
     * Has the stored format written in place of the fields.
     *
     * @return the stand-in
     */
    @Serial
    private Object writeReplace() {
        return new SerializedFilter(this);
    }

    /**
     * Refuses a stream that has the fields themselves.
     *
     * @param stream not read
     * @throws InvalidObjectException always
     */
    @Serial
    private void readObject(ObjectInputStream stream) throws InvalidObjectException {
        throw new InvalidObjectException("a filter is serialized in its stored format");
    }

    private long digest(Object key) {
        return KeyEncoder.digest(key, shared.spelling(), hasher);
    }

    private long digest(long key) {
        return hasher.ofWord(shared.spelling().integerWord(key));
    }

    private StaticTable asMap() {
        if (shared.table() instanceof StaticTable map && map.hasValues()) {
            return map;
        }
        throw UNSUPPORTED.because("only a static map has values");
    }
}
