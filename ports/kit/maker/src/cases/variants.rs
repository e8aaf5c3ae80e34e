//! The rules of each variant.

use super::rules::Rules;
use crate::forge::Parts;

const BITS: usize = 1;
const HASHES: usize = 2;
const LINE: [u64; 2] = [512, 8];
const BILLION: u64 = 1_000_000_000;

/// A filter of `count` layers of one line each, with other parameters after them.
fn layered(variant: &str, count: usize, rest: &[u64]) -> Parts {
    Parts::new(variant, count, &[&[1], &LINE.repeat(count)[..], rest].concat()).filled(2)
}

fn without_target(parts: &Parts) -> Parts {
    parts.with(|parts| parts.target = None)
}

fn with_capacity(parts: &Parts, capacity: u64) -> Parts {
    parts.with(|parts| parts.target = Some((capacity, 0.01)))
}

pub fn fixed_size(rules: &mut Rules<'_>) {
    let classic = Parts::new("classic", 1, &[1, 64, 2]).filled(2);
    rules.parameter("counter_bits", &classic, 0, &[], &[0, 4]);
    rules.parameter("bits", &classic, BITS, &[65], &[0, (1 << 60) + 1, u64::MAX]);
    rules.parameter("hashes", &classic, HASHES, &[1, 64], &[0, 65, 66, (1 << 32) + 2]);
    rules.counts(&classic.labelled("text"), 0);
    rules.inconsistent("two layers", &layered("classic", 2, &[]));
    rules.inconsistent("growth", &layered("classic", 1, &[2, 0.5f64.to_bits(), 1]));
    for (width, last_byte) in [(1, 0x20), (4, 0x10), (8, 1)] {
        let variant = if width == 1 { "classic" } else { "counting" };
        let parts = Parts::new(variant, 1, &[width, 61 / width, 1]);
        let set = |byte| parts.with(|parts| parts.payload[7] = byte);
        rules.accepts("clear padding", &set(last_byte - 1));
        rules.inconsistent("the first bit of padding is set", &set(last_byte));
        rules.inconsistent("the last bit of padding is set", &set(0x80));
    }
    rules.accepts(
        "one bit",
        &Parts::new("classic", 1, &[1, 1, 3]).with(|parts| parts.payload[0] = 1),
    );

    let counting = Parts::new("counting", 1, &[4, 16, 2]).filled(1);
    rules.parameter("counter_bits", &counting, 0, &[4, 8], &[1, 2, 16]);
    rules.parameter("counter_bits", &counting.labelled("text"), 0, &[], &[260]);
    let partitioned = Parts::new("partitioned", 1, &[1, 64, 2]).filled(2);
    rules.parameter("hashes", &partitioned, HASHES, &[1, 4, 64], &[0, 3]);
    let blocked = layered("blocked", 1, &[]);
    rules.parameter("bits", &blocked, BITS, &[1_024], &[0, 256, 576]);
    rules.parameter("hashes", &blocked, HASHES, &[8, 16], &[0, 4, 12, 72]);
    rules.accepts("64 hashes", &blocked.set(&[(HASHES, 64)]).filled(6));
    let register = Parts::new("register", 1, &[1, 128, 12]).filled(4);
    rules.parameter("bits", &register, BITS, &[256], &[0, 64, 192]);
    rules.parameter("hashes", &register, HASHES, &[6, 12], &[0, 8, 18]);
    rules.accepts("66 hashes", &register.set(&[(BITS, 704), (HASHES, 66)]).filled(6));
    rules.inconsistent("72 hashes", &register.set(&[(BITS, 768), (HASHES, 72)]));
    rules.counts(&register, 0);
}

pub fn scalable(rules: &mut Rules<'_>) {
    let parts = layered("scalable", 2, &[2, 0.85f64.to_bits(), 0, 0]);
    let (factor, tightening, room) = (5, 6, 7);
    rules.parameter("factor", &parts, factor, &[2, 16], &[1, 17, (1 << 32) + 2]);
    rules.parameter("factor", &parts.labelled("text"), factor, &[], &[(1 << 32) + 2]);
    for wrong in [0.0, 1.0, -0.5, f64::NAN] {
        let what = format!("tightening is {wrong}");
        rules.inconsistent(&what, &parts.set(&[(tightening, wrong.to_bits())]));
    }
    rules.parameter("room", &parts, room, &[20], &[21, 1 << 63]);
    rules.parameter("the second layer's hashes", &parts, 4, &[16], &[9]);
    rules.accepts("a bit for each key", &with_capacity(&parts, 256));
    rules.inconsistent("fewer bits than keys", &with_capacity(&parts, 257));
    rules.inconsistent("keys that overflow", &with_capacity(&parts, 1 << 63));
    rules.inconsistent("no target", &without_target(&parts));
    rules.inconsistent("no growth", &layered("scalable", 1, &[]));
    rules.counts(&parts.labelled("text"), 1);
    let huge = parts.set(&[(1, 1 << 59), (3, 1 << 59)]);
    rules.refuses("2^60 positions in two layers", &huge.file(), "Truncated");
    rules.inconsistent("more positions than that", &huge.set(&[(3, (1 << 59) + 512)]));
}

pub fn windows(rules: &mut Rules<'_>) {
    let by_count = layered("window", 5, &[2, 0]);
    let (room, phase) = (11, 12);
    rules.parameter("room", &by_count, room, &[3], &[4]);
    rules.parameter("room, in a shorter phase,", &by_count.set(&[(phase, 2)]), room, &[2], &[3]);
    rules.parameter("phase", &by_count, phase, &[3], &[4]);
    rules.parameter("the last layer's bits", &by_count, 9, &[], &[1_024]);
    rules.parameter("the last layer's hashes", &by_count, 10, &[], &[16]);
    let crowded = with_capacity(&by_count, 2_049);
    rules.parameter("over a key a bit in phase 0 only, and phase", &crowded, phase, &[1], &[0]);
    rules.inconsistent("no target", &without_target(&by_count));
    for count in [4, 6] {
        rules.inconsistent(&format!("{count} layers by count"), &layered("window", count, &[2, 0]));
    }
    rules.counts(&by_count, 0);

    let timed = |ages: &[u64]| layered("window", ages.len(), &[&[0, 60, 0, 7, 0], ages].concat());
    let by_time = timed(&[1, 1]);
    rules.parameter("room", &by_time, 5, &[3], &[4]);
    clock(rules, &by_time, 6);
    rules.parameter("the last layer's hashes", &by_time, 4, &[], &[16]);
    rules.accepts("a bit for each key", &with_capacity(&by_time, 2_048));
    rules.inconsistent("fewer bits than keys", &with_capacity(&by_time, 2_049));
    rules.inconsistent("the highest capacity", &with_capacity(&by_time, u64::MAX));
    rules.accepts("one layer", &timed(&[0]));
    rules.accepts("six equal ages", &timed(&[3, 3, 3, 3, 0, 0, 0, 0]));
    rules.inconsistent("seven equal ages", &timed(&[3, 3, 3, 3, 0, 0, 0, 0, 0]));
    rules.counts(&by_time, 0);
}

/// The clock of a filter of two layers, both of age 1, starts `at` this parameter.
fn clock(rules: &mut Rules<'_>, parts: &Parts, at: usize) {
    rules.parameter("ttl's seconds", parts, at, &[u64::MAX], &[0]);
    rules.parameter(
        "ttl's nanoseconds",
        &parts.set(&[(at, 0)]),
        at + 1,
        &[BILLION - 1],
        &[BILLION],
    );
    rules.parameter("now's seconds", parts, at + 2, &[0, u64::MAX], &[]);
    rules.parameter("now's nanoseconds", parts, at + 3, &[BILLION - 1], &[BILLION, 1 << 32]);
    rules.parameter("the first age", parts, at + 4, &[4], &[0, 5, 257]);
    rules.parameter("the second age", parts, at + 5, &[0], &[2]);
}

pub fn growing_window(rules: &mut Rules<'_>) {
    let parts = layered("growing-window", 2, &[0, 0, 60, 0, 7, 0, 1, 1, 10, 20, 2_048]);
    rules.parameter("room", &parts, 5, &[20], &[21]);
    rules.parameter("held", &parts, 6, &[1_024], &[1_025]);
    clock(rules, &parts, 7);
    rules.parameter("a capacity", &parts, 13, &[1, 512], &[0, 513]);
    rules.parameter("max_memory", &parts, 15, &[u64::MAX], &[0, 2_047]);
    rules.parameter("the last layer's bits", &parts, 3, &[1_024], &[576]);
    rules.inconsistent("no target", &without_target(&parts));
    rules.counts(&parts, 1);
    let most_layers = [&[0, 0, 60, 0, 7, 0][..], &[0; 64], &[1; 64]].concat();
    rules.accepts("64 layers of one age", &layered("growing-window", 64, &most_layers).filled(1));
}

pub fn cuckoo(rules: &mut Rules<'_>) {
    let parts = Parts::new("cuckoo", 2, &[7, 8, 0, 0, 0]).filled(1);
    let (width, cells, in_use, stuck) = (0, 1, 2, 3);
    rules.parameter("width", &parts, width, &[7, 33, 56], &[0, 6, 57, (1 << 32) + 7]);
    rules.parameter("cells", &parts, cells, &[4], &[0, 6, (1 << 56) + 4]);
    rules.refuses("2^56 cuckoo cells", &parts.set(&[(cells, 1 << 56)]).file(), "Truncated");
    rules.parameter("the count of cells in use", &parts, in_use, &[8], &[9]);
    rules.parameter("the stuck flag", &parts, stuck, &[1], &[2]);
    rules.accepts("no target", &without_target(&parts));
    rules.inconsistent("one array", &parts.with(|parts| _ = parts.lengths.pop()));
    rules.counts(&parts, 1);

    // Entry `i` has the digest of the key `i`, and a count that needs its upper half.
    let with_entries = |parts: &Parts, entries: u64, used: u64| {
        parts.with(|parts| {
            parts.lengths[1] = 16 * entries;
            for key in 0..entries {
                parts.payload.extend(maybeset::KeyHasher::seeded(0).hash(key).to_le_bytes());
                parts.payload.extend((u64::from(key < used) << 40).to_le_bytes());
            }
        })
    };
    rules.accepts("6 of 8 entries in use", &with_entries(&parts, 8, 6));
    rules.accepts("24 of 32 entries in use", &with_entries(&parts, 32, 24));
    for (entries, used) in [(8, 7), (8, 8), (4, 0), (12, 0)] {
        let what = format!("{used} of {entries} entries in use");
        rules.inconsistent(&what, &with_entries(&parts, entries, used));
    }

    for (which, first_bytes) in [("first", [0xff, 0]), ("second", [0, 0xff])] {
        let mut ones = Parts::new("cuckoo", 2, &[8, 16, 0, 0]);
        ones.payload[..2].copy_from_slice(&first_bytes);
        let what = format!("a bucket's {which} cell has every bit set");
        rules.accepts(&what, &ones);
        rules.accepts(&format!("{what}, with the flag"), &ones.set(&[(stuck, 1)]));
        rules.accepts(&format!("{what}, with free entries"), &with_entries(&ones, 8, 0));
        rules.accepts(&format!("{what}, with an entry in use"), &with_entries(&ones, 8, 1));
    }
}

pub fn static_filters(rules: &mut Rules<'_>) {
    let filter = Parts::new("static", 1, &[1, 16, 2, 0x9e37_79b9_7f4a_7c15, 1, 5]).filled(1);
    let (width, cells, segment_bits, multiplier, fingerprint_bits, keys) = (0, 1, 2, 3, 4, 5);
    rules.parameter("width", &filter, width, &[1], &[0, 2]);
    rules.parameter("cells", &filter, cells, &[20], &[0, 12, 18, (1 << 56) + 4]);
    rules.refuses("2^56 static cells", &filter.set(&[(cells, 1 << 56)]).file(), "Truncated");
    rules.parameter("segment_bits", &filter, segment_bits, &[0], &[3, 34, 66]);
    let with_segments = |bits| filter.set(&[(segment_bits, bits), (cells, 4 << bits)]);
    rules.refuses("Segments of 2^18 cells", &with_segments(18).file(), "Truncated");
    rules.inconsistent("segments of 2^19 cells", &with_segments(19));
    rules.parameter("multiplier", &filter, multiplier, &[1, u64::MAX], &[0, u64::MAX - 1]);
    rules.parameter("keys", &filter, keys, &[0, 16], &[17]);
    let sized = |parts: &Parts, all, fingerprint| {
        parts.set(&[(width, all), (fingerprint_bits, fingerprint)]).filled(1)
    };
    rules.accepts("56-bit fingerprints", &sized(&filter, 56, 56));
    rules.inconsistent("57-bit fingerprints", &sized(&filter, 57, 57));
    rules.inconsistent("no fingerprints", &without_target(&sized(&filter, 0, 0)));
    rules.inconsistent("no target", &without_target(&filter));
    rules.counts(&filter, 0);

    let map = sized(&filter.with(|parts| parts.variant = "static-map".into()), 9, 1);
    for all in [2, 33, 54, 65] {
        rules.accepts(&format!("cells of {all} bits"), &sized(&map, all, 1));
    }
    rules.parameter("width", &map, width, &[], &[0, 1, 66]);
    rules.parameter("keys", &map, keys, &[0], &[17]);
    rules.accepts("cells of 120 bits", &sized(&map, 120, 56));
    rules.accepts("no fingerprints", &without_target(&sized(&map, 64, 0)));
    rules.inconsistent("no fingerprints, but a target", &sized(&map, 64, 0));
}
