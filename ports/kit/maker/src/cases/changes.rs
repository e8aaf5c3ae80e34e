//! Inserts, removals, growth and merges.

use super::golden;
use crate::driver::WRITABLE;
use crate::forge::{Parts, varint};
use crate::notation::bytes;
use crate::script::Script;

pub fn sequences(script: &mut Script) {
    new_filters(script);
    golden_files(script);
    counters(script);
    growth(script);
    merges(script);
}

fn open(script: &mut Script, parts: &Parts) {
    let variant = str::from_utf8(&parts.variant).expect("a variant's name");
    script.expect(format!("open\t{}", bytes(&parts.file())), variant);
}

fn new_filters(script: &mut Script) {
    for variant in ["blocked", "counting", "scalable"] {
        script.comment(format_args!("A new {variant} filter"));
        script.ask_each(&[&format!("new\t{variant}\t10\t0.01"), "save"]);
        script.ask_each(&["keys\tt:6170706c65", "has", "add", "has", "save", "add", "save"]);
        script.ask_each(&["keys\ttexts:0:40\tints:-5:5\ttexts:0:5", "add", "save"]);
        script.ask_each(&["empty", "has", "save", "keys\ttexts:0:300\tints:0:300"]);
        for target in ["1\t0.5", "200\t1e-3", "500\t1e-9", "100000\t0.01"] {
            script.ask_each(&[&format!("new\t{variant}\t{target}"), "add", "sum"]);
        }
    }
}

fn golden_files(script: &mut Script) {
    script.comment("Each golden file: changed, or refusing to change");
    script.ask("keys\ttexts:95:110\tints:7:12\tt:4150504c45");
    for path in golden::paths() {
        let variant = script.ask(format!("open\t@{path}"));
        let merge = format!("merge\t@{path}");
        if WRITABLE.contains(&variant.as_str()) {
            script.ask_each(&["sum", "add", "sum", "empty", "add", "sum", &merge, "sum"]);
        }
        if path.ends_with(".xxh3.maybeset") {
            script.ask_each(&["add", "remove", "get", &merge, "empty", "has"]);
        }
    }
}

fn counters(script: &mut Script) {
    for width in [4, 8] {
        script.comment(format_args!("{width}-bit counters stick at their limit"));
        let filter = Parts::new("counting", 1, &[width, 37, 3]);
        let limit = (1 << width) - 1;
        for copies in [limit - 1, limit, limit + 1] {
            open(script, &filter);
            script.ask(format!("keys{}", "\ti:1".repeat(copies)));
            script.ask_each(&["add", "save", "remove", "save"]);
        }
        script.comment("In a tiny filter, keys share counters, and may visit one twice");
        open(script, &filter.set(&[(1, 5), (2, 4)]));
        script.ask_each(&["keys\tints:0:2", "add", "save", "keys\tints:2:30", "remove", "save"]);

        script.comment("A union adds counts, up to the limit");
        let full = Parts::new("counting", 1, &[width, 64, 3]).filled(1);
        open(script, &full.with(|parts| parts.payload.reverse()));
        script.ask_each(&[&format!("merge\t{}", bytes(&full.file())), "save"]);
    }
}

fn growth(script: &mut Script) {
    let scalable = |capacity, rate, factor, tightening: f64, cap: Option<u64>| {
        let parts = Parts::new("scalable", 1, &[1, 512, 8, factor, tightening.to_bits(), capacity]);
        parts.with(|parts| {
            parts.target = Some((capacity, rate));
            parts.parameters.extend(cap);
        })
    };
    script.comment("A layer is added by the first new key that finds no room, and not by a repeat");
    script.ask_each(&["new\tscalable\t3\t0.01", "keys\tints:0:3", "add", "save", "add", "save"]);
    script.ask_each(&["keys\ti:3", "add", "save"]);

    script.ask("keys\tints:0:400");
    let cases = [
        ("Another factor and tightening", scalable(5, 0.1, 3, 0.5, None)),
        ("The largest factor", scalable(1, 0.001, 16, 0.9, None)),
        ("A high rate, at which many keys are offered", scalable(40, 0.99, 2, 0.5, None)),
        ("Rates below the collision floor", scalable(2, 1e-15, 2, 1e-3, None)),
        ("Rates that fall to zero", scalable(2, 1e-300, 4, 1e-300, None)),
        ("A cap that allows no growth", scalable(10, 0.01, 2, 0.85, Some(0))),
        ("A cap a byte short of another layer", scalable(10, 0.01, 2, 0.85, Some(127))),
        ("A cap that just allows another layer", scalable(10, 0.01, 2, 0.85, Some(128))),
        ("The highest cap", scalable(10, 0.01, 2, 0.85, Some(u64::MAX))),
    ];
    for (purpose, parts) in cases {
        script.comment(purpose);
        open(script, &parts);
        script.ask_each(&["add", "sum", "empty", "save"]);
    }
}

fn merges(script: &mut Script) {
    let ours = Parts::new("classic", 1, &[1, 512, 8]).filled(1);
    let theirs = ours.with(|parts| parts.payload.reverse());
    let hashed = |parts: &Parts, hasher: &[u8]| parts.with(|parts| parts.hasher = hasher.into());
    let seeded = |parts, seed| hashed(parts, &[vec![0], varint(seed)].concat());
    let keyed = |parts, last| hashed(parts, &[&[1; 16][..], &[last]].concat());
    let quick = hashed(&theirs, &[2]).with(|parts| parts.version = 2);
    let target = |parts: &Parts, target| parts.with(|parts| parts.target = target);
    let counting = Parts::new("counting", 1, &[4, 16, 2]);

    let fitting = [
        ("The target stays", ours.clone(), target(&theirs, Some((u64::MAX, 0.5)))),
        ("So does the lack of one", target(&ours, None), theirs.clone()),
        ("A label is taken, which needs version 2", ours.clone(), theirs.labelled("int64")),
        ("A label stays", ours.labelled("hex"), theirs.clone()),
        ("Equal labels, though unknown", ours.labelled("é"), theirs.labelled("é")),
        ("Equal secrets", keyed(&ours, 1), keyed(&theirs, 1)),
    ];
    let clashing = [
        ("Variants", ours.clone(), theirs.with(|parts| parts.variant = "blocked".into())),
        ("Bits, in as many bytes", ours.clone(), Parts::new("classic", 1, &[1, 511, 8])),
        ("Hashes", ours.clone(), theirs.set(&[(2, 7)])),
        ("Counter widths", counting.clone(), counting.set(&[(0, 8)])),
        ("Seeds", ours.clone(), seeded(&theirs, 1 << 63)),
        ("Seeds that are one double", seeded(&ours, u64::MAX), seeded(&theirs, u64::MAX - 1)),
        ("Secrets", keyed(&ours, 1), keyed(&theirs, 2)),
        ("Hashers", ours.clone(), quick),
        ("Labels", ours.labelled("text"), theirs.labelled("hex")),
        ("Hashes; so the label is not taken", ours.clone(), theirs.set(&[(2, 7)]).labelled("hex")),
    ];
    script.ask("keys\tt:3432\ti:42");
    let mut merge = |purpose: String, ours: Parts, theirs: Parts, answer| {
        script.comment(purpose);
        open(script, &ours);
        script.expect(format!("merge\t{}", bytes(&theirs.file())), answer);
        script.ask_each(&["add", "save"]);
    };
    for (purpose, ours, theirs) in fitting {
        merge(format!("A merge: {purpose}"), ours, theirs, "ok");
    }
    for (purpose, ours, theirs) in clashing {
        merge(format!("No merge, for a difference in: {purpose}"), ours, theirs, "Incompatible");
    }
}
