package maybeset

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// The formulas are those of "Stats" in the format's description.

// Stats say how full a filter is. For evenly spread keys they are within 2% of Rust's.
type Stats struct {
	// EstimatedLen is about how many distinct keys the filter holds. It reads
	// low once nearly every bit is set.
	EstimatedLen float64

	// CurrentFPRate is the chance that an absent key tests present now.
	CurrentFPRate float64

	// MeetsTarget is false once that rate is over the one that the filter was
	// made for, by more than chance explains. It is true if there is none.
	MeetsTarget bool

	// MemoryBytes is the size of the filter's arrays.
	MemoryBytes uint64
}

// Stats measures the filter. It reads all of it, so call it now and then, and
// not for every key. The zero Filter has zero Stats.
func (f *Filter) Stats() Stats {
	var stats Stats
	switch {
	case f.isZero():
		return stats
	case f.table != nil:
		stats.EstimatedLen, stats.CurrentFPRate = f.table.measure()
		stats.MeetsTarget = f.target == nil || stats.CurrentFPRate <= f.target.fpRate
	case f.growth == nil && f.window == nil:
		stats = f.layers[0].stats(f.target)
	default:
		stats = f.layeredStats()
	}
	stats.MemoryBytes = f.memoryBytes()
	return stats
}

// layeredStats is for scalable and window filters.
func (f *Filter) layeredStats() Stats {
	var keys, rate float64
	allMeetTheirs := true
	for i := range f.layers {
		own := f.layerTarget(i)
		layer := f.layers[i].stats(&own)
		// A scalable filter does not store a key that an older layer claims.
		reached := 1.0
		if f.growth != nil {
			reached = math.Max(1-rate, 0.01)
		}
		keys += layer.EstimatedLen / reached
		rate += layer.CurrentFPRate * (1 - rate)
		allMeetTheirs = allMeetTheirs && layer.MeetsTarget
	}
	isChance := allMeetTheirs && !f.window.hasTooMany(keys)
	meets := keys/(1<<64) < f.target.fpRate && (rate <= f.target.fpRate || isChance)
	return Stats{EstimatedLen: keys, CurrentFPRate: rate, MeetsTarget: meets}
}

func (f *Filter) layerTarget(index int) target {
	if f.growth != nil {
		return f.growth.layerTarget(index)
	}
	return f.window.layerTargets[index]
}

// stats judges the layer against t, which may be nil.
func (l *layer) stats(t *target) Stats {
	set := l.positionsSet()
	size := float64(l.bits)
	// Half a bit short of full keeps the estimate finite.
	fill := math.Min(float64(set), size-0.5) / size
	rate := l.currentRate(set)
	return Stats{
		EstimatedLen:  size / float64(l.hashes) * math.Abs(math.Log1p(-fill)),
		CurrentFPRate: rate,
		MeetsTarget:   t == nil || rate <= t.fpRate || l.isUsualFill(set, t.capacity),
	}
}

// isUsualFill reports whether set is within four standard deviations of what
// that many keys would leave.
func (l *layer) isUsualFill(set, keys uint64) bool {
	size := float64(l.bits)
	load := float64(keys) * float64(l.hashes) / size
	empty := math.Exp(-load)
	variance := math.Max(size*empty*(1-(1+load)*empty), 0)
	return set < l.bits && float64(set) <= size*(1-empty)+4*math.Sqrt(variance)
}

func (l *layer) positionsSet() uint64 {
	if l.layout != countingLayout {
		return countOnes(l.array, 0, l.bits)
	}
	var set uint64
	for cell := uint64(0); cell < l.bits; cell++ {
		set += min(l.count(cell), 1)
	}
	return set
}

func (l *layer) currentRate(set uint64) float64 {
	switch l.layout {
	case blockedLayout:
		return math.Pow(l.meanLineRate(), float64(l.probes))
	case partitionedLayout:
		return l.partitionedRate()
	case registerLayout:
		return l.registerRate()
	}
	return math.Pow(float64(set)/float64(l.bits), float64(l.hashes))
}

func (l *layer) meanLineRate() float64 {
	var sum float64
	for number := uint64(0); number < l.choices; number++ {
		rate := 1.0
		for word := 8 * number; word < 8*(number+1); word++ {
			rate *= float64(l.onesInWord(word)) / 64
		}
		sum += rate
	}
	return sum / float64(l.choices)
}

func (l *layer) partitionedRate() float64 {
	rate := 1.0
	for start := uint64(0); start < l.bits; start += l.stride {
		rate *= float64(countOnes(l.array, start, start+l.stride)) / float64(l.stride)
	}
	return rate
}

func (l *layer) registerRate() float64 {
	var wordRates [65]float64
	for ones := 6; ones <= 64; ones++ {
		wordRates[ones] = registerWordRate(float64(ones))
	}
	rate := 1.0
	for probe := uint64(0); probe < l.probes; probe++ {
		var sum float64
		for word := probe * l.stride; word < (probe+1)*l.stride; word++ {
			sum += wordRates[l.onesInWord(word)]
		}
		rate *= sum / float64(l.stride)
	}
	return rate
}

// registerWordRate is the chance that a mask passes a word with six or more bits
// set: by luck, or by being one of the masks that were put there.
func registerWordRate(ones float64) float64 {
	const allMasks = 64 * len(registerMasks)
	covered := 1.0
	for i := 0.0; i < 6; i++ {
		covered *= (ones - i) / (64 - i)
	}
	masks := math.Log1p(-math.Min(ones, 63.5)/64) / math.Log1p(-6.0/64)
	return covered + (1-covered)*masks/float64(allMasks)
}

func (l *layer) onesInWord(number uint64) int {
	return bits.OnesCount64(binary.LittleEndian.Uint64(l.array[8*number:]))
}

// countOnes counts from bit start up to bit end, in an array of whole words.
func countOnes(array []byte, start, end uint64) uint64 {
	var count uint64
	for start < end {
		width := min(64-start%64, end-start)
		word := binary.LittleEndian.Uint64(array[start/64*8:]) >> (start % 64)
		count += uint64(bits.OnesCount64(word << (64 - width)))
		start += width
	}
	return count
}
