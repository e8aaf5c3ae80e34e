package maybeset

import (
	"errors"
	"fmt"
)

// Every error from this package is or wraps one of these, or else the error of
// a file or stream. Test with [errors.Is].
var (
	// ErrNotAFilter is for bytes that do not start as a stored filter does.
	ErrNotAFilter = errors.New("maybeset: not a stored filter")
	// ErrNewerVersion is for a format that is newer than this release.
	ErrNewerVersion = errors.New("maybeset: newer format version")
	// ErrTruncated is for a stored filter that ends early.
	ErrTruncated = errors.New("maybeset: the stored filter ends early")
	// ErrChecksum is for a stored filter that was damaged.
	ErrChecksum = errors.New("maybeset: the stored filter fails its checksum")
	// ErrInconsistent is for a stored filter that breaks a rule of the format.
	ErrInconsistent = errors.New("maybeset: the stored filter is inconsistent")
	// ErrUnsupported is for an unknown variant, text under an unknown key
	// label, or an operation that the variant or the zero Filter lacks.
	ErrUnsupported = errors.New("maybeset: unsupported")
	// ErrInvalidKey is for a key that has no encoding, or that the filter's key
	// label cannot convert.
	ErrInvalidKey = errors.New("maybeset: invalid key")
	// ErrInvalidParameter is for a capacity, rate, label or secret that is out of range.
	ErrInvalidParameter = errors.New("maybeset: invalid parameter")
	// ErrBelowCollisionFloor is for a rate that 64-bit digests cannot reach.
	ErrBelowCollisionFloor = errors.New("maybeset: the rate is below the collision floor")
	// ErrIncompatible is for filters that do not merge.
	ErrIncompatible = errors.New("maybeset: incompatible filters")
)

// errorf adds the details to one of the errors above.
func errorf(cause error, format string, args ...any) error {
	return fmt.Errorf("%w: %s", cause, fmt.Sprintf(format, args...))
}

func (f *Filter) unsupported(action string) error {
	if f.isZero() {
		return errorf(ErrUnsupported, "the zero Filter cannot %s", action)
	}
	return errorf(ErrUnsupported, "%s filters cannot %s in Go", f.variant, action)
}
