package maybeset

import "math"

// NewBlocked makes the fastest filter for a known number of keys: up to
// capacity keys, its false positive rate is at most fpRate. It has the shape
// that Rust gives, so the two merge.
func NewBlocked(capacity uint64, fpRate float64) (*Filter, error) {
	return Options{}.NewBlocked(capacity, fpRate)
}

// NewCounting makes a filter that can remove keys. It takes about four times
// the memory of a blocked one.
func NewCounting(capacity uint64, fpRate float64) (*Filter, error) {
	return Options{}.NewCounting(capacity, fpRate)
}

// NewScalable makes a filter that starts with room for capacity keys, and grows
// to keep its false positive rate at most fpRate.
func NewScalable(capacity uint64, fpRate float64) (*Filter, error) {
	return Options{}.NewScalable(capacity, fpRate)
}

// Options make filters with a key label or a secret. The zero value has neither.
type Options struct {
	// KeyLabel says how text becomes a key, in every language that opens the
	// filter: "text", "text,fold-case", "hex", "int64", "int32", "float",
	// "double" or "timestamp". Any other label of up to 48 bytes is stored,
	// and text is then refused.
	KeyLabel string

	// Secret is nil, or 16 random bytes. With one, keys are hashed by
	// SipHash-1-3, so that nobody who lacks it can craft false positives.
	// The stored filter contains the secret.
	Secret []byte
}

// NewBlocked is [NewBlocked] with these options.
func (o Options) NewBlocked(capacity uint64, fpRate float64) (*Filter, error) {
	return o.newFixed("blocked", target{capacity, fpRate}, 1)
}

// NewCounting is [NewCounting] with these options.
func (o Options) NewCounting(capacity uint64, fpRate float64) (*Filter, error) {
	return o.newFixed("counting", target{capacity, fpRate}, 4)
}

// NewScalable is [NewScalable] with these options.
func (o Options) NewScalable(capacity uint64, fpRate float64) (*Filter, error) {
	start := target{capacity, fpRate}
	h, err := o.header("scalable", start)
	if err != nil {
		return nil, err
	}
	g := newGrowth(start)
	first, err := g.firstShape()
	if err != nil {
		return nil, err
	}
	return newEmpty(h, first, g)
}

func (o Options) newFixed(variant string, t target, counterBits uint64) (*Filter, error) {
	h, err := o.header(variant, t)
	if err != nil {
		return nil, err
	}
	s, err := smallestShape(fixedLayouts[variant], counterBits, t)
	if err != nil {
		return nil, err
	}
	return newEmpty(h, s, nil)
}

func (o Options) header(variant string, t target) (header, error) {
	if err := checkLabel(o.KeyLabel); err != nil {
		return header{}, err
	}
	h := header{variant: variant, target: &t, label: o.KeyLabel}
	if o.Secret == nil {
		return h, nil
	}
	if len(o.Secret) != len(h.hasher.secret) {
		return header{}, errorf(ErrInvalidParameter, "the secret has %d bytes, and must have 16", len(o.Secret))
	}
	h.hasher.number = sipHasher
	copy(h.hasher.secret[:], o.Secret)
	return h, nil
}

// checkLabel allows the empty label, which stands for none.
func checkLabel(label string) error {
	if label != "" && !isValidLabel(label) {
		return errorf(ErrInvalidParameter, "a key label must be at most %d bytes of UTF-8", maxLabelLen)
	}
	return nil
}

// EmptyCopy returns a filter with the same variant, shape, hasher and key label,
// and no keys. That of a scalable filter starts again from the first layer.
func (f *Filter) EmptyCopy() (*Filter, error) {
	if !f.takesInserts {
		return nil, f.unsupported("make an empty copy")
	}
	return newEmpty(f.header, f.layers[0].shape, f.growth.restarted())
}

func newEmpty(h header, first shape, g *growth) (*Filter, error) {
	f := &Filter{header: h, spelling: spellingOf(h.label), takesInserts: true, growth: g}
	if err := f.addLayer(first); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *Filter) addLayer(s shape) error {
	if err := checkAddressable(s.bytes()); err != nil {
		return err
	}
	array := make([]byte, s.bytes())
	f.arrays = append(f.arrays, array)
	f.layers = append(f.layers, newLayer(s, array))
	return nil
}

// checkAddressable refuses a size for which make would panic before it asked the system.
func checkAddressable(size uint64) error {
	if size > min(math.MaxInt, 1<<47) {
		return errorf(ErrInvalidParameter, "%d bytes are more than can be addressed", size)
	}
	return nil
}
