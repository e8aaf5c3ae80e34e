import com.google.common.hash.BloomFilter;
import com.google.common.hash.Funnel;
import com.google.common.hash.Funnels;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntBinaryOperator;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import maybeset.Filter;

/** Times lookups of one key in filters at 1%, beside their measured rates. Text and bytes are 20 long. */
final class Bench {
    private static final double FP_RATE = 0.01;
    private static final int QUERIES = 1_000_000;
    /** Each time is the median of many short runs, so that it leaves out other programs' turns. */
    private static final int QUERIES_PER_RUN = 2_000;
    private static final int RUNS = QUERIES / QUERIES_PER_RUN;
    private static final int WARMING_ROUNDS = 3;
    private static final int ROUNDS = 5;

    /** Counts the keys that it finds, in a range of queries: first come the absent ones, and then the present. */
    private record Contender(String name, long bytes, IntBinaryOperator count) {
    }

    private Bench() {
    }

    public static void main(String[] arguments) throws IOException {
        int keys = Integer.parseInt(arguments[0]);
        String kind = arguments[1];
        List<Contender> contenders = switch (kind) {
            case "text" -> fill(keys, Funnels.stringFunnel(StandardCharsets.UTF_8), Bench::text);
            case "bytes" -> fill(keys, Funnels.byteArrayFunnel(), i -> text(i).getBytes(StandardCharsets.UTF_8));
            default -> fill(keys, Funnels.longFunnel(), Bench::number);
        };
        System.gc();

        double[][] absent = new double[contenders.size()][(WARMING_ROUNDS + ROUNDS) * RUNS];
        double[][] present = new double[contenders.size()][(WARMING_ROUNDS + ROUNDS) * RUNS];
        int[] falsePositives = new int[contenders.size()];
        for (int round = 0; round < WARMING_ROUNDS + ROUNDS; round++) {
            for (int i = 0; i < contenders.size(); i++) {
                falsePositives[i] = time(contenders.get(i), 0, absent[i], round);
                if (time(contenders.get(i), QUERIES, present[i], round) != QUERIES) {
                    throw new AssertionError(contenders.get(i).name() + " lost keys");
                }
            }
        }
        for (int i = 0; i < contenders.size(); i++) {
            System.out.printf(Locale.ROOT, "| %d | %s | %s | %.1f | %.2f%% | %.1f | %.1f | %.2f | %.2f |%n",
                keys, kind, contenders.get(i).name(), 8.0 * contenders.get(i).bytes() / keys,
                100.0 * falsePositives[i] / QUERIES, median(absent[i]), median(present[i]),
                median(absent[i]) / median(absent[0]), median(present[i]) / median(present[0]));
        }
    }

    private static <T> List<Contender> fill(int keys, Funnel<T> funnel, LongFunction<T> keyAt) throws IOException {
        Filter ours = Filter.blocked(keys, FP_RATE);
        BloomFilter<T> guava = BloomFilter.create(funnel, keys, FP_RATE);
        for (int i = 0; i < keys; i++) {
            T key = keyAt.apply(i);
            ours.insert(key);
            guava.put(key);
        }
        ByteArrayOutputStream stored = new ByteArrayOutputStream();
        guava.writeTo(stored);

        // Guava takes only objects, so its integers are boxed before the clock starts.
        List<T> queries = LongStream.range(0, 2 * QUERIES)
            .mapToObj(i -> keyAt.apply(i < QUERIES ? keys + i : Long.remainderUnsigned(number(i), keys))).toList();
        IntBinaryOperator countOurs = (start, end) -> count(ours, queries, start, end);
        if (queries.get(0) instanceof Long) {
            long[] numbers = queries.stream().mapToLong(Long.class::cast).toArray();
            countOurs = (start, end) -> count(ours, numbers, start, end);
        }
        return List.of(
            new Contender("maybeset", ours.toBytes().length, countOurs),
            new Contender("Guava", stored.size(), (start, end) -> count(guava, queries, start, end)));
    }

    private static int count(Filter filter, List<?> queries, int start, int end) {
        int found = 0;
        for (int i = start; i < end; i++) {
            found += filter.contains(queries.get(i)) ? 1 : 0;
        }
        return found;
    }

    private static int count(Filter filter, long[] queries, int start, int end) {
        int found = 0;
        for (int i = start; i < end; i++) {
            found += filter.contains(queries[i]) ? 1 : 0;
        }
        return found;
    }

    private static <T> int count(BloomFilter<T> filter, List<T> queries, int start, int end) {
        int found = 0;
        for (int i = start; i < end; i++) {
            found += filter.mightContain(queries.get(i)) ? 1 : 0;
        }
        return found;
    }

    /** Records each run's nanoseconds for a key, and returns the keys found. */
    private static int time(Contender contender, int first, double[] nanos, int round) {
        int found = 0;
        for (int run = 0; run < RUNS; run++) {
            int start = first + run * QUERIES_PER_RUN;
            long began = System.nanoTime();
            found += contender.count().applyAsInt(start, start + QUERIES_PER_RUN);
            nanos[round * RUNS + run] = (double) (System.nanoTime() - began) / QUERIES_PER_RUN;
        }
        return found;
    }

    private static double median(double[] runs) {
        return Arrays.stream(runs).skip(WARMING_ROUNDS * RUNS).sorted().toArray()[ROUNDS * RUNS / 2];
    }

    static long number(long i) {
        long product = i * 0x9e3779b97f4a7c15L;
        return product ^ (product >>> 32);
    }

    static String text(long i) {
        String digits = Long.toUnsignedString(number(i));
        return "0".repeat(20 - digits.length()) + digits;
    }
}
