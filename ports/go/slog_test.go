//go:build go1.21

package maybeset

import (
	"log/slog"
	"strings"
	"testing"
)

func TestALogGetsOnlyTheDescription(t *testing.T) {
	f := keyedFilter()
	var log strings.Builder
	slog.New(slog.NewJSONHandler(&log, nil)).Info("loaded", "pointer", f, "value", *f)
	if strings.Count(log.String(), f.String()) != 2 {
		t.Errorf("logged %s", log.String())
	}
}
