package digest

import "math/bits"

// SipHash13 is SipHash-1-3 of key. The secret's halves are read as little-endian.
func SipHash13(key string, secret0, secret1 uint64) uint64 {
	v0 := secret0 ^ 0x736f6d6570736575
	v1 := secret1 ^ 0x646f72616e646f6d
	v2 := secret0 ^ 0x6c7967656e657261
	v3 := secret1 ^ 0x7465646279746573

	last := uint64(len(key)) << 56
	for ; len(key) >= 8; key = key[8:] {
		next := word(key, 0)
		v0, v1, v2, v3 = sipRound(v0, v1, v2, v3^next)
		v0 ^= next
	}
	for i := 0; i < len(key); i++ {
		last |= uint64(key[i]) << (8 * i)
	}
	v0, v1, v2, v3 = sipRound(v0, v1, v2, v3^last)
	v0 ^= last

	v2 ^= 0xff
	for i := 0; i < 3; i++ {
		v0, v1, v2, v3 = sipRound(v0, v1, v2, v3)
	}
	return v0 ^ v1 ^ v2 ^ v3
}

func sipRound(v0, v1, v2, v3 uint64) (uint64, uint64, uint64, uint64) {
	v0 += v1
	v2 += v3
	v1 = bits.RotateLeft64(v1, 13) ^ v0
	v3 = bits.RotateLeft64(v3, 16) ^ v2
	v0 = bits.RotateLeft64(v0, 32) + v3
	v2 += v1
	return v0, bits.RotateLeft64(v1, 17) ^ v2, bits.RotateLeft64(v2, 32), bits.RotateLeft64(v3, 21) ^ v0
}
