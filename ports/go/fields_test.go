package maybeset

import (
	"encoding/hex"
	"math"
	"net/netip"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// The fields of the kit's requests.

func parseTarget(fields []string) target {
	return target{must(strconv.ParseUint(fields[0], 10, 64)), must(strconv.ParseFloat(fields[1], 64))}
}

func parseDouble(field string) float64 {
	return math.Float64frombits(must(strconv.ParseUint(field, 16, 64)))
}

func parseLabel(field string) spelling {
	if field == "-" {
		field = ""
	}
	return spellingOf(field)
}

func parseOptions(label, secret string) Options {
	var options Options
	if label != "-" {
		options.KeyLabel = label
	}
	if secret != "-" {
		options.Secret = must(hex.DecodeString(strings.TrimPrefix(secret, "b:")))
	}
	return options
}

func parseInt(field string) int64 {
	return must(strconv.ParseInt(field, 10, 64))
}

func parseHasher(field string) hasher {
	switch name, parameter, _ := strings.Cut(field, ":"); name {
	case "xxh3":
		return hasher{number: xxh3Hasher, seed: must(strconv.ParseUint(parameter, 16, 64))}
	case "siphash13":
		return hasher{number: sipHasher, secret: *(*[16]byte)(must(hex.DecodeString(parameter)))}
	}
	return hasher{number: quickHasher}
}

func parseKeys(fields []string) (keys []Key) {
	for _, field := range fields {
		switch kind, run, _ := strings.Cut(field, ":"); kind {
		case "ints":
			forEachIn(run, func(i int64) { keys = append(keys, Int(i)) })
		case "texts":
			forEachIn(run, func(i int64) { keys = append(keys, String("key-"+strconv.FormatInt(i, 10))) })
		default:
			key, _ := parseKey(strings.Split(field, " "))
			keys = append(keys, key)
		}
	}
	return keys
}

func parseKey(tokens []string) (key Key, rest []string) {
	if tokens[0] != "(" {
		return parseScalar(tokens[0]), tokens[1:]
	}
	var parts []Key
	for rest = tokens[1:]; rest[0] != ")"; {
		key, rest = parseKey(rest)
		parts = append(parts, key)
	}
	return Tuple(parts...), rest[1:]
}

func parseScalar(token string) Key {
	switch kind, value, _ := strings.Cut(token, ":"); kind {
	case "none":
		return Key{}
	case "t":
		return String(string(must(hex.DecodeString(value))))
	case "b":
		return Bytes(must(hex.DecodeString(value)))
	case "i":
		if signed, err := strconv.ParseInt(value, 10, 64); err == nil {
			return Int(signed)
		}
		return Uint(must(strconv.ParseUint(value, 10, 64)))
	case "f":
		return Float(parseDouble(value))
	case "bool":
		return Int(parseInt(value))
	case "time":
		seconds, nanos, _ := strings.Cut(value, ":")
		return Time(time.Unix(parseInt(seconds), parseInt(nanos)))
	case "date":
		return Time(time.Unix(parseInt(value)*24*60*60, 0))
	case "uuid":
		return UUID(*(*[16]byte)(must(hex.DecodeString(value))))
	case "ip":
		address, _ := netip.AddrFromSlice(must(hex.DecodeString(value)))
		return Addr(address)
	case "pattern":
		bytes := make([]byte, must(strconv.Atoi(value)))
		for i := range bytes {
			bytes[i] = byte((31*i + 7) % 251)
		}
		return Bytes(bytes)
	case "chars":
		var text []byte
		forEachIn(value, func(code int64) {
			if utf8.ValidRune(rune(code)) {
				text = utf8.AppendRune(text, rune(code))
			}
		})
		return String(string(text))
	}
	panic("unknown key " + token)
}

func forEachIn(run string, visit func(int64)) {
	start, end, _ := strings.Cut(run, ":")
	stop := parseInt(end)
	for i := parseInt(start); i < stop; i++ {
		visit(i)
	}
}
