package maybeset

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"os"
	"strings"
	"sync"
	"testing"
	"time"
)

// What the kit cannot see: memory, goroutines and Go's own types.

func TestLookupsAllocateNothing(t *testing.T) {
	long := strings.Repeat("0", 2000) // Every label can convert this.
	for path, f := range goldenFilters(t) {
		for _, label := range labels {
			f.spelling = spellingOf(label)
			allocations := testing.AllocsPerRun(5, func() {
				onStack := [2]byte{'4', '2'}
				must(f.ContainsString("42"))
				must(f.ContainsString(long))
				f.Has(Bytes(onStack[:]))
				f.Has(Tuple(Addr(netip.IPv6Unspecified()), UUID([16]byte{1})))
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

func TestInstantsAllocateNothing(t *testing.T) {
	now := time.Now()
	for _, label := range []string{"", "text,fold-case", "timestamp"} {
		f := must(Options{KeyLabel: label}.NewBlocked(100, 0.01))
		allocations := testing.AllocsPerRun(5, func() {
			must(f.Contains(Time(now)))
			must(f.ContainsString("2026-01-31T09:30:00.25+01:00"))
		})
		if allocations != 0 {
			t.Errorf("under %q: %v allocations", label, allocations)
		}
	}
}

func TestOpeningCopiesNoArray(t *testing.T) {
	data := must(must(NewBlocked(1_000_000, 0.01)).MarshalBinary())
	if allocated := bytesAllocatedBy(func() { must(FromBytes(data)) }); allocated > uint64(len(data)/20) {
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
		"clear":  func(f *Filter) { must(f, f.Clear()) },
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
			f.Stats()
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
	f := must(NewBlocked(100, 0.01))
	zero := new(Filter)
	endless := make([]Key, 1)
	endless[0] = Tuple(endless...)
	cases := map[string]struct{ got, want error }{
		"a lone null":             {errorOf(f.Insert(Key{})), ErrInvalidKey},
		"a tuple inside itself":   {errorOf(f.Contains(endless[0])), ErrInvalidKey},
		"inserting into zero":     {errorOf(zero.Insert(Int(1))), ErrUnsupported},
		"asking zero":             {errorOf(zero.ContainsString("a")), ErrUnsupported},
		"clearing zero":           {zero.Clear(), ErrUnsupported},
		"labelling zero":          {zero.SetKeyLabel("text"), ErrUnsupported},
		"the zero address":        {errorOf(f.Insert(Addr(netip.Addr{}))), ErrInvalidKey},
		"a long label":            {f.SetKeyLabel(strings.Repeat("a", 49)), ErrInvalidParameter},
		"a label of bytes":        {errorOf(Options{KeyLabel: "\xff"}.NewScalable(9, 0.1)), ErrInvalidParameter},
		"an empty secret":         {errorOf(Options{Secret: []byte{}}.NewBlocked(9, 0.1)), ErrInvalidParameter},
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

func TestACloneIsEqualAndSeparate(t *testing.T) {
	for path, f := range goldenFilters(t) {
		clone := f.Clone()
		if !clone.Equal(f) || clone.Stats() != f.Stats() {
			t.Fatalf("the clone of %s differs", path)
		}
		if !f.takesInserts {
			continue
		}
		stored := must(f.MarshalBinary())
		for i := int64(0); i < 5000; i++ {
			must(clone.Insert(Int(-i)))
		}
		if clone.Equal(f) || !bytes.Equal(must(f.MarshalBinary()), stored) {
			t.Errorf("inserts did not change the clone of %s, and only the clone", path)
		}
		if !clone.Clone().Equal(clone) {
			t.Errorf("the clone of %s differs once it has grown", path)
		}
	}
}

func TestEqualSeesMoreThanTheBits(t *testing.T) {
	filters := []*Filter{
		nil,
		new(Filter),
		must(NewBlocked(100, 0.01)),
		must(NewBlocked(101, 0.01)),
		must(NewScalable(100, 0.01)),
		must(Options{KeyLabel: "text"}.NewBlocked(100, 0.01)),
		must(Options{Secret: make([]byte, 16)}.NewBlocked(100, 0.01)),
		keyedFilter(),
	}
	for i, a := range filters {
		for j, b := range filters {
			if a.Equal(b) != (i == j) {
				t.Errorf("%v and %v: Equal is %v", a, b, a.Equal(b))
			}
		}
	}
}

func TestPrintingShowsNoSecret(t *testing.T) {
	const want = "maybeset.Filter{blocked, 100 keys at 0.01, 128 bytes, keyed}"
	f := keyedFilter()
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%d", "%x"} {
		for _, operand := range []any{f, *f} {
			if got := fmt.Sprintf(verb, operand); got != want {
				t.Errorf("%s of a %T gave %.200s", verb, operand, got)
			}
		}
	}
}

func TestAnAssignedFilterTakesNoKeyFromItsSource(t *testing.T) {
	f := must(FromBytes(must(filterOf().MarshalBinary())))
	assigned := *f
	must(f.InsertString("apple"))
	must(assigned.InsertString("pear"))
	if !f.HasString("apple") {
		t.Error("apple is lost")
	}
}
