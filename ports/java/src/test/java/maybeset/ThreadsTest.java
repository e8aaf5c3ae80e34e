package maybeset;

import static maybeset.FilterTest.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import maybeset.FilterException.Reason;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ThreadsTest {
    private static final int THREADS = 4;
    private static final int KEYS = 200_000;

    private final ExecutorService pool = Executors.newCachedThreadPool();

    private interface Work {
        void run(int thread) throws Exception;
    }

    @AfterEach
    void stopThreads() {
        pool.shutdownNow();
    }

    private void together(int threads, Work work) throws Exception {
        CyclicBarrier start = new CyclicBarrier(threads);
        List<Future<?>> results = new ArrayList<>();
        for (int i = 0; i < threads; i++) {
            int thread = i;
            results.add(pool.submit(() -> {
                start.await();
                work.run(thread);
                return null;
            }));
        }
        for (Future<?> result : results) {
            result.get(5, TimeUnit.MINUTES);
        }
    }

    private static List<Filter> emptyFilters() {
        return List.of(Filter.blocked(KEYS, 0.01), Filter.counting(KEYS, 0.01), Filter.scalable(100, 0.01));
    }

    private static LongStream shareOf(int thread, long keys) {
        return LongStream.range(keys * thread / THREADS, keys * (thread + 1) / THREADS);
    }

    private static void assertHolds(Filter filter, long keys) {
        assertEquals(0, LongStream.range(0, keys).filter(key -> !filter.contains(key)).count(), filter.toString());
    }

    @Test
    void aParallelStreamLosesNothing() {
        for (Filter filter : emptyFilters()) {
            LongStream.range(0, KEYS).parallel().forEach(filter::insert);
            assertHolds(filter, KEYS);
        }
    }

    /** The filters are small, so that threads meet in their words, and mapped, so that they race to copy them. */
    @Test
    void threadsLeaveTheBytesThatOneWouldInEveryLayout() throws Exception {
        List<String> variants = new ArrayList<>(List.of("blocked", "classic", "counting", "partitioned", "register"));
        for (Path path : FilterTest.goldenFiles()) {
            Filter golden = Filter.map(path);
            if (!variants.remove(golden.variant())) {
                continue;
            }
            long keys = golden.stats().memoryBytes() / 4;
            Filter expected = golden.emptyCopy();
            LongStream.range(0, keys).forEach(expected::insert);
            for (int round = 0; round < 50; round++) {
                Filter filter = Filter.fromBytes(golden.emptyCopy().toBytes());
                together(THREADS, thread -> shareOf(thread, keys).forEach(filter::insert));
                assertArrayEquals(expected.toBytes(), filter.toBytes(), path.toString());
            }
        }
        assertEquals(List.of(), variants);
    }

    @Test
    void aSaveOrCopyMadeMeanwhileHoldsTheKeysBeforeIt(@TempDir Path folder) throws Exception {
        Path path = folder.resolve("seen");
        for (Filter filter : emptyFilters()) {
            AtomicLong inserted = new AtomicLong();
            Future<?> inserts = pool.submit(() -> LongStream.range(0, KEYS).forEach(key -> {
                filter.insert(key);
                inserted.set(key + 1);
            }));
            do {
                long before = inserted.get();
                filter.save(path);
                for (Filter seen : List.of(Filter.map(path), filter.copy(), filter)) {
                    assertHolds(seen, before);
                }
            } while (!inserts.isDone());
            inserts.get();
        }
    }

    @Test
    void bitsThatAreSetDuringAWriteDoNotSpoilItsChecksum() throws IOException {
        Filter filter = Filter.blocked(KEYS, 0.01);
        AtomicLong next = new AtomicLong();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream() {
            @Override
            public void write(byte[] piece, int start, int length) {
                LongStream.range(0, 1_000).forEach(i -> filter.insert(next.getAndIncrement()));
                super.write(piece, start, length);
            }
        };
        filter.writeTo(bytes);
        assertTrue(Filter.fromBytes(bytes.toByteArray()).contains(0));
    }

    @Test
    void lookupsGoOnDuringASaveWhoseOwnStreamCannotChangeTheFilter() throws IOException {
        Filter filter = FilterTest.grown();
        filter.writeTo(new OutputStream() {
            @Override
            public void write(int value) {
                throw new AssertionError("bytes come in pieces");
            }

            @Override
            public void write(byte[] piece, int start, int length) {
                assertTrue(CompletableFuture.supplyAsync(() -> filter.contains("key-0"), pool).join());
                assertRefused(Reason.UNSUPPORTED, () -> filter.insert("pear"));
            }
        });
    }

    @Test
    void aScalableFilterTellsOneThreadThatAKeyIsNew() throws Exception {
        Filter filter = Filter.scalable(100, 1e-9);
        AtomicLong told = new AtomicLong();
        together(THREADS, thread -> told.addAndGet(LongStream.range(0, 20_000).filter(filter::insert).count()));
        assertEquals(20_000, told.get());
    }

    @Test
    void removalsBesideInsertsLeaveExactCounts() throws Exception {
        Filter filter = Filter.counting(2_000, 0.01);
        LongStream.range(0, 1_000).forEach(filter::insert);
        byte[] before = filter.toBytes();
        together(THREADS, thread -> {
            for (long i = 0; i < 20_000; i++) {
                long key = -1 - i * THREADS - thread;
                filter.insert(key);
                assertTrue(filter.contains(i % 1_000));
                assertTrue(filter.remove(key));
            }
        });
        assertArrayEquals(before, filter.toBytes());
    }

    @Test
    void filtersMergeIntoEachOtherDuringInserts() throws Exception {
        for (Filter first : List.of(Filter.blocked(20_000, 0.01), Filter.counting(20_000, 0.01))) {
            Filter[] pair = {first, first.emptyCopy()};
            together(THREADS, thread -> shareOf(thread, 20_000).forEach(key -> {
                Filter ours = pair[thread % 2];
                ours.insert(key);
                if (key % 1_000 == 0) {
                    ours.unionWith(pair[1 - thread % 2]);
                }
            }));
            first.unionWith(pair[1]);
            assertHolds(first, 20_000);
        }
    }

    @Test
    void aFilterThatIsClearedMeanwhileStaysSound() throws Exception {
        for (Filter filter : emptyFilters()) {
            together(THREADS, thread -> shareOf(thread, 20_000).forEach(key -> {
                filter.insert(key);
                if (key % 2_000 == 0) {
                    filter.clear();
                    assertTrue(Filter.fromBytes(filter.toBytes()).stats().meetsTarget());
                }
            }));
            filter.clear();
            assertTrue(filter.contentEquals(filter.emptyCopy()));
        }
    }
}
