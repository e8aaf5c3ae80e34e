//! The golden files, asked for their own keys and for others.

use std::fs;

use crate::notation::{bytes, float, number, text};
use crate::script::Script;

pub const DIRECTORY: &str = "crates/maybeset/tests/golden";

pub fn paths() -> Vec<String> {
    let mut paths = Vec::new();
    for version in ["v1", "v2"] {
        let directory = format!("{DIRECTORY}/{version}");
        for entry in fs::read_dir(&directory).expect("the golden files") {
            let name = entry.expect("a golden file").file_name();
            paths.push(format!("{directory}/{}", name.display()));
        }
    }
    paths.retain(|path| path.ends_with(".maybeset"));
    paths.sort();
    paths
}

pub fn answers(script: &mut Script) {
    let texts = ["", "apple", "naïve ☃", "é", &"m".repeat(130), &"long ".repeat(300)].map(text);
    let integers = [1, 200, 60_000, 4_000_000_000, (1i128 << 64) - 2, -2, -70_000, -(1 << 63)];
    let members = [
        texts.join("\t"),
        integers.map(|integer| format!("i:{integer}")).join("\t"),
        [bytes(b"\x00\xff\x80"), bytes(&[7; 20])].join("\t"),
        format!("( {} {} )\ttexts:0:100", text("ab"), text("c")),
    ]
    .join("\t");
    let others = format!("{}\t{}\ttexts:100:200\tints:2000:2080", text("APPLE"), text("NAÏVE ☃"));

    script.comment("Keys that every file holds, two that only case folding finds, and others.");
    let member_count = number(&Script::default().ask(format!("keys\t{members}")));
    script.ask(format!("keys\t{members}\t{others}"));
    for path in paths() {
        let variant = script.ask(format!("open\t@{path}"));
        let answers = script.ask("has");
        assert!(answers.starts_with(&"1".repeat(member_count)), "{path} lacks a key");
        if variant == "static-map" {
            script.ask("get");
        }
    }

    script.comment("An elastic file also holds integers, some of them in its overflow.");
    for width in [16, 21, 32, 64] {
        let count = 1_200 * (64 / width);
        script.ask(format!("keys\tints:0:{count}"));
        script.ask(format!("open\t@{DIRECTORY}/v2/elastic-{width}.xxh3.maybeset"));
        script.expect("has", &"1".repeat(count));
    }
}

/// Floats that every file holds.
pub fn floats(script: &mut Script) {
    let floats = [1.5, -0.1, f64::NAN, f64::INFINITY].map(float).join("\t");
    script.ask(format!("keys\t{floats}\t( i:1 ( t:78 i:-1 ) {} )", float(2.5)));
    script.ask(format!("open\t@{DIRECTORY}/v1/classic.xxh3.maybeset"));
    script.expect("has", "11111");
}
