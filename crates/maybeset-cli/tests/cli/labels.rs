//! A filter remembers how its keys were spelled.

use maybeset::prelude::*;

use crate::shell::{Shell, lines};

#[test]
fn every_command_follows_the_recorded_type() {
    let shell = Shell::new();
    shell.ok("build --kind counting --capacity 2k --key-type int64 -o f", lines(0..1_000));
    assert_eq!(shell.run("check -vc f", lines(0..1_000)).stdout, b"0\n");
    assert!(shell.ok("info f", "").contains("int64") && shell.info("f")["key_label"] == "int64");
    shell.ok("add f", "05000\n");
    shell.ok("remove f", "+7\n");
    shell.ok("build --like f -o g", "6000\n");
    shell.ok("merge -o f f g", "");
    let filter = AnyFilter::load(shell.path("f")).unwrap();
    assert!(filter.keep_present([7, 5_000, 6_000]).eq([5_000, 6_000]));
    shell.ok("dedup --key-type hex --state s", "0A\n");
    assert_eq!(shell.ok("dedup --state s", "0a\n0b\n"), "0b\n");
}

#[test]
fn case_is_folded_as_unicode_does() {
    let shell = Shell::new();
    shell.ok("build -i --fp-rate 1e-6 -o f", "Straße\nΟΔΟΣ\nAnn\n");
    assert_eq!(shell.info("f")["key_label"], "text,fold-case");
    for flags in ["", "-i", "--key-type text"] {
        assert_eq!(
            shell.ok(&format!("check {flags} f"), "STRASSE\nοδος\naNN\nann2\n"),
            "STRASSE\nοδος\naNN\n"
        );
    }
    assert_eq!(shell.run("dedup -i", b"A\xff\na\xff\na\xfe\n").stdout, b"A\xff\na\xfe\n");
}

#[test]
fn a_flag_that_contradicts_the_label_is_obeyed_with_a_warning() {
    let shell = Shell::new();
    shell.ok("build --key-type hex -o f", "6162\n");
    let run = shell.run("check --key-type text f", "ab\n6162\n");
    assert!(run.stdout == b"ab\n" && run.stderr.contains("warning") && run.stderr.contains("hex"));
    shell.ok("build -o plain", "Ann\n");
    assert!(shell.run("check -i plain", "Ann\n").stderr.contains("capitals"));
}

#[test]
fn plain_text_and_no_label_stay_in_format_1() {
    let shell = Shell::new();
    for (options, version) in [
        ("", 1),
        ("--key-type text", 1),
        ("-i --no-label", 1),
        ("--key-type hex", 2),
        ("--like f --no-label", 1),
    ] {
        shell.ok(&format!("build {options} -o f"), "ab\n");
        assert_eq!(shell.read("f")[8], version, "{options}");
    }
}

#[test]
fn an_unknown_label_is_refused_and_shown_escaped() {
    let shell = Shell::new();
    let mut filter = BlockedFilter::from_keys(["a"], 0.01).unwrap();
    filter.set_key_label(Some("\u{1b}[2J\u{9b}")).unwrap();
    filter.save(shell.path("f")).unwrap();
    shell.fails("check f", "a\n", &["does not know", "--key-type"]);
    let shown =
        [shell.run("check f", "").stderr, shell.ok("info f", ""), shell.ok("info --json f", "")];
    assert!(shown.iter().all(|text| text.contains("[2J") && !text.contains(['\u{1b}', '\u{9b}'])));
}

#[test]
fn hex_takes_a_uuid_and_points_to_fields() {
    let shell = Shell::new();
    shell.ok("build --key-type hex -o f", "cfcd2084-95d5-65ef-66e7-dff9f98764da\n");
    assert_eq!(shell.ok("check -c f", "CFCD208495D565EF66E7DFF9F98764DA\n"), "1\n");
    shell.fails("check f", "da39a3ee  file.txt\n", &["line 1", "--field"]);
}

#[test]
fn dedup_says_when_its_state_drops_more_than_its_default() {
    let shell = Shell::new();
    shell.ok("build --capacity 1k -o f", "");
    assert!(shell.run("dedup --state f", "a\n").stderr.contains("1.00%"));
    shell.ok("dedup --fp-rate 1% --state f", "b\n");
}

#[test]
fn a_state_that_gains_a_second_spelling_says_how_to_label_it() {
    let shell = Shell::new();
    let mut integers = maybeset::ScalableFilter::new(1_000, 1e-6).unwrap();
    integers.extend(0..1_000);
    maybeset::Persist::save(&integers, shell.path("s")).unwrap();
    let words = ["--key-type int64", "now holds both", "key_label=\"int64\""];
    shell.warns("dedup --state s", crate::shell::lines(0..1_000), &words);
}

#[test]
fn a_label_that_would_fold_bytes_is_kept_with_a_warning() {
    let shell = Shell::new();
    let build = "build -f 1,2 --key-type text,hex -i -o f";
    shell.warns(build, "Ann 4142\n", &["--no-label"]);
    assert_eq!(shell.info("f")["key_label"], "text,fold-case");
    shell.ok(&format!("{build} --no-label"), "Ann 4142\n");
}
