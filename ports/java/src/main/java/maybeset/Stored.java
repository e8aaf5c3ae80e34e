package maybeset;

import java.util.Arrays;

/** A filter as the format has it. */
record Stored(Header header, Words[] arrays) {
    /** Checks what the header alone cannot show. */
    Table toTable() {
        return Variants.check(header).over(arrays);
    }

    Stored copy() {
        return new Stored(header, Arrays.stream(arrays).map(HeapWords::copyOf).toArray(Words[]::new));
    }

    /** Whether the two would be written as the same bytes. */
    boolean contentEquals(Stored other) {
        if (!Arrays.equals(header.encode(), other.header.encode())) {
            return false;
        }
        for (int i = 0; i < arrays.length; i++) {
            if (!arrays[i].chunks().equals(other.arrays[i].chunks())) {
                return false;
            }
        }
        return true;
    }
}
