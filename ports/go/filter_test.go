package maybeset

import (
	"bytes"
	"encoding"
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

// What the kit cannot see: memory, goroutines and Go's own types.

var (
	_ encoding.BinaryMarshaler   = (*Filter)(nil)
	_ encoding.BinaryUnmarshaler = (*Filter)(nil)
)

func goldenFilters(t *testing.T) map[string]*Filter {
	filters := map[string]*Filter{}
	for _, path := range must(filepath.Glob("../../crates/maybeset/tests/golden/*/*.maybeset")) {
		filters[path] = must(FromBytes(must(os.ReadFile(path))))
	}
	if len(filters) == 0 {
		t.Fatal("the golden files are missing")
	}
	return filters
}

func TestLookupsAllocateNothing(t *testing.T) {
	long := strings.Repeat("0", 2000) // Every label can convert this.
	for path, f := range goldenFilters(t) {
		for _, label := range labels {
			f.spelling = spellingOf(label)
			allocations := testing.AllocsPerRun(5, func() {
				onStack := [2]byte{'4', '2'}
				must(f.ContainsString("42"))
				must(f.ContainsString(long))
				must(f.Contains(Bytes(onStack[:])))
				must(f.Contains(Int(-1)))
				must(f.Contains(Tuple(Uint(7), Key{}, Tuple(Float(2), String("10")))))
				if f.spelling == foldedText {
					must(f.ContainsString("Straße ΟΔΟΣ"))
				}
				if f.Variant() == "static-map" {
					_, found, err := f.Get(Int(1))
					must(found, err)
				}
			})
			if allocations != 0 {
				t.Fatalf("%s under %s: %v allocations", path, label, allocations)
			}
		}
	}
}

func TestOpeningCopiesNoArray(t *testing.T) {
	data := must(must(NewBlocked(1_000_000, 0.01)).MarshalBinary())
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	must(FromBytes(data))
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > uint64(len(data)/20) {
		t.Errorf("opening %d bytes allocated %d", len(data), allocated)
	}
}

func TestChangesLeaveTheCallersBytesAlone(t *testing.T) {
	source := must(NewCounting(100, 0.01))
	must(source.InsertString("apple"))
	original := must(source.MarshalBinary())
	changes := map[string]func(*Filter){
		"insert": func(f *Filter) { must(f.InsertString("pear")) },
		"remove": func(f *Filter) { must(f.Remove(String("apple"))) },
		"union":  func(f *Filter) { must(f, f.Union(f)) },
	}
	for name, change := range changes {
		data := append([]byte(nil), original...)
		f := must(FromBytes(data))
		change(f)
		if !bytes.Equal(data, original) || bytes.Equal(must(f.MarshalBinary()), original) {
			t.Errorf("%s did not change the filter, and only the filter", name)
		}
	}
}

func TestEveryVariantIsStoredAsItWasRead(t *testing.T) {
	for path := range goldenFilters(t) {
		var f Filter
		data := must(os.ReadFile(path))
		must(path, f.UnmarshalBinary(data))
		for i := range data {
			data[i] = 0 // The caller of UnmarshalBinary may reuse its buffer.
		}
		if err := f.UnmarshalBinary(data); !errors.Is(err, ErrNotAFilter) {
			t.Errorf("zeros gave %v", err)
		}
		if !bytes.Equal(must(f.MarshalBinary()), must(os.ReadFile(path))) {
			t.Errorf("%s changed", path)
		}
	}
}

// This is for the race detector too.
func TestGoroutinesReadAtOnce(t *testing.T) {
	const keys = 2000
	f := must(NewScalable(100, 0.01))
	for i := int64(0); i < keys; i++ {
		must(f.Insert(Tuple(String("user"), Int(i))))
	}
	var readers sync.WaitGroup
	for reader := 0; reader < 8; reader++ {
		readers.Add(1)
		go func() {
			defer readers.Done()
			must(f.MarshalBinary())
			for i := int64(0); i < keys; i++ {
				if !must(f.Contains(Tuple(String("user"), Int(i)))) {
					t.Errorf("key %d is lost", i)
				}
			}
		}()
	}
	readers.Wait()
}

func TestMisuseIsAnError(t *testing.T) {
	f, zero := must(NewBlocked(100, 0.01)), new(Filter)
	endless := make([]Key, 1)
	endless[0] = Tuple(endless...)
	cases := map[string]struct{ got, want error }{
		"a lone null":             {errorOf(f.Insert(Key{})), ErrInvalidKey},
		"a tuple inside itself":   {errorOf(f.Contains(endless[0])), ErrInvalidKey},
		"inserting into zero":     {errorOf(zero.Insert(Int(1))), ErrUnsupported},
		"storing zero":            {errorOf(zero.MarshalBinary()), ErrUnsupported},
		"merging with zero":       {f.Union(zero), ErrIncompatible},
		"an unaddressable filter": {errorOf(NewBlocked(1<<52, 0.01)), ErrInvalidParameter},
		"the largest capacity":    {errorOf(NewScalable(math.MaxUint64, 0.5)), ErrBelowCollisionFloor},
	}
	for name, c := range cases {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestAFilterDescribesItself(t *testing.T) {
	f := must(FromBytes(must(must(NewScalable(100, 0.02)).MarshalBinary())))
	if capacity, rate := f.Target(); capacity != 100 || rate != 0.02 || f.KeyLabel() != "" {
		t.Errorf("got %d keys at %v, with the label %q", capacity, rate, f.KeyLabel())
	}
}

func errorOf[T any](_ T, err error) error {
	return err
}
