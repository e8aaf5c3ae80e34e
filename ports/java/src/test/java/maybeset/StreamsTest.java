package maybeset;

import static maybeset.FilterTest.assertRefused;
import static maybeset.FilterTest.bytesAllocatedBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import maybeset.FilterException.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** Streams, serialization and messages. */
class StreamsTest {
    /** Gives few bytes at a time, as a socket may. */
    private static InputStream trickle(byte[] bytes) {
        return new FilterInputStream(new ByteArrayInputStream(bytes)) {
            @Override
            public int read(byte[] to, int start, int length) throws IOException {
                return super.read(to, start, Math.min(length, 13));
            }
        };
    }

    private static byte[] serialize(Object value) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream stream = new ObjectOutputStream(bytes)) {
            stream.writeObject(value);
        }
        return bytes.toByteArray();
    }

    private static Object deserialize(byte[] bytes) throws IOException, ClassNotFoundException {
        return new ObjectInputStream(new ByteArrayInputStream(bytes)).readObject();
    }

    private static String refusalOf(Executable work) {
        FilterException refusal = assertThrows(FilterException.class, work);
        assertEquals(Reason.NOT_A_FILTER, refusal.reason());
        return refusal.getMessage();
    }

    @Test
    void everyVariantIsReadToItsLastByteAndNoFurther() throws IOException {
        for (Path path : FilterTest.goldenFiles()) {
            byte[] bytes = Files.readAllBytes(path);
            InputStream stream = trickle(Arrays.copyOf(bytes, bytes.length + 5));
            assertArrayEquals(bytes, Filter.readFrom(stream).toBytes(), path.toString());
            assertEquals(5, stream.available());
        }
    }

    @Test
    void aFilterOfSeveralStagesIsReadWhole() throws IOException {
        Filter filter = Filter.blocked(2_000_000, 0.01);
        LongStream.range(0, 100_000).forEach(filter::insert);
        assertTrue(Filter.readFrom(new ByteArrayInputStream(filter.toBytes())).contentEquals(filter));
    }

    @Test
    void aStreamIsRefusedAsItsBytesAre() throws Exception {
        int files = 0;
        for (String line : Files.readAllLines(KitTest.ROOT.resolve("ports/kit/refusals.tsv"))) {
            if (!line.startsWith("open\tb:")) {
                continue;
            }
            byte[] bytes = HexFormat.of().parseHex(line.split("\t")[1].substring(2));
            String inPlace = outcomeOf(() -> Filter.fromBytes(bytes));
            if (!inPlace.contains("follow the filter's end")) {
                assertEquals(inPlace, outcomeOf(() -> Filter.readFrom(trickle(bytes))), line);
                files++;
            }
        }
        assertTrue(files > 100, "only " + files + " files were tried");
    }

    private static String outcomeOf(Callable<Filter> open) throws Exception {
        try {
            return open.call().toString();
        } catch (FilterException refusal) {
            return refusal.reason() + ": " + refusal.getMessage();
        }
    }

    @Test
    void aStreamThatEndsEarlyTakesLittleMemory() {
        byte[] start = Arrays.copyOf(Filter.blocked(10_000_000, 0.01).toBytes(), 1_000);
        long allocated = bytesAllocatedBy(() -> assertRefused(Reason.TRUNCATED, () -> Filter.readFrom(trickle(start))));
        assertTrue(allocated < 128 * 1024, allocated + " bytes");
    }

    @Test
    void writingMakesNoSecondCopy() {
        Filter filter = Filter.blocked(1_000_000, 0.01);
        OutputStream nowhere = OutputStream.nullOutputStream();
        long allocated = bytesAllocatedBy(() -> assertDoesNotThrow(() -> filter.writeTo(nowhere)));
        assertTrue(allocated < filter.stats().memoryBytes() / 20, allocated + " bytes");
    }

    @Test
    void everyVariantIsSerializedAmongOtherObjects() throws Exception {
        for (Path path : FilterTest.goldenFiles()) {
            List<?> back = (List<?>) deserialize(serialize(List.of(Filter.map(path), "after")));
            assertArrayEquals(Files.readAllBytes(path), ((Filter) back.get(0)).toBytes(), path.toString());
            assertEquals("after", back.get(1));
        }
    }

    @Test
    void theSerializedFormStaysReadable() throws Exception {
        byte[] bytes = Base64.getDecoder().decode(
            "rO0ABXNyABltYXliZXNldC5TZXJpYWxpemVkRmlsdGVyAAAAAAAAAAEDAAB4cHeETUFZQkVTRVQBAAAAGgAAAAdibG9ja2Vk"
                + "AAABAXsUrkfheoQ/AQGABAgAAAAAAAAAAAAAAAAAAAAAAAAA2/uajgAAAAAAAEAAAAAAAAAAAEAAAAAAAAAABAAAAAAAAAQA"
                + "AAAAAAAEAAAAAAABAAAAAAAAAAAAAAAIAAAAAgAAAADTWMSWeA==");
        assertTrue(((Filter) deserialize(bytes)).contains("apple"));
    }

    @Test
    void aDamagedSerializedFilterIsInvalid() throws IOException {
        byte[] bytes = serialize(Filter.blocked(100, 0.01));
        bytes[bytes.length - 20] ^= 1;
        InvalidObjectException error = assertThrows(InvalidObjectException.class, () -> deserialize(bytes));
        assertEquals(Reason.CHECKSUM, ((FilterException) error.getCause()).reason());
    }

    @Test
    void gzipIsNamedAndItsAdviceWorks() throws IOException {
        Filter filter = FilterTest.grown();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream gzip = new GZIPOutputStream(bytes)) {
            filter.writeTo(gzip);
        }
        byte[] zipped = bytes.toByteArray();
        assertTrue(refusalOf(() -> Filter.fromBytes(zipped)).contains("gzip"));
        assertTrue(refusalOf(() -> Filter.readFrom(trickle(zipped))).contains("gzip"));
        assertTrue(Filter.readFrom(new GZIPInputStream(trickle(zipped))).contentEquals(filter));
    }

    @Test
    void rustsOwnJsonIsToldToUseAsBytes() {
        assertTrue(refusalOf(() -> Filter.fromBase64(" {\"version\": 1}")).contains("as_bytes"));
    }
}
