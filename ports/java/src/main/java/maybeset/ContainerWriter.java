package maybeset;

import static maybeset.Container.CHECKSUM_BYTES;
import static maybeset.Container.PIECE_BYTES;
import static maybeset.FilterException.Reason.UNSUPPORTED;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.zip.CRC32;

/** Writes a filter in the stored format. */
final class ContainerWriter<E extends Exception> {
    private final Sink<E> sink;
    private final CRC32 checksum = new CRC32();

    /** Where bytes go. Only a stream throws a checked exception. */
    interface Sink<E extends Exception> {
        void write(byte[] bytes, int start, int length) throws E;
    }

    private ContainerWriter(Sink<E> sink) {
        this.sink = sink;
    }

    static byte[] toBytes(Stored stored) {
        long length = Container.storedLength(stored.header().encode().length, stored.header());
        if (length > Heap.LONGEST_ARRAY) {
            throw UNSUPPORTED.because(length + " bytes do not fit in an array; use save or writeTo");
        }
        ByteBuffer bytes = Heap.allocate(length, () -> ByteBuffer.allocate((int) length));
        write(stored, bytes::put);
        return bytes.array();
    }

    /** Returns the number of bytes written. */
    static <E extends Exception> long write(Stored stored, Sink<E> sink) throws E {
        Header header = stored.header();
        byte[] fields = header.encode();
        byte[] head = new byte[Container.headLength(fields.length) - CHECKSUM_BYTES];
        Container.littleEndian(head).put(Container.MAGIC).putInt(header.version()).putInt(fields.length).put(fields);

        ContainerWriter<E> writer = new ContainerWriter<>(sink);
        writer.writeChecked(head, head.length);
        writer.writeChecksum();
        byte[] piece = new byte[(int) Math.min(header.arrayBytes(), PIECE_BYTES)];
        for (Words array : stored.arrays()) {
            for (LongBuffer chunk : array.chunks()) {
                writer.writeWords(chunk, piece);
            }
        }
        writer.writeChecksum();
        return Container.storedLength(fields.length, header);
    }

    /** The checksum is taken of the copy in the piece, since other threads may be setting bits in the words. */
    private void writeWords(LongBuffer words, byte[] piece) throws E {
        LongBuffer pieceWords = Container.littleEndian(piece).asLongBuffer();
        for (int at = words.position(); at < words.limit(); at += pieceWords.capacity()) {
            int count = Math.min(words.limit() - at, pieceWords.capacity());
            pieceWords.put(0, words, at, count);
            writeChecked(piece, count * Long.BYTES);
        }
    }

    private void writeChecked(byte[] bytes, int length) throws E {
        checksum.update(bytes, 0, length);
        sink.write(bytes, 0, length);
    }

    private void writeChecksum() throws E {
        byte[] bytes = new byte[CHECKSUM_BYTES];
        Container.littleEndian(bytes).putInt((int) checksum.getValue());
        sink.write(bytes, 0, CHECKSUM_BYTES);
    }
}
