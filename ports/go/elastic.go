package maybeset

import (
	"encoding/binary"
	"math/bits"
)

const (
	elasticSegments = 8
	bucketBytes     = 64
)

// An elasticTable has a slot for each key: a fingerprint of any length, then a
// 1, then zeros.
type elasticTable struct {
	width uint64
	// One array of each for a segment.
	buckets, overflows [][]byte
}

func readElastic(h *header) (*elasticTable, bool) {
	const perSegment = 3
	p := h.parameters
	if len(h.lengths) != 2*elasticSegments || len(p) < 1+perSegment*elasticSegments || len(p) > 2+perSegment*elasticSegments {
		return nil, false
	}
	width := p[0]
	if width != 16 && width != 21 && width != 32 && width != 64 {
		return nil, false
	}
	for segment, length := range h.lengths[:elasticSegments] {
		slots, doublings, buckets := p[1+perSegment*segment], p[2+perSegment*segment], length/bucketBytes
		if buckets == 0 || length%bucketBytes != 0 || doublings > uint64(bits.TrailingZeros64(buckets)) ||
			slots != length/8*(64/width) || h.lengths[elasticSegments+segment]%8 != 0 {
			return nil, false
		}
	}
	return &elasticTable{width: width}, true
}

func (t *elasticTable) attach(arrays [][]byte) error {
	t.buckets, t.overflows = arrays[:elasticSegments], arrays[elasticSegments:]
	return nil
}

func (t *elasticTable) contains(digest uint64) bool {
	hash := (digest ^ digest>>32) * multipliers[1]
	segment, place := hash>>61, hash<<3
	number, fraction := bits.Mul64(place, uint64(len(t.buckets[segment]))/bucketBytes)
	bucket, own := t.buckets[segment][number*bucketBytes:][:bucketBytes], fraction>>(64-t.width)|1

	var slot uint64
	for at := 0; at < bucketBytes; at += 8 {
		word := binary.LittleEndian.Uint64(bucket[at:])
		for shift := uint64(0); shift+t.width <= 64; shift += t.width {
			slot = word >> shift & (1<<t.width - 1)
			if (slot^own)>>1 < slot&-slot {
				return true
			}
		}
	}
	// Only a bucket whose last slot is in use can have overflowed.
	return slot != 0 && elasticOverflowHas(t.overflows[segment], place|1)
}

func elasticOverflowHas(overflow []byte, wanted uint64) bool {
	entries := uint64(len(overflow)) / 8
	home := pick(wanted, 2, entries)
	for step := uint64(0); step < entries; step++ {
		if entry := binary.LittleEndian.Uint64(overflow[(home+step)%entries*8:]); entry == 0 || entry == wanted {
			return entry != 0
		}
	}
	return false
}
