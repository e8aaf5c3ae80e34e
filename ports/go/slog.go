//go:build go1.21

package maybeset

import "log/slog"

// LogValue implements [slog.LogValuer] with [Filter.String]. Without it, a log
// would get the marshaled filter, and any secret in it.
func (f Filter) LogValue() slog.Value {
	return slog.StringValue(f.String())
}
