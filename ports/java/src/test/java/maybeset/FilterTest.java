package maybeset;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import maybeset.FilterException.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** What the kit cannot see: memory, threads and Java's own types. */
class FilterTest {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private static List<Path> goldenFiles() throws IOException {
        return KitTest.filesIn("crates/maybeset/tests/golden", ".maybeset");
    }

    /** The least of several runs, since loading classes and linking calls allocate once. */
    private static long bytesAllocatedBy(Runnable work) {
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
        Object[] keys = {"42", "0".repeat(2_000), new byte[] {'4', '2'}, Arrays.asList(7, null, List.of(2.0, "10"))};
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
    void threadsReadAtOnce() throws Exception {
        final int keys = 20_000;
        Filter filter = Filter.scalable(100, 0.01);
        IntStream.range(0, keys).forEach(i -> filter.insert("key-" + i));
        byte[] stored = filter.toBytes();
        Callable<Boolean> reader = () -> Arrays.equals(stored, filter.toBytes())
            && IntStream.range(0, keys).allMatch(i -> filter.contains("key-" + i));
        ExecutorService threads = Executors.newCachedThreadPool();
        for (Future<Boolean> isRight : threads.invokeAll(Collections.nCopies(8, reader))) {
            assertTrue(isRight.get());
        }
        threads.shutdown();
    }

    @Test
    void aNumbersWidthIsNoMatter() {
        Filter filter = Filter.blocked(100, 1e-6);
        filter.insert(-7);
        filter.insert(1.5f);
        for (Object key : List.<Object>of((byte) -7, (short) -7, -7, -7L, 1.5f, 1.5)) {
            assertTrue(filter.contains(key), key.getClass().getName());
        }
        assertFalse(filter.contains(-7.0));
    }

    @Test
    void whatHasNoExactEncodingIsRefused() {
        Filter filter = Filter.blocked(100, 0.01);
        List<Object> endless = new ArrayList<>();
        endless.add(endless);
        Object[] keys = {"a\ud83d", "\ude00a", List.of("\ud83d"), null, 'a', BigInteger.ONE, new int[0], endless};
        for (Object key : keys) {
            assertRefused(Reason.INVALID_KEY, () -> filter.insert(key));
            assertRefused(Reason.INVALID_KEY, () -> filter.contains(key));
        }
        assertArrayEquals(filter.emptyCopy().toBytes(), filter.toBytes());
    }

    @Test
    void impossibleSizesAreRefused() {
        assertRefused(Reason.INVALID_PARAMETER, () -> Filter.scalable(-1, 0.01));
        assertRefused(Reason.INVALID_PARAMETER, () -> Filter.blocked(1L << 50, 0.01));
    }
}
