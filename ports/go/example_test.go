package maybeset_test

import (
	"encoding/json"
	"fmt"
	"log"
	"net/netip"
	"os"
	"path/filepath"
	"time"

	"maybeset"
)

func Example() {
	seen, err := maybeset.NewScalable(1000, 0.01)
	if err != nil {
		log.Fatal(err)
	}
	for _, fruit := range []string{"apple", "pear"} {
		if _, err := seen.InsertString(fruit); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(seen.HasString("apple"), seen.HasString("plum"))
	// Output: true false
}

// A filter in a message is one string, which every language reads.
func Example_json() {
	type message struct {
		Seen *maybeset.Filter `json:"seen"`
	}
	seen, err := maybeset.NewBlocked(100, 0.01)
	if err != nil {
		log.Fatal(err)
	}
	sent, err := json.Marshal(message{Seen: seen})
	if err != nil {
		log.Fatal(err)
	}
	var received message
	if err := json.Unmarshal(sent, &received); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.19s...\n", sent)
	fmt.Println(received.Seen)
	// Output:
	// {"seen":"TUFZQkVTRV...
	// maybeset.Filter{blocked, 100 keys at 0.01, 128 bytes}
}

func ExampleOptions() {
	names, err := maybeset.Options{KeyLabel: "text,fold-case"}.NewBlocked(1000, 0.01)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := names.InsertString("Straße"); err != nil {
		log.Fatal(err)
	}
	fmt.Println(names.HasString("STRASSE"))
	// Output: true
}

func ExampleTuple() {
	visits, err := maybeset.NewScalable(1000, 0.01)
	if err != nil {
		log.Fatal(err)
	}
	visit := maybeset.Tuple(
		maybeset.Addr(netip.MustParseAddr("192.0.2.1")),
		maybeset.Time(time.Date(2026, 1, 31, 0, 0, 0, 0, time.UTC)),
	)
	if _, err := visits.Insert(visit); err != nil {
		log.Fatal(err)
	}
	fmt.Println(visits.Has(visit))
	// Output: true
}

func ExampleFilter_Stats() {
	ids, err := maybeset.NewBlocked(1000, 0.01)
	if err != nil {
		log.Fatal(err)
	}
	for id := int64(1); id <= 2000; id++ {
		if _, err := ids.Insert(maybeset.Int(id)); err != nil {
			log.Fatal(err)
		}
		if id%1000 == 0 {
			fmt.Println(id, ids.Stats().MeetsTarget)
		}
	}
	// Output:
	// 1000 true
	// 2000 false
}

func ExampleFilter_Save() {
	directory, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(directory)
	path := filepath.Join(directory, "seen.maybeset")

	seen, err := maybeset.NewScalable(1000, 0.01)
	if err != nil {
		log.Fatal(err)
	}
	if err := seen.Save(path); err != nil {
		log.Fatal(err)
	}
	loaded, err := maybeset.Load(path)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loaded.Equal(seen))
	// Output: true
}
