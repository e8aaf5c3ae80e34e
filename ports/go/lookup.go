package maybeset

import "errors"

// Has reports whether key may be present.
//
// It is false for a key that the filter's key label cannot convert, since no
// such key can have been inserted. It is true for text under a label that this
// release cannot apply, since nothing rules that out. [Filter.Contains] returns
// an error for both.
//
// Has panics on the zero Filter.
func (f *Filter) Has(key Key) bool {
	found, err := f.Contains(key)
	if err != nil {
		return f.hasDespite(err)
	}
	return found
}

// HasString is Has(String(key)).
func (f *Filter) HasString(key string) bool {
	return f.Has(String(key))
}

// hasDespite is the answer for a key that could not be looked up.
func (f *Filter) hasDespite(err error) bool {
	if f.isZero() {
		panic(err)
	}
	return !errors.Is(err, ErrInvalidKey)
}

// Contains is [Filter.Has] for a caller that wants to know of a bad key.
//
// It fails for a key that is invalid or that the filter's key label cannot
// convert, and on the zero Filter. Text, bytes and numbers never fail in a
// filter that has no label, or is labelled as text.
func (f *Filter) Contains(key Key) (found bool, err error) {
	if f.isZero() {
		return false, f.unsupported("answer a lookup")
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

func (f *Filter) containsDigest(digest uint64) bool {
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
