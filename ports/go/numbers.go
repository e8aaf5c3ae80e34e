package maybeset

import (
	"math"
	"math/bits"
)

func within(value, low, high uint64) bool {
	return low <= value && value <= high
}

func isFraction(value float64) bool {
	return value > 0 && value < 1
}

// min is built in only from Go 1.21.
func min(a, b uint64) uint64 {
	if a < b {
		return a
	}
	return b
}

func divideUp(value, divisor uint64) uint64 {
	if value%divisor == 0 {
		return value / divisor
	}
	return value/divisor + 1
}

func saturatingProduct(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	if high != 0 {
		return math.MaxUint64
	}
	return low
}

// paddedBytes is the size of cells of that many bits, in whole words.
func paddedBytes(cells, width uint64) uint64 {
	return divideUp(saturatingProduct(cells, width), 64) * 8
}

// saturatingUint exists because Go leaves a conversion out of range to the CPU.
func saturatingUint(value float64) uint64 {
	if value >= 1<<64 {
		return math.MaxUint64
	}
	return uint64(value)
}
