package maybeset

import (
	"encoding/binary"
	"math"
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
	width := h.parameters[0]
	cells := h.parameters[1]
	filled := h.parameters[2]
	stuck := h.parameters[3]
	overflow := h.lengths[1]

	cellsSuit := within(cells, 1, maxCells) && cells%cuckooSlots == 0 && filled <= cells
	overflowSuits := overflow == 0 || (bits.OnesCount64(overflow) == 1 && overflow >= 8*cuckooEntryBytes)
	ok := within(width, 7, maxFingerprintBits) && cellsSuit && overflowSuits && stuck <= 1 &&
		h.lengths[0] == packedBytes(cells, width)
	return &cuckooTable{width: width, buckets: cells / cuckooSlots, hasStuck: stuck == 1}, ok
}

func (t *cuckooTable) attach(arrays [][]byte) error {
	t.cells = arrays[0]
	t.overflow = arrays[1]
	var used uint64
	for at := uint64(0); at < t.entries(); at++ {
		if _, count := t.entry(at); count != 0 {
			used++
		}
	}
	if used > t.entries()/4*3 {
		return errorf(ErrInconsistent, "the overflow is too full")
	}
	return nil
}

func (t *cuckooTable) contains(digest uint64) bool {
	return t.bucketsHold(digest) || (t.hasStuck && t.meetsStuckBucket(digest)) || t.overflowHas(digest)
}

func (t *cuckooTable) locate(digest uint64) (fingerprint, first, second uint64) {
	fingerprint = 1 + pick(digest, 1, t.fingerprints())
	first = pick(digest, 0, t.buckets)
	return fingerprint, first, t.otherBucket(first, fingerprint)
}

func (t *cuckooTable) bucketsHold(digest uint64) bool {
	fingerprint, first, second := t.locate(digest)
	return t.holds(first, cuckooSlots, fingerprint) || t.holds(second, cuckooSlots, fingerprint)
}

func (t *cuckooTable) meetsStuckBucket(digest uint64) bool {
	_, first, second := t.locate(digest)
	return t.isStuck(first) || t.isStuck(second)
}

// fingerprints leaves out the two values that mean empty and stuck.
func (t *cuckooTable) fingerprints() uint64 {
	return lowBits(t.width) - 1
}

func (t *cuckooTable) otherBucket(bucket, fingerprint uint64) uint64 {
	sum := pick(xorHalves(fingerprint*multipliers[2]), 3, t.buckets)
	if sum < bucket {
		sum += t.buckets
	}
	return sum - bucket
}

// holds looks in that many of a bucket's slots.
func (t *cuckooTable) holds(bucket, slots, fingerprint uint64) bool {
	for slot := uint64(0); slot < slots; slot++ {
		if t.cell(bucket, slot) == fingerprint {
			return true
		}
	}
	return false
}

// A stuck bucket matches every key.
func (t *cuckooTable) isStuck(bucket uint64) bool {
	return t.cell(bucket, 0) == lowBits(t.width)
}

func (t *cuckooTable) measure() (keys, fpRate float64) {
	var stuck, matches float64
	for bucket := uint64(0); bucket < t.buckets; bucket++ {
		if t.isStuck(bucket) {
			stuck++
			continue
		}
		distinct, matching := t.countBucket(bucket)
		keys += distinct
		matches += matching
	}
	for at := uint64(0); at < t.entries(); at++ {
		if digest, count := t.entry(at); count != 0 && !t.bucketsHold(digest) {
			keys++
		}
	}
	buckets := float64(t.buckets)
	sound := 1 - stuck/buckets
	return keys, math.Min(1-sound*sound+sound*matches/buckets/float64(t.fingerprints()), 1)
}

// countBucket counts the fingerprints that are not copies of an earlier one, and
// the buckets from which a lookup would reach them.
func (t *cuckooTable) countBucket(bucket uint64) (distinct, matches float64) {
	for slot := uint64(0); slot < cuckooSlots; slot++ {
		fingerprint := t.cell(bucket, slot)
		if fingerprint == 0 || t.holds(bucket, slot, fingerprint) {
			continue
		}
		other := t.otherBucket(bucket, fingerprint)
		if other < bucket && t.holds(other, cuckooSlots, fingerprint) {
			continue
		}
		distinct++
		matches++
		if other != bucket {
			matches++
		}
	}
	return distinct, matches
}

func (t *cuckooTable) cell(bucket, slot uint64) uint64 {
	return readPacked(t.cells, (bucket*cuckooSlots+slot)*t.width, t.width)
}

func (t *cuckooTable) overflowHas(digest uint64) bool {
	entries := t.entries()
	home := pick(digest, 4, entries)
	for step := uint64(0); step < entries; step++ {
		other, count := t.entry((home + step) & (entries - 1))
		if count == 0 {
			return false
		}
		if other == digest {
			return true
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
