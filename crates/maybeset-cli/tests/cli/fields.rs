//! Keys from a field of a line, a CSV row or a JSON object.

use maybeset::prelude::*;

use crate::files_as_saved::{gzip, utf16, zstd};
use crate::shell::Shell;

/// The input builds exactly the filter of `keys`.
#[track_caller]
pub fn assert_keys(options: &str, input: impl AsRef<[u8]>, keys: &[impl maybeset::Key]) {
    let shell = Shell::new();
    shell.ok(&format!("build {options} --fp-rate 1e-6 -o f"), input);
    assert!(
        shell.read("f") == BlockedFilter::from_keys(keys, 1e-6).unwrap().to_bytes(),
        "{options}"
    );
}

#[test]
fn lines_split_as_awk_and_cut_do() {
    assert_keys("-d : -f 1", "ADC3:1\r\n64CF:8\r\n", &["ADC3", "64CF"]);
    assert_keys(
        "--comment # -f 2",
        "# list\n0.0.0.0 a.com\n  # x y\n 0.0.0.0\t b.net # note\n",
        &["a.com", "b.net"],
    );
    assert_keys("-d :: -f 3", "a::::c \r", &["c"]);
    assert_keys("-f 3,1", "a b c\n", &[("c", "a")]);
    assert_keys("-f 1 -f 2 --key-type int64 --no-label", "1 -2\n", &[(1, -2)]);
    for (options, words) in [("-f name", "--csv"), ("-f 0", "from 1"), ("-d ,", "--field")] {
        Shell::new().fails(&format!("dedup {options}"), "", &[words]);
    }
}

const TABLE: &str = "id,E-Mail,note\n1,ann@x,\"hello,\nregards\"\n2,\"b\"\"b@x\",é\n";
const MAILS: [&str; 2] = ["ann@x", "b\"b@x"];

#[test]
fn a_table_gives_the_same_keys_however_it_was_saved() {
    let with = |delimiter| TABLE.replace(',', delimiter).into_bytes();
    let above = |top: &str| format!("{top}{TABLE}").into_bytes();
    for saved in [
        with(","),
        with(";"),
        with("\t"),
        with("|"),
        above("\u{feff}"),
        above("sep=,\r\n"),
        above("Users\n\n"),
        above("Users,,\nMarch 2026,,\n,,\n"),
        above("Users, March\n"),
        above("E-mail\n"),
        above("E-mail,,\n"),
        [b"Users\n", &with(";")[..]].concat(),
        TABLE.replace('\n', "\r\n").into(),
        TABLE.replace("note\n", "note\r").replace("\"\n", "\"\r").replace("é\n", "é\r").into(),
        TABLE.replace("\n2", "\n\n,,\n \n2").into(),
        TABLE.replace("E-Mail,", " e-mail ,").replace("ann@x", " ann@x ").into(),
        TABLE.trim_end().into(),
        TABLE.bytes().map(|byte| byte.min(0xe9)).filter(|&byte| byte != 0xa9).collect(),
        utf16(&format!("\u{feff}{TABLE}"), u16::to_le_bytes),
        zstd(TABLE),
    ] {
        println!("{}", saved.escape_ascii());
        assert_keys("--csv -f E-MAIL", &saved, &MAILS);
        assert_keys("--csv -f 2", &saved, &MAILS);
    }
    assert_keys("--csv -f note", TABLE.replace('\n', "\r\n"), &["hello,\nregards", "é"]);
}

#[test]
fn odd_tables_lose_no_row() {
    assert_keys("--csv -f 1", "name\nann\nSmith, John\nbob\n", &["ann", "Smith, John", "bob"]);
    assert_keys("--csv -f 2", ",name\na,ann\nb,bob\n", &["ann", "bob"]);
    assert_keys("--csv -f 2", "name;price, net;n\na;1,5;2\n", &["1,5"]);
    assert_keys("--csv -f a,b", "\"a,b\",c\n1,2\n", &["1"]);
    assert_keys("--csv -f 2026", "x,2026\na,b\n", &["b"]);
    assert_keys("--csv --no-header -f 2", "a;b\nc;d\n", &["b", "d"]);
    assert_keys("--csv", "name\n\"ann\"\n", &["ann"]);
    assert_keys("--csv", "a,b\n1,\"2\"\n", &[("1", "2")]);
    assert_keys("--csv -f 1", "", &[""; 0]);
    assert!(Shell::new().run("dedup --csv -f 1", "7,ann\n8,bob\n").stderr.contains("--no-header"));
}

#[test]
fn a_record_that_repeats_its_columns_name_is_not_taken_for_the_header() {
    assert_keys("--csv -f name", "Name\nid,name\n1,Ann\n", &["Ann"]);
    assert_keys("--csv -f name", "name\nname, John\n", &["name, John"]);
    assert_keys("--csv -f name", "name\n\"name, John\"\nAnn\n", &["name, John", "Ann"]);
    let words = ["line 2", "the header or a record"];
    Shell::new().fails("build --csv -f name -o f", "name\nname, John\nAnn\n", &words);
}

#[test]
fn whole_rows_are_printed_under_one_header() {
    let shell = Shell::new();
    shell.write("a.csv", TABLE);
    shell.write("b.CSV.gz", gzip("id,E-Mail,note\n3,ann@x,again\n4,c@x,\n"));
    assert_eq!(shell.ok("dedup -f e-mail a.csv b.CSV.gz", ""), format!("{TABLE}4,c@x,\n"));
    shell.ok("build -o f", "ann@x\n");
    assert_eq!(shell.ok("check -f 2 f a.csv", ""), "id,E-Mail,note\n1,ann@x,\"hello,\nregards\"\n");
    assert_eq!(shell.ok("check -c -f 2 f a.csv b.CSV.gz", ""), "2\n");
}

#[test]
fn rows_that_cross_reads_stay_whole() {
    let row = |id: usize| format!("{id},\"{}\n\"\"\",x\r\n", "y".repeat(id % 700));
    let table = format!("id,text,more\r\n{}", (0..5_000).map(row).collect::<String>());
    let printed = Shell::new().ok("dedup --csv -f id", &table);
    assert!(printed == table.replace("\r\n", "\n"));
    Shell::new().fails("dedup --csv -f id", table + "1,\"open\n", &["line 10002", "never closed"]);
}

#[test]
fn a_malformed_table_is_an_error_with_its_line() {
    let shell = Shell::new();
    shell.fails("dedup --csv -f mail", TABLE, &["\"mail\"", "\"id\", \"E-Mail\", \"note\""]);
    shell.fails("dedup --csv -f 4", TABLE, &["no column"]);
    shell.fails("dedup --csv -f a", "a,b\n1,\"open\n2,\"x\"\n", &["line 2", "quote"]);
    shell.fails("dedup --csv -f a", "a,b\n\n1,2,3\n", &["line 3", "more fields"]);
    shell.fails("dedup --csv -f a", "a,a\n1,2\n", &["several columns"]);
    shell.fails("dedup --csv -f 1 --no-header", "1;2,5\n", &["-d"]);
    shell.fails(
        "dedup --csv -f a",
        format!("a,b\n1,2\n1,\"{}", "x\n".repeat(33 << 20)),
        &["line 3", "64 MiB"],
    );
}

#[test]
fn json_strings_are_unescaped_and_numbers_are_as_spelled() {
    let records = r#"{"a": {"b": "\u00e9\n"}, "b": 0}
        {"a": {"b": 12345678901234567890.10}}
        {"a.b": true, "x": [{"a": 1}]}"#;
    assert_keys("--jsonl -f a.b", records, &["é\n", "12345678901234567890.10", "true"]);
    assert_keys("--jsonl -f 2,1.n", r#"[{"n": 1}, "x"]"#, &[("x", "1")]);
    assert_keys(
        "--jsonl -f id --key-type int64 --no-label",
        r#"{"id":9007199254740993}"#,
        &[9_007_199_254_740_993u64],
    );

    let shell = Shell::new();
    let docs = [
        "{\"id\":1,\"text\":\"same\"}\n",
        "{\"id\":2,\"text\":\"s\\u0061me\"}\n",
        "{\"text\":\"\\ud800\"}\n",
    ];
    shell.write("docs.jsonl.zst", zstd(docs.concat()));
    assert_eq!(shell.ok("dedup --field text docs.jsonl.zst", ""), [docs[0], docs[2]].concat());
}

#[test]
fn json_in_a_legacy_code_page_is_told_of_the_option_that_reads_it() {
    let record = b"{\"a\":\"caf\xe9\"}";
    Shell::new().fails("dedup --jsonl -f a", record, &["line 1", "--encoding"]);
    assert_keys("--jsonl -f a --encoding windows-1252", record, &["café"]);
}

#[test]
fn a_malformed_record_is_found_wherever_it_is() {
    let records = Vec::from_iter((0..8).map(|at| format!("{{\"a\":{at},\"b\":0}}\n")));
    for bad in 0..=8 {
        let (before, after) = (records[..bad].concat(), records[bad..].concat());
        let run = Shell::new()
            .run("dedup --jsonl -f a,b", format!("{before}{{\"a\":9,\"b\":[}}\n{after}"));
        assert_eq!((run.status, &run.stdout[..]), (Some(2), before.as_bytes()));
        assert!(run.stderr.contains(&format!("line {}:", bad + 1)), "{}", run.stderr);
    }
}

#[test]
fn malformed_json_is_an_error_after_the_records_before_it() {
    let nested = |depth| format!("{{\"a\":1,\"b\":{}{}}}", "[".repeat(depth), "]".repeat(depth));
    Shell::new().ok("dedup --jsonl -f a", nested(127));
    for (bad, words) in [
        ("{\"a\":1,", "not JSON"),
        ("{\"a\":1} x", "not JSON"),
        ("[", "jq -c"),
        ("\"secret\"", "object"),
        (&nested(128), "128"),
    ] {
        let run = Shell::new().run("dedup --jsonl -f a", format!("{{\"a\":0}}\n{bad}\n"));
        assert_eq!((run.status, &run.stdout[..]), (Some(2), &b"{\"a\":0}\n"[..]));
        assert!(
            run.stderr.contains("line 2")
                && run.stderr.contains(words)
                && !run.stderr.contains("secret"),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn no_record_is_lost_between_the_workers() {
    let records: String = (0..60_000).map(|number| format!("{{\"a\":{number}}}\n")).collect();
    let input = format!("{records}{records}{{\n{{\"a\":-1}}\n");
    let run = Shell::new().run("dedup --jsonl -f a --fp-rate 1e-9", input);
    assert!(
        run.stdout == records.as_bytes() && run.stderr.contains("line 120001"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_record_without_the_field_is_never_a_key() {
    for (options, header, keyed, keyless) in [
        ("-f 2", "", "1 a\n", "2\n2\n"),
        ("--csv -f v", "k,v\n", "1,a\n", "2,\n2\n"),
        ("--jsonl -f v", "", "{\"v\":\"a\"}\n", "{\"v\":null}\n{\"v\":\"\"}\n"),
    ] {
        let (shell, input) = (Shell::new(), [header, keyless, keyed, keyless].concat());
        for (command, printed) in [
            ("build -o f", ""),
            ("dedup", &input),
            ("check f", &[header, keyed].concat()),
            ("check -v f", &[header, keyless, keyless].concat()),
        ] {
            let run = shell.run(&format!("{command} {options}"), &input);
            assert_eq!(String::from_utf8(run.stdout).unwrap(), printed, "{command} {options}");
            assert!(
                run.stderr.contains("4 of the records") && run.stderr.lines().count() == 1,
                "{}",
                run.stderr
            );
        }
        assert_eq!(shell.info("f")["capacity"], 1);
    }
}
