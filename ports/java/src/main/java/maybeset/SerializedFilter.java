package maybeset;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;

/** Stands for a filter in Java's serialization. Its name is in the streams, so it must never change. */
final class SerializedFilter implements Serializable {
    @Serial
    private static final long serialVersionUID = 1L;

    private transient Filter filter;

    SerializedFilter(Filter filter) {
        this.filter = filter;
    }

    @Serial
    private void writeObject(ObjectOutputStream stream) throws IOException {
        stream.defaultWriteObject();
        filter.writeTo(stream);
    }

    @Serial
    private void readObject(ObjectInputStream stream) throws IOException, ClassNotFoundException {
        stream.defaultReadObject();
        try {
            filter = Filter.readFrom(stream);
        } catch (FilterException refusal) {
            InvalidObjectException error = new InvalidObjectException(refusal.getMessage());
            error.initCause(refusal);
            throw error;
        }
    }

    @Serial
    private Object readResolve() {
        return filter;
    }
}
