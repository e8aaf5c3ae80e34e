package maybeset

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
)

// A stored filter is its head, its arrays and a checksum. The head is a prefix,
// the header, padding and a checksum of its own.
const (
	magic       = "MAYBESET"
	versionAt   = 8
	headerLenAt = 12
	prefixLen   = 16
	checksumLen = 4

	newestVersion = 2
	maxArrayBytes = 1 << 60
	gzipMagic     = "\x1f\x8b"
)

// FromBytes opens a stored filter of any variant, and verifies its checksums.
//
// The filter reads data in place, so the caller must not change it afterwards.
// It never writes there, so data may be mapped read-only: the first change to
// the filter makes a copy.
func FromBytes(data []byte) (*Filter, error) {
	p, err := parsePrefix(data)
	if err != nil {
		return nil, err
	}
	if len(data) < p.headLen() {
		return nil, ErrTruncated
	}
	f, headSum, err := parseHead(p, data[:p.headLen()])
	if err != nil {
		return nil, err
	}
	arrays, storedSum, err := splitArrays(data[p.headLen():], f.lengths)
	if err != nil {
		return nil, err
	}
	if finalSum(headSum, arrays) != storedSum {
		return nil, ErrChecksum
	}
	if err := f.attachArrays(arrays); err != nil {
		return nil, err
	}
	f.borrowed = true
	return f, nil
}

// A prefix says how to read the rest of the head.
type prefix struct {
	version   uint32
	headerLen int
}

// headLen includes the head's checksum.
func (p prefix) headLen() int {
	return (prefixLen + p.headerLen + checksumLen + 63) / 64 * 64
}

// parsePrefix judges as much of a prefix as data has.
func parsePrefix(data []byte) (prefix, error) {
	if bytes.HasPrefix(data, []byte(gzipMagic)) {
		return prefix{}, errorf(ErrNotAFilter, "it is compressed with gzip, so decompress it first")
	}
	if !bytes.HasPrefix(data, []byte(magic)) && !bytes.HasPrefix([]byte(magic), data) {
		return prefix{}, ErrNotAFilter
	}
	if len(data) < headerLenAt {
		return prefix{}, ErrTruncated
	}
	version := binary.LittleEndian.Uint32(data[versionAt:])
	if version == 0 {
		return prefix{}, errorf(ErrInconsistent, "there is no format version 0")
	}
	if version > newestVersion {
		return prefix{}, errorf(ErrNewerVersion, "%d, and this release reads up to %d", version, newestVersion)
	}
	if len(data) < prefixLen {
		return prefix{}, ErrTruncated
	}
	claimed := binary.LittleEndian.Uint32(data[headerLenAt:])
	if claimed > 4096 || (version == 1 && claimed > 1024) {
		return prefix{}, errorf(ErrInconsistent, "the header claims %d bytes", claimed)
	}
	return prefix{version: version, headerLen: int(claimed)}, nil
}

// parseHead returns a filter that still lacks its arrays, and the head's checksum.
func parseHead(p prefix, head []byte) (*Filter, uint32, error) {
	sumAt := len(head) - checksumLen
	sum := crc32.ChecksumIEEE(head[:sumAt])
	if sum != binary.LittleEndian.Uint32(head[sumAt:]) {
		return nil, 0, ErrChecksum
	}
	paddingAt := prefixLen + p.headerLen
	h, ok := parseHeader(p.version, head[prefixLen:paddingAt])
	if !ok || len(bytes.Trim(head[paddingAt:sumAt], "\x00")) > 0 {
		return nil, 0, errorf(ErrInconsistent, "the header is malformed")
	}
	f, err := fromHeader(h)
	if err != nil {
		return nil, 0, err
	}
	if p.version != h.version() {
		return nil, 0, errorf(ErrInconsistent, "it is not of version %d", p.version)
	}
	return f, sum, nil
}

// splitArrays cuts all that follows the head into the arrays and the final checksum.
func splitArrays(rest []byte, lengths []uint64) (arrays [][]byte, sum uint32, err error) {
	wanted := totalBytes(lengths) + checksumLen
	supplied := uint64(len(rest))
	if supplied < wanted {
		return nil, 0, ErrTruncated
	}
	if supplied > wanted {
		return nil, 0, errorf(ErrInconsistent, "%d bytes follow its end", supplied-wanted)
	}
	for _, length := range lengths {
		arrays = append(arrays, rest[:length:length])
		rest = rest[length:]
	}
	return arrays, binary.LittleEndian.Uint32(rest), nil
}

// totalBytes stops just past maxArrayBytes, so that it cannot wrap.
func totalBytes(lengths []uint64) uint64 {
	const tooMany = maxArrayBytes + 1
	var total uint64
	for _, length := range lengths {
		total = min(total+min(length, tooMany), tooMany)
	}
	return total
}

func finalSum(headSum uint32, arrays [][]byte) uint32 {
	sum := headSum
	for _, array := range arrays {
		sum = crc32.Update(sum, crc32.IEEETable, array)
	}
	return sum
}

// storedParts returns the stored filter in pieces, which share the filter's arrays.
func (f *Filter) storedParts() ([][]byte, error) {
	if f.isZero() {
		return nil, f.unsupported("be stored")
	}
	h := f.currentHeader()
	fields := h.encode()
	p := prefix{version: h.version(), headerLen: len(fields)}

	head := make([]byte, p.headLen()-checksumLen, p.headLen())
	copy(head, magic)
	binary.LittleEndian.PutUint32(head[versionAt:], p.version)
	binary.LittleEndian.PutUint32(head[headerLenAt:], uint32(p.headerLen))
	copy(head[prefixLen:], fields)
	headSum := crc32.ChecksumIEEE(head)

	parts := [][]byte{binary.LittleEndian.AppendUint32(head, headSum)}
	parts = append(parts, f.arrays...)
	return append(parts, binary.LittleEndian.AppendUint32(nil, finalSum(headSum, f.arrays))), nil
}
