// Package maybeset reads, fills and writes the filters of the maybeset library.
// The stored bytes are the same in Rust, Python, JavaScript, Java and Go.
//
// A filter never denies a key that was inserted, and claims other keys at about
// the rate that it was made for.
//
// Every variant answers lookups, a timed one as of its last save. Classic,
// partitioned, blocked, register, counting and scalable filters also take
// inserts, and all of those but scalable merge.
package maybeset

// A Filter is a set of keys that may have false positives. Get one from
// FromBytes, NewBlocked, NewCounting or NewScalable, or unmarshal into the zero
// value.
//
// Like a map, it may be read by any number of goroutines at once, but not while
// one changes it. A lookup allocates nothing.
type Filter struct {
	header
	spelling spelling
	arrays   [][]byte
	// The arrays are the caller's, and must be copied before a change.
	borrowed bool

	// A filter has either layers or a table.
	layers []layer
	table  table

	takesInserts bool
	growth       *growth
}

// A table answers for a variant that is not made of Bloom layers.
type table interface {
	// attach takes arrays whose lengths are already checked.
	attach(arrays [][]byte) error
	contains(digest uint64) bool
}

// Variant returns the stored name of the variant, such as "blocked".
func (f *Filter) Variant() string {
	return f.variant
}

// KeyLabel returns the label that says how text becomes a key, such as "int64"
// or "text,fold-case". It is empty if there is none.
func (f *Filter) KeyLabel() string {
	return f.label
}

// Target returns the capacity and the false positive rate that the filter was
// made for. Both are 0 if it was made from a shape.
func (f *Filter) Target() (capacity uint64, fpRate float64) {
	if f.target == nil {
		return 0, 0
	}
	return f.target.capacity, f.target.fpRate
}

// Contains reports whether key may be present.
//
// It fails only if the filter has a key label that cannot convert the key. A
// filter without a label, or labelled as text, never fails.
func (f *Filter) Contains(key Key) (found bool, err error) {
	// The usual keys and the usual filter are served by the fewest calls.
	var digest uint64
	switch kind, isPlain := key.kind(), f.spelling == plainText; {
	case isPlain && (kind == textKey || kind == bytesKey):
		digest = f.hasher.ofBytes(key.text)
	case isPlain && (kind == intKey || kind == uintKey):
		digest = f.hasher.ofWord(key.number)
	default:
		if digest, err = f.digest(key); err != nil {
			return false, err
		}
	}
	if len(f.layers) == 1 && f.layers[0].isOneLine {
		return f.layers[0].lineHas(scale(digest, f.layers[0].choices), linePattern(digest, 0)), nil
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
		return 0, false, explain(ErrUnsupported, "only a static map has values")
	}
	digest, err := f.digest(key)
	if err != nil {
		return 0, false, err
	}
	value, found = static.get(digest)
	return value, found, nil
}
