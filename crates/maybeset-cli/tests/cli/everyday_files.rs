//! The plainest jobs on the commonest files.

use maybeset::prelude::*;

use crate::fields::assert_keys;
use crate::files_as_saved::gzip;
use crate::shell::Shell;

const LETTERS: &str = "id,body\n1,\"Thanks,\nBob\"\n2,\"Sorry,\nBob\"\n3,x\n";

#[test]
fn dedup_never_splits_a_quoted_row_of_a_csv_file() {
    let (shell, mut random) = (Shell::new(), fastrand::Rng::with_seed(1));
    for (name, delimiter, end) in
        [("m.csv", ",", "\n"), ("m.CSV", ";", "\r\n"), ("m.tsv", "\t", "\n")]
    {
        let mut cell = || {
            let pieces = (0..4).map(|_| ["a", "\n", "\"\"", delimiter, "#"][random.usize(..5)]);
            format!("\"{}\"", String::from_iter(pieces))
        };
        let rows = Vec::from_iter(
            (0..40_000).map(|_| [cell(), "5\" disk".into(), cell()].join(delimiter)),
        );
        shell.write(name, format!("\u{feff}# a{delimiter}\"note{end}{}", rows.join(end)));
        let mut seen = std::collections::HashSet::new();
        let new = rows.iter().filter(|row| seen.insert(*row)).map(|row| format!("{row}\n"));
        let printed = shell.ok(&format!("dedup --fp-rate 1e-9 --comment # {name}"), "");
        assert!(printed == String::from_iter(new), "{name}");
    }
}

#[test]
fn rows_of_one_line_keep_the_keys_of_lines() {
    let shell = Shell::new();
    shell.write("m.csv", LETTERS);
    assert_eq!(shell.ok("dedup --state s m.csv", ""), LETTERS);
    assert_eq!(shell.ok("check s", "id,body\n3,x\nBob\"\n"), "id,body\n3,x\n");
    assert_eq!(shell.ok("dedup --no-quotes m.csv", "").lines().count(), 5);

    shell.ok("build -o f m.csv", "");
    assert!(shell.read("f") == BlockedFilter::from_keys(LETTERS.lines(), 0.01).unwrap().to_bytes());
    assert_eq!(shell.ok("check -c f m.csv", ""), "6\n");
    assert_eq!(shell.warns("check f m.csv", "", &["line 2", "--csv"]), LETTERS);
}

#[test]
fn a_quote_that_closes_no_cell_joins_no_lines() {
    let shell = Shell::new();
    shell.write("m.csv", "1,\"Open\n2,x\n2,x\n3,\"a\nb\"\n4,\"c\nb\"\n5,\"cut\n2,x\n");
    assert_eq!(shell.ok("dedup m.csv", ""), "1,\"Open\n2,x\n3,\"a\nb\"\n4,\"c\nb\"\n5,\"cut\n");
    shell.write("m.csv", b"1,\"a\r\n\r\nb\"\r\n\0");
    shell.fails("dedup m.csv", "", &["line 4", "NUL"]);
}

#[test]
fn a_quoted_column_that_is_read_as_lines_is_pointed_out() {
    let shell = Shell::new();
    shell.write("e.csv", "\"email\"\n\"ann@x.org\"\n");
    shell.warns("build -o f e.csv", "", &["line 1", "--csv"]);
    shell.ok("build --csv -o f e.csv", "");
    assert_eq!(shell.ok("check f", "ann@x.org\n"), "ann@x.org\n");
    shell.ok("build --no-quotes -o f e.csv", "");
    shell.ok("dedup e.csv", "");
    shell.write("rows.csv", "\"id\",\"email\"\n\"1\",\"ann@x.org\"\n");
    shell.ok("build -o f rows.csv", "");
}

#[test]
fn a_table_that_is_split_at_white_space_is_pointed_out() {
    let shell = Shell::new();
    for table in ["sym,price\nA,1\nA,2\n", "Full Name;Age\nAnn Lee;3\nBob;4\n"] {
        shell.write("s.txt", table);
        assert_eq!(shell.warns("dedup -f 1", table, &["--csv"]), table);
        shell.warns("build -o f -f 1 s.txt", "", &["--csv"]);
    }
    for words in ["09:30:00,123 INFO up\n09:30:01,456 WARN down\n", "a 1\nb,c\n", "a\nb\n"] {
        shell.ok("dedup -f 1", words);
    }
}

#[test]
fn a_build_in_which_no_record_has_the_field_saves_nothing() {
    let shell = Shell::new();
    shell.write("c.jsonl", "{\"text\":\"a\",\"none\":null}\n");
    shell.ok("build -f text -o good c.jsonl", "");
    let good = shell.read("good");
    for (options, cause) in [
        ("-f txt", "\"txt\""),
        ("-f txt --capacity 9", "\"txt\""),
        ("-f txt --kind static", "\"txt\""),
        ("-f txt,url", "\"txt,url\""),
        ("-f text --key-type int64 --skip-malformed", "integer"),
    ] {
        shell.fails(&format!("build {options} -o good c.jsonl"), "", &[cause, "nothing was saved"]);
        assert!(shell.read("good") == good);
    }
    shell.fails("build -f 3 -o new", "a b\n", &["\"3\""]);
    assert!(!shell.path("new").exists());
    // A shard may rightly be empty, or have only nulls.
    shell.ok("build --jsonl -f txt -o new", "");
    shell.warns("build -f none -o new c.jsonl", "", &["missing or empty"]);
}

/// These are the keys that stored filters have.
#[test]
fn only_whole_lines_near_the_start_show_that_a_header_is_a_title() {
    let table = "id,tags\n1,a|b|c\n2,d|e|f\n3,g|h|i\n4";
    Shell::new().warns("dedup --csv -f 1", format!("{table}\n"), &["title"]);
    assert_keys("--csv -f 1", table, &["1", "2", "3", "4"]);
    let wide = table.replace('f', &"f".repeat(70_000)).replace("\n2", "\n5,a|b|c\n2") + "\n";
    assert_keys("--csv -f 1", wide, &["1", "5", "2", "3", "4"]);
}

#[test]
fn the_warning_about_a_list_with_semicolons_names_its_cure() {
    let list = "tags\nred;big\nblue;small\ngreen;big\n";
    Shell::new().warns("dedup --csv -f 1", list, &["pass --header-line 1 if line 1 is the header"]);
    assert_keys("--csv -f 1 --header-line 1", list, &["red;big", "blue;small", "green;big"]);
}

#[test]
fn cells_of_several_lines_may_hold_commas() {
    let letter = "Hi Bob,\nthanks, really\nyours, Ann";
    assert_keys("--csv -f body", format!("id,body\n1,\"{letter}\"\n"), &[letter]);
    let (cell, table) = ("a,b\nc,d\ne,f", "id,body\n1,\"a,b\nc,d\ne,f\"\n");
    Shell::new().warns("dedup --csv -f body", table, &["or else --quotes"]);
    assert_keys("--csv -f body --quotes", table, &[cell]);
}

#[test]
fn an_integer_may_have_a_fraction_of_zeros() {
    let integers = "--key-type int64 --no-label";
    let ids = "1001.0\n-20.00\n100\n9007199254740993.0\n";
    assert_keys(integers, ids, &[1001, -20, 100, 9_007_199_254_740_993i64]);
    assert_keys(&format!("{integers} -f 1,2"), "1.0 2\n", &[(1, 2)]);
    for other in ["1.5", "1.01", "1.", ".0", "1.0.0", "1e3"] {
        Shell::new().fails("dedup --key-type int32", other, &["line 1", "integer"]);
    }
}

#[test]
fn a_whole_json_record_is_a_key_however_it_is_written() {
    let (first, other) = ("{\"a\": 1, \"b\": NaN}\n", "{\"a\":2}\n");
    let printed =
        Shell::new().ok("dedup --jsonl", [first, "{\"b\":NaN,\"a\":1}\n", other].concat());
    assert_eq!(printed, [first, other].concat());
    Shell::new().fails("dedup --jsonl", "{\"a\":\n", &["line 1", "not JSON"]);
}

#[test]
fn a_file_named_json_has_fields_by_name_and_words_by_number() {
    let (shell, records) =
        (Shell::new(), ["{\"text\": \"a\", \"n\":1}\n", "{\"n\":2, \"text\":\"a\"}\n"]);
    shell.write("c4.json.gz", gzip(records.concat()));
    assert_eq!(shell.ok("dedup -f text c4.json.gz", ""), records[0]);
    assert_eq!(shell.ok("dedup -f 2 c4.json.gz", ""), records.concat());
}

#[test]
fn a_format_that_cannot_be_read_is_named_before_any_flag() {
    let shell = Shell::new();
    for (name, start, cause) in
        [("t.parquet", &b"PAR1\x15\x04"[..], "Parquet"), ("t.xlsx", b"PK\x03\x04", "zip")]
    {
        shell.write(name, start);
        let run = shell.run(&format!("build -f id -o f {name}"), "");
        assert_eq!(run.status, Some(2));
        assert!(run.stderr.contains(cause) && !run.stderr.contains("--csv"), "{}", run.stderr);
    }
}

#[test]
fn a_read_that_fails_during_a_look_ahead_is_an_error() {
    let cut = [gzip("id,tags\n1,a|b|c\n2,d|e|f\n"), gzip("3,g|h|i\n")[..12].to_vec()].concat();
    Shell::new().fails("dedup --csv -f 1", cut, &["gzip"]);
}
