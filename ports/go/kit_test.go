package maybeset

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestKit(t *testing.T) {
	paths := must(filepath.Glob("../kit/*.tsv"))
	if len(paths) == 0 {
		t.Fatal("the kit is missing")
	}
	for _, path := range paths {
		name := filepath.Base(path)
		if name == "keys-wide.tsv" {
			continue // Go has no integers over 64 bits.
		}
		t.Run(name, func(t *testing.T) {
			d := driver{root: "../.."}
			for number, line := range strings.Split(string(must(os.ReadFile(path))), "\n") {
				if line == "" || line[0] == '#' {
					continue
				}
				cut := strings.LastIndexByte(line, '\t')
				want := line[cut+1:]
				if got := d.answer(line[:cut]); got != want {
					t.Errorf("line %d: %.100s\n got %.200s\nwant %.200s", number+1, line[:cut], got, want)
				}
			}
		})
	}
}
