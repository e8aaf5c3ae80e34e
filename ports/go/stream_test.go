package maybeset

import (
	"bytes"
	"errors"
	"io"
	"testing"
	"testing/iotest"
)

func TestAStreamIsReadToTheFiltersLastByte(t *testing.T) {
	large := must(NewBlocked(2_000_000, 0.01))
	for i := int64(0); i < 100_000; i++ {
		must(large.Insert(Int(i)))
	}
	filters := goldenFilters(t)
	filters["one that is read in three stages"] = large

	for name, f := range filters {
		var buffer bytes.Buffer
		written := must(f.WriteTo(&buffer))
		if written != int64(buffer.Len()) || !bytes.Equal(buffer.Bytes(), must(f.MarshalBinary())) {
			t.Errorf("%s: WriteTo differs from MarshalBinary", name)
		}
		buffer.WriteString("more")
		var got Filter
		read := must(got.ReadFrom(iotest.HalfReader(&buffer)))
		if read != written || !got.Equal(f) || buffer.String() != "more" {
			t.Errorf("%s: read %d of %d bytes, and left %d", name, read, written, buffer.Len())
		}
	}
}

func TestABrokenStreamChangesNothing(t *testing.T) {
	data := must(filterOf("pear").MarshalBinary())
	f := filterOf("apple")
	for size := range data {
		read, err := f.ReadFrom(bytes.NewReader(data[:size]))
		if read != int64(size) || !errors.Is(err, ErrTruncated) {
			t.Fatalf("%d bytes gave %d, %v", size, read, err)
		}
		failing := io.MultiReader(bytes.NewReader(data[:size]), iotest.ErrReader(iotest.ErrTimeout))
		if _, err := f.ReadFrom(failing); !errors.Is(err, iotest.ErrTimeout) {
			t.Fatalf("a timeout after %d bytes gave %v", size, err)
		}
	}
	if !f.Equal(filterOf("apple")) {
		t.Error("the filter changed")
	}
}

func TestAClaimedSizeIsNotAllocated(t *testing.T) {
	liar := must(NewBlocked(100, 0.01))
	liar.layers[0].bits = 1 << 43
	data := must(liar.MarshalBinary())
	allocated := bytesAllocatedBy(func() {
		if _, err := new(Filter).ReadFrom(bytes.NewReader(data)); !errors.Is(err, ErrTruncated) {
			t.Errorf("got %v", err)
		}
	})
	if allocated > 80<<10 {
		t.Errorf("%d bytes made it allocate %d", len(data), allocated)
	}
}

func TestWritingCopiesNoArray(t *testing.T) {
	f := must(NewBlocked(1_000_000, 0.01))
	if allocated := bytesAllocatedBy(func() { must(f.WriteTo(io.Discard)) }); allocated > f.memoryBytes()/20 {
		t.Errorf("writing %d bytes allocated %d", f.memoryBytes(), allocated)
	}
}

func TestAWritersErrorIsReturned(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	if _, err := filterOf().WriteTo(writer); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
