package maybeset

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
)

const (
	magic         = "MAYBESET"
	newestVersion = 2
	prefixLen     = 16
	checksumLen   = 4
	maxArrayBytes = 1 << 60
)

// FromBytes opens a stored filter of any variant, and verifies its checksums.
//
// The filter reads data in place, so the caller must not change it afterwards.
// It never writes there, so data may be mapped read-only: the first change to
// the filter makes a copy.
func FromBytes(data []byte) (*Filter, error) {
	version, headerLen, err := readPrefix(data)
	if err != nil {
		return nil, err
	}
	headLen := paddedHeadLen(headerLen)
	if len(data) < headLen+checksumLen {
		return nil, ErrTruncated
	}
	head, rest := data[:headLen], data[headLen+checksumLen:]
	headSum := crc32.ChecksumIEEE(head)
	if headSum != binary.LittleEndian.Uint32(data[headLen:]) {
		return nil, ErrChecksum
	}
	h, ok := parseHeader(version, head[prefixLen:prefixLen+headerLen])
	if !ok || len(bytes.Trim(head[prefixLen+headerLen:], "\x00")) > 0 {
		return nil, inconsistent("the header is malformed")
	}
	f, err := fromHeader(h)
	if err != nil {
		return nil, err
	}
	if version != h.version() {
		return nil, inconsistent("it is not of version %d", version)
	}
	if f.arrays, err = splitArrays(rest, h.lengths, headSum); err != nil {
		return nil, err
	}
	f.borrowed = true
	if err := f.attachArrays(); err != nil {
		return nil, err
	}
	return f, nil
}

func readPrefix(data []byte) (version uint32, headerLen int, err error) {
	if !bytes.HasPrefix(data, []byte(magic)) && !bytes.HasPrefix([]byte(magic), data) {
		return 0, 0, ErrNotAFilter
	}
	if len(data) < 12 {
		return 0, 0, ErrTruncated
	}
	switch version = binary.LittleEndian.Uint32(data[8:]); {
	case version == 0:
		return 0, 0, inconsistent("there is no format version 0")
	case version > newestVersion:
		return 0, 0, explain(ErrNewerVersion, "%d, and this release reads up to %d", version, newestVersion)
	case len(data) < prefixLen:
		return 0, 0, ErrTruncated
	}
	claimed := binary.LittleEndian.Uint32(data[12:])
	if claimed > 4096 || version == 1 && claimed > 1024 {
		return 0, 0, inconsistent("the header claims %d bytes", claimed)
	}
	return version, int(claimed), nil
}

// paddedHeadLen is the offset of the head checksum.
func paddedHeadLen(headerLen int) int {
	return (prefixLen+headerLen+checksumLen+63)/64*64 - checksumLen
}

func splitArrays(rest []byte, lengths []uint64, headSum uint32) ([][]byte, error) {
	total := totalBytes(lengths)
	if left := uint64(len(rest)); left < total+checksumLen {
		return nil, ErrTruncated
	} else if left > total+checksumLen {
		return nil, inconsistent("%d bytes follow its end", left-total-checksumLen)
	}
	if crc32.Update(headSum, crc32.IEEETable, rest[:total]) != binary.LittleEndian.Uint32(rest[total:]) {
		return nil, ErrChecksum
	}
	arrays := make([][]byte, len(lengths))
	for i, length := range lengths {
		arrays[i], rest = rest[:length:length], rest[length:]
	}
	return arrays, nil
}

// totalBytes stops just past maxArrayBytes, so that it cannot wrap.
func totalBytes(lengths []uint64) (total uint64) {
	for _, length := range lengths {
		total = least(total+least(length, maxArrayBytes+1), maxArrayBytes+1)
	}
	return total
}

// MarshalBinary returns the filter in the stored format, which every language reads.
func (f *Filter) MarshalBinary() ([]byte, error) {
	if len(f.arrays) == 0 {
		return nil, f.cannot("be stored")
	}
	h := f.currentHeader()
	order, fields := binary.LittleEndian, h.encode()
	headLen := paddedHeadLen(len(fields))
	data := make([]byte, headLen, uint64(headLen)+totalBytes(h.lengths)+2*checksumLen)
	copy(data, magic)
	order.PutUint32(data[8:], h.version())
	order.PutUint32(data[12:], uint32(len(fields)))
	copy(data[prefixLen:], fields)

	sum := crc32.ChecksumIEEE(data)
	data = order.AppendUint32(data, sum)
	for _, array := range f.arrays {
		data = append(data, array...)
		sum = crc32.Update(sum, crc32.IEEETable, array)
	}
	return order.AppendUint32(data, sum), nil
}

// UnmarshalBinary is FromBytes on a copy of data. If it fails, f is unchanged.
func (f *Filter) UnmarshalBinary(data []byte) error {
	opened, err := FromBytes(append([]byte(nil), data...))
	if err != nil {
		return err
	}
	opened.borrowed = false
	*f = *opened
	return nil
}
