package maybeset

import (
	"encoding/binary"
	"math"
	"math/bits"
)

const (
	elasticSegments = 8
	bucketBytes     = 64
)

// An elasticTable has a slot for each key: a fingerprint of any length, then a
// 1, then zeros.
type elasticTable struct {
	width     uint64
	doublings [elasticSegments]uint64
	// One array of each for a segment.
	buckets, overflows [][]byte
}

func readElastic(h *header) (*elasticTable, bool) {
	const perSegment = 3
	p := h.parameters
	// The width comes first, and a memory cap may come last.
	const required = 1 + perSegment*elasticSegments
	if len(h.lengths) != 2*elasticSegments || len(p) < required || len(p) > required+1 {
		return nil, false
	}
	width := p[0]
	if width != 16 && width != 21 && width != 32 && width != 64 {
		return nil, false
	}
	t := &elasticTable{width: width}
	for segment, length := range h.lengths[:elasticSegments] {
		slots := p[1+perSegment*segment]
		doublings := p[2+perSegment*segment]
		buckets := length / bucketBytes
		if buckets == 0 || length%bucketBytes != 0 || h.lengths[elasticSegments+segment]%8 != 0 {
			return nil, false
		}
		if doublings > uint64(bits.TrailingZeros64(buckets)) || slots != length/8*t.slotsPerWord() {
			return nil, false
		}
		t.doublings[segment] = doublings
	}
	return t, true
}

func (t *elasticTable) slotsPerWord() uint64 {
	return 64 / t.width
}

func (t *elasticTable) attach(arrays [][]byte) error {
	t.buckets = arrays[:elasticSegments]
	t.overflows = arrays[elasticSegments:]
	return nil
}

func (t *elasticTable) contains(digest uint64) bool {
	hash := xorHalves(digest) * multipliers[1]
	segment := hash >> 61
	place := hash << 3
	number, fraction := bits.Mul64(place, uint64(len(t.buckets[segment]))/bucketBytes)
	bucket := t.buckets[segment][number*bucketBytes:][:bucketBytes]
	own := (fraction >> (64 - t.width)) | 1

	var slot uint64
	for at := 0; at < bucketBytes; at += 8 {
		word := binary.LittleEndian.Uint64(bucket[at:])
		for shift := uint64(0); shift+t.width <= 64; shift += t.width {
			slot = (word >> shift) & lowBits(t.width)
			// The slot matches if it differs from the key's own only from its end mark down.
			if ((slot ^ own) >> 1) < endMark(slot) {
				return true
			}
		}
	}
	// Only a bucket whose last slot is in use can have overflowed.
	return slot != 0 && elasticOverflowHas(t.overflows[segment], place|1)
}

// endMark is the 1 that follows a slot's fingerprint, or 0 for an empty slot.
func endMark(slot uint64) uint64 {
	return slot & -slot
}

func (t *elasticTable) measure() (keys, fpRate float64) {
	var usualRate float64
	for segment, array := range t.buckets {
		var sum float64
		for at := 0; at < len(array); at += bucketBytes {
			used, rate := t.measureBucket(array[at : at+bucketBytes])
			keys += used
			sum += rate
		}
		for at := 0; at < len(t.overflows[segment]); at += 8 {
			if binary.LittleEndian.Uint64(t.overflows[segment][at:]) != 0 {
				keys++
			}
		}
		fpRate += sum / float64(len(array)/bucketBytes) / elasticSegments
		usualMarks := float64(t.slotsPerWord()) * (8 + 3.5*float64(t.doublings[segment]))
		usualRate += usualMarks / t.voidSlot() / elasticSegments
	}
	// A key that seemed present was not stored.
	return keys / (1 - math.Min(fpRate, usualRate)), math.Max(fpRate, keys/(1<<64))
}

func (t *elasticTable) measureBucket(bucket []byte) (used, fpRate float64) {
	var marks float64
	for at := 0; at < bucketBytes; at += 8 {
		word := binary.LittleEndian.Uint64(bucket[at:])
		for shift := uint64(0); shift+t.width <= 64; shift += t.width {
			if slot := (word >> shift) & lowBits(t.width); slot != 0 {
				used++
				marks += float64(endMark(slot))
			}
		}
	}
	return used, math.Min(marks/t.voidSlot(), 1)
}

// voidSlot has no fingerprint left, and so matches every key.
func (t *elasticTable) voidSlot() float64 {
	return float64(uint64(1) << (t.width - 1))
}

func elasticOverflowHas(overflow []byte, wanted uint64) bool {
	entries := uint64(len(overflow)) / 8
	home := pick(wanted, 2, entries)
	for step := uint64(0); step < entries; step++ {
		at := (home + step) % entries
		switch binary.LittleEndian.Uint64(overflow[8*at:]) {
		case 0:
			return false
		case wanted:
			return true
		}
	}
	return false
}
