package maybeset;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import maybeset.FilterException.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** What the kit cannot see: memory, and the calls that only Java has. */
class FilterTest {
    static final List<String> KEYS = IntStream.range(0, 5_000).mapToObj(i -> "key-" + i).toList();

    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    static List<Path> goldenFiles() throws IOException {
        return KitTest.filesIn("crates/maybeset/tests/golden", ".maybeset");
    }

    /** A scalable filter with several layers, which holds KEYS. */
    static Filter grown() {
        Filter filter = Filter.scalable(100, 0.01);
        filter.insertAll(KEYS);
        return filter;
    }

    /** The least of several runs, since loading classes and linking calls allocate once. */
    static long bytesAllocatedBy(Runnable work) {
        long least = Long.MAX_VALUE;
        for (int run = 0; run < 10; run++) {
            long before = THREADS.getCurrentThreadAllocatedBytes();
            work.run();
            least = Math.min(least, THREADS.getCurrentThreadAllocatedBytes() - before);
        }
        return least;
    }

    static void assertRefused(Reason reason, Executable work) {
        assertEquals(reason, assertThrows(FilterException.class, work).reason());
    }

    @Test
    void lookupsAllocateNothing() throws IOException {
        Object[] keys = {
            "42", "0".repeat(18), "0".repeat(2_000), new byte[] {'4', '2'}, Arrays.asList(7, null, List.of(2.0, "10")),
        };
        for (Path path : goldenFiles()) {
            Filter filter = Filter.map(path);
            boolean isMap = filter.variant().equals("static-map");
            assertEquals(0, bytesAllocatedBy(() -> {
                filter.contains(1_000L);
                filter.contains(1_000.0);
                for (Object key : keys) {
                    filter.contains(key);
                    if (isMap) {
                        filter.getOrDefault(key, 0);
                    }
                }
            }), path.toString());
        }
        assertTrue(bytesAllocatedBy(() -> Filter.blocked(100, 0.01)) > 0, "the JVM counts no allocations");
    }

    @Test
    void labelsAllocateNothingUnlessTheyParseFloats() {
        Hasher hasher = Hasher.xxh3(0);
        for (Spelling spelling : List.of(Spelling.FOLDED_TEXT, Spelling.HEX, Spelling.INT32, Spelling.INT64)) {
            String key = spelling == Spelling.FOLDED_TEXT ? "Straße ΟΔΟΣ" : " 42 ";
            assertEquals(0, bytesAllocatedBy(() -> KeyEncoder.digest(key, spelling, hasher)), spelling.name());
        }
    }

    @Test
    void openingCopiesNoArray() {
        byte[] bytes = Filter.blocked(1_000_000, 0.01).toBytes();
        assertTrue(bytesAllocatedBy(() -> Filter.fromBytes(bytes)) < bytes.length / 20);
    }

    @Test
    void changesLeaveTheCallersBytesAlone() {
        Filter source = Filter.counting(100, 0.01);
        source.insert("apple");
        List<Consumer<Filter>> changes = List.of(
            filter -> filter.insert("pear"), filter -> filter.remove("apple"), filter -> filter.unionWith(filter));
        for (Consumer<Filter> change : changes) {
            byte[] bytes = source.toBytes();
            Filter opened = Filter.fromBytes(bytes);
            change.accept(opened);
            assertArrayEquals(source.toBytes(), bytes);
            assertFalse(Arrays.equals(bytes, opened.toBytes()));
        }
    }

    @Test
    void everyVariantIsStoredAsItWasReadFromPartOfABuffer() throws IOException {
        for (Path path : goldenFiles()) {
            byte[] bytes = Files.readAllBytes(path);
            ByteBuffer buffer = ByteBuffer.allocateDirect(bytes.length + 10).put(3, bytes);
            buffer = buffer.position(3).limit(3 + bytes.length).asReadOnlyBuffer();
            assertArrayEquals(bytes, Filter.fromBytes(buffer).toBytes(), path.toString());
            assertEquals(3, buffer.position());
        }
    }

    @Test
    void theFirstChangeCopiesEveryLayer() {
        // The second key is not new, but its caller cannot know that.
        for (String key : List.of("pear", "key-0")) {
            byte[] bytes = grown().toBytes();
            Filter opened = Filter.fromBytes(bytes);
            opened.insert(key);
            Arrays.fill(bytes, (byte) 0);
            assertTrue(KEYS.stream().allMatch(opened::contains), key);
        }
    }

    @Test
    void insertAllTakesManyKeysAndInsertOneTuple() {
        Filter filter = Filter.blocked(100, 1e-6);
        assertEquals(2, filter.insertAll(List.of("x", "y", "x")));
        assertTrue(filter.contains("x") && filter.contains("y"));
        assertFalse(filter.contains(List.of("x", "y")));

        filter.insert(List.of("a", "b"));
        assertTrue(filter.contains(List.of("a", "b")));
        assertFalse(filter.contains("a"));

        assertRefused(Reason.INVALID_KEY, () -> filter.insertAll(List.of("before", new Object(), "after")));
        assertTrue(filter.contains("before"));
    }

    @Test
    void aCopyOfAnyVariantIsEqualAndSharesNothing() throws IOException {
        for (Path path : goldenFiles()) {
            byte[] bytes = Files.readAllBytes(path);
            Filter original = Filter.fromBytes(bytes);
            Filter copy = original.copy();
            assertTrue(copy.contentEquals(original), path.toString());
            assertEquals(original.stats(), copy.stats(), path.toString());
            Arrays.fill(bytes, (byte) 0);
            assertArrayEquals(Files.readAllBytes(path), copy.toBytes(), path.toString());
        }
        Filter original = grown();
        original.copy().clear();
        assertTrue(original.contentEquals(grown()));
    }

    @Test
    void contentsDifferByAKeyOrByAnySetting() {
        FilterBuilder plain = Filter.builder(100, 0.01);
        Filter withKey = plain.blocked();
        withKey.insert("apple");
        List<Filter> others = List.of(withKey, plain.scalable(), plain.keyLabel("text").blocked(),
            plain.secret(new byte[16]).blocked(), Filter.blocked(101, 0.01));
        for (Filter other : others) {
            assertFalse(plain.blocked().contentEquals(other), other.toString());
        }
        assertTrue(plain.blocked().contentEquals(plain.blocked()));
        assertNotEquals(plain.blocked(), plain.blocked());
    }

    @Test
    void aFilterPrintsOneLineWithoutItsSecret() {
        byte[] secret = "0123456789abcdef".getBytes(StandardCharsets.US_ASCII);
        assertEquals("Filter[blocked, capacity=1000, fpRate=0.01, keyLabel=a?b, hasher=siphash13, memoryBytes=1280]",
            Filter.builder(1_000, 0.01).keyLabel("a\nb").secret(secret).blocked().toString());
    }

    @Test
    void aLabelSetFirstKeepsKeysThroughAUnion() {
        FilterBuilder folding = Filter.builder(100, 1e-6).keyLabel("text,fold-case");
        Filter ours = folding.blocked();
        ours.insert("Apple");
        ours.unionWith(folding.blocked());
        assertTrue(ours.contains("Apple"));

        Filter exact = folding.keyLabel("text").blocked();
        assertRefused(Reason.INCOMPATIBLE, () -> exact.unionWith(ours));
    }

    @Test
    void impossibleLabelsAndSecretsAreRefused() {
        FilterBuilder builder = Filter.builder(100, 0.01);
        for (String label : List.of("", "é".repeat(25), "\ud83d")) {
            assertRefused(Reason.INVALID_PARAMETER, () -> builder.keyLabel(label));
        }
        assertRefused(Reason.INVALID_PARAMETER, () -> builder.secret(new byte[15]));
    }

    @Test
    void aReadOnlyVariantRefusesTheNewChangesToo() throws IOException {
        Set<String> refused = new HashSet<>();
        for (Path path : goldenFiles()) {
            Filter filter = Filter.map(path);
            if (Set.of("cuckoo", "elastic", "window").contains(filter.variant())) {
                assertRefused(Reason.UNSUPPORTED, filter::clear);
                assertRefused(Reason.UNSUPPORTED, () -> filter.insertAll(List.of()));
                refused.add(filter.variant());
            }
        }
        assertEquals(3, refused.size());
    }

    @Test
    void impossibleSizesAreRefused() {
        assertRefused(Reason.INVALID_PARAMETER, () -> Filter.scalable(-1, 0.01));
        assertRefused(Reason.INVALID_PARAMETER, () -> Filter.blocked(1L << 50, 0.01));
    }
}
