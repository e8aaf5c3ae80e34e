//go:build !unix

package maybeset

import (
	"io/fs"
	"os"
)

// inheritOwner returns old's permissions. Package os can set no owner here.
func inheritOwner(_ *os.File, old fs.FileInfo) fs.FileMode {
	return old.Mode().Perm()
}
