package maybeset;

import static java.nio.charset.StandardCharsets.UTF_8;
import static maybeset.FilterTest.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Random;
import java.util.Set;
import maybeset.FilterException.Reason;
import org.junit.jupiter.api.Test;

/** Java's own types. The kit holds their encodings to Rust's. */
class KeysTest {
    @Test
    void aNumbersWidthIsNoMatter() {
        Filter filter = Filter.blocked(100, 1e-6);
        filter.insertAll(List.of(-7, 1, 1.5f));
        for (Object key : List.<Object>of((byte) -7, (short) -7, -7, -7L, BigInteger.valueOf(-7), true, 1.5f, 1.5)) {
            assertTrue(filter.contains(key), key.getClass().getName());
        }
        assertFalse(filter.contains(-7.0));
    }

    @Test
    void aMomentIsOneKeyInEveryTypeAndZone() {
        Filter filter = Filter.blocked(100, 1e-6);
        filter.insert("2026-01-31");
        List<Object> midnights = List.of(
            LocalDate.parse("2026-01-31"),
            LocalDateTime.parse("2026-01-31T00:00"),
            Instant.parse("2026-01-31T00:00:00Z"),
            OffsetDateTime.parse("2026-01-31T01:00+01:00"),
            ZonedDateTime.parse("2026-01-30T19:00-05:00[America/New_York]"));
        for (Object key : midnights) {
            assertTrue(filter.contains(key), key.toString());
        }
        assertFalse(filter.contains(OffsetDateTime.parse("2026-01-31T00:00+01:00")));
    }

    @Test
    void textIsItsUtf8AtEveryLengthWhereverItLeavesAscii() {
        Random random = new Random(1);
        for (Hasher hasher : List.of(Hasher.xxh3(0), Hasher.xxh3(-7), Hasher.quick(), Hasher.sipHash(1, 2))) {
            for (int length = 0; length <= 40; length++) {
                StringBuilder ascii = new StringBuilder();
                random.ints(length, 0, 0x80).forEach(ascii::appendCodePoint);
                assertHashedAsUtf8(ascii.toString(), hasher);
                for (int at = 0; at < length; at++) {
                    for (String other : List.of("\u0080", "\u0100", "\u0141")) {
                        assertHashedAsUtf8(new StringBuilder(ascii).replace(at, at + 1, other).toString(), hasher);
                    }
                }
            }
        }
    }

    private static void assertHashedAsUtf8(String text, Hasher hasher) {
        byte[] bytes = text.getBytes(UTF_8);
        assertEquals(hasher.ofBytes(bytes, bytes.length), KeyEncoder.digest(text, Spelling.TEXT, hasher), text);
    }

    @Test
    void aLazyListMayAskAnotherFilter() {
        Filter other = Filter.blocked(100, 0.01);
        List<String> parts = List.of("user", "day");
        List<String> lazy = new AbstractList<>() {
            @Override
            public String get(int index) {
                other.contains("é");
                other.contains(List.of("another", "tuple"));
                return parts.get(index);
            }

            @Override
            public int size() {
                return parts.size();
            }
        };
        Filter filter = Filter.blocked(100, 1e-6);
        filter.insert(parts);
        assertTrue(filter.contains(lazy));
    }

    @Test
    void whatHasNoExactEncodingIsRefused() {
        Filter filter = Filter.blocked(100, 0.01);
        List<Object> endless = new ArrayList<>();
        endless.add(endless);
        BigInteger tooLarge = BigInteger.TWO.pow(128);
        BigInteger tooSmall = BigInteger.TWO.pow(127).negate().subtract(BigInteger.ONE);
        Object[] keys = {
            "a\ud83d", "\ude00a", "over eight long\ud83d", List.of("\ud83d"), null, 'a', new int[0], endless,
            tooLarge, tooSmall, Instant.MAX, LocalDate.MIN, LocalTime.NOON, new Date(0),
        };
        for (Object key : keys) {
            assertRefused(Reason.INVALID_KEY, () -> filter.insert(key));
            assertRefused(Reason.INVALID_KEY, () -> filter.contains(key));
        }
        assertArrayEquals(filter.emptyCopy().toBytes(), filter.toBytes());
    }

    @Test
    void aRefusalNamesWhatWouldWork() {
        Filter filter = Filter.builder(100, 0.01).keyLabel("timestamp").blocked();
        assertTrue(refusalOf(filter, new Date(0)).contains("its Instant"));
        assertTrue(refusalOf(filter, Set.of("a")).contains("insertAll"));
        assertTrue(refusalOf(filter, "2026-01-31").contains("an Instant"));
    }

    private static String refusalOf(Filter filter, Object key) {
        return assertThrows(FilterException.class, () -> filter.insert(key)).getMessage();
    }
}
