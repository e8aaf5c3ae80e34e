package maybeset

import "math"

// fixedLayouts has the variants of one layer.
var fixedLayouts = map[string]layout{
	"blocked":     blockedLayout,
	"classic":     classicLayout,
	"counting":    countingLayout,
	"partitioned": partitionedLayout,
	"register":    registerLayout,
}

// fromHeader checks every rule that needs no array.
func fromHeader(h header) (*Filter, error) {
	if len(h.lengths) == 0 || totalBytes(h.lengths) > maxArrayBytes {
		return nil, errorf(ErrInconsistent, "there are no arrays, or they take over 2^60 bytes")
	}
	if t := h.target; t != nil && (t.capacity == 0 || !isFraction(t.fpRate)) {
		return nil, errorf(ErrInconsistent, "no filter has a capacity of %d and a rate of %g", t.capacity, t.fpRate)
	}
	f := &Filter{header: h, spelling: spellingOf(h.label)}
	var ok bool
	switch h.variant {
	case "scalable":
		ok = f.readScalable()
	case "window":
		ok = f.readWindow()
	case "growing-window":
		ok = f.readGrowingWindow()
	case "cuckoo":
		f.table, ok = readCuckoo(&h)
	case "elastic":
		f.table, ok = readElastic(&h)
	case "static", "static-map":
		f.table, ok = readStatic(&h)
	default:
		l, isKnown := fixedLayouts[h.variant]
		if !isKnown {
			return nil, errorf(ErrUnsupported, "this release has no %.40q variant", h.variant)
		}
		ok = f.readFixed(l)
	}
	if !ok {
		return nil, errorf(ErrInconsistent, "no %s filter has these parameters and array sizes", h.variant)
	}
	return f, nil
}

// attachArrays completes a filter from fromHeader, and checks the rules about
// the arrays' contents.
func (f *Filter) attachArrays(arrays [][]byte) error {
	f.arrays = arrays
	if f.table != nil {
		return f.table.attach(f.arrays)
	}
	for i := range f.layers {
		f.layers[i].array = f.arrays[i]
		if !f.layers[i].hasClearPadding() {
			return errorf(ErrInconsistent, "bits are set past the end of an array")
		}
	}
	return nil
}

// readLayers returns the parameters that follow the layers.
func (f *Filter) readLayers(l layout) (rest []uint64, ok bool) {
	if len(f.parameters) < 1+2*len(f.lengths) {
		return nil, false
	}
	counterBits := f.parameters[0]
	rest = f.parameters[1:]
	var totalBits uint64
	for _, length := range f.lengths {
		s := shape{layout: l, bits: rest[0], hashes: rest[1], counterBits: counterBits}
		totalBits += s.bits
		if !s.isValid() || s.bytes() != length || totalBits > maxBits {
			return nil, false
		}
		f.layers = append(f.layers, newLayer(s, nil))
		rest = rest[2:]
	}
	return rest, true
}

func (f *Filter) readFixed(l layout) bool {
	f.takesInserts = true
	rest, ok := f.readLayers(l)
	return ok && len(f.layers) == 1 && len(rest) == 0
}

func (f *Filter) readScalable() bool {
	rest, ok := f.readLayers(blockedLayout)
	if !ok || f.target == nil || len(rest) < 3 || len(rest) > 4 {
		return false
	}
	g := &growth{
		start:      *f.target,
		factor:     rest[0],
		tightening: math.Float64frombits(rest[1]),
		room:       rest[2],
	}
	if len(rest) == 4 {
		g.maxMemory = &rest[3]
	}
	f.growth = g
	f.takesInserts = true
	// This ties the size of the next layer to the bytes that were really supplied.
	for i, l := range f.layers {
		if l.bits < g.layerTarget(i).capacity {
			return false
		}
	}
	return within(g.factor, 2, 16) && isFraction(g.tightening) &&
		g.room <= g.layerTarget(len(f.layers)-1).capacity
}
