//! `--key-type timestamp`, on files that `fixtures/instants/write.py` made with the real writers.

use std::fs;
use std::path::Path;

use maybeset::prelude::*;

use crate::fields::assert_keys;
use crate::shell::Shell;

/// The keys that Python gives these instants.
const TIMES: [&str; 4] =
    ["2026-01-31", "2026-01-31 23:00:00", "2026-07-01 09:30:00.5", "1969-12-31 23:59:59.123"];
const DAYS: [&str; 2] = ["2026-01-31", "2024-02-29"];

#[test]
fn every_writer_and_zone_gives_the_same_keys() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/instants");
    let mut files = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let keys = match name.split('.').next() {
            Some("times") => &TIMES[..],
            Some("days") => &DAYS[..],
            _ => continue,
        };
        let rows = Vec::from_iter(keys.iter().map(|&key| (key, key, key, key)));
        let format = if name.ends_with(".csv") { "--csv" } else { "--jsonl" };
        let options = format!("{format} -f naive,utc,paris,india --key-type timestamp --no-label");
        println!("{name}");
        assert_keys(&options, fs::read(&path).unwrap(), &rows);
        files += 1;
    }
    assert_eq!(files, 18);
}

#[test]
fn the_label_serves_later_commands_and_other_text_is_malformed() {
    let shell = Shell::new();
    shell.ok("build --key-type timestamp -o f", "2026-01-31T01:00:00+01:00\n");
    assert_eq!(shell.info("f")["key_label"], "timestamp");
    assert_eq!(shell.ok("check -c f", "2026-01-31\n2026-01-31 00:00:00.000 UTC\n"), "2\n");
    for text in ["01/02/2026", "2026-02-30", "1769817600"] {
        shell.fails("check f", format!("2026-01-31\n{text}\n"), &["line 2", "--skip-malformed"]);
    }
    let row = "ann,2026-01-31T00:00Z\n";
    assert_keys("-d , -f 1,2 --key-type text,timestamp", row, &[("ann", "2026-01-31")]);
}

#[test]
fn instants_that_are_read_as_text_are_pointed_out() {
    let shell = Shell::new();
    let hours = |separator: char, suffix: &str| -> Vec<String> {
        let time = |(day, hour)| format!("2026-01-{day:02}{separator}{hour:02}:00:00{suffix}");
        (1..=28).flat_map(|day| (0..24).map(move |hour| (day, hour))).map(time).collect()
    };
    let keys = Vec::from_iter(hours(' ', "").iter().map(|time| time.replace(" 00:00:00", "")));
    BlockedFilter::from_keys(keys, 1e-6).unwrap().save(shell.path("python")).unwrap();
    let written = hours('T', "Z").join("\n");
    shell.warns("check -vc python", &written, &["pass --key-type timestamp"]);
    assert_eq!(shell.ok("check -c --key-type timestamp python", &written), "672\n");

    shell.ok("build --fp-rate 1e-6 -o text", hours(' ', "+00:00").join("\n"));
    let words = ["build it with --key-type timestamp"];
    shell.warns("check -vc --key-type timestamp text", &written, &words);
}
