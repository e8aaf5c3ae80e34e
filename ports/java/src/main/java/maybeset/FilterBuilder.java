package maybeset;

import static maybeset.FilterException.Reason.INVALID_PARAMETER;

import java.nio.charset.StandardCharsets;

/**
 * Makes filters with a key label or a secret. A builder never changes, so threads may share one.
 *
 * <pre>{@code
 * Filter users = Filter.builder(1_000_000, 0.01).keyLabel("text,fold-case").blocked();
 * }</pre>
 */
public final class FilterBuilder {
    private static final int COUNTER_BITS = 4;

    private final Target target;
    private final Hasher hasher;
    /** Null for none. */
    private final String label;

    FilterBuilder(Target target) {
        this(target, Hasher.xxh3(0), null);
    }

    private FilterBuilder(Target target, Hasher hasher, String label) {
        this.target = target;
        this.hasher = hasher;
        this.label = label;
    }

    /**
     * Says how text becomes a key, here and in every program that opens the filter.
     *
     * @param keyLabel {@code text}, {@code text,fold-case}, {@code hex}, {@code int64}, {@code int32}, {@code float} or
     *     {@code double}. Under {@code timestamp}, or any other label of 1 to 48 bytes, the filter refuses text keys.
     * @return a builder with that label
     */
    public FilterBuilder keyLabel(String keyLabel) {
        int bytes = keyLabel.getBytes(StandardCharsets.UTF_8).length;
        if (bytes < 1 || bytes > Header.MAX_LABEL_BYTES || !StandardCharsets.UTF_8.newEncoder().canEncode(keyLabel)) {
            throw INVALID_PARAMETER.because("a key label is 1 to " + Header.MAX_LABEL_BYTES + " bytes of UTF-8");
        }
        return new FilterBuilder(target, hasher, keyLabel);
    }

    /**
     * Hashes keys with SipHash, so that nobody without the secret can choose keys that collide. The secret is stored
     * with the filter.
     *
     * @param secret 16 random bytes, as from {@link java.security.SecureRandom}
     * @return a builder with that secret
     */
    public FilterBuilder secret(byte[] secret) {
        if (secret.length != Hasher.SECRET_BYTES) {
            throw INVALID_PARAMETER.because("a secret is " + Hasher.SECRET_BYTES + " bytes, and not " + secret.length);
        }
        return new FilterBuilder(target, Hasher.sipHash(Xxh3.word(secret, 0), Xxh3.word(secret, Long.BYTES)), label);
    }

    /** {@return an empty filter, as from {@link Filter#blocked}} */
    public Filter blocked() {
        return build("blocked", Layer.empty(Sizing.smallest(Layout.BLOCKED, 1, target)));
    }

    /** {@return an empty filter, as from {@link Filter#counting}} */
    public Filter counting() {
        return build("counting", Layer.empty(Sizing.smallest(Layout.COUNTING, COUNTER_BITS, target)));
    }

    /** {@return an empty filter, as from {@link Filter#scalable}} */
    public Filter scalable() {
        Schedule schedule = Schedule.startingAt(target);
        return build("scalable", ScalableTable.empty(schedule, schedule.firstShape()));
    }

    private Filter build(String variant, WritableTable table) {
        return new Filter(SharedTable.of(Header.of(variant, hasher, target, label, table), table));
    }
}
