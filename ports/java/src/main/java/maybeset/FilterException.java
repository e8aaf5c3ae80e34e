package maybeset;

import java.io.Serial;

/**
 * Says why bytes, a key or a request were refused. A filter that throws it is unchanged, except for the keys that
 * {@link Filter#insertAll} had already added.
 */
public final class FilterException extends RuntimeException {
    @Serial
    private static final long serialVersionUID = 1L;

    /** The cause, for programs to test. */
    public enum Reason {
        /** The bytes do not start as a stored filter does. */
        NOT_A_FILTER,
        /** The format is newer than this release. */
        NEWER_VERSION,
        /** The stored filter ends early. */
        TRUNCATED,
        /** The stored filter was damaged. */
        CHECKSUM,
        /** The stored filter breaks a rule of the format. */
        INCONSISTENT,
        /** An unknown variant, text under an unknown key label, or an operation that the variant lacks in Java. */
        UNSUPPORTED,
        /** The key cannot be encoded exactly, or the filter's key label cannot convert it. */
        INVALID_KEY,
        /** A capacity, rate, label or secret is out of range, or the heap has no room for the filter. */
        INVALID_PARAMETER,
        /** The rate is one that 64-bit digests cannot reach. */
        BELOW_COLLISION_FLOOR,
        /** The filters do not merge. */
        INCOMPATIBLE;

        FilterException because(String message) {
            return new FilterException(this, message);
        }
    }

    /** The cause. */
    private final Reason reason;

    private FilterException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    FilterException causedBy(Throwable cause) {
        initCause(cause);
        return this;
    }

    /** {@return the cause} */
    public Reason reason() {
        return reason;
    }
}
