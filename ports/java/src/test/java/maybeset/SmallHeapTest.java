package maybeset;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SmallHeapTest {
    @Test
    void whatTheHeapCannotHoldIsRefusedAndNothingIsLost(@TempDir Path folder) throws Exception {
        // This is 13 MB: the heap has room for one copy, and not for two.
        Filter filter = Filter.blocked(10_000_000, 0.01);
        filter.insert("apple");
        Path path = folder.resolve("large");
        filter.save(path);

        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        String classPath = locationOf(Filter.class) + File.pathSeparator + locationOf(Child.class);
        ProcessBuilder command = new ProcessBuilder(
            java, "-Xmx24m", "-XX:+UseG1GC", "-cp", classPath, Child.class.getName(), path.toString());
        Process child = command.redirectError(ProcessBuilder.Redirect.INHERIT).start();
        List<String> printed = child.inputReader().lines().toList();
        assertEquals(List.of("INVALID_PARAMETER", "INVALID_PARAMETER", "INVALID_PARAMETER", "true true"), printed);
        assertEquals(0, child.waitFor());
    }

    /** Maven keeps the tests' classes apart from the library's, though they are in one module. */
    private static Path locationOf(Class<?> type) throws URISyntaxException {
        URL classFile = type.getResource("/" + type.getName().replace('.', '/') + ".class");
        return Path.of(classFile.toURI()).getParent().getParent();
    }

    static final class Child {
        private Child() {
        }

        public static void main(String[] arguments) throws IOException {
            Filter mapped = Filter.map(Path.of(arguments[0]));
            Filter copy = mapped.copy();
            for (Runnable work : List.<Runnable>of(() -> mapped.insert("pear"), mapped::copy, mapped::toBytes)) {
                try {
                    work.run();
                } catch (FilterException refusal) {
                    System.out.println(refusal.reason());
                }
            }
            System.out.println(mapped.contains("apple") + " " + mapped.contentEquals(copy));
        }
    }
}
