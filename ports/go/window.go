package maybeset

// A window has a layer for the current quarter, and for each of the four before.
const liveQuarters = 5

// A timed window shares its rate among this many full layers.
const timedLayers = 8

// A window has what Stats needs to judge a filter that forgets.
type window struct {
	layerTargets []target
	// The keys that a timed window of fixed size should hold at most, or 0.
	maxKeys float64
}

func (w *window) hasTooMany(keys float64) bool {
	return w != nil && w.maxKeys > 0 && keys > w.maxKeys
}

func (f *Filter) readWindow() bool {
	rest, ok := f.readLayers(blockedLayout)
	if !ok || f.target == nil || len(rest) < 2 {
		return false
	}
	for _, l := range f.layers {
		if l.shape != f.layers[0].shape {
			return false
		}
	}
	room := rest[0]
	own := target{capacity: divideUp(f.target.capacity, 4)}
	f.window = new(window)
	var quota uint64
	if len(rest) == 2 {
		quota, ok = f.quotaByCount(rest[1])
		own.fpRate = f.target.fpRate / liveQuarters
	} else {
		quota, ok = f.quotaByTime(rest[1:])
		own.fpRate = f.target.fpRate / timedLayers
		f.window.maxKeys = 1.03 * timedLayers * float64(own.capacity)
	}
	for range f.layers {
		f.window.layerTargets = append(f.window.layerTargets, own)
	}
	return ok && room <= quota && quota <= f.layers[0].bits
}

// quotaByCount is the inserts that the newest layer takes.
func (f *Filter) quotaByCount(phase uint64) (quota uint64, ok bool) {
	quota = f.target.capacity / 4
	if phase < f.target.capacity%4 {
		quota++
	}
	return quota, phase < 4 && len(f.layers) == liveQuarters
}

// quotaByTime is the inserts that the newest layer takes.
func (f *Filter) quotaByTime(clock []uint64) (quota uint64, ok bool) {
	const maxEqualAges = 6
	equalAges, ok := checkClock(clock, len(f.layers))
	return divideUp(f.target.capacity, 4), ok && equalAges <= maxEqualAges
}

func (f *Filter) readGrowingWindow() bool {
	const smallestCap = 2048
	rest, ok := f.readLayers(blockedLayout)
	count := len(f.layers)
	clockEnd := 2 + clockTimes + count
	if !ok || f.target == nil || len(rest) < clockEnd+count {
		return false
	}
	room := rest[0]
	held := rest[1]
	capacities := rest[clockEnd : clockEnd+count]
	maxMemory := rest[clockEnd+count:]
	if _, ok := checkClock(rest[2:clockEnd], count); !ok {
		return false
	}
	if len(maxMemory) > 1 || (len(maxMemory) == 1 && maxMemory[0] < smallestCap) {
		return false
	}
	f.window = new(window)
	var totalBits uint64
	for i, l := range f.layers {
		if !within(capacities[i], 1, l.bits) {
			return false
		}
		totalBits += l.bits
		own := target{capacity: capacities[i], fpRate: f.target.fpRate / 64}
		f.window.layerTargets = append(f.window.layerTargets, own)
	}
	return room <= capacities[count-1] && held <= totalBits
}

// A clock's parameters are ttl and now, each as seconds and nanoseconds, and
// then each layer's age.
const clockTimes = 4

// checkClock counts the ages that equal the one before.
func checkClock(clock []uint64, layers int) (equalAges int, ok bool) {
	if len(clock) != clockTimes+layers {
		return 0, false
	}
	ttlSeconds := clock[0]
	ttlNanos := clock[1]
	nowNanos := clock[3]
	ages := clock[clockTimes:]
	if (ttlSeconds == 0 && ttlNanos == 0) || ttlNanos >= 1e9 || nowNanos >= 1e9 {
		return 0, false
	}
	for i := 1; i < layers; i++ {
		if ages[i] > ages[i-1] {
			return 0, false
		}
		if ages[i] == ages[i-1] {
			equalAges++
		}
	}
	return equalAges, ages[0] < liveQuarters
}
