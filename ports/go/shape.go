package maybeset

const (
	maxBits   = 1 << 60
	maxHashes = 64
	lineBits  = 512
	lineBytes = lineBits / 8
)

// A layout says where a layer keeps a key.
type layout uint8

const (
	blockedLayout layout = iota
	classicLayout
	partitionedLayout
	registerLayout
	countingLayout
)

// A shape is all that fixes a layer's size and positions.
type shape struct {
	layout                    layout
	bits, hashes, counterBits uint64
}

// hashesPerProbe is the number of positions that one read of memory tests.
func (l layout) hashesPerProbe() uint64 {
	switch l {
	case blockedLayout:
		return 8
	case registerLayout:
		return 6
	}
	return 1
}

// bitStep is what bits must be a multiple of.
func (s shape) bitStep() uint64 {
	switch s.layout {
	case blockedLayout:
		return lineBits
	case partitionedLayout:
		return s.hashes
	case registerLayout:
		return 64 * (s.hashes / 6)
	}
	return 1
}

func (s shape) isValid() bool {
	perProbe := s.layout.hashesPerProbe()
	widthSuits := s.counterBits == 1
	if s.layout == countingLayout {
		widthSuits = s.counterBits == 4 || s.counterBits == 8
	}
	return widthSuits &&
		within(s.hashes, 1, maxHashes+perProbe-1) && s.hashes%perProbe == 0 &&
		within(s.bits, 1, maxBits) && s.bits%s.bitStep() == 0
}

func (s shape) bytes() uint64 {
	return paddedBytes(s.bits, s.counterBits)
}
