package maybeset

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"maybeset/internal/digest"
)

// The hashers, by their stored numbers.
const (
	xxh3Hasher = iota
	sipHasher
	quickHasher
)

const (
	piDigits      = 0x243f6a8885a308d3
	goldenRatio   = 0x9e3779b97f4a7c15
	mixMultiplier = 0xf1357aea2e62a9c5
)

// A hasher turns the bytes of a key into a digest.
type hasher struct {
	number uint64
	seed   uint64
	secret [16]byte
}

func (h *hasher) ofBytes(key string) uint64 {
	switch {
	case h.number == sipHasher:
		low := binary.LittleEndian.Uint64(h.secret[:8])
		high := binary.LittleEndian.Uint64(h.secret[8:])
		return digest.SipHash13(key, low, high)
	case h.number == quickHasher && len(key) == 8:
		return quickDigest(binary.LittleEndian.Uint64([]byte(key)))
	}
	return digest.XXH3(key, h.seed)
}

// ofWord is ofBytes for the 8 bytes of a number.
func (h *hasher) ofWord(key uint64) uint64 {
	switch h.number {
	case xxh3Hasher:
		return digest.XXH3Word(key, h.seed)
	case quickHasher:
		return quickDigest(key)
	}
	var encoded [8]byte
	binary.LittleEndian.PutUint64(encoded[:], key)
	return h.ofBytes(asString(encoded[:]))
}

func quickDigest(key uint64) uint64 {
	return digest.Fold(key^piDigits, goldenRatio) * mixMultiplier
}

// asString views bytes as a string, so that one body of code serves both with
// no copy. The bytes must not change while the string is in use.
func asString(bytes []byte) string {
	// Safe because a string's header is the start of a slice's.
	return *(*string)(unsafe.Pointer(&bytes))
}

// multipliers is M in the format's description.
var multipliers = func() (table [64]uint64) {
	table[0] = 1
	for i := 1; i < len(table); i++ {
		table[i] = xorHalves(table[i-1]*mixMultiplier) | 1
	}
	return table
}()

// pick is the i-th number below count that a digest gives.
func pick(digest, i, count uint64) uint64 {
	return scale(digest*multipliers[i], count)
}

// xorHalves mixes the high half of a hash into the low one.
func xorHalves(hash uint64) uint64 {
	return hash ^ (hash >> 32)
}

// scale maps a hash to a number below count, keeping their order.
func scale(hash, count uint64) uint64 {
	high, _ := bits.Mul64(hash, count)
	return high
}
