package maybeset

import (
	"encoding/binary"
	"math"
	"net/netip"
	"sync"

	"maybeset/internal/digest"
)

const (
	nullEncoding = "\xffnone"
	canonicalNaN = 0x7ff8000000000000
	// This also stops a tuple that holds itself.
	maxTupleDepth = 32
)

// buffers hold the encodings of tuples and of converted text.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

func (f *Filter) digest(key Key) (uint64, error) {
	// The usual keys, under the usual label and hasher, take the fewest calls.
	if f.spelling == plainText && f.hasher.number == xxh3Hasher {
		switch key.kind() {
		case textKey, bytesKey:
			return digest.XXH3(key.text, f.hasher.seed), nil
		case intKey, uintKey:
			return digest.XXH3Word(key.number, f.hasher.seed), nil
		}
	}
	switch key.kind() {
	case intKey, uintKey, floatKey:
		word, err := f.spelling.word(key)
		return f.hasher.ofWord(word), err
	case textKey, bytesKey:
		if f.spelling.keepsAsItIs(key.kind()) {
			return f.hasher.ofBytes(key.text), nil
		}
	}
	return f.digestInBuffer(key)
}

func (f *Filter) digestInBuffer(key Key) (uint64, error) {
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	encoded, err := f.spelling.appendKey((*buffer)[:0], key, 0)
	if err != nil {
		return 0, err
	}
	*buffer = encoded
	return f.hasher.ofBytes(asString(encoded)), nil
}

func (s spelling) appendKey(to []byte, key Key, depth int) ([]byte, error) {
	switch key.kind() {
	case nullKey:
		if depth == 0 {
			return nil, errorf(ErrInvalidKey, "the zero Key can only be a part of a tuple")
		}
		return append(to, nullEncoding...), nil
	case textKey, bytesKey:
		if s.keepsAsItIs(key.kind()) {
			return append(to, key.text...), nil
		}
		return s.appendConverted(to, key.text)
	case timeKey:
		return s.appendInstant(to, instantOf(key.form.instant))
	case addrKey:
		return appendAddress(to, key.form.address)
	case uuidKey:
		return append(to, key.form.uuid[:]...), nil
	case tupleKey:
		return s.appendTuple(to, key.form.parts, depth)
	}
	word, err := s.word(key)
	return binary.LittleEndian.AppendUint64(to, word), err
}

func appendAddress(to []byte, address netip.Addr) ([]byte, error) {
	if !address.IsValid() {
		return nil, errorf(ErrInvalidKey, "the zero netip.Addr is no address")
	}
	octets := address.As16()
	if address.Is4() || address.Is4In6() {
		return append(to, octets[12:]...), nil
	}
	return append(to, octets[:]...), nil
}

func (s spelling) appendTuple(to []byte, parts []Key, depth int) ([]byte, error) {
	if depth == maxTupleDepth {
		return nil, errorf(ErrInvalidKey, "its tuples are nested more than %d deep", maxTupleDepth)
	}
	for _, part := range parts {
		// The part's length comes first, and is filled in once it is known.
		lengthAt := len(to)
		to = binary.LittleEndian.AppendUint64(to, 0)
		partAt := len(to)
		var err error
		if to, err = s.appendKey(to, part, depth+1); err != nil {
			return nil, err
		}
		binary.LittleEndian.PutUint64(to[lengthAt:], uint64(len(to)-partAt))
	}
	return to, nil
}

// word is the encoding of a number.
func (s spelling) word(key Key) (uint64, error) {
	var value float64
	switch {
	case key.kind() == floatKey:
		value = math.Float64frombits(key.number)
	case s != singleFloat && s != doubleFloat:
		return key.number, nil
	case key.kind() == intKey:
		value = float64(int64(key.number))
	default:
		value = float64(key.number)
	}
	switch s {
	case singleFloat:
		value = float64(float32(value))
	case integer32, integer64:
		if value != math.Trunc(value) || math.Abs(value) >= 1<<53 {
			return 0, errorf(ErrInvalidKey, "the filter's keys are integers, and the float is not exactly one")
		}
		return uint64(int64(value)), nil
	}
	return floatWord(value), nil
}

func floatWord(value float64) uint64 {
	switch {
	case math.IsNaN(value):
		return canonicalNaN
	case value == 0:
		return 0
	}
	return math.Float64bits(value)
}
