package maybeset

import "math"

// Insert adds key, and reports whether it was new. A false positive is not new.
func (f *Filter) Insert(key Key) (bool, error) {
	if !f.takesInserts {
		return false, f.unsupported("insert")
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
		return false, f.unsupported("remove")
	}
	digest, err := f.digest(key)
	if err != nil {
		return false, err
	}
	f.ownArrays()
	return f.layers[0].remove(digest), nil
}

// Union adds the keys of other, which needs the same variant, shape and hasher.
//
// Two key labels must be equal. A filter without one takes the other's, so merge
// those only if their keys were spelled alike: an "Apple" that was inserted with
// no label is not found under "text,fold-case". Give both the label from the
// start, with [Options].
func (f *Filter) Union(other *Filter) error {
	if !f.takesInserts || f.growth != nil {
		return f.unsupported("merge")
	}
	if err := f.checkMerge(other); err != nil {
		return err
	}
	if f.label == "" {
		f.setLabel(other.label)
	}
	f.ownArrays()
	f.layers[0].union(&other.layers[0])
	return nil
}

func (f *Filter) checkMerge(other *Filter) error {
	if f.variant != other.variant {
		return errorf(ErrIncompatible, "one is %q and the other %q", f.variant, other.variant)
	}
	ours := f.layers[0].shape
	theirs := other.layers[0].shape
	switch {
	case ours.bits != theirs.bits:
		return errorf(ErrIncompatible, "they have %d and %d bits", ours.bits, theirs.bits)
	case ours.hashes != theirs.hashes:
		return errorf(ErrIncompatible, "they have %d and %d hashes", ours.hashes, theirs.hashes)
	case ours.counterBits != theirs.counterBits:
		return errorf(ErrIncompatible, "their counters have %d and %d bits", ours.counterBits, theirs.counterBits)
	case f.hasher != other.hasher:
		return errorf(ErrIncompatible, "their hashers, seeds or secrets differ")
	case f.label != "" && other.label != "" && f.label != other.label:
		return errorf(ErrIncompatible, "their key labels are %q and %q", f.label, other.label)
	}
	return nil
}

// Clear removes every key, and leaves f equal to its [Filter.EmptyCopy].
func (f *Filter) Clear() error {
	if !f.takesInserts {
		return f.unsupported("be cleared")
	}
	first := f.layers[0]
	if f.borrowed {
		first.array = make([]byte, len(first.array))
		f.borrowed = false
	}
	for i := range first.array {
		first.array[i] = 0
	}
	f.layers = []layer{first}
	f.arrays = [][]byte{first.array}
	f.growth = f.growth.restarted()
	return nil
}

// ownArrays is for a filter of layers.
func (f *Filter) ownArrays() {
	if !f.borrowed {
		return
	}
	for i, array := range copyArrays(f.arrays) {
		f.arrays[i] = array
		f.layers[i].array = array
	}
	f.borrowed = false
}

// currentHeader has the parameters of the present layers, if they can have changed.
func (f *Filter) currentHeader() header {
	h := f.header
	if !f.takesInserts {
		return h
	}
	h.lengths = nil
	h.parameters = []uint64{f.layers[0].counterBits}
	for _, l := range f.layers {
		h.lengths = append(h.lengths, l.bytes())
		h.parameters = append(h.parameters, l.bits, l.hashes)
	}
	if g := f.growth; g != nil {
		h.parameters = append(h.parameters, g.factor, math.Float64bits(g.tightening), g.room)
		if g.maxMemory != nil {
			h.parameters = append(h.parameters, *g.maxMemory)
		}
	}
	return h
}
