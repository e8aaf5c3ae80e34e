package maybeset

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"maybeset/internal/digest"
	"maybeset/internal/exact"
)

// The driver answers the requests of ../kit/README.md. Some are about private
// functions, so it is a mode of the test program.
var isDriver = flag.Bool("driver", false, "answer the kit's requests from standard input")

func TestMain(m *testing.M) {
	flag.Parse()
	if !*isDriver {
		os.Exit(m.Run())
	}
	d := driver{root: "."}
	in := bufio.NewReader(os.Stdin)
	out := bufio.NewWriter(os.Stdout)
	defer out.Flush()
	for {
		line, err := in.ReadString('\n')
		if line != "" {
			fmt.Fprintln(out, d.answer(strings.TrimSuffix(line, "\n")))
		}
		if err == io.EOF {
			return
		}
		must(line, err)
	}
}

type driver struct {
	root   string
	filter *Filter
	keys   []Key
}

func (d *driver) answer(request string) string {
	fields := strings.Split(request, "\t")
	answer, err := d.run(fields[0], fields[1:])
	if err != nil {
		return errorName(err)
	}
	return answer
}

func (d *driver) run(verb string, args []string) (string, error) {
	switch verb {
	case "open":
		if err := d.replace(openBothWays(d.file(args[0]))); err != nil {
			return "", err
		}
		return d.filter.Variant(), nil
	case "new":
		t := parseTarget(args[1:])
		return "ok", d.replace(constructors[args[0]](t.capacity, t.fpRate))
	case "create":
		t := parseTarget(args[1:])
		create := constructorsWithOptions[args[0]]
		return "ok", d.replace(create(parseOptions(args[3], args[4]), t.capacity, t.fpRate))
	case "clear":
		return "ok", d.filter.Clear()
	case "receive":
		var received message
		if err := json.Unmarshal([]byte(args[0]), &received); err != nil {
			return "", err
		}
		d.filter = &received.Seen
		return d.filter.Variant(), nil
	case "send":
		return string(must(json.Marshal(message{Seen: *d.filter}))), nil
	case "stats":
		return compareStats(d.filter.Stats(), args[0], args[1]), nil
	case "empty":
		return "ok", d.replace(d.filter.EmptyCopy())
	case "merge":
		other, err := FromBytes(d.file(args[0]))
		if err != nil {
			return "", err
		}
		return "ok", d.filter.Union(other)
	case "save":
		return "b:" + hex.EncodeToString(must(d.filter.MarshalBinary())), nil
	case "sum":
		return fmt.Sprintf("%016x", digest.XXH3(string(must(d.filter.MarshalBinary())), 0)), nil
	case "keys":
		d.keys = parseKeys(args)
		return strconv.Itoa(len(d.keys)), nil
	case "has":
		return d.eachKey("", flags(d.contains)), nil
	case "add":
		return d.eachKey("", flags(d.filter.Insert)), nil
	case "remove":
		return d.eachKey("", flags(d.filter.Remove)), nil
	case "get":
		return d.eachKey(" ", d.value), nil
	case "encode":
		encoded, err := parseLabel(args[0]).appendKey(nil, parseKeys(args[1:])[0], 0)
		return "b:" + hex.EncodeToString(encoded), err
	case "digest":
		f := Filter{header: header{hasher: parseHasher(args[0])}, spelling: parseLabel(args[1])}
		value, err := f.digest(parseKeys(args[2:])[0])
		return fmt.Sprintf("%016x", value), err
	case "plan":
		s, err := plan(args[0], parseTarget(args[1:]))
		return fmt.Sprint(s.bits, s.hashes), err
	case "math":
		return fmt.Sprintf("%016x", math.Float64bits(functions[args[0]](parseDouble(args[1])))), nil
	}
	panic("unknown request " + verb)
}

var constructors = map[string]func(uint64, float64) (*Filter, error){
	"blocked": NewBlocked, "counting": NewCounting, "scalable": NewScalable,
}

var constructorsWithOptions = map[string]func(Options, uint64, float64) (*Filter, error){
	"blocked": Options.NewBlocked, "counting": Options.NewCounting, "scalable": Options.NewScalable,
}

type message struct {
	Seen Filter `json:"seen"`
}

// openBothWays holds ReadFrom to FromBytes, for every file that the kit damages.
func openBothWays(data []byte) (*Filter, error) {
	opened, err := FromBytes(data)
	var streamed Filter
	source := bytes.NewReader(data)
	_, streamErr := streamed.ReadFrom(source)

	var agree bool
	switch {
	case err == nil:
		agree = streamErr == nil && streamed.Equal(opened)
	case errors.Is(err, ErrInconsistent) && source.Len() > 0:
		agree = true // A stream may go on after the filter.
	default:
		agree = streamErr != nil && errorName(streamErr) == errorName(err)
	}
	if !agree {
		panic(fmt.Sprintf("FromBytes gave %v, and ReadFrom %v", err, streamErr))
	}
	return opened, err
}

func compareStats(stats Stats, rustLen, rustRate string) string {
	compare := func(ours float64, field string) string {
		theirs := must(strconv.ParseFloat(field, 64))
		if math.Abs(ours-theirs) <= 0.02*theirs {
			return "close"
		}
		return fmt.Sprint(ours)
	}
	meets := 0
	if stats.MeetsTarget {
		meets = 1
	}
	return fmt.Sprintf("%s %s %d %d",
		compare(stats.EstimatedLen, rustLen), compare(stats.CurrentFPRate, rustRate), meets, stats.MemoryBytes)
}

var functions = map[string]func(float64) float64{"exp": exact.Exp, "expm1": exact.Expm1, "log1p": exact.Log1p}

func plan(variant string, t target) (shape, error) {
	if variant == "scalable" {
		return newGrowth(t).firstShape()
	}
	return smallestShape(fixedLayouts[variant], 1, t)
}

func (d *driver) replace(f *Filter, err error) error {
	if err == nil {
		d.filter = f
	}
	return err
}

func (d *driver) file(field string) []byte {
	if field[0] == '@' {
		return must(os.ReadFile(filepath.Join(d.root, field[1:])))
	}
	return must(hex.DecodeString(field[2:]))
}

// contains holds Has to Contains.
func (d *driver) contains(key Key) (bool, error) {
	found, err := d.filter.Contains(key)
	if has := d.filter.Has(key); has != (found || errors.Is(err, ErrUnsupported)) {
		panic(fmt.Sprintf("Has gave %v, and Contains %v and %v", has, found, err))
	}
	return found, err
}

func (d *driver) value(key Key) (string, error) {
	value, found, err := d.filter.Get(key)
	if !found {
		return "-", err
	}
	return strconv.FormatUint(value, 10), err
}

func (d *driver) eachKey(separator string, ask func(Key) (string, error)) string {
	answers := make([]string, len(d.keys))
	for i, key := range d.keys {
		var err error
		if answers[i], err = ask(key); err != nil {
			answers[i] = errorName(err)[:1]
		}
	}
	return strings.Join(answers, separator)
}

func flags(ask func(Key) (bool, error)) func(Key) (string, error) {
	return func(key Key) (string, error) {
		isTrue, err := ask(key)
		if isTrue {
			return "1", err
		}
		return "0", err
	}
}

var errorNames = map[error]string{
	ErrNotAFilter: "NotAFilter", ErrNewerVersion: "NewerVersion", ErrTruncated: "Truncated",
	ErrChecksum: "Checksum", ErrInconsistent: "Inconsistent", ErrUnsupported: "Unsupported",
	ErrInvalidKey: "InvalidKey", ErrInvalidParameter: "InvalidParameter",
	ErrBelowCollisionFloor: "BelowCollisionFloor", ErrIncompatible: "Incompatible",
}

func errorName(err error) string {
	for cause, name := range errorNames {
		if errors.Is(err, cause) {
			return name
		}
	}
	panic(err)
}
