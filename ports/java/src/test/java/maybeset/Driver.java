package maybeset;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Answers the requests of ports/kit/README.md. */
final class Driver {
    private static final HexFormat HEX = HexFormat.of();
    private static final String MESSAGE_START = "{\"seen\":";

    private final Path root;
    private Filter filter;
    private List<Object> keys;

    Driver(Path root) {
        this.root = root;
    }

    public static void main(String[] arguments) throws IOException {
        Driver driver = new Driver(Path.of("."));
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            System.out.println(driver.answer(line));
        }
    }

    String answer(String request) throws IOException {
        try {
            return run(request.split("\t"));
        } catch (FilterException error) {
            return Arrays.stream(error.reason().name().split("_"))
                .map(word -> word.charAt(0) + word.substring(1).toLowerCase(Locale.ROOT))
                .collect(Collectors.joining());
        }
    }

    private String run(String[] fields) throws IOException {
        return switch (fields[0]) {
            case "open" -> {
                filter = open(fields[1]);
                yield filter.variant();
            }
            case "new" -> replace(create(fields[1], Fields.target(fields[2], fields[3]), "-", "-"));
            case "create" -> replace(create(fields[1], Fields.target(fields[2], fields[3]), fields[4], fields[5]));
            case "clear" -> {
                filter.clear();
                yield "ok";
            }
            case "empty" -> replace(filter.emptyCopy());
            case "merge" -> {
                filter.unionWith(open(fields[1]));
                yield "ok";
            }
            case "save" -> "b:" + HEX.formatHex(filter.toBytes());
            case "receive" -> {
                filter = Filter.fromBase64(onlyField(fields[1]));
                yield filter.variant();
            }
            case "send" -> MESSAGE_START + '"' + filter.toBase64() + "\"}";
            case "stats" -> compare(filter.stats(), Double.parseDouble(fields[1]), Double.parseDouble(fields[2]));
            case "sum" -> HEX.toHexDigits(KeyEncoder.digest(filter.toBytes(), Spelling.TEXT, Hasher.xxh3(0)));
            case "keys" -> {
                keys = Arrays.stream(fields).skip(1).flatMap(Fields::keys).toList();
                yield String.valueOf(keys.size());
            }
            case "has" -> flags(this::contains);
            case "add" -> flags(key -> key instanceof Long ? filter.insert((long) key) : filter.insert(key));
            case "remove" -> flags(key -> key instanceof Long ? filter.remove((long) key) : filter.remove(key));
            case "get" -> eachKey(" ", this::value);
            case "encode" -> encode(Fields.spelling(fields[1]), Fields.key(fields[2]));
            case "digest" -> HEX.toHexDigits(
                KeyEncoder.digest(Fields.key(fields[3]), Fields.spelling(fields[2]), Fields.hasher(fields[1])));
            case "plan" -> plan(fields[1], Fields.target(fields[2], fields[3]));
            case "math" -> HEX.toHexDigits(Double.doubleToLongBits(math(fields[1], Fields.doubleOf(fields[2]))));
            default -> throw new IllegalArgumentException(fields[0]);
        };
    }

    private Filter open(String field) throws IOException {
        if (field.startsWith("@")) {
            return Filter.map(root.resolve(field.substring(1)));
        }
        return Filter.fromBytes(HEX.parseHex(field.substring(2)));
    }

    private String replace(Filter next) {
        filter = next;
        return "ok";
    }

    private static Filter create(String variant, Target target, String label, String secret) {
        FilterBuilder builder = Filter.builder(target.capacity(), target.fpRate());
        if (!label.equals("-")) {
            builder = builder.keyLabel(label);
        }
        if (!secret.equals("-")) {
            builder = builder.secret(HEX.parseHex(secret.substring(2)));
        }
        return switch (variant) {
            case "blocked" -> builder.blocked();
            case "counting" -> builder.counting();
            default -> builder.scalable();
        };
    }

    /** Java has no JSON parser of its own, and the kit's strings have no escapes. */
    private static String onlyField(String message) {
        String value = message.substring(MESSAGE_START.length(), message.length() - 1);
        return value.startsWith("\"") ? value.substring(1, value.length() - 1) : value;
    }

    private static String compare(FilterStats stats, double len, double rate) {
        return String.join(" ", compare(stats.estimatedLen(), len), compare(stats.currentFpRate(), rate),
            stats.meetsTarget() ? "1" : "0", String.valueOf(stats.memoryBytes()));
    }

    private static String compare(double ours, double rusts) {
        return Math.abs(ours - rusts) <= 0.02 * rusts ? "close" : String.valueOf(ours);
    }

    private static String plan(String variant, Target target) {
        Shape shape = switch (variant) {
            case "blocked" -> Sizing.smallest(Layout.BLOCKED, 1, target);
            case "counting" -> Sizing.smallest(Layout.COUNTING, 4, target);
            default -> Schedule.startingAt(target).firstShape();
        };
        return shape.bits() + " " + shape.hashes();
    }

    private static double math(String function, double x) {
        return switch (function) {
            case "exp" -> StrictMath.exp(x);
            case "expm1" -> StrictMath.expm1(x);
            default -> ExactMath.log1p(x);
        };
    }

    private static String encode(Spelling spelling, Object key) {
        KeyBuffer buffer = new KeyBuffer();
        KeyEncoder.append(buffer, key, spelling, 0);
        return "b:" + HEX.formatHex(buffer.bytes, 0, buffer.length);
    }

    private boolean contains(Object key) {
        if (key instanceof Double) {
            return filter.contains((double) key);
        }
        return key instanceof Long ? filter.contains((long) key) : filter.contains(key);
    }

    private String value(Object key) {
        // An absent key gives whatever default it is offered.
        long value = key instanceof Long ? filter.getOrDefault((long) key, 0) : filter.getOrDefault(key, 0);
        return value == filter.getOrDefault(key, 1) ? Long.toUnsignedString(value) : "-";
    }

    private String flags(Predicate<Object> ask) {
        return eachKey("", key -> ask.test(key) ? "1" : "0");
    }

    private String eachKey(String separator, Function<Object, String> ask) {
        return keys.stream().map(key -> {
            try {
                return ask.apply(key);
            } catch (FilterException error) {
                return error.reason().name().substring(0, 1);
            }
        }).collect(Collectors.joining(separator));
    }
}
