package maybeset;

import static maybeset.Unsigned.fold;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.HexFormat;

/** XXH3, of 64 bits. */
final class Xxh3 {
    static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle HALF = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    private static final long PRIME_32_A = 0x9e3779b1L;
    private static final long PRIME_64_A = 0x9e3779b185ebca87L;
    private static final long PRIME_64_B = 0xc2b2ae3d27d4eb4fL;
    private static final long PRIME_64_C = 0x165667b19e3779f9L;
    private static final long[] FIRST_LANES = {
        0xc2b2ae3dL, PRIME_64_A, PRIME_64_B, PRIME_64_C,
        0x85ebca77c2b2ae63L, 0x85ebca77L, 0x27d4eb2f165667c5L, PRIME_32_A,
    };
    private static final byte[] SECRET = HexFormat.of().parseHex(
        "b8fe6c3923a44bbe7c01812cf721ad1cded46de9839097db7240a4a4b7b3671fcb79e64eccc0e578825ad07dccff7221"
            + "b8084674f743248ee03590e6813a264c3c2852bb91c300cb88d0658b1b532ea371644897a20df94e3819ef46a9deacd8"
            + "a8fa763fe39c343ff9dcbbc7c70b4f1d8a51e04bcdb45931c89f7ec9d9787364eac5ac8334d3ebc3c581a0fffa1363eb"
            + "170ddd51b7f0da49d316552629d4689e2b16be587d47a1fc8ff8b8d17ad031ce45cb3a8f95160428afd7fbcabb4b407e");
    private static final long SECRET_FOR_4_TO_8 = word(SECRET, 8) ^ word(SECRET, 16);

    private static final int STRIPE = 64;
    private static final int STRIPES_PER_BLOCK = 16;

    private Xxh3() {
    }

    static long word(byte[] bytes, int at) {
        return (long) WORD.get(bytes, at);
    }

    private static long halfWord(byte[] bytes, int at) {
        return Integer.toUnsignedLong((int) HALF.get(bytes, at));
    }

    /** Hashes the start of key. */
    static long hash(byte[] key, int length, long seed) {
        if (length <= 16) {
            return hashShort(key, length, seed);
        }
        if (length > 128) {
            return length <= 240 ? hashMedium(key, length, seed) : hashLong(key, length, seed);
        }
        long sum = length * PRIME_64_A + mix(key, 0, 0, seed) + mix(key, length - 16, 16, seed);
        for (int i = 1; 32 * i < length; i++) {
            sum += mix(key, 16 * i, 32 * i, seed) + mix(key, length - 16 * (i + 1), 32 * i + 16, seed);
        }
        return avalanche(sum);
    }

    /** Hashes the 8 little-endian bytes of key. */
    static long hashWord(long key, long seed) {
        return hash4To8(Long.rotateLeft(key, 32), 8, seed);
    }

    private static long hashShort(byte[] key, int length, long seed) {
        if (length > 8) {
            return hash9To16(word(key, 0), word(key, length - 8), length, seed);
        }
        if (length >= 4) {
            return hash4To8((halfWord(key, 0) << 32) | halfWord(key, length - 4), length, seed);
        }
        if (length == 0) {
            return avalancheXxh64(seed ^ word(SECRET, 56) ^ word(SECRET, 64));
        }
        long first = Byte.toUnsignedLong(key[0]);
        long middle = Byte.toUnsignedLong(key[length / 2]);
        long last = Byte.toUnsignedLong(key[length - 1]);
        long packed = (middle << 24) | (first << 16) | (length << 8) | last;
        return avalancheXxh64(packed ^ ((halfWord(SECRET, 0) ^ halfWord(SECRET, 4)) + seed));
    }

    static long hash9To16(long firstWord, long lastWord, int length, long seed) {
        long low = firstWord ^ ((word(SECRET, 24) ^ word(SECRET, 32)) + seed);
        long high = lastWord ^ ((word(SECRET, 40) ^ word(SECRET, 48)) - seed);
        return avalanche(length + Long.reverseBytes(low) + high + fold(low, high));
    }

    static long hash17To32(long first, long second, long beforeLast, long last, int length, long seed) {
        return avalanche(length * PRIME_64_A + mixWords(first, second, 0, seed) + mixWords(beforeLast, last, 16, seed));
    }

    static long hash4To8(long ends, int length, long seed) {
        final long multiplier = 0x9fb21c651e98df25L;
        long hash = ends ^ (SECRET_FOR_4_TO_8 - (seed ^ ((long) Integer.reverseBytes((int) seed) << 32)));
        hash = (hash ^ Long.rotateLeft(hash, 49) ^ Long.rotateLeft(hash, 24)) * multiplier;
        hash = (hash ^ ((hash >>> 35) + length)) * multiplier;
        return hash ^ (hash >>> 28);
    }

    private static long hashMedium(byte[] key, int length, long seed) {
        long sum = length * PRIME_64_A;
        for (int i = 0; i < 8; i++) {
            sum += mix(key, 16 * i, 16 * i, seed);
        }
        sum = avalanche(sum);
        for (int i = 8; i < length / 16; i++) {
            sum += mix(key, 16 * i, 16 * (i - 8) + 3, seed);
        }
        return avalanche(sum + mix(key, length - 16, 119, seed));
    }

    /** Lanes meet only in pairs, so taking one pair at a time needs no array. */
    private static long hashLong(byte[] key, int length, long seed) {
        final int scrambleSecret = SECRET.length - STRIPE;
        int stripes = (length - 1) / STRIPE;
        long sum = length * PRIME_64_A;
        for (int pair = 0; pair < STRIPE; pair += 16) {
            long even = FIRST_LANES[pair / 8];
            long odd = FIRST_LANES[pair / 8 + 1];
            for (int stripe = 0; stripe <= stripes; stripe++) {
                boolean isLast = stripe == stripes;
                int at = pair + (isLast ? length - STRIPE : stripe * STRIPE);
                int secretAt = pair + (isLast ? scrambleSecret - 7 : stripe % STRIPES_PER_BLOCK * 8);
                long first = word(key, at);
                long second = word(key, at + 8);
                even += second + productOfHalves(first ^ seededSecret(secretAt, seed));
                odd += first + productOfHalves(second ^ seededSecret(secretAt + 8, seed));
                if (!isLast && (stripe + 1) % STRIPES_PER_BLOCK == 0) {
                    even = (even ^ (even >>> 47) ^ seededSecret(scrambleSecret + pair, seed)) * PRIME_32_A;
                    odd = (odd ^ (odd >>> 47) ^ seededSecret(scrambleSecret + pair + 8, seed)) * PRIME_32_A;
                }
            }
            sum += fold(even ^ seededSecret(11 + pair, seed), odd ^ seededSecret(19 + pair, seed));
        }
        return avalanche(sum);
    }

    /** Reads at any byte of a secret whose words have had the seed added and subtracted in turn. */
    private static long seededSecret(int at, long seed) {
        int shift = at % 8 * 8;
        if (shift == 0) {
            return word(SECRET, at) + (at % 16 == 0 ? seed : -seed);
        }
        int start = at / 8 * 8;
        return (seededSecret(start, seed) >>> shift) | (seededSecret(start + 8, seed) << (64 - shift));
    }

    private static long productOfHalves(long value) {
        return (value & 0xffffffffL) * (value >>> 32);
    }

    private static long mix(byte[] key, int at, int secretAt, long seed) {
        return mixWords(word(key, at), word(key, at + 8), secretAt, seed);
    }

    private static long mixWords(long low, long high, int secretAt, long seed) {
        return fold(low ^ (word(SECRET, secretAt) + seed), high ^ (word(SECRET, secretAt + 8) - seed));
    }

    private static long avalanche(long value) {
        long hash = (value ^ (value >>> 37)) * 0x165667919e3779f9L;
        return hash ^ (hash >>> 32);
    }

    private static long avalancheXxh64(long value) {
        long hash = (value ^ (value >>> 33)) * PRIME_64_B;
        hash = (hash ^ (hash >>> 29)) * PRIME_64_C;
        return hash ^ (hash >>> 32);
    }
}
