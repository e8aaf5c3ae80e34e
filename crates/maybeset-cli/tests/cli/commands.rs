use maybeset::prelude::*;

use crate::shell::{Shell, lines};

#[test]
fn build_sizes_itself_from_files_and_pipes_alike() {
    let shell = Shell::new();
    shell.write("all", lines(0..50_000));
    shell.write("half", lines(0..25_000));
    shell.ok("build -o from-file all", "");
    shell.ok("build -o from-both half -", lines(25_000..50_000));
    shell.ok("build --capacity 50k --fp-rate 1% --kind blocked -o sized", lines(0..50_000));
    let expected = BlockedFilter::from_keys((0..50_000).map(|key| key.to_string()), 0.01).unwrap();
    for name in ["from-file", "from-both", "sized"] {
        assert!(shell.read(name) == expected.to_bytes(), "{name}");
    }
    assert!(shell.run("build -o - all", "").stdout == expected.to_bytes());
    shell.ok("build -o empty", "");
    assert_eq!(shell.info("empty")["bits_set"], 0);
}

#[test]
fn check_prints_and_exits_as_grep_does() {
    let shell = Shell::new();
    // A map needs values, which the command cannot give.
    for kind in Kind::KNOWN.iter().filter(|&&kind| kind != Kind::StaticMap) {
        shell.ok(&format!("build --kind {kind} --fp-rate 1e-6 -o f"), "a\nb\n");
        assert_eq!(shell.info("f")["variant"], kind.name());
        for (flags, input, output, status) in [
            ("", "b\nx\na\nb\n", "b\na\nb\n", 0),
            ("--no-verify", "x\n", "", 1),
            ("-v", "a\nx\n", "x\n", 0),
            ("--invert-match", "a\n", "", 1),
            ("-c", "a\nx\nb\n", "2\n", 0),
            ("-vc", "a\n", "0\n", 1),
            ("-q", "a\n", "", 0),
            ("-qc", "", "", 1),
        ] {
            let run = shell.run(&format!("check {flags} f"), input);
            assert_eq!((&run.stdout[..], run.status), (output.as_bytes(), Some(status)), "{flags}");
        }
    }
}

#[test]
fn key_types_answer_the_librarys_lookups() {
    let shell = Shell::new();
    let built = |key_type: &str, input: &str| {
        shell.ok(&format!("build --fp-rate 1e-6 --key-type {key_type} -o f"), input);
        assert_eq!(shell.ok(&format!("check --key-type {key_type} f"), input), input);
        AnyFilter::load(shell.path("f")).unwrap()
    };
    let integers = built("int64", "5\n -7\n+8\n18446744073709551615\n");
    assert!(integers.contains(5u8) && integers.contains(-7) && integers.contains(8));
    assert!(integers.contains(u64::MAX) && !integers.contains("5"));
    let bytes = built("hex", "00fF\n0x6162\n");
    assert!(bytes.contains([0, 255]) && bytes.contains("ab"));
    assert!(built("text", "é\n").contains("é") && built("int32", "-1\n").contains(-1i64));
    assert!(built("float", "0.1\n").contains(0.1f32) && built("double", "0.1\n").contains(0.1f64));

    for (key_type, bad) in [
        ("int64", "1.5"),
        ("int64", "18446744073709551616"),
        ("int32", "4294967296"),
        ("hex", "abc"),
        ("hex", "zz"),
        ("double", "one"),
    ] {
        let input = format!("10\r\n\r\n{bad}\r\n");
        shell.fails(
            &format!("build --key-type {key_type} -o g"),
            input,
            &["standard input", "line 3"],
        );
    }
    assert!(!shell.path("g").exists());
}

#[test]
fn shards_made_like_one_another_merge_into_the_whole() {
    let shell = Shell::new();
    shell.ok("build --capacity 2000 --keyed -o a", lines(0..1_200));
    shell.ok("build --like a -o b", lines(800..2_000));
    shell.ok("build --like a -o whole", lines(0..2_000));
    let overlap: u32 = shell.ok("info --overlap b a", "").trim().parse().unwrap();
    assert!((340..460).contains(&overlap), "{overlap}");
    shell.ok("merge --intersect -o both a b", "");
    assert_eq!(shell.ok("check -c both", lines(800..1_200)), "400\n");
    assert!(shell.ok("check -vc both", lines(0..2_000)).trim().parse::<u32>().unwrap() > 1_580);
    shell.ok("merge -o a a b", "");
    assert!(shell.read("a") == shell.read("whole"));

    shell.ok("build --capacity 2000 --keyed -o other", "");
    shell.fails("merge -o a a other", "", &["a and other", "hasher"]);
    shell.fails("build --like a --capacity 5 -o c", "", &["--like", "--capacity"]);
    shell.fails("build --like a --seed 5 -o c", "", &["--like", "--seed"]);
    assert!(shell.read("a") == shell.read("whole"));
}

#[test]
fn seeds_and_secrets_choose_the_hasher_and_info_keeps_the_secret() {
    let shell = Shell::new();
    let hasher = |options: &str| {
        shell.ok(&format!("build {options} -o f"), "a\n");
        AnyFilter::load(shell.path("f")).unwrap().stats().hasher.unwrap()
    };
    shell.write("raw", [0xd7; 16]);
    shell.write("hex", "D7".repeat(16) + "\r\n");
    assert_eq!(hasher("--seed 7"), KeyHasher::seeded(7));
    assert_eq!(hasher("--hasher quick"), KeyHasher::quick());
    assert_eq!(hasher("--kind register"), KeyHasher::quick());
    assert_eq!(hasher("--kind register --hasher xxh3"), KeyHasher::default());
    assert_eq!(hasher("--kind register --seed 0"), KeyHasher::default());
    assert_eq!(hasher("--kind register --hasher xxh3 --seed 7"), KeyHasher::seeded(7));
    shell.fails("build --hasher quick --seed 7 -o g", "", &["has no seed"]);
    for other in ["--keyed", "--format parquet", "--like f"] {
        shell.fails(&format!("build --hasher quick {other} -o g"), "", &["--hasher"]);
    }
    shell.fails("build --seed 1 --keyed -o g", "", &["--keyed"]);
    assert_eq!(hasher("--secret-file raw"), KeyHasher::keyed([0xd7; 16]));
    assert_eq!(hasher("--secret-file hex"), KeyHasher::keyed([0xd7; 16]));
    for shown in [shell.ok("info f", ""), shell.ok("info --json f", "")] {
        assert!(shown.contains("siphash13") && !shown.to_lowercase().contains("d7d7"), "{shown}");
    }
    shell.write("short", "abcd");
    shell.fails("build --secret-file short -o f", "", &["short", "16 bytes"]);
    shell.fails("build --seed -1 -o f", "", &["--seed"]);
}

#[test]
fn only_a_counting_filter_removes() {
    let shell = Shell::new();
    shell.ok("build --kind counting --capacity 100 -o f", "a\nb\n");
    shell.ok("add f", "c\n");
    shell.ok("remove f", "a\n");
    assert_eq!(shell.ok("check f", "a\nb\nc\n"), "b\nc\n");
    assert!(shell.run("remove f", "x\n").stderr.contains("did not hold 1"));
    shell.ok("build -o g", "a\n");
    shell.fails("remove g", "a\n", &["g: a blocked filter cannot remove", "counting"]);
}

#[test]
fn filling_past_capacity_warns_with_the_real_rate() {
    let shell = Shell::new();
    shell.ok("build --kind classic --capacity 10k -o f", lines(0..10_000));
    let run = shell.run("add f", lines(10_000..20_000));
    let real = shell.info("f")["current_fp_rate"].as_f64().unwrap();
    assert!(run.stderr.contains(&format!("{:.1}%, not 1.00%", real * 100.0)), "{}", run.stderr);
    assert_eq!((run.status, shell.ok("check -c f", lines(0..20_000))), (Some(0), "20000\n".into()));
}

#[test]
fn dedup_grows_resumes_and_warns_at_its_cap() {
    let shell = Shell::new();
    let repeats = lines(0..3_000) + &lines(0..5_000);
    assert_eq!(shell.ok("dedup --capacity 10", &repeats), lines(0..5_000));
    assert_eq!(shell.ok("dedup --key-type int64", "7\n07\n8\n"), "7\n8\n");
    assert_eq!(shell.ok("dedup --keyed --state s", lines(0..100)), lines(0..100));
    assert_eq!(shell.ok("dedup --keyed --state s", lines(50..150)), lines(100..150));
    assert_eq!(shell.info("s")["target_fp_rate"], 1e-6);
    assert!(shell.run("dedup --fp-rate 1% --state s", "").stderr.contains("keeps the rate"));
    assert!(shell.run("dedup --seed 1 --state s", "").stderr.contains("keeps the hasher"));

    let capped = shell.run("dedup --max-memory 16KiB --state c", lines(0..50_000));
    assert!(capped.status == Some(0) && capped.stderr.contains("new lines are dropped"));
    assert!(shell.info("c")["memory_bytes"].as_u64().unwrap() <= 16 << 10);
    assert!(shell.ok("dedup --help", "").contains("chance of dropping a new line"));
}

#[test]
fn plan_compares_the_variants_without_building_them() {
    let shell = Shell::new();
    let run = shell.run("plan --capacity 1T --fp-rate 0.1%", "");
    let table = String::from_utf8(run.stdout).unwrap();
    assert_eq!((run.status, run.stderr.lines().count()), (Some(0), 1));
    assert!(run.stderr.contains("at most 3.9 billion") && !table.contains("static"));
    let is_listed = |kind: &Kind| table.contains(kind.name());
    let is_too_large = |kind: &Kind| matches!(kind, Kind::Static | Kind::StaticMap);
    assert!(Kind::KNOWN.iter().all(|kind| is_listed(kind) != is_too_large(kind)), "{table}");
    assert!(table.contains("TiB"));
    let json = shell.ok("plan --capacity 1e6 --memory 4MiB --json", "");
    let plans: Vec<serde_json::Value> = serde_json::from_str(&json).unwrap();
    assert_eq!(plans.len(), Kind::KNOWN.len() - 1);
    assert!(plans.iter().all(|plan| plan["memory_bytes"].as_u64().unwrap() <= 4 << 20));
    shell.fails("plan --capacity 500M --fp-rate 1e-12", "", &["collision floor"]);
}

#[test]
fn errors_name_the_file_and_the_cause() {
    let shell = Shell::new();
    shell.ok("build -o f", "a\n");
    let good = shell.read("f");
    shell.write("text", "Many words\n");
    shell.write("cut", &good[..70]);
    shell.write("flipped", [&good[..70], &[!good[70]], &good[71..]].concat());
    for command in
        ["check", "info", "add", "merge -o out f", "build -o out --like", "dedup --state"]
    {
        for (file, cause) in
            [("text", "not a filter"), ("cut", "truncated"), ("flipped", "checksum")]
        {
            shell.fails(&format!("{command} {file}"), "a\n", &[&format!("{file}: "), cause]);
        }
    }
    shell.fails("check missing", "", &["missing: "]);
    shell.fails("check f missing", "", &["missing: "]);
    shell.fails("check f .", "", &[".: is a directory"]);
    shell.fails("check f f", "", &["f: it is a filter"]);
    shell.fails("build -o no/such/place", "", &["no/such/place: "]);
    shell.fails("build --capacity 1e15 -o out", "", &["out: cannot allocate"]);
    shell.fails("build --fp-rate 2 -o out", "", &["--fp-rate", "below 1"]);
}

#[test]
fn help_has_examples_and_completions_name_the_options() {
    let shell = Shell::new();
    for command in
        ["", "build", "add", "remove", "check", "dedup", "merge", "info", "plan", "completions"]
    {
        assert!(shell.ok(&format!("{command} --help"), "").contains("Example"), "{command}");
    }
    assert!(shell.ok("build --help", "").contains("windows-1252"));
    for name in ["bash", "zsh", "fish"] {
        assert!(shell.ok(&format!("completions {name}"), "").contains("max-memory"));
    }
}

#[test]
fn help_and_plan_say_what_each_variant_is_for() {
    let shell = Shell::new();
    let (help, table) = (shell.ok("build --help", ""), shell.ok("plan --capacity 1M", ""));
    assert_eq!(table.lines().count(), Kind::KNOWN.len());
    for row in table.lines().skip(1) {
        let (name, _) = row.split_once(' ').unwrap();
        let (_, purpose) = row.split_once("%  ").unwrap();
        let line = help.lines().find(|line| line.contains(&format!("- {name}:"))).unwrap();
        assert!(purpose.len() > 5 && line.ends_with(purpose), "{row}");
    }
}

#[test]
fn merging_two_plain_builds_names_the_option_that_makes_them_match() {
    let shell = Shell::new();
    shell.ok("build -o a", lines(0..100));
    shell.ok("build -o b", lines(0..1_000));
    shell.fails("merge -o both a b", "", &["a and b", "--like", "--capacity"]);
    assert!(!shell.path("both").exists());
}

#[test]
fn a_state_that_counts_is_given_only_what_is_printed() {
    for kind in ["counting", "cuckoo"] {
        for options in ["", "--checkpoint 1h"] {
            let shell = Shell::new();
            shell.ok(&format!("build --kind {kind} --capacity 100 --fp-rate 1e-6 -o s"), "");
            let dedup = format!("dedup --state s {options}");
            let long = "x".repeat(5_000);
            let keys = format!("/a\n{long}\n");
            assert_eq!(shell.ok(&dedup, keys.repeat(2)), keys);
            assert_eq!(shell.ok(&dedup, &keys), "");
            shell.ok("remove s", &keys);
            assert_eq!(shell.ok(&dedup, &keys), keys);
        }
    }
}

#[test]
fn dedup_says_what_it_did_when_asked() {
    let shell = Shell::new();
    shell.write("t.csv", "id,name\n1,a\n2,b\n1,c\n");
    for (options, counts) in [("", "3 read, 2 printed, 1 dropped"), ("-v", "1 printed, 2 dropped")]
    {
        let run = shell.run(&format!("dedup --summary -f id {options} t.csv"), "");
        assert!(run.status == Some(0) && run.stderr.trim_end().ends_with(counts), "{}", run.stderr);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn dedup_says_what_it_did_on_a_terminal() {
    use std::io::{BufRead, BufReader};

    let shell = Shell::new();
    shell.write("keys", "a\na\n");
    // A terminal echoes what is written to its controlling end.
    let terminal = std::fs::File::options().read(true).write(true).open("/dev/ptmx").unwrap();
    let mut command = std::process::Command::new(crate::shell::BINARY);
    command.arg("dedup").arg(shell.path("keys")).stderr(terminal.try_clone().unwrap());
    assert_eq!(command.output().unwrap().stdout, b"a\n");
    std::io::Write::write_all(&mut &terminal, b"\n").unwrap();
    let said = BufReader::new(terminal).lines().next().unwrap().unwrap();
    assert!(said.contains("2 read, 1 printed, 1 dropped"), "{said}");
}

#[test]
fn a_merge_of_a_variant_that_cannot_names_a_way_out() {
    let shell = Shell::new();
    shell.ok("build --kind scalable -o f", "a\n");
    shell.fails("merge -o out f f", "", &["`add`", "--kind"]);
}
