package maybeset;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static maybeset.Container.CHECKSUM_BYTES;
import static maybeset.Container.HEADER_AT;
import static maybeset.Container.PIECE_BYTES;
import static maybeset.FilterException.Reason.INCONSISTENT;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32;

/** Opens a stored filter, in place or from a stream. */
final class ContainerReader {
    private final InputStream stream;
    private final byte[] piece = new byte[PIECE_BYTES];
    private long bytesRead;

    private ContainerReader(InputStream stream) {
        this.stream = stream;
    }

    static Stored borrow(ByteBuffer buffer) {
        return borrow(buffer.remaining(), (at, length) -> buffer.slice(buffer.position() + (int) at, length));
    }

    static Stored open(Path path) throws IOException {
        if (isMappable(path)) {
            try (FileChannel file = FileChannel.open(path)) {
                return borrow(file.size(), (at, length) -> file.map(FileChannel.MapMode.READ_ONLY, at, length));
            }
        }
        try (InputStream stream = Files.newInputStream(path)) {
            Stored stored = read(stream);
            if (stream.read() >= 0) {
                throw INCONSISTENT.because("bytes follow the filter's end");
            }
            return stored;
        }
    }

    /** Windows refuses to replace a mapped file, and Java cannot unmap one. */
    private static boolean isMappable(Path path) {
        return path.getFileSystem().equals(FileSystems.getDefault())
            && Files.isRegularFile(path)
            && !System.getProperty("os.name", "").startsWith("Windows");
    }

    private static <E extends Exception> Stored borrow(long size, BorrowedWords.Source<E> source) throws E {
        Head head = Head.parse(source.slice(0, (int) Math.min(size, Head.longestLength())).order(LITTLE_ENDIAN));
        long end = head.length() + head.header().arrayBytes() + CHECKSUM_BYTES;
        Head.requireBytes(size, end);
        if (size > end) {
            throw INCONSISTENT.because((size - end) + " bytes follow the filter's end");
        }

        long[] lengths = head.header().lengths();
        Words[] arrays = new Words[lengths.length];
        long at = head.length();
        for (int i = 0; i < arrays.length; i++) {
            BorrowedWords array = new BorrowedWords(source, at, lengths[i]);
            array.addTo(head.checksum());
            arrays[i] = array;
            at += lengths[i];
        }
        Head.verify(head.checksum(), source.slice(at, CHECKSUM_BYTES).order(LITTLE_ENDIAN).getInt());
        return new Stored(head.header(), arrays);
    }

    static Stored read(InputStream stream) throws IOException {
        ContainerReader reader = new ContainerReader(stream);
        Head head = reader.readHead();
        long[] lengths = head.header().lengths();
        Words[] arrays = new Words[lengths.length];
        for (int i = 0; i < arrays.length; i++) {
            arrays[i] = HeapWords.read((to, at, count) -> reader.readWords(to, at, count, head.checksum()), lengths[i]);
        }
        Head.verify(head.checksum(), reader.readExactly(CHECKSUM_BYTES).getInt());
        return new Stored(head.header(), arrays);
    }

    /** The head's own checks report a stream that ends early, so that errors come in the format's order. */
    private Head readHead() throws IOException {
        int length = stream.readNBytes(piece, 0, HEADER_AT);
        int headLength = Head.lengthOf(Container.littleEndian(piece).limit(length));
        length += stream.readNBytes(piece, length, headLength - length);
        bytesRead = length;
        return Head.parse(Container.littleEndian(piece).limit(length));
    }

    private void readWords(long[] to, int start, int count, CRC32 checksum) throws IOException {
        int done = 0;
        while (done < count) {
            int words = Math.min(count - done, PIECE_BYTES / Long.BYTES);
            ByteBuffer bytes = readExactly(words * Long.BYTES);
            bytes.asLongBuffer().get(to, start + done, words);
            checksum.update(bytes);
            done += words;
        }
    }

    /** The buffer holds until the next read. */
    private ByteBuffer readExactly(int length) throws IOException {
        long needed = bytesRead + length;
        bytesRead += stream.readNBytes(piece, 0, length);
        Head.requireBytes(bytesRead, needed);
        return Container.littleEndian(piece).limit(length);
    }
}
