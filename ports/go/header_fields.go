package maybeset

import (
	"encoding/binary"
	"math"
)

// A fieldReader gives zeros once it has failed, so its user asks only at the end.
type fieldReader struct {
	rest   []byte
	failed bool
}

func (r *fieldReader) require(condition bool) bool {
	r.failed = r.failed || !condition
	return !r.failed
}

func (r *fieldReader) take(count uint64) []byte {
	if !r.require(count <= uint64(len(r.rest))) {
		return nil
	}
	taken := r.rest[:count]
	r.rest = r.rest[count:]
	return taken
}

func (r *fieldReader) fixed(size uint64) uint64 {
	var word [8]byte
	copy(word[:], r.take(size))
	return binary.LittleEndian.Uint64(word[:])
}

func (r *fieldReader) varint() uint64 {
	return r.atMost(math.MaxUint64)
}

func (r *fieldReader) atMost(limit uint64) uint64 {
	value, size := binary.Uvarint(r.rest)
	isShortest := size == 1 || (size > 1 && r.rest[size-1] != 0)
	if !r.require(isShortest && value <= limit) {
		return 0
	}
	r.rest = r.rest[size:]
	return value
}

// flag reads whether an optional value follows.
func (r *fieldReader) flag() bool {
	return r.atMost(1) == 1
}

func (r *fieldReader) text() string {
	return string(r.take(r.varint()))
}

func (r *fieldReader) list(longest uint64) []uint64 {
	values := make([]uint64, r.atMost(longest))
	for i := range values {
		values[i] = r.varint()
	}
	return values
}

type fieldWriter []byte

func (w *fieldWriter) varints(values ...uint64) {
	for _, value := range values {
		*w = binary.AppendUvarint(*w, value)
	}
}

func (w *fieldWriter) word(value uint64) {
	*w = binary.LittleEndian.AppendUint64(*w, value)
}

// flag writes whether an optional value follows.
func (w *fieldWriter) flag(follows bool) {
	if follows {
		w.varints(1)
	} else {
		w.varints(0)
	}
}

func (w *fieldWriter) text(text string) {
	w.varints(uint64(len(text)))
	*w = append(*w, text...)
}

func (w *fieldWriter) list(values []uint64) {
	w.varints(uint64(len(values)))
	w.varints(values...)
}
