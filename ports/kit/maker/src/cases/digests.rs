//! Every hasher, at every class of length.

use super::keys::INTEGERS;
use crate::notation::{bytes, text};
use crate::script::Script;

const HASHERS: [&str; 5] = [
    "xxh3:0000000000000000",
    "xxh3:0000000000000007",
    "xxh3:fedcba9889abcdef",
    "siphash13:f0e1d2c3b4a5968778695a4b3c2d1e0f",
    "quick",
];

pub fn of_keys(script: &mut Script) {
    // XXH3 has other code from 1, 4, 9, 17, 129 and 241 bytes, and works in 16s, 64s and 1,024s.
    let edges = [48, 64, 96, 128, 144, 160, 224, 240, 256, 320, 512, 1024, 1088, 2048, 3072];
    let around_edges = edges.into_iter().flat_map(|edge| edge - 1..=edge + 1);
    let lengths: Vec<u32> = (0..=33).chain(around_edges).chain([70_000]).collect();
    for hasher in HASHERS {
        script.comment(hasher);
        for length in &lengths {
            script.ask(format!("digest\t{hasher}\t-\tpattern:{length}"));
        }
        let integers = INTEGERS.map(|integer| format!("i:{integer}"));
        let texts =
            ["", "apple", "8 bytes.", "ééää", "twenty bytes of text", "naïve ☃ 𐐀"].map(text);
        let all_ones = [3, 8, 16, 17, 130, 250].map(|length| bytes(&vec![0xff; length]));
        let long_texts = ["chars:0:128", "chars:0:129", "chars:0:70000"].map(String::from);
        for key in [&integers[..], &texts, &all_ones, &long_texts].concat() {
            script.ask(format!("digest\t{hasher}\t-\t{key}"));
        }
    }
}
