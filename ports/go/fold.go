package maybeset

import (
	"sort"
	"unicode/utf8"
)

// appendFolded does Unicode's full case folding. Bytes that are not UTF-8 stay.
func appendFolded(to []byte, text string) []byte {
	for text != "" {
		code, size := utf8.DecodeRuneInString(text)
		switch {
		case 'A' <= code && code <= 'Z':
			to = append(to, text[0]-'A'+'a')
		case size == 1:
			to = append(to, text[0])
		default:
			to = appendFoldedRune(to, code)
		}
		text = text[size:]
	}
	return to
}

func appendFoldedRune(to []byte, code rune) []byte {
	if run := lastRowFrom(foldRuns[:], code); run != nil {
		first, last, step, delta := run[0], run[1], run[2], run[3]
		if code <= last && (code-first)%step == 0 {
			return utf8.AppendRune(to, code+delta)
		}
	}
	expansion := lastRowFrom(foldExpansions[:], code)
	if expansion == nil || expansion[0] != code {
		return utf8.AppendRune(to, code)
	}
	for _, folded := range expansion[1:] {
		if folded != 0 {
			to = utf8.AppendRune(to, folded)
		}
	}
	return to
}

// lastRowFrom finds the last row of four that starts with at most code.
func lastRowFrom(rows []int32, code rune) []int32 {
	count := sort.Search(len(rows)/4, func(row int) bool { return rows[4*row] > code })
	if count == 0 {
		return nil
	}
	return rows[4*count-4 : 4*count]
}
