//! Window, cuckoo, elastic and static filters.

use maybeset::prelude::*;

use crate::files_as_saved::gzip;
use crate::shell::{Shell, lines};

#[test]
fn a_window_forgets_and_resumes() {
    let shell = Shell::new();
    assert_eq!(shell.ok("dedup --window 100 --state s", lines(0..1_000)), lines(0..1_000));
    assert_eq!(shell.ok("dedup --state s", "999\n900\n5\n"), "5\n");
    shell.fails("dedup --window 200 --state s", "", &["--window"]);
}

#[test]
fn a_window_that_was_given_more_than_it_keeps_says_so() {
    let shell = Shell::new();
    shell.ok("build --kind window --capacity 100 -o f", lines(0..100));
    for command in ["build --kind window --capacity 100 -o f", "add f"] {
        let said = shell.run(command, lines(0..1_000)).stderr;
        assert!(said.contains("forgets: only the last 100 of these 1000"), "{said}");
    }
}

#[test]
fn info_and_help_name_things_truly() {
    let shell = Shell::new();
    shell.ok("build --kind static -o f", lines(0..1_000));
    let report = shell.ok("info f", "");
    assert!(report.contains("\ncells ") && !report.contains("\nbits "), "{report}");
    assert!(shell.info("f")["bits"].as_u64() > Some(1_000));
    assert!(shell.ok("remove --help", "").contains("cuckoo"));
}

#[test]
fn a_cuckoo_filter_removes_and_says_when_it_is_overfull() {
    let shell = Shell::new();
    shell.ok("build --kind cuckoo --fp-rate 1e-6 -o f", lines(0..1_000));
    shell.ok("remove f", lines(0..500));
    assert_eq!(shell.ok("check f", lines(0..2_000)), lines(500..1_000));
    assert!(shell.run("add f", lines(1_000..3_000)).stderr.contains("warning"));
    assert_eq!(shell.ok("check -c f", lines(500..3_000)), "2500\n");
}

#[test]
fn a_static_filter_is_built_in_one_pass_and_only_answers() {
    let shell = Shell::new();
    // With nowhere to copy a pipe to, a second pass would fail.
    #[cfg(target_os = "linux")]
    shell.script("seq 9 | TMPDIR=/no/such m build --kind static -o g");
    shell.ok("build --kind static --key-type int64 -o f", lines(0..1_000).repeat(2));
    let mut expected = StaticFilter::from_keys(0..1_000, 0.01).unwrap();
    expected.set_key_label(Some("int64")).unwrap();
    assert!(shell.read("f") == expected.to_bytes());
    shell.write("f.gz", gzip(shell.read("f")));
    assert_eq!(shell.ok("check -c f.gz", lines(0..1_000)), "1000\n");
    shell.fails("add f", "1\n", &["static", "build it again"]);
    StaticMap::from_pairs([("a", 1)], 1e-6).unwrap().save(shell.path("map")).unwrap();
    assert_eq!(shell.ok("check map", "a\nb\n"), "a\n");
}

#[test]
fn a_cap_that_a_state_cannot_take_is_pointed_out() {
    let shell = Shell::new();
    shell.ok("dedup --window 100k --state count", "a\n");
    let hour = std::time::Duration::from_secs(3_600);
    WindowFilter::with_ttl(100_000, 1e-6, hour).unwrap().save(shell.path("time")).unwrap();
    shell.ok("dedup --ttl 1h --capacity 10k --state growing", "a\n");
    shell.ok("build --kind cuckoo --fp-rate 1e-6 -o cuckoo", "a\n");
    for (state, cap, warns) in [
        ("count", "100KiB", true),
        ("count", "1MiB", false),
        ("time", "1MiB", true),
        ("time", "2MiB", false),
        ("growing", "1MiB", false),
        ("cuckoo", "1MiB", true),
    ] {
        let said = shell.run(&format!("dedup --max-memory {cap} --state {state}"), "a\n").stderr;
        assert_eq!(said.contains("--max-memory"), warns, "{state} {cap}: {said}");
    }
}

#[test]
fn an_elastic_filter_grows_and_can_be_a_state() {
    let shell = Shell::new();
    shell.ok("build --kind elastic --capacity 10 --fp-rate 1e-6 -o s", lines(0..20_000));
    assert_eq!(shell.ok("dedup --state s", lines(10_000..30_000)), lines(20_000..30_000));
    assert_eq!(shell.ok("check -c s", lines(0..40_000)), "30000\n");
    assert_eq!(shell.info("s")["variant"], "elastic");

    let capped = shell.run("dedup --state s --max-memory 256KiB", lines(30_000..200_000));
    assert!(capped.stderr.contains("A larger --max-memory"), "{}", capped.stderr);
    assert_eq!(shell.ok("check -c s", lines(0..200_000)), "200000\n");
}
