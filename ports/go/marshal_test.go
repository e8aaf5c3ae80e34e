package maybeset

import (
	"bytes"
	"compress/gzip"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"errors"
	"strings"
	"testing"
)

type envelope struct {
	Value   Filter
	Pointer *Filter
	Absent  *Filter
}

func TestAStructKeepsItsFilters(t *testing.T) {
	codecs := map[string]func(from, to any) error{
		"json": func(from, to any) error { return json.Unmarshal(must(json.Marshal(from)), to) },
		"xml":  func(from, to any) error { return xml.Unmarshal(must(xml.Marshal(from)), to) },
		"gob": func(from, to any) error {
			var buffer bytes.Buffer
			must(from, gob.NewEncoder(&buffer).Encode(from))
			return gob.NewDecoder(&buffer).Decode(to)
		},
	}
	for name, roundTrip := range codecs {
		for path, f := range goldenFilters(t) {
			sent := envelope{Value: *f, Pointer: f}
			for _, from := range []any{sent, &sent} {
				var got envelope
				err := roundTrip(from, &got)
				if err != nil || !got.Value.Equal(f) || !got.Pointer.Equal(f) || got.Absent != nil {
					t.Fatalf("%s in a %T through %s: got %v, %v", path, from, name, got, err)
				}
			}
		}
	}
}

func TestOtherJSONIsRefusedByName(t *testing.T) {
	tests := map[string]string{
		`{}`: "as_bytes",
		`{"version":1,"header":{"variant":"classic"},"arrays":["OAAAAAAAAAA="]}`: "as_bytes",
		`[77,65]`:      "as_bytes",
		`"no, base64"`: "base64",
	}
	for input, want := range tests {
		f := filterOf("apple")
		err := json.Unmarshal([]byte(input), f)
		if !errors.Is(err, ErrNotAFilter) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", input, err)
		}
		if !f.HasString("apple") {
			t.Errorf("%s changed the filter", input)
		}
	}
}

func TestAMissingFilterIsNoEmptyOne(t *testing.T) {
	if _, err := json.Marshal(envelope{}); !errors.Is(err, ErrUnsupported) {
		t.Errorf("marshaling the zero Filter gave %v", err)
	}
	for _, input := range []string{`{}`, `{"Value":null}`} {
		var got envelope
		must(input, json.Unmarshal([]byte(input), &got))
		if _, err := got.Value.ContainsString("apple"); !errors.Is(err, ErrUnsupported) {
			t.Errorf("a lookup after %s gave %v", input, err)
		}
	}
}

func TestGzipIsNamed(t *testing.T) {
	var compressed bytes.Buffer
	writer := gzip.NewWriter(&compressed)
	must(filterOf().WriteTo(writer))
	must(writer, writer.Close())

	for _, err := range []error{errorOf(FromBytes(compressed.Bytes())), errorOf(new(Filter).ReadFrom(&compressed))} {
		if !errors.Is(err, ErrNotAFilter) || !strings.Contains(err.Error(), "gzip") {
			t.Errorf("got %v", err)
		}
	}
}
