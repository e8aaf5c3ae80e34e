package maybeset

import (
	"bytes"
	"math"
	"strings"
	"time"
)

const (
	minYear = -262143
	maxYear = 262142
	// NumPy's finest unit is the attosecond, so text may be finer than a time.Time.
	maxDecimals = 18
)

// The Unix times between which an instant has a key.
var (
	firstSecond = time.Date(minYear, 1, 1, 0, 0, 0, 0, time.UTC).Unix()
	lastSecond  = time.Date(maxYear, 12, 31, 23, 59, 59, 0, time.UTC).Unix()
)

// An instant is a Unix time and a fraction of a second.
type instant struct {
	seconds     int64
	attoseconds int64
}

func instantOf(t time.Time) instant {
	return instant{seconds: t.Unix(), attoseconds: int64(t.Nanosecond()) * 1e9}
}

func (i instant) isInRange() bool {
	return firstSecond <= i.seconds && i.seconds <= lastSecond
}

// appendInstant encodes the text of an instant as it would any other text.
func (s spelling) appendInstant(to []byte, i instant) ([]byte, error) {
	if !i.isInRange() {
		return nil, errorf(ErrInvalidKey, "its year is not from %d to %d", minYear, maxYear)
	}
	textAt := len(to)
	to = i.appendText(to)
	if s == plainText || s == timestamp {
		return to, nil
	}
	convertedAt := len(to)
	to, err := s.appendConverted(to, asString(to[textAt:]))
	if err != nil {
		return nil, err
	}
	return append(to[:textAt], to[convertedAt:]...), nil
}

// appendText gives "2026-01-31" for midnight, and else "2026-01-31 09:30:00",
// with a fraction if it needs one.
func (i instant) appendText(to []byte) []byte {
	t := time.Unix(i.seconds, 0).UTC()
	year, month, day := t.Date()
	if year < 0 {
		to = append(to, '-')
		year = -year
	}
	to = appendPadded(to, int64(year), 4)
	to = appendPadded(append(to, '-'), int64(month), 2)
	to = appendPadded(append(to, '-'), int64(day), 2)

	const secondsPerDay = 24 * 60 * 60
	if i.seconds%secondsPerDay == 0 && i.attoseconds == 0 {
		return to
	}
	to = t.AppendFormat(to, " 15:04:05")
	if i.attoseconds == 0 {
		return to
	}
	to = appendPadded(append(to, '.'), i.attoseconds, maxDecimals)
	return bytes.TrimRight(to, "0")
}

// appendPadded writes at least width digits of a number that is not negative.
func appendPadded(to []byte, number int64, width int) []byte {
	if width > 1 || number >= 10 {
		to = appendPadded(to, number/10, width-1)
	}
	return append(to, byte('0'+number%10))
}

// appendTimestamp reads a date, and then perhaps a time and a zone. time.Parse
// will not do: it takes only years of four digits, and stops at nanoseconds.
func appendTimestamp(to []byte, text string) ([]byte, bool) {
	s := timeScanner{rest: text}
	i := instant{seconds: s.date()}
	if s.rest != "" {
		s.require(s.skip("T") || s.skip(" "))
		seconds, attoseconds := s.timeOfDay()
		i.seconds += seconds - s.zoneOffset()
		i.attoseconds = attoseconds
	}
	if s.failed || s.rest != "" || !i.isInRange() {
		return nil, false
	}
	return i.appendText(to), true
}

// A timeScanner goes on once it has failed, so its user asks only at the end.
type timeScanner struct {
	rest   string
	failed bool
}

// date returns the Unix time of its midnight.
func (s *timeScanner) date() int64 {
	sign := s.sign()
	yearLen := s.digitsAhead()
	s.require(4 <= yearLen && yearLen <= 6)
	year := s.number(yearLen, math.MaxInt32)
	if sign < 0 {
		year = -year
	}
	s.require(minYear <= year && year <= maxYear && s.skip("-"))
	month := s.number(2, 12)
	s.require(s.skip("-"))
	day := s.number(2, 31)

	// Date moves a day that does not exist into another month.
	midnight := time.Date(int(year), time.Month(month), int(day), 0, 0, 0, 0, time.UTC)
	s.require(midnight.Month() == time.Month(month))
	return midnight.Unix()
}

// timeOfDay reads HH:MM, HH:MM:SS, or that with a fraction.
func (s *timeScanner) timeOfDay() (seconds, attoseconds int64) {
	seconds = 3600 * s.number(2, 23)
	s.require(s.skip(":"))
	seconds += 60 * s.number(2, 59)
	if !s.skip(":") {
		return seconds, 0
	}
	seconds += s.number(2, 59)
	if !s.skip(".") {
		return seconds, 0
	}
	decimals := s.digitsAhead()
	s.require(1 <= decimals && decimals <= maxDecimals)
	attoseconds = s.number(decimals, math.MaxInt64)
	for ; decimals < maxDecimals; decimals++ {
		attoseconds *= 10
	}
	return seconds, attoseconds
}

// zoneOffset reads nothing, Z, UTC, +01, +0100, +01:00 or +01:00:00, and returns
// the seconds by which that is ahead of UTC.
func (s *timeScanner) zoneOffset() int64 {
	s.skip(" ")
	if s.rest == "" || s.skip("Z") || s.skip("UTC") {
		return 0
	}
	sign := s.sign()
	s.require(sign != 0)
	offset := 3600 * s.number(2, 23)
	hasColon := s.skip(":")
	if hasColon || s.rest != "" {
		offset += 60 * s.number(2, 59)
	}
	if hasColon && s.skip(":") {
		offset += s.number(2, 59)
	}
	return sign * offset
}

// sign is 0 if there is none.
func (s *timeScanner) sign() int64 {
	switch {
	case s.skip("-"):
		return -1
	case s.skip("+"):
		return 1
	}
	return 0
}

// number reads exactly that many digits.
func (s *timeScanner) number(digits int, limit int64) int64 {
	if s.digitsAhead() < digits {
		s.failed = true
		return 0
	}
	var value int64
	for _, digit := range s.rest[:digits] {
		value = 10*value + int64(digit-'0')
	}
	s.rest = s.rest[digits:]
	s.require(value <= limit)
	return value
}

func (s *timeScanner) digitsAhead() int {
	count := 0
	for count < len(s.rest) && digitValue(s.rest[count]) < 10 {
		count++
	}
	return count
}

// skip passes word, in either case, if it comes next.
func (s *timeScanner) skip(word string) bool {
	if len(s.rest) < len(word) || !strings.EqualFold(s.rest[:len(word)], word) {
		return false
	}
	s.rest = s.rest[len(word):]
	return true
}

func (s *timeScanner) require(condition bool) {
	if !condition {
		s.failed = true
	}
}
