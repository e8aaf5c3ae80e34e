package maybeset;

import static maybeset.FilterTest.KEYS;
import static maybeset.FilterTest.assertRefused;
import static maybeset.FilterTest.grown;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import maybeset.FilterException.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class FilesTest {
    @TempDir
    Path folder;

    private List<Path> files() throws IOException {
        try (Stream<Path> all = Files.list(folder)) {
            return all.toList();
        }
    }

    private static String modeOf(Path path) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
    }

    @Test
    void aSaveLeavesThoseWhoMappedTheOldFileAlone() throws IOException {
        Path path = folder.resolve("seen");
        grown().save(path);
        Filter reader = Filter.map(path);
        reader.save(path);
        Filter.blocked(1, 0.5).save(path);
        assertTrue(KEYS.stream().allMatch(reader::contains));
        assertEquals("blocked", Filter.map(path).variant());
        assertEquals(List.of(path), files());
    }

    @Test
    void aMappedFilterThatHasChangedMayBeWrittenOverItsFile() throws IOException {
        Path path = folder.resolve("seen");
        grown().save(path);
        Filter filter = Filter.map(path);
        filter.insert("pear");
        try (OutputStream stream = Files.newOutputStream(path)) {
            filter.writeTo(stream);
        }
        assertTrue(KEYS.stream().allMatch(Filter.map(path)::contains));
    }

    @Test
    void aSaveThatFailsLeavesTheOldFileAndNoOther() throws IOException {
        Path path = Files.writeString(folder.resolve("seen"), "old");
        assertThrows(IOException.class, () -> AtomicFile.save(path, false, stream -> {
            stream.write(new byte[100]);
            throw new IOException("the disk is full");
        }));
        assertThrows(IOException.class, () -> grown().save(folder));
        assertThrows(IOException.class, () -> grown().save(folder.resolve("missing/seen")));
        assertEquals("old", Files.readString(path));
        assertEquals(List.of(path), files());
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aSaveKeepsTheModeAndHidesANewSecret() throws IOException {
        Path plain = folder.resolve("plain");
        grown().save(plain);
        assertEquals(modeOf(Files.createFile(folder.resolve("usual"))), modeOf(plain));

        Path keyed = folder.resolve("keyed");
        Filter filter = Filter.builder(100, 0.01).secret(new byte[16]).blocked();
        filter.save(keyed);
        assertEquals("rw-------", modeOf(keyed));

        for (String mode : List.of("rw-rw-r--", "r--r-----")) {
            Files.setPosixFilePermissions(keyed, PosixFilePermissions.fromString(mode));
            filter.save(keyed);
            assertEquals(mode, modeOf(keyed));
        }
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aLinkStaysALink() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("link"), Path.of("seen"));
        for (Filter filter : List.of(grown(), Filter.blocked(100, 0.01))) {
            filter.save(link);
            assertTrue(Files.isSymbolicLink(link));
            assertArrayEquals(filter.toBytes(), Files.readAllBytes(folder.resolve("seen")));
        }
        Path loop = Files.createSymbolicLink(folder.resolve("loop"), Path.of("loop"));
        assertThrows(IOException.class, () -> grown().save(loop));
    }

    @Test
    void aFileInAJarIsReadWhole() throws IOException {
        Filter filter;
        try (FileSystem jar = FileSystems.newFileSystem(folder.resolve("app.jar"), Map.of("create", true))) {
            Path path = jar.getPath("seen");
            grown().save(path);
            filter = Filter.map(path);
            Files.write(path, new byte[1], StandardOpenOption.APPEND);
            assertRefused(Reason.INCONSISTENT, () -> Filter.map(path));
        }
        assertTrue(filter.contentEquals(grown()));
    }

    /** Zeros that are written in place show through a mapping. */
    @Test
    @DisabledOnOs(OS.WINDOWS)
    void onlyOnWindowsIsAnOrdinaryFileReadWhole() throws IOException {
        Path path = folder.resolve("seen");
        grown().save(path);
        Filter mapped = Filter.map(path);
        String system = System.setProperty("os.name", "Windows 11");
        Filter whole;
        try {
            whole = Filter.map(path);
        } finally {
            System.setProperty("os.name", system);
        }
        Files.write(path, new byte[(int) Files.size(path)], StandardOpenOption.WRITE);
        assertFalse(mapped.contains("key-0"));
        assertTrue(whole.contentEquals(grown()));
    }
}
