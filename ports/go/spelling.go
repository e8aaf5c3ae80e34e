package maybeset

import (
	"encoding/binary"
	"errors"
	"math"
	"strconv"
	"strings"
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
	timestamp
	unknownSpelling
)

// labels has the spellings before timestamp, which are those that can read a plain number.
var labels = [timestamp]string{"text", "text,fold-case", "hex", "int64", "int32", "float", "double"}

func spellingOf(label string) spelling {
	switch label {
	case "":
		return plainText
	case "timestamp":
		return timestamp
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
	return s == plainText || (kind == bytesKey && (s == hexadecimal || s == unknownSpelling))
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
	case timestamp:
		if to, ok = appendTimestamp(to, strings.Trim(text, space)); !ok {
			return nil, errorf(ErrInvalidKey, "the filter's keys are instants, and this text is not like 2026-01-31T09:30:00Z")
		}
	default:
		return nil, errorf(ErrUnsupported, "cannot convert text, since the filter's key label is not one of %q or timestamp", labels)
	}
	if !ok {
		return nil, errorf(ErrInvalidKey, "the filter's keys are %s, and this text cannot be read as one", labels[s])
	}
	return to, nil
}

func appendHex(to []byte, text string) ([]byte, bool) {
	if strings.HasPrefix(text, "0x") || strings.HasPrefix(text, "0X") {
		text = text[2:]
	}
	for len(text) >= 2 {
		high := digitValue(text[0])
		low := digitValue(text[1])
		if high >= 16 || low >= 16 {
			return nil, false
		}
		to = append(to, (high<<4)|low)
		text = text[2:]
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
