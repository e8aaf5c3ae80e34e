// Package maybeset reads, fills and writes the filters of the maybeset library.
// The stored bytes are the same in Rust, Python, JavaScript, Java and Go.
//
// A filter never denies a key that was inserted, and claims other keys at about
// the rate that it was made for.
//
// Make one with [NewScalable], [NewBlocked] or [NewCounting], or open one with
// [Load] or [FromBytes]. Add to it with [Filter.Insert], ask it with
// [Filter.Has], and store it with [Filter.Save] or as a field of a JSON message.
//
// Every variant answers lookups, a timed one as of its last save. Classic,
// partitioned, blocked, register, counting and scalable filters also take
// inserts, and all of those but scalable merge.
//
// The package is under the MIT or the Apache 2.0 licence, as you choose.
package maybeset
