package maybeset

import "math"

// NewBlocked makes the fastest filter for a known number of keys: up to
// capacity keys, its false positive rate is at most fpRate. It has the shape
// that Rust gives, so the two merge.
func NewBlocked(capacity uint64, fpRate float64) (*Filter, error) {
	return newFixed("blocked", target{capacity, fpRate}, 1)
}

// NewCounting makes a filter that can remove keys. It takes about four times
// the memory of a blocked one.
func NewCounting(capacity uint64, fpRate float64) (*Filter, error) {
	return newFixed("counting", target{capacity, fpRate}, 4)
}

// NewScalable makes a filter that starts with room for capacity keys, and grows
// to keep its false positive rate at most fpRate.
func NewScalable(capacity uint64, fpRate float64) (*Filter, error) {
	g := newGrowth(target{capacity, fpRate})
	first, err := g.firstShape()
	if err != nil {
		return nil, err
	}
	return newEmpty(header{variant: "scalable", target: &target{capacity, fpRate}}, first, g)
}

func newFixed(variant string, t target, counterBits uint64) (*Filter, error) {
	s, err := smallestShape(fixedLayouts[variant], counterBits, t)
	if err != nil {
		return nil, err
	}
	return newEmpty(header{variant: variant, target: &t}, s, nil)
}

func newEmpty(h header, first shape, g *growth) (*Filter, error) {
	f := &Filter{header: h, spelling: spellingOf(h.label), takesInserts: true, growth: g}
	if err := f.addLayer(first); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *Filter) addLayer(s shape) error {
	// Past this, make would panic before it asked the system.
	if s.bytes() > least(math.MaxInt, 1<<47) {
		return explain(ErrInvalidParameter, "%d bytes are more than can be addressed", s.bytes())
	}
	array := make([]byte, s.bytes())
	f.arrays = append(f.arrays, array)
	f.layers = append(f.layers, newLayer(s, array))
	return nil
}

// EmptyCopy returns a filter with the same variant, shape, hasher and key label,
// and no keys. That of a scalable filter starts again from the first layer.
func (f *Filter) EmptyCopy() (*Filter, error) {
	if !f.takesInserts {
		return nil, f.cannot("make an empty copy")
	}
	return newEmpty(f.header, f.layers[0].shape, f.growth.restarted())
}

// Insert adds key, and reports whether it was new. A false positive is not new.
func (f *Filter) Insert(key Key) (bool, error) {
	if !f.takesInserts {
		return false, f.cannot("insert")
	}
	digest, err := f.digest(key)
	if err != nil {
		return false, err
	}
	f.ownArrays()
	if f.growth != nil {
		return f.insertGrowing(digest), nil
	}
	return f.layers[0].insert(digest), nil
}

// InsertString is Insert(String(key)).
func (f *Filter) InsertString(key string) (bool, error) {
	return f.Insert(String(key))
}

// Remove takes one copy of key from a counting filter, and reports whether it
// was present. Remove only keys that were inserted: removing a false positive
// can lose other keys.
func (f *Filter) Remove(key Key) (bool, error) {
	if f.variant != "counting" {
		return false, f.cannot("remove")
	}
	digest, err := f.digest(key)
	if err != nil {
		return false, err
	}
	f.ownArrays()
	return f.layers[0].remove(digest), nil
}

// Union adds the keys of other, which needs the same variant, shape and hasher.
// Two key labels must be equal, and a filter without one takes the other's.
func (f *Filter) Union(other *Filter) error {
	if !f.takesInserts || f.growth != nil {
		return f.cannot("merge")
	}
	if f.variant != other.variant {
		return explain(ErrIncompatible, "one is %q and the other %q", f.variant, other.variant)
	}
	switch ours, theirs := f.layers[0].shape, other.layers[0].shape; {
	case ours.bits != theirs.bits:
		return explain(ErrIncompatible, "they have %d and %d bits", ours.bits, theirs.bits)
	case ours.hashes != theirs.hashes:
		return explain(ErrIncompatible, "they have %d and %d hashes", ours.hashes, theirs.hashes)
	case ours.counterBits != theirs.counterBits:
		return explain(ErrIncompatible, "their counters have %d and %d bits", ours.counterBits, theirs.counterBits)
	case f.hasher != other.hasher:
		return explain(ErrIncompatible, "their hashers, seeds or secrets differ")
	case f.label != "" && other.label != "" && f.label != other.label:
		return explain(ErrIncompatible, "their key labels are %q and %q", f.label, other.label)
	}
	if f.label == "" {
		f.label, f.spelling = other.label, other.spelling
	}
	f.ownArrays()
	f.layers[0].union(&other.layers[0])
	return nil
}

// ownArrays is for a filter of layers.
func (f *Filter) ownArrays() {
	if !f.borrowed {
		return
	}
	for i, array := range f.arrays {
		f.arrays[i] = append([]byte(nil), array...)
		f.layers[i].array = f.arrays[i]
	}
	f.borrowed = false
}

// currentHeader has the parameters of the present layers, if they can have changed.
func (f *Filter) currentHeader() header {
	h := f.header
	if !f.takesInserts {
		return h
	}
	h.lengths, h.parameters = nil, []uint64{f.layers[0].counterBits}
	for _, l := range f.layers {
		h.lengths = append(h.lengths, l.bytes())
		h.parameters = append(h.parameters, l.bits, l.hashes)
	}
	if g := f.growth; g != nil {
		h.parameters = append(h.parameters, g.factor, math.Float64bits(g.tightening), g.room)
		h.parameters = append(h.parameters, g.maxMemory...)
	}
	return h
}
