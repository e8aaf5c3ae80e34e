package maybeset

import (
	"encoding/binary"
	"math/bits"
)

const (
	cuckooSlots = 4
	// An entry of the overflow is a digest and a count.
	cuckooEntryBytes = 16
)

type cuckooTable struct {
	width, buckets  uint64
	cells, overflow []byte
	hasStuck        bool
}

func readCuckoo(h *header) (*cuckooTable, bool) {
	if len(h.parameters) < 4 || len(h.parameters) > 5 || len(h.lengths) != 2 {
		return nil, false
	}
	width, cells, filled, stuck := h.parameters[0], h.parameters[1], h.parameters[2], h.parameters[3]
	overflow := h.lengths[1]
	ok := within(width, 7, maxFingerprintBits) &&
		within(cells, 1, maxCells) && cells%cuckooSlots == 0 && filled <= cells && stuck <= 1 &&
		h.lengths[0] == packedBytes(cells, width) &&
		(overflow == 0 || bits.OnesCount64(overflow) == 1 && overflow >= 8*cuckooEntryBytes)
	return &cuckooTable{width: width, buckets: cells / cuckooSlots, hasStuck: stuck == 1}, ok
}

func (t *cuckooTable) attach(arrays [][]byte) error {
	t.cells, t.overflow = arrays[0], arrays[1]
	var used uint64
	for at := uint64(0); at < t.entries(); at++ {
		_, count := t.entry(at)
		used += least(count, 1)
	}
	if used > t.entries()/4*3 {
		return inconsistent("the overflow is too full")
	}
	return nil
}

func (t *cuckooTable) contains(digest uint64) bool {
	stuck := uint64(1)<<t.width - 1
	fingerprint := 1 + pick(digest, 1, stuck-1)
	mixed := fingerprint * multipliers[2]
	first := pick(digest, 0, t.buckets)
	second := pick(mixed^mixed>>32, 3, t.buckets) - first
	second = least(second, second+t.buckets)
	for slot := uint64(0); slot < cuckooSlots; slot++ {
		if t.cell(first, slot) == fingerprint || t.cell(second, slot) == fingerprint {
			return true
		}
	}
	return t.hasStuck && (t.cell(first, 0) == stuck || t.cell(second, 0) == stuck) || t.overflowHas(digest)
}

func (t *cuckooTable) cell(bucket, slot uint64) uint64 {
	return readPacked(t.cells, (bucket*cuckooSlots+slot)*t.width, t.width)
}

func (t *cuckooTable) overflowHas(digest uint64) bool {
	entries := t.entries()
	home := pick(digest, 4, entries)
	for step := uint64(0); step < entries; step++ {
		if other, count := t.entry((home + step) & (entries - 1)); count == 0 || other == digest {
			return count != 0
		}
	}
	return false
}

func (t *cuckooTable) entries() uint64 {
	return uint64(len(t.overflow)) / cuckooEntryBytes
}

func (t *cuckooTable) entry(at uint64) (digest, count uint64) {
	entry := t.overflow[at*cuckooEntryBytes:]
	return binary.LittleEndian.Uint64(entry), binary.LittleEndian.Uint64(entry[8:])
}
