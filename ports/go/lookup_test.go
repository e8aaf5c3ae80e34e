package maybeset

import (
	"errors"
	"net/netip"
	"testing"
	"time"
)

func TestHasAnswersWhereContainsFails(t *testing.T) {
	tests := []struct {
		label string
		err   error
		has   bool
	}{
		{"int64", ErrInvalidKey, false},
		{"timestamp", ErrInvalidKey, false},
		{"a later label", ErrUnsupported, true},
	}
	for _, test := range tests {
		f := must(Options{KeyLabel: test.label}.NewBlocked(100, 0.01))
		if _, err := f.ContainsString("apple"); !errors.Is(err, test.err) {
			t.Errorf("under %q, Contains gave %v, want %v", test.label, err, test.err)
		}
		if got := f.HasString("apple"); got != test.has {
			t.Errorf("under %q, Has gave %v", test.label, got)
		}
	}
}

func TestHasPanicsOnTheZeroFilter(t *testing.T) {
	defer func() {
		if err, _ := recover().(error); !errors.Is(err, ErrUnsupported) {
			t.Errorf("recovered %v", err)
		}
	}()
	new(Filter).HasString("apple")
}

func TestGosOwnTypesAreTheKeysOfTheFormat(t *testing.T) {
	newYork := time.FixedZone("EST", -5*60*60)
	tests := map[string]Key{
		"2026-01-31":                          Time(time.Date(2026, 1, 30, 19, 0, 0, 0, newYork)),
		"1969-12-31 23:59:59.999999999":       Time(time.Unix(0, -1)),
		"0001-01-01":                          Time(time.Time{}),
		"\x0a\x00\x00\x01":                    Addr(netip.MustParseAddr("::ffff:10.0.0.1")),
		"\xfe\x80" + string(make([]byte, 14)): Addr(netip.MustParseAddr("fe80::%eth0")),
	}
	for encoding, key := range tests {
		if !filterOf(encoding).Has(key) {
			t.Errorf("%q is not found", encoding)
		}
	}
}

func TestALabelFromTheStartSurvivesAUnion(t *testing.T) {
	folding := Options{KeyLabel: "text,fold-case"}
	labelledLater := must(NewBlocked(100, 1e-6))
	must(labelledLater, labelledLater.SetKeyLabel(folding.KeyLabel))

	for _, f := range []*Filter{must(folding.NewBlocked(100, 1e-6)), labelledLater} {
		must(f.InsertString("Apple"))
		must(f, f.Union(must(folding.NewBlocked(100, 1e-6))))
		if !f.HasString("Apple") || !must(FromBytes(must(f.MarshalBinary()))).HasString("APPLE") {
			t.Error("Apple is lost")
		}
	}
}
