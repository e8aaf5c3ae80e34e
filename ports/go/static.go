package maybeset

const maxSegmentBits = 18

// A staticTable is a static filter or map: the XOR of a key's four cells is
// its fingerprint, and then its value.
type staticTable struct {
	cells, segmentLen, multiplier uint64
	fingerprintBits, valueBits    uint64
	hasKeys                       bool
	array                         []byte
}

func readStatic(h *header) (*staticTable, bool) {
	p := h.parameters
	if len(p) != 6 || len(h.lengths) != 1 {
		return nil, false
	}
	width, cells, segmentBits, multiplier, fingerprintBits, keys := p[0], p[1], p[2], p[3], p[4], p[5]
	if segmentBits > maxSegmentBits || fingerprintBits > least(width, maxFingerprintBits) {
		return nil, false
	}
	t := &staticTable{
		cells:           cells,
		segmentLen:      1 << segmentBits,
		multiplier:      multiplier,
		fingerprintBits: fingerprintBits,
		valueBits:       width - fingerprintBits,
		hasKeys:         keys > 0,
	}
	widthSuits := t.valueBits == 0 && width > 0
	if h.variant == "static-map" {
		widthSuits = within(t.valueBits, 1, 64)
	}
	return t, widthSuits && within(cells, 4*t.segmentLen, maxCells) && cells%t.segmentLen == 0 &&
		multiplier%2 == 1 && keys <= cells && (h.target != nil) == (fingerprintBits > 0) &&
		h.lengths[0] == packedBytes(cells, width)
}

func (t *staticTable) attach(arrays [][]byte) error {
	t.array = arrays[0]
	return nil
}

func (t *staticTable) contains(digest uint64) bool {
	hash := digest * t.multiplier
	return t.hasKeys && t.xorOfCells(hash, 0, t.fingerprintBits) == hash*multipliers[1]>>(64-t.fingerprintBits)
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
	first, offsets := scale(hash, t.cells-3*t.segmentLen), (hash^hash>>32)*multipliers[2]
	total := readPacked(t.array, first*width+skip, count)
	for i := uint64(1); i <= 3; i++ {
		cell := (first + i*t.segmentLen) ^ (offsets >> (64 - maxSegmentBits*i) & (t.segmentLen - 1))
		total ^= readPacked(t.array, cell*width+skip, count)
	}
	return total
}
