package maybeset

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Load reads the stored filter at path into memory.
func Load(path string) (*Filter, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	f := new(Filter)
	if err := f.replaceWith(data); err != nil {
		return nil, &fs.PathError{Op: "load", Path: path, Err: err}
	}
	return f, nil
}

// Save stores the filter at path. It writes a temporary file, syncs it and
// renames it, so a reader or a crash finds either the old file or the new one.
// If Save fails, the old file is as it was.
//
// A symbolic link is followed. The file keeps its permissions, and its owner and
// group where the system allows; access control lists are not copied. A keyed
// filter is for its owner only, unless it replaces another keyed filter.
//
// Save takes no lock: of two programs that save at once, the later one wins.
func (f *Filter) Save(path string) error {
	if f.isZero() {
		return f.unsupported("be stored")
	}
	if err := f.save(path); err != nil {
		return &fs.PathError{Op: "save", Path: path, Err: err}
	}
	return nil
}

func (f *Filter) save(path string) error {
	old, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if old != nil && !old.Mode().IsRegular() {
		return errorf(ErrUnsupported, "only a regular file can be replaced; for a pipe or a device, use WriteTo")
	}
	path, err = followLinks(path)
	if err != nil {
		return err
	}
	directory, _ := filepath.Split(path)

	// Whoever opens the file now could read it later, so it starts no more open than it ends.
	mode := fs.FileMode(0o666)
	if old != nil || f.isKeyed() {
		mode = 0o600
	}
	temporary, err := createTemporary(directory, mode)
	if err != nil {
		return err
	}
	err = f.fillAndClose(temporary, path, old)
	if err == nil {
		err = os.Rename(temporary.Name(), path)
	}
	if err != nil {
		os.Remove(temporary.Name())
		return err
	}
	syncDirectory(directory)
	return nil
}

// fillAndClose makes file fit to replace old, which is at path or is nil.
func (f *Filter) fillAndClose(file *os.File, path string, old fs.FileInfo) error {
	defer file.Close()
	if old != nil {
		mode := inheritOwner(file, old)
		if f.isKeyed() && !holdsKeyedFilter(path) {
			mode &= 0o700
		}
		if err := setMode(file, mode); err != nil {
			return err
		}
	}
	if _, err := f.WriteTo(file); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	return file.Close()
}

// followLinks, unlike filepath.EvalSymlinks, also follows a link whose target
// does not exist yet.
func followLinks(path string) (string, error) {
	const maxLinks = 40
	for i := 0; i < maxLinks; i++ {
		target, err := os.Readlink(path)
		if err != nil {
			return path, nil
		}
		if !filepath.IsAbs(target) {
			// filepath.Join would cancel ".." against a directory that may itself be a link.
			directory, _ := filepath.Split(path)
			target = directory + target
		}
		path = target
	}
	return "", errors.New("too many links")
}

// createTemporary, unlike os.CreateTemp, lets the umask decide the permissions.
// The directory is empty or ends in a separator.
func createTemporary(directory string, mode fs.FileMode) (*os.File, error) {
	var random [8]byte
	if _, err := rand.Read(random[:]); err != nil {
		return nil, err
	}
	name := fmt.Sprintf("%s.maybeset-%x.tmp", directory, random)
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

// setMode asks only for a change, since some file systems have one mode and refuse any request.
func setMode(file *os.File, mode fs.FileMode) error {
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if info.Mode().Perm() == mode {
		return nil
	}
	return file.Chmod(mode)
}

func holdsKeyedFilter(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	s := stream{source: file}
	f, _, err := s.readHead()
	return err == nil && f.isKeyed()
}

// syncDirectory makes a rename durable. It reports nothing, since the rename has
// happened, and Windows cannot sync a directory.
func syncDirectory(directory string) {
	if file, err := os.Open(directory + "."); err == nil {
		file.Sync()
		file.Close()
	}
}
