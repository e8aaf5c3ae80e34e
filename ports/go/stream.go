package maybeset

import (
	"encoding/binary"
	"io"
)

// WriteTo writes the filter in the stored format, without copying it first. To
// write a file, use [Filter.Save].
func (f *Filter) WriteTo(w io.Writer) (n int64, err error) {
	parts, err := f.storedParts()
	if err != nil {
		return 0, err
	}
	for _, part := range parts {
		// An empty write to a pipe would wait for a read that may never come.
		if len(part) == 0 {
			continue
		}
		written, err := w.Write(part)
		n += int64(written)
		if err != nil {
			return n, err
		}
	}
	return n, nil
}

// ReadFrom replaces f with the next filter in r. If it fails, f is unchanged.
//
// It reads to the filter's last byte and no further, so other data may follow.
// A stream that is already at its end gives 0 and [ErrTruncated].
//
// Memory is taken as the bytes arrive, whatever size the filter claims. To
// bound it, wrap r in [io.LimitReader].
func (f *Filter) ReadFrom(r io.Reader) (n int64, err error) {
	s := stream{source: r}
	read, err := s.readFilter()
	if err != nil {
		return s.count, err
	}
	*f = *read
	return s.count, nil
}

// A stream counts the bytes that it has read.
type stream struct {
	source io.Reader
	count  int64
}

func (s *stream) readFilter() (*Filter, error) {
	f, headSum, err := s.readHead()
	if err != nil {
		return nil, err
	}
	arrays := make([][]byte, len(f.lengths))
	for i, length := range f.lengths {
		if arrays[i], err = s.readArray(length); err != nil {
			return nil, err
		}
	}
	storedSum := make([]byte, checksumLen)
	if err := s.fill(storedSum); err != nil {
		return nil, err
	}
	if finalSum(headSum, arrays) != binary.LittleEndian.Uint32(storedSum) {
		return nil, ErrChecksum
	}
	if err := f.attachArrays(arrays); err != nil {
		return nil, err
	}
	return f, nil
}

func (s *stream) readHead() (*Filter, uint32, error) {
	start := make([]byte, prefixLen)
	// A few bytes of something else are not a truncated filter, so parsePrefix judges them.
	if err := s.fill(start); err != nil && err != ErrTruncated {
		return nil, 0, err
	}
	p, err := parsePrefix(start[:s.count])
	if err != nil {
		return nil, 0, err
	}
	head := make([]byte, p.headLen())
	copy(head, start)
	if err := s.fill(head[prefixLen:]); err != nil {
		return nil, 0, err
	}
	return parseHead(p, head)
}

// readArray does not trust length: it first reads a sixteenth of the array, in
// the same way, and only then allocates the whole.
func (s *stream) readArray(length uint64) ([]byte, error) {
	const (
		trustedBytes = 64 << 10
		stageFactor  = 16
	)
	var start []byte
	if length > trustedBytes {
		var err error
		if start, err = s.readArray(divideUp(length, stageFactor)); err != nil {
			return nil, err
		}
	}
	if err := checkAddressable(length); err != nil {
		return nil, err
	}
	array := make([]byte, length)
	copy(array, start)
	if err := s.fill(array[len(start):]); err != nil {
		return nil, err
	}
	return array, nil
}

func (s *stream) fill(buffer []byte) error {
	count, err := io.ReadFull(s.source, buffer)
	s.count += int64(count)
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return ErrTruncated
	}
	return err
}
