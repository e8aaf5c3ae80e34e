// Package digest has the hash functions of the stored format. They take
// strings, so that hashing text needs no copy.
package digest

import (
	"encoding/binary"
	"math/bits"
)

const (
	prime32a = 0x9e3779b1
	prime32b = 0x85ebca77
	prime32c = 0xc2b2ae3d
	prime64a = 0x9e3779b185ebca87
	prime64b = 0xc2b2ae3d27d4eb4f
	prime64c = 0x165667b19e3779f9
	prime64d = 0x85ebca77c2b2ae63
	prime64e = 0x27d4eb2f165667c5

	secretLen       = 192
	stripeLen       = 64
	stripesPerBlock = 16
)

const secret = "" +
	"\xb8\xfe\x6c\x39\x23\xa4\x4b\xbe\x7c\x01\x81\x2c\xf7\x21\xad\x1c" +
	"\xde\xd4\x6d\xe9\x83\x90\x97\xdb\x72\x40\xa4\xa4\xb7\xb3\x67\x1f" +
	"\xcb\x79\xe6\x4e\xcc\xc0\xe5\x78\x82\x5a\xd0\x7d\xcc\xff\x72\x21" +
	"\xb8\x08\x46\x74\xf7\x43\x24\x8e\xe0\x35\x90\xe6\x81\x3a\x26\x4c" +
	"\x3c\x28\x52\xbb\x91\xc3\x00\xcb\x88\xd0\x65\x8b\x1b\x53\x2e\xa3" +
	"\x71\x64\x48\x97\xa2\x0d\xf9\x4e\x38\x19\xef\x46\xa9\xde\xac\xd8" +
	"\xa8\xfa\x76\x3f\xe3\x9c\x34\x3f\xf9\xdc\xbb\xc7\xc7\x0b\x4f\x1d" +
	"\x8a\x51\xe0\x4b\xcd\xb4\x59\x31\xc8\x9f\x7e\xc9\xd9\x78\x73\x64" +
	"\xea\xc5\xac\x83\x34\xd3\xeb\xc3\xc5\x81\xa0\xff\xfa\x13\x63\xeb" +
	"\x17\x0d\xdd\x51\xb7\xf0\xda\x49\xd3\x16\x55\x26\x29\xd4\x68\x9e" +
	"\x2b\x16\xbe\x58\x7d\x47\xa1\xfc\x8f\xf8\xb8\xd1\x7a\xd0\x31\xce" +
	"\x45\xcb\x3a\x8f\x95\x16\x04\x28\xaf\xd7\xfb\xca\xbb\x4b\x40\x7e"

// XXH3 is the 64-bit XXH3 of key.
func XXH3(key string, seed uint64) uint64 {
	n := len(key)
	switch {
	case n <= 16:
		return hashShort(key, seed)
	case n <= 128:
		sum := uint64(n) * prime64a
		// The first round is written out, since mix is too large to be inlined.
		sum += Fold(word(key, 0)^(word(secret, 0)+seed), word(key, 8)^(word(secret, 8)-seed))
		sum += Fold(word(key, n-16)^(word(secret, 16)+seed), word(key, n-8)^(word(secret, 24)-seed))
		for i := 1; 32*i < n; i++ {
			sum += mix(key, 16*i, 32*i, seed) + mix(key, n-16*(i+1), 32*i+16, seed)
		}
		return avalanche(sum)
	case n <= 240:
		return hashMedium(key, seed)
	}
	return hashLong(key, seed)
}

func hashShort(key string, seed uint64) uint64 {
	n := len(key)
	switch {
	case n > 8:
		low := word(key, 0) ^ ((word(secret, 24) ^ word(secret, 32)) + seed)
		high := word(key, n-8) ^ ((word(secret, 40) ^ word(secret, 48)) - seed)
		return avalanche(uint64(n) + bits.ReverseBytes64(low) + high + Fold(low, high))
	case n >= 4:
		return hash4To8((halfWord(key, 0)<<32)|halfWord(key, n-4), uint64(n), seed)
	case n > 0:
		packed := uint64(key[0])<<16 | uint64(key[n/2])<<24 | uint64(key[n-1]) | uint64(n)<<8
		return avalancheXXH64(packed ^ ((halfWord(secret, 0) ^ halfWord(secret, 4)) + seed))
	}
	return avalancheXXH64(seed ^ word(secret, 56) ^ word(secret, 64))
}

// XXH3Word is XXH3 of the 8 little-endian bytes of key.
func XXH3Word(key, seed uint64) uint64 {
	return hash4To8(bits.RotateLeft64(key, 32), 8, seed)
}

// hash4To8 takes the key's first four bytes above its last four.
func hash4To8(ends, n, seed uint64) uint64 {
	const (
		multiplier = 0x9fb21c651e98df25
		// This is word(secret, 8) ^ word(secret, 16). As a constant, it lets the function be inlined.
		flip = 0x1cad21f72c81017c ^ 0xdb979083e96dd4de
	)
	seed ^= uint64(bits.ReverseBytes32(uint32(seed))) << 32
	h := ends ^ (flip - seed)
	h ^= bits.RotateLeft64(h, 49) ^ bits.RotateLeft64(h, 24)
	h *= multiplier
	h ^= (h >> 35) + n
	h *= multiplier
	return h ^ (h >> 28)
}

func hashMedium(key string, seed uint64) uint64 {
	sum := uint64(len(key)) * prime64a
	for i := 0; i < 8; i++ {
		sum += mix(key, 16*i, 16*i, seed)
	}
	sum = avalanche(sum)
	for i := 8; i < len(key)/16; i++ {
		sum += mix(key, 16*i, 16*(i-8)+3, seed)
	}
	return avalanche(sum + mix(key, len(key)-16, 119, seed))
}

func hashLong(key string, seed uint64) uint64 {
	var seeded [secretLen]byte
	for at := 0; at < secretLen; at += 16 {
		binary.LittleEndian.PutUint64(seeded[at:], word(secret, at)+seed)
		binary.LittleEndian.PutUint64(seeded[at+8:], word(secret, at+8)-seed)
	}
	secretWord := func(at int) uint64 { return binary.LittleEndian.Uint64(seeded[at:]) }

	lanes := [8]uint64{prime32c, prime64a, prime64b, prime64c, prime64d, prime32b, prime64e, prime32a}
	for stripe := 0; stripe < (len(key)-1)/stripeLen; stripe++ {
		accumulate(&lanes, key[stripe*stripeLen:], seeded[stripe%stripesPerBlock*8:])
		if (stripe+1)%stripesPerBlock == 0 {
			for i, lane := range lanes {
				lanes[i] = (lane ^ (lane >> 47) ^ secretWord(secretLen-stripeLen+8*i)) * prime32a
			}
		}
	}
	accumulate(&lanes, key[len(key)-stripeLen:], seeded[secretLen-stripeLen-7:])

	sum := uint64(len(key)) * prime64a
	for i := 0; i < 8; i += 2 {
		sum += Fold(lanes[i]^secretWord(11+8*i), lanes[i+1]^secretWord(19+8*i))
	}
	return avalanche(sum)
}

func accumulate(lanes *[8]uint64, stripe string, seeded []byte) {
	for i := range lanes {
		value := word(stripe, 8*i)
		keyed := value ^ binary.LittleEndian.Uint64(seeded[8*i:])
		lanes[i^1] += value
		lanes[i] += (keyed & 0xffffffff) * (keyed >> 32)
	}
}

func mix(key string, at, secretAt int, seed uint64) uint64 {
	low := word(secret, secretAt) + seed
	high := word(secret, secretAt+8) - seed
	return Fold(word(key, at)^low, word(key, at+8)^high)
}

// Fold is the XOR of the two halves of the 128-bit product.
func Fold(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}

func avalanche(h uint64) uint64 {
	h = (h ^ (h >> 37)) * 0x165667919e3779f9
	return h ^ (h >> 32)
}

func avalancheXXH64(h uint64) uint64 {
	h = (h ^ (h >> 33)) * prime64b
	h = (h ^ (h >> 29)) * prime64c
	return h ^ (h >> 32)
}

// The compiler makes a single load of word and of halfWord.
func word(s string, at int) uint64 {
	s = s[at : at+8]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

func halfWord(s string, at int) uint64 {
	s = s[at : at+4]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24
}
