package maybeset

import "math"

// growth is the schedule of a scalable filter, and its place in it.
type growth struct {
	start      target
	factor     uint64
	tightening float64
	// The new keys that the last layer can take.
	room uint64
	// The stored cap, or nil.
	maxMemory *uint64
	// The next layer cannot be had. Sizing is a search, so it is not tried again.
	isCapped bool
}

func newGrowth(start target) *growth {
	return &growth{start: start, factor: 2, tightening: 0.85, room: start.capacity}
}

func (g *growth) restarted() *growth {
	if g == nil {
		return nil
	}
	fresh := *g
	fresh.room = g.start.capacity
	fresh.isCapped = false
	return &fresh
}

func (g *growth) layerTarget(index int) target {
	t := target{g.start.capacity, g.start.fpRate * (1 - g.tightening)}
	for ; index > 0; index-- {
		t = target{saturatingProduct(t.capacity, g.factor), t.fpRate * g.tightening}
	}
	return t
}

func (g *growth) firstShape() (shape, error) {
	for _, t := range []target{g.start, g.layerTarget(0)} {
		if err := t.check(); err != nil {
			return shape{}, err
		}
	}
	return layerShape(g.layerTarget(0))
}

// layerShape allows for the keys that seem present, and so use up no room.
func layerShape(t target) (shape, error) {
	offered := saturatingUint(math.Ceil(float64(t.capacity) / (1 - t.fpRate)))
	if floor := collisionFloor(offered); t.fpRate <= floor {
		t.fpRate = 2 * floor
	}
	return smallestShape(blockedLayout, 1, target{offered, t.fpRate})
}

func (f *Filter) insertGrowing(digest uint64) bool {
	if f.containsDigest(digest) {
		return false
	}
	g := f.growth
	if g.room == 0 && !g.isCapped {
		g.isCapped = !f.grow()
	}
	// With no room the last layer is overfilled: the rate rises, and no key is lost.
	f.layers[len(f.layers)-1].insert(digest)
	if g.room > 0 {
		g.room--
	}
	return true
}

// grow reports whether it could add the next layer.
func (f *Filter) grow() bool {
	g := f.growth
	next := g.layerTarget(len(f.layers))
	s, err := layerShape(next)
	if err != nil {
		return false
	}
	if g.maxMemory != nil && f.memoryBytes()+s.bytes() > *g.maxMemory {
		return false
	}
	if err := f.addLayer(s); err != nil {
		return false
	}
	g.room = next.capacity
	return true
}
