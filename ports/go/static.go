package maybeset

import "math"

const maxSegmentBits = 18

// A staticTable is a static filter or map: the XOR of a key's four cells is
// its fingerprint, and then its value.
type staticTable struct {
	cells, segmentLen, multiplier uint64
	fingerprintBits, valueBits    uint64
	keys                          uint64
	array                         []byte
}

func readStatic(h *header) (*staticTable, bool) {
	p := h.parameters
	if len(p) != 6 || len(h.lengths) != 1 {
		return nil, false
	}
	width := p[0]
	cells := p[1]
	segmentBits := p[2]
	multiplier := p[3]
	fingerprintBits := p[4]
	keys := p[5]
	if segmentBits > maxSegmentBits || fingerprintBits > min(width, maxFingerprintBits) {
		return nil, false
	}
	t := &staticTable{
		cells:           cells,
		segmentLen:      1 << segmentBits,
		multiplier:      multiplier,
		fingerprintBits: fingerprintBits,
		valueBits:       width - fingerprintBits,
		keys:            keys,
	}
	widthSuits := t.valueBits == 0 && width > 0
	if h.variant == "static-map" {
		widthSuits = within(t.valueBits, 1, 64)
	}
	cellsSuit := within(cells, 4*t.segmentLen, maxCells) && cells%t.segmentLen == 0 && keys <= cells
	targetSuits := (h.target != nil) == (fingerprintBits > 0)
	return t, widthSuits && cellsSuit && targetSuits && multiplier%2 == 1 && h.lengths[0] == packedBytes(cells, width)
}

func (t *staticTable) attach(arrays [][]byte) error {
	t.array = arrays[0]
	return nil
}

func (t *staticTable) contains(digest uint64) bool {
	hash := digest * t.multiplier
	fingerprint := (hash * multipliers[1]) >> (64 - t.fingerprintBits)
	return t.keys > 0 && t.xorOfCells(hash, 0, t.fingerprintBits) == fingerprint
}

func (t *staticTable) measure() (keys, fpRate float64) {
	if t.keys == 0 {
		return 0, 0
	}
	return float64(t.keys), math.Ldexp(1, -int(t.fingerprintBits))
}

func (t *staticTable) get(digest uint64) (value uint64, found bool) {
	if !t.contains(digest) {
		return 0, false
	}
	return t.xorOfCells(digest*t.multiplier, t.fingerprintBits, t.valueBits), true
}

// xorOfCells reads count bits of each cell, after skipping some.
func (t *staticTable) xorOfCells(hash, skip, count uint64) uint64 {
	width := t.fingerprintBits + t.valueBits
	first := scale(hash, t.cells-3*t.segmentLen)
	offsets := xorHalves(hash) * multipliers[2]
	total := readPacked(t.array, first*width+skip, count)
	for i := uint64(1); i <= 3; i++ {
		offset := (offsets >> (64 - maxSegmentBits*i)) & (t.segmentLen - 1)
		cell := (first + i*t.segmentLen) ^ offset
		total ^= readPacked(t.array, cell*width+skip, count)
	}
	return total
}
