package maybeset

import (
	"encoding/binary"
	"errors"
	"math"
	"sort"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A spelling is what a key label says about turning text into a key.
type spelling uint8

const (
	plainText spelling = iota
	foldedText
	hexadecimal
	integer64
	integer32
	singleFloat
	doubleFloat
	unknownSpelling
)

var labels = [unknownSpelling]string{"text", "text,fold-case", "hex", "int64", "int32", "float", "double"}

func spellingOf(label string) spelling {
	if label == "" {
		return plainText
	}
	for s, known := range labels {
		if label == known {
			return spelling(s)
		}
	}
	return unknownSpelling
}

// Bytes are text, except where text stands for bytes or for something unknown.
func (s spelling) keepsAsItIs(kind keyKind) bool {
	return s == plainText || kind == bytesKey && (s == hexadecimal || s == unknownSpelling)
}

// appendConverted keeps the text out of its errors, since it may be a secret.
func (s spelling) appendConverted(to []byte, text string) ([]byte, error) {
	const space = " \t\n\f\r"
	var ok bool
	switch s {
	case foldedText:
		return appendFolded(to, text), nil
	case hexadecimal:
		to, ok = appendHex(to, strings.Trim(text, space))
	case integer64:
		to, ok = appendInteger(to, strings.Trim(text, space), math.MaxUint64)
	case integer32:
		to, ok = appendInteger(to, strings.Trim(text, space), math.MaxUint32)
	case singleFloat:
		to, ok = appendFloat(to, strings.Trim(text, space), 32)
	case doubleFloat:
		to, ok = appendFloat(to, strings.Trim(text, space), 64)
	default:
		return nil, explain(ErrUnsupported, "this release does not know the filter's key label, so it cannot convert text")
	}
	if !ok {
		return nil, explain(ErrInvalidKey, "the filter's keys are %s, and this text cannot be read as one", labels[s])
	}
	return to, nil
}

func appendHex(to []byte, text string) ([]byte, bool) {
	if strings.HasPrefix(text, "0x") || strings.HasPrefix(text, "0X") {
		text = text[2:]
	}
	for len(text) >= 2 {
		high, low := digitValue(text[0]), digitValue(text[1])
		if high >= 16 || low >= 16 {
			return nil, false
		}
		to, text = append(to, high<<4|low), text[2:]
		if len(text) > 1 && text[0] == '-' {
			text = text[1:]
		}
	}
	return to, text == ""
}

// digitValue is 16 for what is no hexadecimal digit.
func digitValue(c byte) byte {
	switch {
	case '0' <= c && c <= '9':
		return c - '0'
	case 'a' <= c && c <= 'f':
		return c - 'a' + 10
	case 'A' <= c && c <= 'F':
		return c - 'A' + 10
	}
	return 16
}

func cutSign(text string) (rest string, isNegative bool) {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[1:], text[0] == '-'
	}
	return text, false
}

// appendInteger takes both the signed and the unsigned range of a width.
func appendInteger(to []byte, text string, largest uint64) ([]byte, bool) {
	digits, isNegative := cutSign(text)
	if isNegative {
		largest = largest/2 + 1
	}
	var value uint64
	for i := 0; i < len(digits); i++ {
		digit := uint64(digitValue(digits[i]))
		if digit >= 10 || value > (largest-digit)/10 {
			return nil, false
		}
		value = value*10 + digit
	}
	if isNegative {
		value = -value
	}
	return binary.LittleEndian.AppendUint64(to, value), digits != ""
}

func appendFloat(to []byte, text string, bitSize int) ([]byte, bool) {
	// ParseFloat takes hexadecimal, which Rust does not, and refuses a sign before NaN.
	if strings.ContainsAny(text, "xX_") {
		return nil, false
	}
	if unsigned, _ := cutSign(text); strings.EqualFold(unsigned, "nan") {
		text = unsigned
	}
	// It gets a copy, or its errors would move every caller's key to the heap.
	withText := append(to, text...)
	value, err := strconv.ParseFloat(asString(withText[len(to):]), bitSize)
	ok := err == nil || errors.Is(err, strconv.ErrRange)
	return binary.LittleEndian.AppendUint64(withText[:len(to)], floatWord(value)), ok
}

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
