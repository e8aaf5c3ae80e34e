package maybeset

import (
	"encoding/binary"
	"math"
	"unicode/utf8"
)

const (
	maxArrays     = 64
	maxParameters = 320
	maxLabelLen   = 48
)

// A header has the fields of version 2, which can say all that version 1 can.
type header struct {
	variant    string
	hasher     hasher
	target     *target
	label      string
	lengths    []uint64
	parameters []uint64
}

// A target is what a filter or a layer was sized for.
type target struct {
	capacity uint64
	fpRate   float64
}

// version is the lowest that can hold the filter.
func (h *header) version() uint32 {
	switch h.variant {
	case "classic", "partitioned", "blocked", "counting", "scalable":
		if h.label == "" && h.hasher.number != quickHasher {
			return 1
		}
	}
	return 2
}

func isValidLabel(label string) bool {
	return within(uint64(len(label)), 1, maxLabelLen) && utf8.ValidString(label)
}

func parseHeader(version uint32, fields []byte) (h header, ok bool) {
	r := fieldReader{rest: fields}
	h.variant = r.text()
	switch h.hasher.number = r.atMost(quickHasher); h.hasher.number {
	case xxh3Hasher:
		h.hasher.seed = r.varint()
	case sipHasher:
		copy(h.hasher.secret[:], r.take(16))
	}
	if r.isSet() {
		h.target = &target{r.varint(), math.Float64frombits(r.fixed(8))}
	}
	if version == 1 {
		h.parseVersion1(&r)
	} else {
		if r.isSet() {
			h.label = r.text()
			r.require(isValidLabel(h.label))
		}
		h.lengths = r.list(maxArrays)
		h.parameters = r.list(maxParameters)
	}
	return h, !r.failed && len(r.rest) == 0
}

func (h *header) parseVersion1(r *fieldReader) {
	counterBits := r.fixed(1)
	h.parameters = []uint64{counterBits}
	for layers := r.atMost(maxArrays); layers > 0; layers-- {
		bits, hashes := r.varint(), r.atMost(math.MaxUint32)
		h.parameters = append(h.parameters, bits, hashes)
		h.lengths = append(h.lengths, paddedBytes(bits, counterBits))
	}
	if r.isSet() {
		factor, tightening := r.atMost(math.MaxUint32), r.fixed(8)
		var maxMemory []uint64
		if r.isSet() {
			maxMemory = []uint64{r.varint()}
		}
		h.parameters = append(append(h.parameters, factor, tightening, r.varint()), maxMemory...)
	}
}

func (h *header) encode() []byte {
	var w fieldWriter
	w.text(h.variant)
	w.varints(h.hasher.number)
	switch h.hasher.number {
	case xxh3Hasher:
		w.varints(h.hasher.seed)
	case sipHasher:
		w = append(w, h.hasher.secret[:]...)
	}
	if w.isSet(h.target != nil) {
		w.varints(h.target.capacity)
		w.word(math.Float64bits(h.target.fpRate))
	}
	if h.version() == 1 {
		h.encodeVersion1(&w)
		return w
	}
	if w.isSet(h.label != "") {
		w.text(h.label)
	}
	w.list(h.lengths)
	w.list(h.parameters)
	return w
}

func (h *header) encodeVersion1(w *fieldWriter) {
	layers := len(h.lengths)
	w.varints(h.parameters[0], uint64(layers))
	w.varints(h.parameters[1 : 1+2*layers]...)
	if growth := h.parameters[1+2*layers:]; w.isSet(len(growth) > 0) {
		factor, tightening, room, maxMemory := growth[0], growth[1], growth[2], growth[3:]
		w.varints(factor)
		w.word(tightening)
		w.isSet(len(maxMemory) > 0)
		w.varints(maxMemory...)
		w.varints(room)
	}
}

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
	isShortest := size == 1 || size > 1 && r.rest[size-1] != 0
	if !r.require(isShortest && value <= limit) {
		return 0
	}
	r.rest = r.rest[size:]
	return value
}

func (r *fieldReader) isSet() bool {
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

// isSet writes whether an optional value follows, and returns that.
func (w *fieldWriter) isSet(follows bool) bool {
	if follows {
		w.varints(1)
	} else {
		w.varints(0)
	}
	return follows
}

func (w *fieldWriter) text(text string) {
	w.varints(uint64(len(text)))
	*w = append(*w, text...)
}

func (w *fieldWriter) list(values []uint64) {
	w.varints(uint64(len(values)))
	w.varints(values...)
}
