package maybeset

import (
	"encoding/binary"
	"math/bits"
)

// A layer is one array of a Bloom filter.
type layer struct {
	shape
	array  []byte
	probes uint64
	// A probe picks one of this many lines, words or positions.
	choices uint64
	// Each probe has a slice of the array to itself, unless this is 0.
	stride uint64
	// A key is in one cache line, as in a blocked filter at the usual rates.
	isOneLine bool
}

func newLayer(s shape, array []byte) layer {
	l := layer{
		shape:   s,
		array:   array,
		probes:  s.hashes / s.layout.hashesPerProbe(),
		choices: s.bits / s.bitStep(),
	}
	if s.layout == partitionedLayout || s.layout == registerLayout {
		l.stride = l.choices
	}
	l.isOneLine = s.layout == blockedLayout && l.probes == 1
	return l
}

func (l *layer) cell(digest, probe uint64) uint64 {
	return probe*l.stride + pick(digest, probe, l.choices)
}

func (l *layer) contains(digest uint64) bool {
	for probe := uint64(0); probe < l.probes; probe++ {
		var found bool
		switch cell := l.cell(digest, probe); l.layout {
		case blockedLayout:
			line := l.line(cell)
			pattern := linePattern(digest, probe)
			found = halfLineHas(line[:32], pattern) && halfLineHas(line[32:], pattern>>24)
		case registerLayout:
			mask := registerMask(digest, probe)
			found = (binary.LittleEndian.Uint64(l.array[8*cell:]) & mask) == mask
		default:
			found = l.count(cell) != 0
		}
		if !found {
			return false
		}
	}
	return true
}

// insert reports whether the key was absent.
func (l *layer) insert(digest uint64) bool {
	var changed uint64
	for probe := uint64(0); probe < l.probes; probe++ {
		switch cell := l.cell(digest, probe); l.layout {
		case blockedLayout:
			line := l.line(cell)
			pattern := linePattern(digest, probe)
			for at := 0; at < lineBytes; at += 8 {
				changed |= setBits(line[at:at+8], 1<<(pattern%64))
				pattern >>= 6
			}
		case registerLayout:
			changed |= setBits(l.array[8*cell:], registerMask(digest, probe))
		default:
			count := l.count(cell)
			if count == 0 {
				changed = 1
			}
			if count != l.limit() {
				l.setCount(cell, count+1)
			}
		}
	}
	return changed != 0
}

// remove is for counters. One at its limit has lost count, so it stays there.
func (l *layer) remove(digest uint64) bool {
	if !l.contains(digest) {
		return false
	}
	for probe := uint64(0); probe < l.probes; probe++ {
		cell := l.cell(digest, probe)
		if count := l.count(cell); count != 0 && count != l.limit() {
			l.setCount(cell, count-1)
		}
	}
	return true
}

// union needs a layer of the same shape.
func (l *layer) union(other *layer) {
	if l.layout != countingLayout {
		for at := 0; at < len(l.array); at += 8 {
			setBits(l.array[at:], binary.LittleEndian.Uint64(other.array[at:]))
		}
		return
	}
	for cell := uint64(0); cell < l.bits; cell++ {
		l.setCount(cell, min(l.count(cell)+other.count(cell), l.limit()))
	}
}

// A plain bit is treated as a counter whose limit is 1.
func (l *layer) limit() uint64 {
	return lowBits(l.counterBits)
}

func (l *layer) count(cell uint64) uint64 {
	bit := cell * l.counterBits
	return uint64(l.array[bit/8]>>(bit%8)) & l.limit()
}

func (l *layer) setCount(cell, count uint64) {
	bit := cell * l.counterBits
	others := l.array[bit/8] &^ byte(l.limit()<<(bit%8))
	l.array[bit/8] = others | byte(count<<(bit%8))
}

func (l *layer) hasClearPadding() bool {
	used := (l.bits * l.counterBits) % 64
	lastWord := binary.LittleEndian.Uint64(l.array[len(l.array)-8:])
	return used == 0 || (lastWord>>used) == 0
}

func (l *layer) line(number uint64) *[lineBytes]byte {
	start := number * lineBytes
	return (*[lineBytes]byte)(l.array[start : start+lineBytes : start+lineBytes])
}

// linePattern has six bits for each word of a line, which name a bit of it.
func linePattern(digest, probe uint64) uint64 {
	return (digest * multipliers[8+probe]) >> 16
}

// halfLineHas tests four words with no branch, since each bit of an absent key is
// a coin toss. Nine in ten such keys fail one of the four, so a branch between
// the halves is well predicted.
func halfLineHas(half []byte, pattern uint64) bool {
	all := binary.LittleEndian.Uint64(half) >> (pattern % 64)
	pattern >>= 6
	all &= binary.LittleEndian.Uint64(half[8:]) >> (pattern % 64)
	pattern >>= 6
	all &= binary.LittleEndian.Uint64(half[16:]) >> (pattern % 64)
	pattern >>= 6
	all &= binary.LittleEndian.Uint64(half[24:]) >> (pattern % 64)
	return all&1 != 0
}

// setBits sets mask in the first word of array, and returns the bits that were clear.
func setBits(array []byte, mask uint64) uint64 {
	before := binary.LittleEndian.Uint64(array)
	binary.LittleEndian.PutUint64(array, before|mask)
	return mask &^ before
}

// registerMasks is T in the format's description.
var registerMasks = func() (table [256]uint64) {
	state := uint64(piDigits)
	for i := range table {
		for bits.OnesCount64(table[i]) < 6 {
			state = state*mixMultiplier + 1
			table[i] |= 1 << (state >> 58)
		}
	}
	return table
}()

func registerMask(digest, probe uint64) uint64 {
	choice := uint16(digest)
	if probe > 0 {
		choice = uint16((digest * multipliers[16+probe]) >> 48)
	}
	return bits.RotateLeft64(registerMasks[choice>>8], int(choice%64))
}
