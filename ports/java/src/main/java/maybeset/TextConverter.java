package maybeset;

import static maybeset.FilterException.Reason.UNSUPPORTED;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns text into the key that a label says it stands for. */
final class TextConverter {
    /** Java's own parser also takes hexadecimal, and suffixes such as {@code f}. */
    private static final Pattern NUMBER = Pattern.compile(
        "[+-]?(?:(?<infinity>inf|infinity)|(?<nan>nan)|(?:[0-9]++\\.?[0-9]*+|\\.[0-9]++)(?:e[+-]?[0-9]++)?)",
        Pattern.CASE_INSENSITIVE);

    private TextConverter() {
    }

    /** Replaces the UTF-8 from start to the buffer's end. */
    static void convert(KeyBuffer buffer, int start, Spelling spelling) {
        int end = buffer.length;
        if (spelling == Spelling.FOLDED_TEXT) {
            CaseFolding.append(buffer, start, end);
        } else {
            appendParsed(buffer, start, end, spelling);
        }
        buffer.delete(start, end);
    }

    private static void appendParsed(KeyBuffer buffer, int untrimmedStart, int untrimmedEnd, Spelling spelling) {
        byte[] text = buffer.bytes;
        int start = untrimmedStart;
        int end = untrimmedEnd;
        while (start < end && isSpace(text[start])) {
            start++;
        }
        while (start < end && isSpace(text[end - 1])) {
            end--;
        }
        switch (spelling) {
            case HEX -> appendHex(buffer, text, start, end);
            case INT32, INT64 -> buffer.appendWord(parseInteger(text, start, end, spelling));
            case FLOAT, DOUBLE -> buffer.appendWord(spelling.floatWord(parseFloat(text, start, end, spelling)));
            case TIMESTAMP -> throw UNSUPPORTED.because("the filter's keys are timestamps: pass an Instant, not text");
            default -> throw UNSUPPORTED.because("cannot convert text, since the filter's key label is not text,"
                + " \"text,fold-case\", hex, int64, int32, float or double");
        }
    }

    private static boolean isSpace(byte character) {
        return " \t\n\f\r".indexOf(character) >= 0;
    }

    private static void appendHex(KeyBuffer to, byte[] text, int start, int end) {
        boolean hasPrefix = end - start >= 2 && text[start] == '0' && Character.toLowerCase(text[start + 1]) == 'x';
        int at = hasPrefix ? start + 2 : start;
        while (at < end) {
            if (end - at < 2 || !HexFormat.isHexDigit(text[at]) || !HexFormat.isHexDigit(text[at + 1])) {
                throw Spelling.HEX.malformedText();
            }
            to.appendByte((HexFormat.fromHexDigit(text[at]) << 4) | HexFormat.fromHexDigit(text[at + 1]));
            boolean dashFollows = end - at > 3 && text[at + 2] == '-';
            at += dashFollows ? 3 : 2;
        }
    }

    /** Takes both the signed and the unsigned range of a width. */
    private static long parseInteger(byte[] text, int start, int end, Spelling spelling) {
        boolean hasSign = end - start > 1 && (text[start] == '-' || text[start] == '+');
        boolean isNegative = hasSign && text[start] == '-';
        long allOnes = spelling == Spelling.INT32 ? 0xffffffffL : -1;
        long largest = isNegative ? (allOnes >>> 1) + 1 : allOnes;
        if (start == end) {
            throw spelling.malformedText();
        }
        long value = 0;
        for (int at = hasSign ? start + 1 : start; at < end; at++) {
            int digit = text[at] - '0';
            if (digit < 0 || digit > 9 || !Unsigned.atMost(value, Long.divideUnsigned(largest - digit, 10))) {
                throw spelling.malformedText();
            }
            value = value * 10 + digit;
        }
        return isNegative ? -value : value;
    }

    private static double parseFloat(byte[] bytes, int start, int end, Spelling spelling) {
        String text = new String(bytes, start, end - start, StandardCharsets.ISO_8859_1);
        Matcher number = NUMBER.matcher(text);
        if (!number.matches()) {
            throw spelling.malformedText();
        }
        if (number.group("nan") != null) {
            return Double.NaN;
        }
        if (number.group("infinity") != null) {
            return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        // By way of a double, text could be rounded twice and become another key.
        return spelling == Spelling.FLOAT ? Float.parseFloat(text) : Double.parseDouble(text);
    }
}
