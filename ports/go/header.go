package maybeset

import (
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
	h.hasher.number = r.atMost(quickHasher)
	switch h.hasher.number {
	case xxh3Hasher:
		h.hasher.seed = r.varint()
	case sipHasher:
		copy(h.hasher.secret[:], r.take(16))
	}
	if r.flag() {
		h.target = &target{capacity: r.varint(), fpRate: math.Float64frombits(r.fixed(8))}
	}
	if version == 1 {
		h.parseVersion1(&r)
	} else {
		if r.flag() {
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
		bits := r.varint()
		hashes := r.atMost(math.MaxUint32)
		h.parameters = append(h.parameters, bits, hashes)
		h.lengths = append(h.lengths, paddedBytes(bits, counterBits))
	}
	if r.flag() {
		factor := r.atMost(math.MaxUint32)
		tightening := r.fixed(8)
		var maxMemory []uint64
		if r.flag() {
			maxMemory = []uint64{r.varint()}
		}
		room := r.varint()
		h.parameters = append(h.parameters, factor, tightening, room)
		h.parameters = append(h.parameters, maxMemory...)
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
	w.flag(h.target != nil)
	if h.target != nil {
		w.varints(h.target.capacity)
		w.word(math.Float64bits(h.target.fpRate))
	}
	if h.version() == 1 {
		h.encodeVersion1(&w)
		return w
	}
	w.flag(h.label != "")
	if h.label != "" {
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
	growth := h.parameters[1+2*layers:]
	w.flag(len(growth) > 0)
	if len(growth) == 0 {
		return
	}
	factor := growth[0]
	tightening := growth[1]
	room := growth[2]
	maxMemory := growth[3:]
	w.varints(factor)
	w.word(tightening)
	w.flag(len(maxMemory) > 0)
	w.varints(maxMemory...)
	w.varints(room)
}
