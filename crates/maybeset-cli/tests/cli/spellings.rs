//! Keys that are asked in another spelling than the one the filter holds.

use maybeset::prelude::*;

use crate::shell::{Shell, lines};

#[test]
fn integers_asked_as_text_and_text_asked_as_integers() {
    let shell = Shell::new();
    let integers = BlockedFilter::from_keys(0..1_000, 1e-6).unwrap();
    shell.write("integers", integers.to_bytes());
    shell.ok("build --fp-rate 1e-6 -o text", lines(0..1_000));
    let asked = lines(0..2_000);

    assert_eq!(shell.warns("check -v integers", &asked, &["--key-type int64"]), asked);
    shell.warns("check -v text --key-type int64", &asked, &["--key-type text"]);
    assert_eq!(shell.ok("check -c integers --key-type int64", &asked), "1000\n");
    assert_eq!(shell.ok("check -c text", &asked), "1000\n");
    shell.warns("dedup --state integers", lines(0..10), &["--key-type int64"]);
}

#[test]
fn a_forgotten_field_is_named() {
    let shell = Shell::new();
    let records = |record: fn(u32) -> String| (0..50).map(record).collect::<String>();
    let json =
        records(|n| format!("{{\"id\":{n},\"text\":\"Doc {n}\",\"m\":[{{\"t\":\"m{n}\"}}]}}\n"));
    shell.write("d.jsonl", &json);
    shell.write("d.csv", "id;text\n".to_owned() + &records(|n| format!("{n};\"Doc {n}\"\n")));

    for case in ["", "-i"] {
        shell.ok(&format!("build -f text {case} -o f d.jsonl"), "");
        shell.warns("check -v f d.jsonl", "", &["d.jsonl", "pass --field text"]);
        shell.warns("check -v f", &json, &["--jsonl --field text"]);
        shell.warns("check -v f d.csv", "", &["--field 2"]);
        shell.warns("check -v --csv f d.csv", "", &["--field 2"]);
        assert_eq!(shell.ok("check -c -f text f d.csv", ""), "50\n");
    }
    shell.ok("build -f m.0.t -o f d.jsonl", "");
    shell.warns("check -v f d.jsonl", "", &["--field m[0].t"]);
    shell.ok("build -o f d.jsonl", "");
    shell.warns("check -v -f text f d.jsonl", "", &["leave out --field"]);
}

#[test]
fn a_right_use_hears_nothing() {
    let shell = Shell::new();
    let records = |range: std::ops::Range<u32>| -> String {
        range.map(|n| format!("{{\"id\":{n},\"lang\":\"l{}\"}}\n", n % 200)).collect()
    };
    shell.write("new.jsonl", records(5_000..8_000));
    for capacity in [5_000, 1_000] {
        shell.run(&format!("build --capacity {capacity} -o f"), records(0..5_000));
        shell.ok("check -v f new.jsonl", "");
        shell.ok("check -v f", lines(0..3_000));
    }
    // Here the field is the whole line.
    assert_eq!(shell.ok("dedup -f 1 --state s", lines(0..3_000)), lines(0..3_000));
}

#[test]
fn a_label_of_text_does_not_hide_integers() {
    let shell = Shell::new();
    for label in ["text", "text,fold-case"] {
        let mut filter = BlockedFilter::from_keys(0..200, 1e-6).unwrap();
        filter.set_key_label(Some(label)).unwrap();
        shell.write("f", filter.to_bytes());
        shell.warns("check -v f", lines(0..200), &["as integers; pass --key-type int64"]);
        assert_eq!(shell.ok("check -c --key-type int64 f", lines(0..200)), "200\n");
    }
    shell.ok("build -i -o f", lines(0..200));
    shell.warns("check -v --key-type int64 f", lines(0..200), &["pass --key-type text"]);
}

#[test]
fn uuids_asked_as_text() {
    let shell = Shell::new();
    let uuids: String =
        (0..50).map(|n| format!("cfcd2084-95d5-65ef-66e7-dff9f987{n:04x}\n")).collect();
    shell.ok("build --key-type hex --no-label -o f", &uuids);
    shell.warns("check -v f", &uuids, &["pass --key-type hex"]);
    // As hexadecimal, 3130 would be the text 10.
    shell.ok("build --fp-rate 1e-6 -o f", lines(0..100));
    shell.ok("check -v f", lines(3_100..4_000));
}

fn spelled(numbers: std::ops::Range<u32>, spell: impl Fn(u32) -> String) -> String {
    numbers.map(|number| spell(number) + "\n").collect()
}

#[test]
fn lines_that_kept_their_newlines() {
    let shell = Shell::new();
    let kept = BlockedFilter::from_keys((0..500).map(|n| format!("u{n}\n")), 0.01).unwrap();
    shell.write("f", kept.to_bytes());
    shell.warns("check -v f", spelled(0..500, |n| format!("u{n}")), &["with a newline"]);

    shell.ok("build -o f", spelled(0..500, |n| format!("u{n}")));
    let records = spelled(0..500, |n| format!(r#"{{"line":"u{n}\n"}}"#));
    shell.warns("check -v --jsonl -f line f", records, &["with no newline"]);
}

#[test]
fn json_records_as_lines_and_as_values() {
    let shell = Shell::new();
    shell.write("r.jsonl", spelled(0..500, |n| format!(r#"{{"n": {n}, "a": "x"}}"#)));
    shell.ok("build -o lines r.jsonl", "");
    shell.warns("check -v --jsonl lines r.jsonl", "", &["leave out --jsonl"]);
    shell.ok("build --jsonl -o values r.jsonl", "");
    shell.warns("check -v values r.jsonl", "", &["pass --jsonl"]);
    assert_eq!(shell.ok("check -c --jsonl values r.jsonl", ""), "500\n");
}

#[test]
fn instants_as_csv_writers_print_them() {
    let shell = Shell::new();
    let date = |n: u32| format!("{}-01-31", 1_500 + n);
    shell.ok("build -o midnights", spelled(0..500, date));
    shell.ok("build -o mornings", spelled(0..500, |n| date(n) + " 09:30:10.5"));
    for (filter, time) in [
        ("midnights", " 00:00:00"),
        ("midnights", "T00:00:00.000000"),
        ("mornings", " 09:30:10.500+00:00"),
        ("mornings", "T09:30:10.500000Z"),
    ] {
        let asked = spelled(0..500, |n| date(n) + time);
        shell.warns(&format!("check -v {filter}"), asked, &["at midnight"]);
    }
}

#[test]
fn ids_that_were_written_as_floats() {
    let shell = Shell::new();
    let floats = spelled(1_001..1_500, |n| format!("{n}.0"));
    shell.ok("build -o f", &floats);
    shell.warns("check -v f", lines(1_001..1_500), &["as 1.0 for 1", "--key-type int64"]);
    shell.ok("check f", &floats);
    shell.ok("build -o f", lines(1_001..1_500));
    shell.warns("check -v f", &floats, &["as 1 for 1.0"]);
}

#[test]
fn another_case() {
    let shell = Shell::new();
    // Most are found, as most people write in lower case.
    let addresses =
        spelled(0..1_000, |n| format!("{}{n}@x.org", ["U", "u"][usize::from(n % 10 > 0)]));
    shell.ok("build --capacity 2000 --fp-rate 1e-6 -o f", addresses.to_lowercase());
    shell.warns("check f", &addresses, &["in lower case", "-i"]);
    shell.warns("dedup --state f", &addresses, &["in lower case"]);
    for flag in ["", "-i"] {
        shell.ok(&format!("build {flag} -o f"), &addresses);
        assert_eq!(shell.ok("check -c f", &addresses), "1000\n");
    }

    let digests = spelled(0..500, |n| format!("5BAA61E4C9B93F3F0682250B6CF8331B{n:08X}"));
    shell.ok("build -o f", &digests);
    shell.warns("check -v f", digests.to_lowercase(), &["in upper case"]);
}

#[test]
fn a_new_state_may_get_both_cases() {
    let words =
        spelled(0..200_000, |n| format!("{}{}", ["w", "W"][n as usize / 100_000], n % 100_000));
    assert_eq!(Shell::new().ok("dedup --fp-rate 1e-9 --state s", &words), words);
}

#[test]
fn members_that_are_rare_or_late() {
    let shell = Shell::new();
    shell.write("asked", lines(0..100_000));
    for members in [spelled(0..1_000, |n| (n * 100 + 37).to_string()), lines(5_000..6_000)] {
        shell.ok("build --no-label -o f", members);
        shell.warns("check -vc --key-type int64 f asked", "", &["as text; pass --key-type text"]);
        shell.ok("check -vc f asked", "");
    }
}

#[test]
fn rows_with_a_column_of_floats_or_uuids() {
    let shell = Shell::new();
    shell.write("floats", spelled(0..300, |n| format!("u{n} {n}.0")));
    shell.ok("build -f 1,2 --key-type text,int64 -o f", spelled(0..300, |n| format!("u{n} {n}")));
    shell.warns("check -f 1,2 --key-type text,double f floats", "", &["--key-type text,int64\n"]);

    shell
        .write("ids", spelled(0..300, |n| format!("u{n} cfcd2084-95d5-65ef-66e7-dff9f987{n:04x}")));
    shell.ok("build -f 1,2 -o f ids", "");
    shell.warns("check -v -f 1,2 --key-type text,hex f ids", "", &["pass --key-type text\n"]);
}

#[test]
fn records_without_the_field_do_not_shift_the_samples() {
    let shell = Shell::new();
    shell.write("f", BlockedFilter::from_keys(0..300, 1e-6).unwrap().to_bytes());
    let records = spelled(0..300, |n| format!(r#"{{"{}":{n}}}"#, ["no", "id"][n as usize % 2]));
    assert!(shell.run("check --jsonl -f id f", records).stderr.contains("--key-type int64"));
}
