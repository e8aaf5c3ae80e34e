package maybeset;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;

/** Takes 2.3 GB of disk and of heap, so it runs only if MAYBESET names the command. */
@EnabledIfEnvironmentVariable(named = "MAYBESET", matches = ".+")
class LargeFilterTest {
    @Test
    void aFilterOver2GibIsMappedAndFilled(@TempDir Path folder) throws IOException, InterruptedException {
        List<String> keys = IntStream.range(0, 10_000).mapToObj(i -> "key-" + i).toList();
        Path lines = Files.write(folder.resolve("keys"), keys);
        Path path = folder.resolve("large.maybeset");
        ProcessBuilder build = new ProcessBuilder(
            System.getenv("MAYBESET"), "build", "--capacity", "1800M", "-o", path.toString(), lines.toString());
        assertEquals(0, build.redirectError(ProcessBuilder.Redirect.INHERIT).start().waitFor());
        assertTrue(Files.size(path) > (1L << 31) * 1.05, "hundreds of the keys must lie past 2 GiB");

        Filter mapped = Filter.map(path);
        for (String key : keys) {
            assertTrue(mapped.contains(key), key);
            assertFalse(mapped.contains("no " + key), key);
        }
        FilterTest.assertRefused(FilterException.Reason.UNSUPPORTED, mapped::toBytes);

        Filter filled = mapped.emptyCopy();
        keys.forEach(filled::insert);
        CheckedOutputStream ours = new CheckedOutputStream(OutputStream.nullOutputStream(), new CRC32C());
        CheckedOutputStream theirs = new CheckedOutputStream(OutputStream.nullOutputStream(), new CRC32C());
        filled.writeTo(ours);
        Files.copy(path, theirs);
        assertEquals(theirs.getChecksum().getValue(), ours.getChecksum().getValue());
        assertTrue(filled.contentEquals(mapped));
    }
}
