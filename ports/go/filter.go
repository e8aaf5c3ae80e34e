package maybeset

import (
	"bytes"
	"fmt"
	"strings"
)

// A Filter is a set of keys that may have false positives. The zero Filter is
// not an empty set: it is only a place to unmarshal into.
//
// Like a map, a Filter may be read by any number of goroutines at once, but not
// while one changes it. A lookup allocates nothing.
//
// Assigning a Filter shares its memory, so use only one of the two afterwards.
// [Filter.Clone] makes a copy.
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
	// Each is nil in other variants.
	growth *growth
	window *window
}

// A table answers for a variant that is not made of Bloom layers.
type table interface {
	// attach takes arrays whose lengths are already checked.
	attach(arrays [][]byte) error
	contains(digest uint64) bool
	measure() (keys, fpRate float64)
}

func (f *Filter) isZero() bool {
	return f.variant == ""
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

// SetKeyLabel records how the filter's keys were spelled, or removes the label
// if it is empty. See [Options] for the labels.
//
// It converts no key that is already in the filter, so the label must be true
// of those: under "text,fold-case", an "Apple" from before is no longer found.
func (f *Filter) SetKeyLabel(label string) error {
	if f.isZero() {
		return f.unsupported("take a key label")
	}
	if err := checkLabel(label); err != nil {
		return err
	}
	f.setLabel(label)
	return nil
}

func (f *Filter) setLabel(label string) {
	f.label = label
	f.spelling = spellingOf(label)
}

// Target returns the capacity and the false positive rate that the filter was
// made for. Both are 0 if it was made from a shape.
func (f *Filter) Target() (capacity uint64, fpRate float64) {
	if f.target == nil {
		return 0, 0
	}
	return f.target.capacity, f.target.fpRate
}

// Clone returns a copy that shares no memory with f, nor with the bytes that f
// was opened from.
func (f *Filter) Clone() *Filter {
	if f.isZero() {
		return new(Filter)
	}
	clone, err := fromHeader(f.currentHeader())
	if err == nil {
		err = clone.attachArrays(copyArrays(f.arrays))
	}
	if err != nil {
		// f passed these same checks, so its memory was changed from outside.
		panic(err)
	}
	return clone
}

// Equal reports whether f and other would be stored as the same bytes.
func (f *Filter) Equal(other *Filter) bool {
	if f == nil || other == nil {
		return f == other
	}
	ours := f.currentHeader()
	theirs := other.currentHeader()
	if !bytes.Equal(ours.encode(), theirs.encode()) {
		return false
	}
	for i, array := range f.arrays {
		if !bytes.Equal(array, other.arrays[i]) {
			return false
		}
	}
	return true
}

// String describes the filter in one line, without its keys or its secret.
func (f Filter) String() string {
	if f.isZero() {
		return "maybeset.Filter{}"
	}
	facts := []string{f.variant}
	if f.target != nil {
		facts = append(facts, fmt.Sprintf("%d keys at %g", f.target.capacity, f.target.fpRate))
	}
	facts = append(facts, fmt.Sprintf("%d bytes", f.memoryBytes()))
	if f.label != "" {
		facts = append(facts, fmt.Sprintf("label %q", f.label))
	}
	if f.isKeyed() {
		facts = append(facts, "keyed")
	}
	return "maybeset.Filter{" + strings.Join(facts, ", ") + "}"
}

// Format implements [fmt.Formatter]. Every verb prints [Filter.String], so that
// %#v and %x do not show the secret either.
func (f Filter) Format(state fmt.State, verb rune) {
	if verb == 'q' {
		fmt.Fprintf(state, "%q", f.String())
		return
	}
	fmt.Fprint(state, f.String())
}

func (f *Filter) isKeyed() bool {
	return f.hasher.number == sipHasher
}

func (f *Filter) memoryBytes() uint64 {
	var total uint64
	for _, array := range f.arrays {
		total += uint64(len(array))
	}
	return total
}

func copyArrays(arrays [][]byte) [][]byte {
	copies := make([][]byte, len(arrays))
	for i, array := range arrays {
		copies[i] = append([]byte(nil), array...)
	}
	return copies
}
