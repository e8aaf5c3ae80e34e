import com.google.common.hash.BloomFilter;
import com.google.common.hash.Funnel;
import com.google.common.hash.Funnels;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import maybeset.Filter;

/** Times filling an empty filter at 1% to its capacity, one key at a time, from one thread and from two. */
final class Inserts {
    private static final double FP_RATE = 0.01;
    private static final int WARMING_KEYS = 100_000;
    private static final int WARMING_ROUNDS = 10;
    /** A small filter is filled again until about this many keys have been timed. */
    private static final int KEYS_TO_TIME = 3_000_000;
    private static final int FEWEST_ROUNDS = 3;

    private Inserts() {
    }

    public static void main(String[] arguments) throws InterruptedException {
        int count = Integer.parseInt(arguments[0]);
        String kind = arguments[1];
        if (kind.equals("text")) {
            compare(kind, Funnels.stringFunnel(StandardCharsets.UTF_8), keys(count, Bench::text));
        } else {
            compare(kind, Funnels.longFunnel(), keys(count, Bench::number));
        }
    }

    /** Both get the same objects, so integers are boxed before the clock starts. */
    private static <T> List<T> keys(int count, LongFunction<T> keyAt) {
        return LongStream.range(0, count).mapToObj(keyAt).toList();
    }

    private static <T> void compare(String kind, Funnel<T> funnel, List<T> keys) throws InterruptedException {
        System.gc();
        medianNanos(funnel, keys.subList(0, Math.min(keys.size(), WARMING_KEYS)), 2, WARMING_ROUNDS);
        for (int threads = 1; threads <= 2; threads++) {
            Times times = medianNanos(funnel, keys, threads, Math.max(KEYS_TO_TIME / keys.size(), FEWEST_ROUNDS));
            System.out.printf(Locale.ROOT, "| %d | %s | %d | %.1f | %.1f | %.2f |%n",
                keys.size(), kind, threads, times.ours(), times.guava(), times.guava() / times.ours());
        }
    }

    private record Times(double ours, double guava) {
    }

    private static <T> Times medianNanos(Funnel<T> funnel, List<T> keys, int threads, int rounds)
        throws InterruptedException {
        double[] ours = new double[rounds];
        double[] guava = new double[rounds];
        for (int round = 0; round < rounds; round++) {
            Filter filter = Filter.blocked(keys.size(), FP_RATE);
            ours[round] = time(filter::insert, keys, threads);
            if (!keys.stream().allMatch(filter::contains)) {
                throw new AssertionError("maybeset lost keys");
            }
            guava[round] = time(BloomFilter.create(funnel, keys.size(), FP_RATE)::put, keys, threads);
        }
        Arrays.sort(ours);
        Arrays.sort(guava);
        return new Times(ours[rounds / 2], guava[rounds / 2]);
    }

    /** Returns the nanoseconds on the clock for a key, with the keys shared out among the threads. */
    private static <T> double time(Predicate<T> insert, List<T> keys, int threads) throws InterruptedException {
        Thread[] workers = new Thread[threads];
        long began = System.nanoTime();
        for (int i = 0; i < threads; i++) {
            int start = keys.size() / threads * i;
            int end = i == threads - 1 ? keys.size() : start + keys.size() / threads;
            workers[i] = new Thread(() -> insertEach(insert, keys.subList(start, end)));
            workers[i].start();
        }
        for (Thread worker : workers) {
            worker.join();
        }
        return (double) (System.nanoTime() - began) / keys.size();
    }

    private static <T> void insertEach(Predicate<T> insert, List<T> keys) {
        for (T key : keys) {
            insert.test(key);
        }
    }
}
