package maybeset

import "encoding/binary"

const (
	maxCells           = 1 << 56
	maxFingerprintBits = 56
)

// packedBytes includes the spare bytes that let readPacked read past the last cell.
func packedBytes(cells, width uint64) uint64 {
	return paddedBytes(cells, width) + 16
}

// readPacked returns up to 64 bits, from any bit of an array.
func readPacked(array []byte, bit, width uint64) uint64 {
	window := array[bit/8:][:9]
	low := binary.LittleEndian.Uint64(window) >> (bit % 8)
	high := uint64(window[8]) << (64 - bit%8)
	return (low | high) & lowBits(width)
}

// lowBits is a mask of up to 64 bits.
func lowBits(count uint64) uint64 {
	return (1 << count) - 1
}
