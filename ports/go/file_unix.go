//go:build unix

package maybeset

import (
	"io/fs"
	"os"
	"syscall"
)

// inheritOwner gives file the owner and group of old, as far as it may. It
// returns old's permissions, less any that would now let someone new in.
func inheritOwner(file *os.File, old fs.FileInfo) fs.FileMode {
	const unchanged = -1
	mode := old.Mode().Perm()
	ids := old.Sys().(*syscall.Stat_t)
	// Only root may give a file away. Anyone else may keep a group that they belong to.
	if file.Chown(int(ids.Uid), int(ids.Gid)) == nil || file.Chown(unchanged, int(ids.Gid)) == nil {
		return mode
	}
	// Some file systems refuse every chown, even one that changes nothing.
	if info, err := file.Stat(); err == nil && info.Sys().(*syscall.Stat_t).Gid == ids.Gid {
		return mode
	}
	// The members of two groups change places with everyone else, so all get what both had.
	common := (mode >> 3) & mode & 0o7
	return (mode & 0o700) | (common << 3) | common
}
