package maybeset

import (
	"path/filepath"
	"runtime"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error {
	return err
}

func goldenFilters(t *testing.T) map[string]*Filter {
	t.Helper()
	filters := map[string]*Filter{}
	for _, path := range must(filepath.Glob("../../crates/maybeset/tests/golden/*/*.maybeset")) {
		filters[path] = must(Load(path))
	}
	if len(filters) == 0 {
		t.Fatal("the golden files are missing")
	}
	return filters
}

func filterOf(keys ...string) *Filter {
	f := must(NewScalable(100, 1e-6))
	for _, key := range keys {
		must(f.InsertString(key))
	}
	return f
}

func keyedFilter() *Filter {
	return must(Options{Secret: []byte("0123456789abcdef")}.NewBlocked(100, 0.01))
}

func bytesAllocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}
