package maybeset

import (
	"encoding/binary"
	"math"
	"sync"
)

// A Key is text, bytes, a number or a tuple. Making one allocates nothing.
//
// The filter goes by a key's encoding: String("a") and Bytes([]byte("a")) are
// one key, as are Int(1) and Uint(1), but Int(1), Float(1) and String("1") are
// three. A filter's key label may convert one into another.
//
// The zero Key is a null, which can only be a part of a tuple.
type Key struct {
	// The compiler keeps a struct of four words in registers, but no larger one.
	form   *keyForm
	number uint64
	text   string
}

type keyForm struct {
	kind  keyKind
	parts []Key
}

var scalarForms = [tupleKey]keyForm{{kind: nullKey}, {kind: textKey}, {kind: bytesKey}, {kind: intKey}, {kind: uintKey}, {kind: floatKey}}

func (k Key) kind() keyKind {
	if k.form == nil {
		return nullKey
	}
	return k.form.kind
}

type keyKind uint8

const (
	nullKey keyKind = iota
	textKey
	bytesKey
	intKey
	uintKey
	floatKey
	tupleKey
)

// String makes a key of text.
func String(text string) Key {
	return Key{form: &scalarForms[textKey], text: text}
}

// Bytes makes a key of bytes, which must not change while the Key is in use.
func Bytes(bytes []byte) Key {
	return Key{form: &scalarForms[bytesKey], text: asString(bytes)}
}

// Int makes a key of a signed integer. Its width in other programs is no matter.
func Int(value int64) Key {
	return Key{form: &scalarForms[intKey], number: uint64(value)}
}

// Uint makes a key of an unsigned integer.
func Uint(value uint64) Key {
	return Key{form: &scalarForms[uintKey], number: value}
}

// Float makes a key of a float. Both zeros are one key, and so are all NaNs.
func Float(value float64) Key {
	return Key{form: &scalarForms[floatKey], number: math.Float64bits(value)}
}

// Tuple makes one key of several parts, as the command does of several fields.
func Tuple(parts ...Key) Key {
	return Key{form: &keyForm{tupleKey, parts}}
}

const (
	nullEncoding = "\xffnone"
	canonicalNaN = 0x7ff8000000000000
	// This also stops a tuple that holds itself.
	deepestTuple = 32
)

// buffers hold the encodings of tuples and of converted text.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

func (f *Filter) digest(key Key) (uint64, error) {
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
			return nil, explain(ErrInvalidKey, "the zero Key can only be a part of a tuple")
		}
		return append(to, nullEncoding...), nil
	case textKey, bytesKey:
		if s.keepsAsItIs(key.kind()) {
			return append(to, key.text...), nil
		}
		return s.appendConverted(to, key.text)
	case tupleKey:
		return s.appendTuple(to, key.form.parts, depth)
	}
	word, err := s.word(key)
	return binary.LittleEndian.AppendUint64(to, word), err
}

func (s spelling) appendTuple(to []byte, parts []Key, depth int) (_ []byte, err error) {
	if depth == deepestTuple {
		return nil, explain(ErrInvalidKey, "its tuples are nested more than %d deep", deepestTuple)
	}
	for i := range parts {
		start := len(to) + 8
		if to, err = s.appendKey(binary.LittleEndian.AppendUint64(to, 0), parts[i], depth+1); err != nil {
			return nil, err
		}
		binary.LittleEndian.PutUint64(to[start-8:], uint64(len(to)-start))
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
			return 0, explain(ErrInvalidKey, "the filter's keys are integers, and the float is not exactly one")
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
