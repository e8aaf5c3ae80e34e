package maybeset;

import static maybeset.FilterException.Reason.INVALID_KEY;

/** What a key label says about turning text and numbers into keys. */
enum Spelling {
    TEXT("text"),
    FOLDED_TEXT("text,fold-case"),
    HEX("hex"),
    INT64("int64"),
    INT32("int32"),
    FLOAT("float"),
    DOUBLE("double"),
    TIMESTAMP("timestamp"),
    UNKNOWN(null);

    private final String label;

    Spelling(String label) {
        this.label = label;
    }

    static Spelling of(String label) {
        if (label == null) {
            return TEXT;
        }
        for (Spelling spelling : values()) {
            if (label.equals(spelling.label)) {
                return spelling;
            }
        }
        return UNKNOWN;
    }

    /** Bytes are text, except where text stands for bytes, or cannot be converted. */
    boolean keepsBytes() {
        return this == TEXT || this == HEX || this == TIMESTAMP || this == UNKNOWN;
    }

    boolean hasFloats() {
        return this == FLOAT || this == DOUBLE;
    }

    long integerWord(long value) {
        // The first test only makes the usual case quicker.
        return this != TEXT && hasFloats() ? floatWord(value) : value;
    }

    long floatWord(double value) {
        if (this == INT32 || this == INT64) {
            if (value != Math.rint(value) || Math.abs(value) >= 0x1p53) {
                throw INVALID_KEY.because("the filter's keys are integers, and the float is not exactly one");
            }
            return (long) value;
        }
        // Adding zero makes one key of both zeros, and doubleToLongBits makes one of all NaNs.
        return Double.doubleToLongBits((this == FLOAT ? (float) value : value) + 0.0);
    }

    /** The text is left out, since it may be a secret. */
    FilterException malformedText() {
        return INVALID_KEY.because("the filter's keys are " + label + ", and this text cannot be read as one");
    }
}
