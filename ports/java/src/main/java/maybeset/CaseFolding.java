package maybeset;

/** Unicode's full case folding, which toLowerCase is not. The tables have rows of four. */
final class CaseFolding {
    private CaseFolding() {
    }

    /** Appends the folding of a part of the buffer. Bytes that are not UTF-8 stay. */
    static void append(KeyBuffer buffer, int start, int end) {
        int at = start;
        while (at < end) {
            int code = buffer.codePointAt(at, end);
            if (code < 0x80) {
                buffer.appendByte(code >= 'A' && code <= 'Z' ? code - 'A' + 'a' : buffer.bytes[at]);
                at++;
            } else {
                appendFolded(buffer, code);
                at += KeyBuffer.utf8Length(code);
            }
        }
    }

    private static void appendFolded(KeyBuffer to, int code) {
        int[] runs = FoldTable.RUNS;
        int run = lastRowFrom(runs, code);
        // A run is its first and last code, a step, and what to add.
        if (run >= 0 && code <= runs[run + 1] && (code - runs[run]) % runs[run + 2] == 0) {
            to.appendCodePoint(code + runs[run + 3]);
            return;
        }
        int[] expansions = FoldTable.EXPANSIONS;
        int row = lastRowFrom(expansions, code);
        if (row < 0 || expansions[row] != code) {
            to.appendCodePoint(code);
            return;
        }
        for (int at = row + 1; at < row + 4 && expansions[at] != 0; at++) {
            to.appendCodePoint(expansions[at]);
        }
    }

    /** The index of the last row that starts with at most code. It is negative if there is none. */
    private static int lastRowFrom(int[] rows, int code) {
        int low = 0;
        int high = rows.length / 4;
        while (low < high) {
            int middle = (low + high) / 2;
            if (rows[4 * middle] <= code) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return 4 * (low - 1);
    }
}
