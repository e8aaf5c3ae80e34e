package maybeset;

import java.math.BigInteger;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The fields of the kit's requests. */
final class Fields {
    private Fields() {
    }

    static Target target(String capacity, String rate) {
        return new Target(Long.parseLong(capacity), Double.parseDouble(rate));
    }

    static double doubleOf(String digits) {
        return Double.longBitsToDouble(HexFormat.fromHexDigitsToLong(digits));
    }

    static Spelling spelling(String label) {
        return Spelling.of(label.equals("-") ? null : label);
    }

    static Hasher hasher(String field) {
        if (field.startsWith("siphash13:")) {
            byte[] secret = HexFormat.of().parseHex(value(field));
            return Hasher.sipHash(Xxh3.word(secret, 0), Xxh3.word(secret, 8));
        }
        boolean isQuick = field.equals("quick");
        return isQuick ? Hasher.quick() : Hasher.xxh3(HexFormat.fromHexDigitsToLong(value(field)));
    }

    static Stream<Object> keys(String field) {
        if (field.startsWith("ints:")) {
            return range(value(field)).mapToObj(i -> i);
        }
        return field.startsWith("texts:") ? range(value(field)).mapToObj(i -> "key-" + i) : Stream.of(key(field));
    }

    static Object key(String field) {
        return key(new ArrayDeque<>(List.of(field.split(" "))));
    }

    private static Object key(Deque<String> tokens) {
        String token = tokens.pop();
        String value = value(token);
        return switch (token.split(":")[0]) {
            case "none" -> null;
            case "t" -> new String(HexFormat.of().parseHex(value), StandardCharsets.UTF_8);
            case "b" -> HexFormat.of().parseHex(value);
            case "i" -> integer(new BigInteger(value));
            case "bool" -> Boolean.valueOf(value.equals("1"));
            case "time" -> instant(value.split(":"));
            case "date" -> LocalDate.ofEpochDay(Long.parseLong(value));
            case "uuid" -> uuid(ByteBuffer.wrap(HexFormat.of().parseHex(value)));
            case "ip" -> address(HexFormat.of().parseHex(value));
            case "f" -> Double.valueOf(doubleOf(value));
            case "pattern" -> pattern(Integer.parseInt(value));
            case "chars" -> chars(value);
            case "(" -> tuple(tokens);
            default -> throw new IllegalArgumentException(token);
        };
    }

    private static Object integer(BigInteger value) {
        return value.bitLength() < Long.SIZE ? Long.valueOf(value.longValue()) : value;
    }

    private static Instant instant(String[] secondsAndNanos) {
        return Instant.ofEpochSecond(Long.parseLong(secondsAndNanos[0]), Long.parseLong(secondsAndNanos[1]));
    }

    private static UUID uuid(ByteBuffer bytes) {
        return new UUID(bytes.getLong(), bytes.getLong());
    }

    /** Only Inet6Address's own factory leaves an IPv4-mapped address for the port to convert. */
    private static InetAddress address(byte[] octets) {
        try {
            return octets.length == 4 ? InetAddress.getByAddress(octets) : Inet6Address.getByAddress(null, octets, -1);
        } catch (UnknownHostException error) {
            throw new IllegalArgumentException(error);
        }
    }

    private static List<Object> tuple(Deque<String> tokens) {
        List<Object> parts = new ArrayList<>();
        while (!tokens.peek().equals(")")) {
            parts.add(key(tokens));
        }
        tokens.pop();
        return parts;
    }

    private static byte[] pattern(int length) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) {
            bytes[i] = (byte) ((31L * i + 7) % 251);
        }
        return bytes;
    }

    private static String chars(String range) {
        StringBuilder text = new StringBuilder();
        range(range).filter(code -> code < Character.MIN_SURROGATE || code > Character.MAX_SURROGATE)
            .forEach(code -> text.appendCodePoint((int) code));
        return text.toString();
    }

    private static String value(String token) {
        return token.substring(token.indexOf(':') + 1);
    }

    private static LongStream range(String range) {
        String[] ends = range.split(":");
        return LongStream.range(Long.parseLong(ends[0]), Long.parseLong(ends[1]));
    }
}
