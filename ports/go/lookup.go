package maybeset

import (
	"errors"

	"maybeset/internal/digest"
)

var errZeroLookup = errorf(ErrUnsupported, "the zero Filter cannot answer a lookup; create, load or unmarshal it first")

// Has reports whether key may be present.
//
// It is false for a key that the filter's key label cannot convert, since no
// such key can have been inserted. It is true for text under a label that this
// release cannot apply, since nothing rules that out. [Filter.Contains] returns
// an error for both.
//
// Has panics on the zero Filter.
func (f *Filter) Has(key Key) bool {
	// Beyond the cache a lookup waits for memory, and the fewer instructions it
	// has, the more lookups wait at once. So the usual one makes almost no call.
	if f.spelling != plainText || f.hasher.number != xxh3Hasher || !f.isOneLine() {
		return f.hasAny(key)
	}
	var hash uint64
	switch key.form {
	case &intForm, &uintForm:
		hash = digest.XXH3Word(key.number, f.hasher.seed)
	case &textForm, &bytesForm:
		hash = digest.XXH3(key.text, f.hasher.seed)
	default:
		return f.hasAny(key)
	}
	l := &f.layers[0]
	line := l.line(scale(hash, l.choices))
	pattern := linePattern(hash, 0)
	return halfLineHas(line[:32], pattern) && halfLineHas(line[32:], pattern>>24)
}

// hasAny is Has for any key and any filter.
func (f *Filter) hasAny(key Key) bool {
	if f.isZero() {
		panic(errZeroLookup)
	}
	digest, err := f.digest(key)
	if err != nil {
		return !errors.Is(err, ErrInvalidKey)
	}
	return f.containsDigest(digest)
}

// HasString is Has(String(key)).
func (f *Filter) HasString(key string) bool {
	return f.Has(String(key))
}

// Contains is [Filter.Has] for a caller that wants to know of a bad key.
//
// It fails for a key that is invalid or that the filter's key label cannot
// convert, and on the zero Filter. Text, bytes and numbers never fail in a
// filter that has no label, or is labelled as text.
func (f *Filter) Contains(key Key) (found bool, err error) {
	if f.isZero() {
		return false, errZeroLookup
	}
	digest, err := f.digest(key)
	if err != nil {
		return false, err
	}
	return f.containsDigest(digest), nil
}

// ContainsString is Contains(String(key)).
func (f *Filter) ContainsString(key string) (bool, error) {
	return f.Contains(String(key))
}

// isOneLine reports whether all of a key's bits are in one cache line.
func (f *Filter) isOneLine() bool {
	return len(f.layers) == 1 && f.layers[0].isOneLine
}

func (f *Filter) containsDigest(digest uint64) bool {
	if f.isOneLine() {
		l := &f.layers[0]
		line := l.line(scale(digest, l.choices))
		pattern := linePattern(digest, 0)
		return halfLineHas(line[:32], pattern) && halfLineHas(line[32:], pattern>>24)
	}
	// The newest layer holds the most keys.
	for i := len(f.layers) - 1; i >= 0; i-- {
		if f.layers[i].contains(digest) {
			return true
		}
	}
	return f.table != nil && f.table.contains(digest)
}

// Get returns the value of key in a static map. A key that is not in the map
// is found at the map's false positive rate, with an arbitrary value.
func (f *Filter) Get(key Key) (value uint64, found bool, err error) {
	static, ok := f.table.(*staticTable)
	if !ok || static.valueBits == 0 {
		return 0, false, errorf(ErrUnsupported, "only a static map has values")
	}
	digest, err := f.digest(key)
	if err != nil {
		return 0, false, err
	}
	value, found = static.get(digest)
	return value, found, nil
}
