//! How full a filter is: `info`, `shrink`, and a cap on an elastic state.

use maybeset::prelude::*;

use crate::shell::{Shell, lines};

#[test]
fn info_gives_the_room_and_check_fails_once_the_rate_is_lost() {
    let shell = Shell::new();
    shell.ok("build --capacity 10k -o f", lines(0..4_000));
    let room = shell.info("f")["room"].as_u64().unwrap();
    assert!((5_000..6_500).contains(&room), "{room}");
    let row = format!("\n{:<16}{room}", "room");
    assert!(shell.ok("info --check f", "").contains(&row));

    shell.warns("add f", lines(4_000..20_000), &["past its capacity"]);
    assert_eq!(shell.info("f")["room"], 0);
    let run = shell.run("info --check f", "");
    assert_eq!(run.status, Some(1));
    assert!(run.stderr.contains("f is past its capacity"), "{}", run.stderr);
    shell.fails("info --check missing", "", &["missing"]);
}

#[test]
fn check_judges_a_filter_with_no_target_by_its_fill() {
    let shell = Shell::new();
    shell.ok("build --format guava --key-type text --capacity 1k -o g", lines(0..1_000));
    shell.ok("info --check g", "");
    shell.warns("add --key-type text g", lines(1_000..3_000), &["over half full"]);
    assert_eq!(shell.run("info --check g", "").status, Some(1));
}

#[test]
fn the_json_of_info_keeps_its_names() {
    let shell = Shell::new();
    let names = "bits bits_set capacity counter_bits current_fp_rate estimated_len fill_ratio grows \
                 hasher hashes key_label layers len_is_lower_bound load_factor meets_target \
                 memory_bytes overflow_keys room stuck_counters target_fp_rate time ttl variant";
    for kind in ["elastic", "scalable"] {
        shell.ok(&format!("build --kind {kind} -o f"), "a\n");
        let info = shell.info("f");
        assert!(info.as_object().unwrap().keys().eq(names.split(' ')), "{info}");
        assert_eq!((&info["grows"], &info["room"]), (&true.into(), &serde_json::Value::Null));
    }
}

#[test]
fn plan_gives_the_width_of_slots() {
    let table = Shell::new().ok("plan --capacity 1M", "");
    let row = |kind| table.lines().find(|row| row.starts_with(kind)).unwrap();
    assert!(row("elastic").contains("16-bit slots") && row("classic").contains("7 hashes"));
}

#[test]
fn shrink_keeps_the_keys_the_label_and_the_rate() {
    let shell = Shell::new();
    for kind in ["blocked", "classic", "partitioned", "register"] {
        shell.ok(
            &format!("build --kind {kind} --capacity 200k --key-type int64 -o f"),
            lines(0..2_000),
        );
        let before = shell.read("f").len();
        shell.ok("shrink f", "");
        assert!(shell.read("f").len() < before / 50, "{kind}");
        assert_eq!(shell.ok("check -c f", lines(0..2_000)), "2000\n");
        shell.ok("info --check f", "");
    }
    assert_eq!(shell.names(), ["f"]);
}

#[test]
fn a_filter_that_cannot_shrink_is_left_as_it_was() {
    let shell = Shell::new();
    for options in ["--kind cuckoo", "--format guava --key-type text"] {
        shell.ok(&format!("build {options} --capacity 10k -o f"), "a\n");
        let before = shell.read("f");
        shell.fails("shrink f", "", &["f: ", "cannot shrink"]);
        assert!(shell.read("f") == before);
    }
    shell.fails("shrink -", "", &["regular file"]);
}

#[test]
fn an_elastic_build_starts_small_and_a_scalable_one_counts() {
    let shell = Shell::new();
    let repeats = "a\n".repeat(50_000);
    shell.ok("build --kind elastic -o e", &repeats);
    assert!(shell.read("e").len() < 10_000);
    shell.ok("build --kind scalable -o s", &repeats);
    assert_eq!(shell.info("s")["capacity"], 50_000);
}

#[cfg(target_os = "linux")]
#[test]
fn an_elastic_build_keeps_no_copy_of_a_pipe() {
    let script = "seq 20000 | TMPDIR=missing m build --kind elastic -o e; seq 20000 | m check -c e";
    assert_eq!(Shell::new().script(script), "20000\n");
}

#[test]
fn a_capped_elastic_state_warns_before_its_rate_is_ten_times_the_target() {
    let shell = Shell::new();
    let config = Config::new(1_000, 1e-6).max_memory(128 << 10);
    config.build(Kind::Elastic).unwrap().save(shell.path("s")).unwrap();
    for start in (0..100_000).step_by(1_000) {
        let before = shell.info("s")["current_fp_rate"].as_f64().unwrap();
        assert!(before < 1e-5, "no warning by {start} keys, at a rate of {before}");
        let said = shell.run("dedup --state s", lines(start..start + 1_000)).stderr;
        if !said.is_empty() {
            return assert!(start > 10_000 && said.contains("--max-memory"), "{start}: {said}");
        }
    }
    panic!("the cap was never reached");
}

#[test]
fn a_cap_on_an_elastic_state_is_warned_of_and_cannot_be_undone() {
    let shell = Shell::new();
    shell.ok("build --kind elastic --fp-rate 1e-6 -o s", "");
    shell.warns("dedup --state s --max-memory 64KiB", "a\n", &["elastic", "cannot recover"]);
    shell.ok("dedup --state s --max-memory 64KiB", "b\n");
    shell.run("dedup --state s", lines(0..50_000));
    let said = shell.run("dedup --state s --max-memory 1GB", lines(50_000..50_100)).stderr;
    assert!(said.contains("cannot recover") && !said.contains("larger"), "{said}");
}
