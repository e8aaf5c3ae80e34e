package maybeset;

import static maybeset.FilterException.Reason.NOT_A_FILTER;

import java.util.Base64;

/** The stored bytes as they go inside a text message: standard, padded base64. */
final class Base64Form {
    private Base64Form() {
    }

    static String encode(byte[] bytes) {
        return Heap.allocate(bytes.length / 3 * 4L, () -> Base64.getEncoder().encodeToString(bytes));
    }

    static byte[] decode(String text) {
        if (text.stripLeading().startsWith("{")) {
            throw NOT_A_FILTER.because("the text is a JSON object, and not base64; if Rust wrote it, give the field "
                + "#[serde(with = \"maybeset::as_bytes\")]");
        }
        // Java's decoder also takes text without its padding.
        if (text.length() % 4 != 0) {
            throw notBase64();
        }
        try {
            return Heap.allocate(text.length() / 4 * 3L, () -> Base64.getDecoder().decode(text));
        } catch (IllegalArgumentException error) {
            throw notBase64().causedBy(error);
        }
    }

    private static FilterException notBase64() {
        return NOT_A_FILTER.because("the text is not standard, padded base64");
    }
}
