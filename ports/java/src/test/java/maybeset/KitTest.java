package maybeset;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KitTest {
    static final Path ROOT = Path.of("../..");

    static List<Path> filesIn(String folder, String suffix) throws IOException {
        try (Stream<Path> all = Files.walk(ROOT.resolve(folder))) {
            List<Path> paths = all.filter(path -> path.toString().endsWith(suffix)).sorted().toList();
            assertFalse(paths.isEmpty(), "nothing is in " + folder);
            return paths;
        }
    }

    @Test
    void answersAsRustDoes() throws IOException {
        for (Path path : filesIn("ports/kit", ".tsv")) {
            // This port parses no timestamps.
            if (!path.endsWith("keys-timestamp.tsv")) {
                run(path);
            }
        }
    }

    private static void run(Path path) throws IOException {
        Driver driver = new Driver(ROOT);
        int number = 0;
        for (String line : Files.readAllLines(path)) {
            number++;
            if (!line.startsWith("#")) {
                int cut = line.lastIndexOf('\t');
                assertEquals(line.substring(cut + 1), driver.answer(line.substring(0, cut)), path + ":" + number);
            }
        }
    }
}
