//go:build unix

package maybeset

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func save(t *testing.T, f *Filter, path string) {
	t.Helper()
	if err := f.Save(path); err != nil {
		t.Fatal(err)
	}
}

func TestSaveLeavesAMappedFileAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "seen")
	save(t, filterOf("apple"), path)
	file := must(os.Open(path))
	defer file.Close()
	size := int(must(file.Stat()).Size())
	memory := must(syscall.Mmap(int(file.Fd()), 0, size, syscall.PROT_READ, syscall.MAP_SHARED))
	defer syscall.Munmap(memory)
	mapped := must(FromBytes(memory))

	save(t, filterOf("pear"), path)
	if !mapped.Equal(filterOf("apple")) || !must(Load(path)).Equal(filterOf("pear")) {
		t.Error("the reader must keep the old filter, and the path have the new")
	}
}

func TestSaveSetsPermissions(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o022))
	tests := []struct {
		name          string
		old, next     *Filter
		oldMode, want fs.FileMode
	}{
		{"new", nil, filterOf(), 0, 0o644},
		{"new and keyed", nil, keyedFilter(), 0, 0o600},
		{"private", filterOf(), filterOf(), 0o600, 0o600},
		{"wider than the umask", filterOf(), filterOf(), 0o664, 0o664},
		{"newly keyed", filterOf(), keyedFilter(), 0o644, 0o600},
		{"keyed and shared", keyedFilter(), keyedFilter(), 0o640, 0o640},
	}
	for _, test := range tests {
		path := filepath.Join(t.TempDir(), "seen")
		if test.old != nil {
			save(t, test.old, path)
			must(path, os.Chmod(path, test.oldMode))
		}
		save(t, test.next, path)
		if got := must(os.Stat(path)).Mode(); got != test.want {
			t.Errorf("%s: got %v, want %v", test.name, got, test.want)
		}
	}
}

func TestSaveKeepsTheOwner(t *testing.T) {
	path := filepath.Join(t.TempDir(), "seen")
	save(t, filterOf(), path)
	if err := os.Chown(path, 1234, 5678); err != nil {
		t.Skip("only root can give a file away")
	}
	save(t, filterOf("apple"), path)
	if ids := must(os.Stat(path)).Sys().(*syscall.Stat_t); ids.Uid != 1234 || ids.Gid != 5678 {
		t.Errorf("it belongs to %d:%d", ids.Uid, ids.Gid)
	}
}

func TestSaveFollowsALink(t *testing.T) {
	directory := t.TempDir()
	link := filepath.Join(directory, "link")
	must(link, os.Symlink("seen", link))
	// The target is missing the first time.
	for _, key := range []string{"apple", "pear"} {
		save(t, filterOf(key), link)
		if must(os.Readlink(link)) != "seen" || !must(Load(filepath.Join(directory, "seen"))).HasString(key) {
			t.Errorf("%s did not reach the link's target", key)
		}
	}
}

func TestAFailedSaveLeavesTheOldFileAndNoOther(t *testing.T) {
	directory := t.TempDir()
	path := filepath.Join(directory, "seen")
	save(t, filterOf("apple"), path)

	var usual syscall.Rlimit
	must(path, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	must(path, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: usual.Max}))
	err := must(NewBlocked(2_000_000, 0.01)).Save(path)
	must(path, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual))

	if !errors.Is(err, syscall.EFBIG) {
		t.Errorf("a save past the limit gave %v", err)
	}
	if err := new(Filter).Save(path); !errors.Is(err, ErrUnsupported) {
		t.Errorf("saving the zero Filter gave %v", err)
	}
	if !must(Load(path)).HasString("apple") || len(must(os.ReadDir(directory))) != 1 {
		t.Error("the directory changed")
	}
}

func TestFileErrorsHaveTheirCause(t *testing.T) {
	directory := t.TempDir()
	missing := filepath.Join(directory, "no", "seen")
	text := filepath.Join(directory, "text")
	must(text, os.WriteFile(text, []byte("apple\n"), 0o600))
	tests := map[string]struct{ got, want error }{
		"loading nothing":        {errorOf(Load(missing)), fs.ErrNotExist},
		"loading text":           {errorOf(Load(text)), ErrNotAFilter},
		"saving in no directory": {filterOf().Save(missing), fs.ErrNotExist},
		"replacing a directory":  {filterOf().Save(directory), ErrUnsupported},
	}
	for name, test := range tests {
		if !errors.Is(test.got, test.want) {
			t.Errorf("%s: got %v, want %v", name, test.got, test.want)
		}
	}
}
