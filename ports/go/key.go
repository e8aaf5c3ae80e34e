package maybeset

import (
	"math"
	"net/netip"
	"time"
)

// A Key is text, bytes, a number, an instant, an address, a UUID or a tuple.
// Making one for a call allocates nothing.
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

// A keyForm has a key's kind, and any value that does not fit in the Key.
type keyForm struct {
	kind    keyKind
	parts   []Key
	instant time.Time
	address netip.Addr
	uuid    [16]byte
}

// These are shared by all keys of their kinds.
var (
	textForm  = keyForm{kind: textKey}
	bytesForm = keyForm{kind: bytesKey}
	intForm   = keyForm{kind: intKey}
	uintForm  = keyForm{kind: uintKey}
	floatForm = keyForm{kind: floatKey}
)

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
	timeKey
	addrKey
	uuidKey
	tupleKey
)

// String makes a key of text.
func String(text string) Key {
	return Key{form: &textForm, text: text}
}

// Bytes makes a key of bytes, which must not change while the Key is in use.
func Bytes(bytes []byte) Key {
	return Key{form: &bytesForm, text: asString(bytes)}
}

// Int makes a key of a signed integer. Its width in other programs is no matter.
func Int(value int64) Key {
	return Key{form: &intForm, number: uint64(value)}
}

// Uint makes a key of an unsigned integer.
func Uint(value uint64) Key {
	return Key{form: &uintForm, number: value}
}

// Float makes a key of a float. Both zeros are one key, and so are all NaNs.
func Float(value float64) Key {
	return Key{form: &floatForm, number: math.Float64bits(value)}
}

// Time makes a key of an instant, whatever its location. It is the key that
// Python gives a datetime: its text in UTC, such as "2026-01-31 09:30:00.25".
// A date is its midnight in UTC. Python's datetime has only microseconds, so
// truncate t if the other side's instants were truncated.
//
// Years run from -262143 to 262142, and any other is an invalid key.
func Time(t time.Time) Key {
	return Key{form: &keyForm{kind: timeKey, instant: t}}
}

// Addr makes a key of an IP address. An IPv4-mapped address is the same key as
// its IPv4 one, and a zone is ignored. The zero Addr is an invalid key.
func Addr(address netip.Addr) Key {
	return Key{form: &keyForm{kind: addrKey, address: address}}
}

// UUID makes a key of a UUID's 16 bytes, in the order of its text. Unlike those
// of [Bytes], no key label reads them as text.
func UUID(id [16]byte) Key {
	return Key{form: &keyForm{kind: uuidKey, uuid: id}}
}

// Tuple makes one key of several parts, as the command does of several fields.
func Tuple(parts ...Key) Key {
	return Key{form: &keyForm{kind: tupleKey, parts: parts}}
}
