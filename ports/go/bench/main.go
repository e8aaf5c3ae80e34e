//go:build peers

// Bench times lookups of one key in filters at 1%, beside their measured rates.
package main

import (
	"encoding/binary"
	"flag"
	"fmt"
	"log"
	"runtime"
	"sort"
	"strconv"
	"strings"
	"time"

	"github.com/bits-and-blooms/bloom"
	"github.com/greatroar/blobloom"

	"maybeset"
	"maybeset/internal/digest"
)

const (
	fpRate  = 0.01
	queries = 1_000_000
	textLen = 20
	// Each time is the median of many short runs, so that it leaves out other programs' turns.
	queriesPerRun = 5_000
)

var rounds = flag.Int("rounds", 5, "the passes over the queries")

// A contender has its own loops, so that no indirect call is timed.
type contender struct {
	name         string
	bits         uint64
	countTexts   func(keys []string) int
	countNumbers func(keys []uint64) int
}

func main() {
	flag.Parse()
	fmt.Println(runtime.Version(), runtime.GOARCH)
	fmt.Println("| Keys | Kind | Filter | Bits a key | Rate | Absent, ns | Present, ns | Over ours, absent | present |")
	fmt.Println("|--:|---|---|--:|--:|--:|--:|--:|--:|")
	for _, keys := range []uint64{100_000, 10_000_000} {
		// Text and numbers have filters of their own.
		for _, isText := range []bool{true, false} {
			compare(keys, isText)
		}
	}
}

func compare(keys uint64, isText bool) {
	contenders := []contender{ours(keys, isText), blocked(keys, isText), classic(keys, isText)}
	absent := newQueries(isText, func(i uint64) uint64 { return keys + i })
	present := newQueries(isText, func(i uint64) uint64 { return number(i) % keys })

	absentTimes := make([][]float64, len(contenders))
	presentTimes := make([][]float64, len(contenders))
	falsePositives := make([]int, len(contenders))
	for round := 0; round < *rounds; round++ {
		for i, c := range contenders {
			nanos, found := absent(c)
			absentTimes[i] = append(absentTimes[i], nanos...)
			falsePositives[i] = found
			if nanos, found = present(c); found != queries {
				log.Fatalf("%s lost %d keys", c.name, queries-found)
			}
			presentTimes[i] = append(presentTimes[i], nanos...)
		}
	}
	kind := "integer"
	if isText {
		kind = "20 bytes of text"
	}
	for i, c := range contenders {
		miss := median(absentTimes[i])
		hit := median(presentTimes[i])
		fmt.Printf("| %d | %s | %s | %.1f | %.2f%% | %.1f | %.1f | %.2f | %.2f |\n",
			keys, kind, c.name, float64(c.bits)/float64(keys), 100*float64(falsePositives[i])/queries,
			miss, hit, miss/median(absentTimes[0]), hit/median(presentTimes[0]))
	}
}

// newQueries returns a function that times a contender on the chosen keys.
func newQueries(isText bool, choose func(uint64) uint64) func(contender) (nanos []float64, found int) {
	texts := make([]string, queries)
	numbers := make([]uint64, queries)
	for i := range texts {
		chosen := choose(uint64(i))
		texts[i] = text(chosen)
		numbers[i] = number(chosen)
	}
	return func(c contender) (nanos []float64, found int) {
		for at := 0; at < queries; at += queriesPerRun {
			start := time.Now()
			if isText {
				found += c.countTexts(texts[at : at+queriesPerRun])
			} else {
				found += c.countNumbers(numbers[at : at+queriesPerRun])
			}
			nanos = append(nanos, float64(time.Since(start).Nanoseconds())/queriesPerRun)
		}
		return nanos, found
	}
}

func number(i uint64) uint64 {
	i *= 0x9e3779b97f4a7c15
	return i ^ (i >> 32)
}

func text(i uint64) string {
	digits := strconv.FormatUint(number(i), 10)
	return strings.Repeat("0", textLen-len(digits)) + digits
}

func median(values []float64) float64 {
	sort.Float64s(values)
	return values[len(values)/2]
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// one compiles to no branch.
func one(found bool) int {
	if found {
		return 1
	}
	return 0
}

func ours(keys uint64, isText bool) contender {
	f := must(maybeset.NewBlocked(keys, fpRate))
	for i := uint64(0); i < keys; i++ {
		if isText {
			must(f.InsertString(text(i)))
		} else {
			must(f.Insert(maybeset.Uint(number(i))))
		}
	}
	countTexts := func(keys []string) (count int) {
		for _, key := range keys {
			count += one(f.HasString(key))
		}
		return count
	}
	countNumbers := func(keys []uint64) (count int) {
		for _, key := range keys {
			count += one(f.Has(maybeset.Uint(key)))
		}
		return count
	}
	return contender{"maybeset", 8 * f.Stats().MemoryBytes, countTexts, countNumbers}
}

// blobloom leaves hashing to its caller, so it gets ours.
func blocked(keys uint64, isText bool) contender {
	f := blobloom.NewOptimized(blobloom.Config{Capacity: keys, FPRate: fpRate})
	for i := uint64(0); i < keys; i++ {
		if isText {
			f.Add(digest.XXH3(text(i), 0))
		} else {
			f.Add(digest.XXH3Word(number(i), 0))
		}
	}
	countTexts := func(keys []string) (count int) {
		for _, key := range keys {
			count += one(f.Has(digest.XXH3(key, 0)))
		}
		return count
	}
	countNumbers := func(keys []uint64) (count int) {
		for _, key := range keys {
			count += one(f.Has(digest.XXH3Word(key, 0)))
		}
		return count
	}
	return contender{"blobloom", f.NumBits(), countTexts, countNumbers}
}

func classic(keys uint64, isText bool) contender {
	f := bloom.NewWithEstimates(uint(keys), fpRate)
	for i := uint64(0); i < keys; i++ {
		if isText {
			f.AddString(text(i))
		} else {
			f.Add(binary.LittleEndian.AppendUint64(nil, number(i)))
		}
	}
	countTexts := func(keys []string) (count int) {
		for _, key := range keys {
			count += one(f.TestString(key))
		}
		return count
	}
	countNumbers := func(keys []uint64) (count int) {
		var encoded [8]byte
		for _, key := range keys {
			binary.LittleEndian.PutUint64(encoded[:], key)
			count += one(f.Test(encoded[:]))
		}
		return count
	}
	return contender{"bits-and-blooms", uint64(f.Cap()), countTexts, countNumbers}
}
