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
		return nil, inconsistent("there are no arrays, or they take over 2^60 bytes")
	}
	if t := h.target; t != nil && (t.capacity == 0 || !isFraction(t.fpRate)) {
		return nil, inconsistent("no filter has a capacity of %d and a rate of %g", t.capacity, t.fpRate)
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
			return nil, explain(ErrUnsupported, "this release has no %.40q variant", h.variant)
		}
		rest, isSound := f.readLayers(l)
		ok, f.takesInserts = isSound && len(f.layers) == 1 && len(rest) == 0, true
	}
	if !ok {
		return nil, inconsistent("no %s filter has these parameters and array sizes", h.variant)
	}
	return f, nil
}

// attachArrays checks the rules about the arrays' contents.
func (f *Filter) attachArrays() error {
	if f.table != nil {
		return f.table.attach(f.arrays)
	}
	for i := range f.layers {
		f.layers[i].array = f.arrays[i]
		if !f.layers[i].hasClearPadding() {
			return inconsistent("bits are set past the end of an array")
		}
	}
	return nil
}

// readLayers returns the parameters that follow the layers.
func (f *Filter) readLayers(l layout) (rest []uint64, ok bool) {
	if len(f.parameters) < 1+2*len(f.lengths) {
		return nil, false
	}
	counterBits, rest := f.parameters[0], f.parameters[1:]
	var totalBits uint64
	for _, length := range f.lengths {
		s := shape{layout: l, bits: rest[0], hashes: rest[1], counterBits: counterBits}
		totalBits += s.bits
		if !s.isValid() || s.bytes() != length || totalBits > maxBits {
			return nil, false
		}
		f.layers, rest = append(f.layers, newLayer(s, nil)), rest[2:]
	}
	return rest, true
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
		maxMemory:  rest[3:],
	}
	f.growth, f.takesInserts = g, true
	// This ties the size of the next layer to the bytes that were really supplied.
	for i, l := range f.layers {
		if l.bits < g.layerTarget(i).capacity {
			return false
		}
	}
	return within(g.factor, 2, 16) && isFraction(g.tightening) &&
		g.room <= g.layerTarget(len(f.layers)-1).capacity
}

// A window has a layer for the current quarter, and for each of the four before.
const liveQuarters = 5

func (f *Filter) readWindow() bool {
	const mostEqualAges = 6
	rest, ok := f.readLayers(blockedLayout)
	if !ok || f.target == nil || len(rest) < 2 {
		return false
	}
	room, capacity := rest[0], f.target.capacity
	quota := divideUp(capacity, 4)
	if isByCount := len(rest) == 2; isByCount {
		phase := rest[1]
		if phase >= capacity%4 {
			quota = capacity / 4
		}
		ok = phase < 4 && len(f.layers) == liveQuarters
	} else {
		equalAges, isSound := checkClock(rest[1:], len(f.layers))
		ok = isSound && equalAges <= mostEqualAges
	}
	for _, l := range f.layers {
		ok = ok && l.shape == f.layers[0].shape
	}
	return ok && room <= quota && quota <= f.layers[0].bits
}

func (f *Filter) readGrowingWindow() bool {
	const leastMaxMemory = 2048
	rest, ok := f.readLayers(blockedLayout)
	count := len(f.layers)
	if !ok || f.target == nil || len(rest) < 6+2*count {
		return false
	}
	room, held, clock := rest[0], rest[1], rest[2:6+count]
	capacities, maxMemory := rest[6+count:6+2*count], rest[6+2*count:]
	_, ok = checkClock(clock, count)
	var totalBits uint64
	for i, l := range f.layers {
		ok = ok && within(capacities[i], 1, l.bits)
		totalBits += l.bits
	}
	return ok && room <= capacities[count-1] && held <= totalBits &&
		(len(maxMemory) == 0 || len(maxMemory) == 1 && maxMemory[0] >= leastMaxMemory)
}

// checkClock takes ttl and now, each as seconds and nanoseconds, and each
// layer's age. It counts the ages that equal the one before.
func checkClock(clock []uint64, layers int) (equalAges int, ok bool) {
	if len(clock) != 4+layers {
		return 0, false
	}
	ttlSeconds, ttlNanos, nowNanos, ages := clock[0], clock[1], clock[3], clock[4:]
	for i := 1; i < layers; i++ {
		if ages[i] > ages[i-1] {
			return 0, false
		} else if ages[i] == ages[i-1] {
			equalAges++
		}
	}
	return equalAges, (ttlSeconds > 0 || ttlNanos > 0) && ttlNanos < 1e9 && nowNanos < 1e9 && ages[0] < liveQuarters
}
