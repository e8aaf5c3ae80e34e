package maybeset

import (
	"math"

	"maybeset/internal/exact"
)

// Filters merge only at one shape, so this file must round exactly as Rust does.
// A product that meets a sum is wrapped in float64, or some CPUs would fuse the two.

// collisionFloor is the chance that a key has the digest of one of these keys.
func collisionFloor(keys uint64) float64 {
	return float64(keys) / (1 << 64)
}

func (t target) check() error {
	switch floor := collisionFloor(t.capacity); {
	case t.capacity == 0:
		return errorf(ErrInvalidParameter, "the capacity must be at least 1")
	case !isFraction(t.fpRate):
		return errorf(ErrInvalidParameter, "the rate is %g, and must be above 0 and below 1", t.fpRate)
	case t.fpRate <= floor:
		return errorf(ErrBelowCollisionFloor, "%d keys need a rate above %g", t.capacity, floor)
	}
	return nil
}

// smallestShape has the fewest bits that meet the target, and then the fewest hashes.
func smallestShape(l layout, counterBits uint64, t target) (shape, error) {
	if err := t.check(); err != nil {
		return shape{}, err
	}
	floor := collisionFloor(t.capacity)
	perProbe := l.hashesPerProbe()
	idealBits := saturatingUint(math.Ceil(-float64(t.capacity) * math.Log(t.fpRate) / (math.Ln2 * math.Ln2)))
	idealHashes := uint64(math.Ceil(-math.Log2(t.fpRate - floor)))

	best := shape{bits: maxBits}
	for probes := divideUp(min(idealHashes+1, maxHashes), perProbe); probes > 0; probes-- {
		s := shape{layout: l, hashes: probes * perProbe, counterBits: counterBits}
		step := s.bitStep()
		meets := func(steps uint64) bool {
			s.bits = steps * step
			return s.fpRate(t.capacity)+float64(floor) <= t.fpRate
		}
		if meets(best.bits / step) {
			s.bits = fewestSteps(idealBits/step, best.bits/step, meets) * step
			best = s
		}
	}
	if best.hashes == 0 {
		return shape{}, errorf(ErrInvalidParameter, "%d keys need over 2^60 bits", t.capacity)
	}
	return best, nil
}

// fewestSteps searches from 1 to most, which is known to meet the target.
func fewestSteps(guess, most uint64, meets func(uint64) bool) uint64 {
	fails := uint64(0)
	passes := min(guess, most)
	if passes == 0 {
		passes = 1
	}
	for !meets(passes) {
		fails = passes
		passes = min(2*passes, most)
	}
	for passes-fails > 1 {
		if middle := fails + (passes-fails)/2; meets(middle) {
			passes = middle
		} else {
			fails = middle
		}
	}
	return passes
}

// fpRate is the expected rate of a blocked or counting shape with that many keys.
func (s shape) fpRate(keys uint64) float64 {
	if s.layout == blockedLayout {
		return blockedRate(float64(s.bits/lineBits), int(s.hashes/8), float64(keys))
	}
	fill := hitChance(float64(s.bits), float64(s.hashes)*float64(keys))
	rate := 1.0
	for earlier := 0; earlier < int(s.hashes); earlier++ {
		rate *= passChance(fill, earlier, float64(s.bits))
	}
	return float64(rate)
}

// hitChance is the chance that one cell is hit by any of the throws.
func hitChance(cells, throws float64) float64 {
	return -exact.Expm1(float64(throws * exact.Log1p(-1/cells)))
}

// passChance is the chance that a probe passes, after earlier ones that it may repeat.
func passChance(fill float64, earlier int, bits float64) float64 {
	return fill + float64((1-fill)*math.Min(float64(earlier)/bits, 1))
}

func blockedRate(lines float64, probes int, keys float64) float64 {
	const hopelessLoad = 400
	patterns := float64(keys * float64(probes))
	if patterns/lines > hopelessLoad {
		return 1
	}
	together := passTogether(lines, probes, patterns)

	// allPass[count] is for that many probes. The first shares its line with
	// shared-1 others, and the rest are a smaller case of the same problem.
	allPass := [maxHashes/8 + 1]float64{1}
	for count := 1; count <= probes; count++ {
		ways := 1.0
		for shared := 1; shared <= count; shared++ {
			allPass[count] += float64(ways * together[shared-1] * allPass[count-shared])
			ways *= float64(count-shared) / (float64(shared) * lines)
		}
	}
	return math.Min(allPass[probes], 1)
}

// passTogether gives, at i, the chance that i+1 probes of one line all pass.
func passTogether(lines float64, probes int, patterns float64) (together [maxHashes / 8]float64) {
	addFill := func(weight, fill float64) {
		oneWord := 1.0
		for i := 0; i < probes; i++ {
			oneWord *= passChance(fill, i, 64)
			twoWords := oneWord * oneWord
			together[i] += float64(weight * (twoWords * twoWords) * (twoWords * twoWords))
		}
	}
	if lines == 1 {
		addFill(1, hitChance(64, patterns))
		return together
	}
	// The load of a line is binomial.
	weight := exact.Exp(float64(patterns * exact.Log1p(-1/lines)))
	empty := 1.0
	for load := 0.0; load <= patterns/lines || weight > 1e-30; load++ {
		addFill(weight, 1-empty)
		weight *= (patterns - load) / ((load + 1) * (lines - 1))
		empty = float64(empty * (63.0 / 64))
	}
	return together
}
