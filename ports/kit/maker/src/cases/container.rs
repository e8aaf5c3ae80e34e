//! The rules that hold for every variant.

use super::rules::Rules;
use crate::forge::{PREFIX_LEN, Parts, varint};

/// Where the fields of `classic()` are in its header.
const HASHER_AT: usize = 8;
const TARGET_AT: usize = 10;
const LABEL_AT: usize = 20;

fn classic() -> Parts {
    Parts::new("classic", 1, &[1, 64, 2]).filled(1)
}

fn flipped(mut file: Vec<u8>, at: usize) -> Vec<u8> {
    file[at] ^= 1;
    file
}

pub fn prefix(rules: &mut Rules<'_>) {
    let parts = classic();
    let file = classic().file();
    rules.accepts("what the following files were made from", &parts);
    rules.refuses("Another magic", &flipped(file.clone(), 7), "NotAFilter");
    rules.refuses("One byte, which is not the magic's", b"m", "NotAFilter");
    for len in [0, 1, 7, 8, 11, 12, 15, 16, 59, 63, 64, 71, 72, file.len() - 1] {
        rules.refuses(&format!("Only {len} bytes"), &file[..len], "Truncated");
    }
    rules.refuses("A byte after the end", &[&file[..], &[0]].concat(), "Inconsistent");
    rules.refuses("Two filters", &file.repeat(2), "Inconsistent");
    for (what, at) in [
        ("header", 20),
        ("padding", 59),
        ("head checksum", 60),
        ("array", 64),
        ("final checksum", 75),
    ] {
        rules.refuses(
            &format!("A flipped bit in the {what}"),
            &flipped(file.clone(), at),
            "Checksum",
        );
    }

    let versioned = |version| parts.with(|parts| parts.version = version);
    rules.inconsistent("version 0", &versioned(0));
    for version in [3, 257, 1 << 31, u32::MAX] {
        rules.refuses(&format!("Version {version}"), &versioned(version).file(), "NewerVersion");
    }
    rules.refuses("Version 3, and no more", &versioned(3).file()[..12], "NewerVersion");
    let claims = [
        (1, 1_024, "Truncated"),
        (1, 1_025, "Inconsistent"),
        (2, 4_096, "Truncated"),
        (2, 4_097, "Inconsistent"),
        (2, u32::MAX, "Inconsistent"),
    ];
    for (version, len, error) in claims {
        let mut file = versioned(version).file();
        file[12..PREFIX_LEN].copy_from_slice(&len.to_le_bytes());
        rules.refuses(&format!("A header of {len} bytes in version {version}"), &file, error);
    }

    let mut head = parts.head(&parts.header());
    head[59] = 1;
    rules.refuses("The head's padding is not zero", &parts.seal(&head), "Inconsistent");
    for len in [16, 17, 18] {
        rules.accepts(
            "the head's padding is 1, 0 or 63 bytes",
            &parts.labelled("x".repeat(len - 1)),
        );
    }
}

pub fn encoding(rules: &mut Rules<'_>) {
    let first = classic();
    let second = classic().labelled("text");
    let end = first.header().len();
    let mut replace = |what, parts: &Parts, range: std::ops::Range<usize>, bytes: &[u8]| {
        let file = parts.file_with_header(|header| _ = header.splice(range, bytes.to_vec()));
        rules.refuses(what, &file, "Inconsistent");
    };
    replace("An empty header", &first, 0..end, &[]);
    replace("A header that ends early", &first, end - 1..end, &[]);
    replace("A byte to spare in the header", &first, end..end, &[0]);
    replace("A name that is longer than the header", &first, 0..1, &[100]);
    replace("A name of 2^32 + 7 bytes", &first, 0..1, &varint((1 << 32) + 7));
    replace("A name of 2^64 - 1 bytes", &first, 0..1, &varint(u64::MAX));
    replace("An optional target whose tag is 2", &first, TARGET_AT..TARGET_AT + 1, &[2]);
    replace("An optional label whose tag is 2", &second, LABEL_AT..LABEL_AT + 1, &[2]);
    replace("An optional growth whose tag is 2", &first, end - 1..end, &[2]);
    replace("2^60 layers", &first, LABEL_AT + 1..LABEL_AT + 2, &varint(1 << 60));
    replace("2^60 lengths", &second, LABEL_AT + 6..LABEL_AT + 7, &varint(1 << 60));
    replace("2^60 parameters", &second, LABEL_AT + 8..LABEL_AT + 9, &varint(1 << 60));

    let seed = HASHER_AT + 1..HASHER_AT + 2;
    replace("A varint that could be shorter", &first, seed.clone(), &[0x81, 0]);
    replace("A varint of 65 bits", &first, seed.clone(), &[&[0xff; 9][..], &[2]].concat());
    replace("A varint of 11 bytes", &first, seed, &[&[0x80; 10][..], &[1]].concat());
    replace("Hasher 3", &second, HASHER_AT..TARGET_AT, &[3]);
    replace("Hasher 2^32", &first, HASHER_AT..HASHER_AT + 1, &varint(1 << 32));
    let highest_seed = [vec![0], varint(u64::MAX)].concat();
    rules.accepts("the highest seed", &first.with(|parts| parts.hasher = highest_seed));
}

pub fn fields(rules: &mut Rules<'_>) {
    let parts = classic();
    let target = |capacity, rate| parts.with(|parts| parts.target = Some((capacity, rate)));
    rules.accepts("no target", &parts.with(|parts| parts.target = None));
    rules.accepts("a target that it cannot meet", &target(u64::MAX, 5e-324));
    rules.inconsistent("a capacity of 0", &target(0, 0.01));
    for rate in [0.0, 1.0, -0.5, f64::INFINITY, f64::NAN] {
        rules.inconsistent(&format!("a rate of {rate}"), &target(10, rate));
    }

    rules.accepts("a label of 48 bytes", &parts.labelled("é".repeat(24)));
    rules.accepts("a label that is the replacement character", &parts.labelled("\u{fffd}"));
    rules.inconsistent("a label of 49 bytes", &parts.labelled("é".repeat(24) + "x"));
    for label in [&b""[..], b"\xc3", b"\xc0\x80", b"\xed\xa0\x80", b"\xf4\x90\x80\x80"] {
        let what = format!("the label \"{}\"", label.escape_ascii());
        rules.inconsistent(&what, &parts.labelled(label));
    }

    let register = Parts::new("register", 1, &[1, 64, 6]);
    rules.inconsistent("version 2, where 1 would do", &parts.with(|parts| parts.version = 2));
    rules
        .inconsistent("the quick hasher in version 1", &parts.with(|parts| parts.hasher = vec![2]));
    rules.inconsistent("version 1", &register.with(|parts| parts.version = 1));
    rules.inconsistent("no layers", &Parts::new("classic", 0, &[1]));
    rules.inconsistent("no arrays", &Parts::new("register", 0, &[1, 64, 6]));
    rules.inconsistent("no parameters", &register.with(|parts| parts.parameters.clear()));

    let long_name = "classic".repeat(6);
    let names: [&[u8]; 7] = [
        b"",
        b"Classic",
        b"classic\0",
        b"\xef\xbb\xbfclassic",
        b"\xff",
        b"constructor",
        long_name.as_bytes(),
    ];
    for name in names {
        let file = parts.with(|parts| parts.variant = name.into()).file();
        rules.refuses(&format!("The variant \"{}\"", name.escape_ascii()), &file, "Unsupported");
    }

    // Only a variant that no release knows can show these limits alone.
    let future = |lengths: &[u64], parameters| {
        let parts = Parts::new("future", 0, &vec![1; parameters]);
        parts.with(|parts| parts.lengths = lengths.into()).file()
    };
    rules.refuses("64 arrays and 320 parameters", &future(&[0; 64], 320), "Unsupported");
    rules.refuses("65 arrays", &future(&[0; 65], 1), "Inconsistent");
    rules.refuses("321 parameters", &future(&[0], 321), "Inconsistent");
    rules.refuses("2^60 bytes", &future(&[1 << 59; 2], 1), "Unsupported");
    rules.refuses("2^60 + 1 bytes", &future(&[1 << 60, 1], 1), "Inconsistent");
    rules.refuses("Lengths whose sum wraps", &future(&[u64::MAX, 1], 1), "Inconsistent");

    for bits in [1 << 34, (1 << 35) + 64, (1 << 53) + 1, 1 << 60] {
        let file = parts.set(&[(1, bits)]).file();
        rules.refuses(&format!("{bits} bits are claimed, and 64 are there"), &file, "Truncated");
    }
}

pub fn order_of_faults(rules: &mut Rules<'_>) {
    let no_hashes = classic().set(&[(2, 0)]);
    let unknown = no_hashes.with(|parts| parts.variant = "future".into());
    let bad_target = unknown.with(|parts| parts.target = Some((0, 0.5)));
    let bad_padding = classic().set(&[(1, 40)]).file();
    let damaged = flipped(classic().file(), 64);
    rules.refuses(
        "The head checksum is before the target",
        &flipped(bad_target.file(), 60),
        "Checksum",
    );
    rules.refuses("The target is before the variant", &bad_target.file(), "Inconsistent");
    rules.refuses("The variant is before its parameters", &unknown.file(), "Unsupported");
    rules.refuses("The parameters are before the length", &no_hashes.file()[..64], "Inconsistent");
    rules.refuses(
        "The length is before the final checksum",
        &[damaged, vec![0]].concat(),
        "Inconsistent",
    );
    rules.refuses(
        "The final checksum is before the padding",
        &flipped(bad_padding, 64),
        "Checksum",
    );
}
