package maybeset;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;

/** Replaces a file so that it is always either the old one or the new. */
final class AtomicFile {
    private static final int MOST_LINKS = 40;
    private static final Set<PosixFilePermission> OWNER_ONLY = PosixFilePermissions.fromString("rw-------");
    private static final Set<PosixFilePermission> GROUP = PosixFilePermissions.fromString("---rwx---");

    /** What fills the file. */
    interface Contents {
        void writeTo(OutputStream stream) throws IOException;
    }

    private AtomicFile() {
    }

    static void save(Path path, boolean hasSecret, Contents contents) throws IOException {
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            // A rename would put a file in the place of a pipe or a device.
            try (OutputStream stream = Files.newOutputStream(path, WRITE)) {
                contents.writeTo(stream);
            }
            return;
        }
        Path destination = followLinks(path.toAbsolutePath());
        Path temporary = destination.resolveSibling(".maybeset-" + UUID.randomUUID() + ".tmp");
        try {
            fill(temporary, destination, hasSecret, contents);
            Files.move(temporary, destination, StandardCopyOption.ATOMIC_MOVE, StandardCopyOption.REPLACE_EXISTING);
        } finally {
            attempt(() -> Files.deleteIfExists(temporary));
        }
        // This makes the rename durable. It has happened either way, and Windows cannot open a directory.
        attempt(() -> sync(destination.getParent()));
    }

    /** Unlike toRealPath, this also follows a link whose file is yet to be made. */
    private static Path followLinks(Path path) throws IOException {
        Path target = path;
        for (int links = 0; Files.isSymbolicLink(target); links++) {
            if (links == MOST_LINKS) {
                throw new FileSystemException(path.toString(), null, "too many levels of symbolic links");
            }
            target = target.resolveSibling(Files.readSymbolicLink(target));
        }
        return target;
    }

    private static void fill(Path temporary, Path destination, boolean hasSecret, Contents contents)
        throws IOException {
        boolean hasModes = destination.getFileSystem().supportedFileAttributeViews().contains("posix");
        boolean replaces = Files.exists(destination);
        try (FileChannel file = create(temporary, hasModes && (hasSecret || replaces))) {
            if (hasModes && replaces) {
                copyAccess(destination, temporary);
            }
            contents.writeTo(Channels.newOutputStream(file));
            file.force(true);
        }
    }

    private static FileChannel create(Path path, boolean isPrivate) throws IOException {
        if (isPrivate) {
            return FileChannel.open(path, Set.of(CREATE_NEW, WRITE), PosixFilePermissions.asFileAttribute(OWNER_ONLY));
        }
        return FileChannel.open(path, CREATE_NEW, WRITE);
    }

    private static void copyAccess(Path from, Path to) throws IOException {
        PosixFileAttributes old = Files.readAttributes(from, PosixFileAttributes.class);
        PosixFileAttributeView view = Files.getFileAttributeView(to, PosixFileAttributeView.class);
        // Only root may give a file away, and only a member may give it to a group.
        attempt(() -> view.setOwner(old.owner()));
        attempt(() -> view.setGroup(old.group()));

        PosixFileAttributes current = view.readAttributes();
        Set<PosixFilePermission> mode = new HashSet<>(old.permissions());
        if (!current.group().equals(old.group())) {
            mode.removeAll(GROUP);
        }
        // Some file systems give every file one mode, and refuse to be asked for it.
        if (!mode.equals(current.permissions())) {
            view.setPermissions(mode);
        }
    }

    private static void sync(Path directory) throws IOException {
        try (FileChannel channel = FileChannel.open(directory)) {
            channel.force(true);
        }
    }

    private interface Step {
        void run() throws IOException;
    }

    private static void attempt(Step step) {
        try {
            step.run();
        } catch (IOException ignored) {
            // The save is sound without this step.
        }
    }
}
