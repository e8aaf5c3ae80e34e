//! Quotes that are meant, and quotes that are only text.

use std::collections::HashSet;

use fastrand::Rng;

use crate::fields::assert_keys;
use crate::shell::Shell;

#[test]
fn stray_quotes_join_no_lines_that_look_like_rows() {
    let shell = Shell::new();
    for (name, delimiter, repeats) in
        [("q.tsv", "\t", 2), ("q.csv", ",", 2), ("q.tsv", "\t", 100_000)]
    {
        let table = |repeats| format!("\"Open|1\n{}6 ft 2\"|3\n", "foo|2\n".repeat(repeats));
        let written = table(repeats).replace('|', delimiter);
        shell.write(name, &written);
        let printed = shell.warns(&format!("dedup {name}"), "", &["line 1", "--quotes"]);
        assert_eq!(printed, table(1).replace('|', delimiter));
        assert_eq!(shell.ok(&format!("dedup --no-quotes {name}"), ""), printed);
        assert!(shell.ok(&format!("dedup --quotes {name}"), "") == written);
    }
}

#[test]
fn a_quote_that_is_not_closed_within_the_longest_record_is_text() {
    let shell = Shell::new();
    let row = format!("{}\t2\n", "x".repeat(1 << 16));
    shell.write("q.tsv", format!("\"Open\t1\n{}last\t3\n", row.repeat(1_040)));
    let printed = shell.warns("dedup q.tsv", "", &["line 1", "taken for text"]);
    assert!(printed == format!("\"Open\t1\n{row}last\t3\n"));
}

/// A search that started over for each line or each read would take minutes.
#[test]
fn a_cell_of_many_lines_and_reads_is_one_row() {
    let shell = Shell::new();
    let row = format!("1,\"{}\"\n", format!("{} \"\"b\"\"\n", "a".repeat(200)).repeat(10_000));
    shell.write("x.csv", format!("id,text\n{row}{row}"));
    for options in ["", "--csv", "-f text"] {
        assert!(shell.ok(&format!("dedup {options} x.csv"), "") == format!("id,text\n{row}"));
    }
}

/// The rows of a table, from a writer that quotes where it must or from one that never does.
fn random_rows(random: &mut Rng, delimiter: &str) -> Vec<String> {
    let quotes = random.bool();
    let width = random.usize(1..=3);
    let pieces = ["a", "b", "\"", "\"", "\n", delimiter];
    let pieces = if quotes { &pieces[..] } else { &pieces[..4] };
    let mut cell = || {
        let text = String::from_iter((0..2).map(|_| pieces[random.usize(..pieces.len())]));
        if quotes && text.contains(|letter: char| !letter.is_alphabetic()) {
            return format!("\"{}\"", text.replace('"', "\"\""));
        }
        text
    };
    let mut row = || Vec::from_iter((0..width).map(|_| cell())).join(delimiter);
    let distinct = Vec::from_iter((0..4).map(|_| row()));
    let mut rows = vec![["id", "name", "note"][..width].join(delimiter)];
    rows.extend((0..10).map(|_| distinct[random.usize(..4)].clone()));
    rows
}

#[test]
fn whatever_the_quotes_dedup_prints_each_row_once_or_says_why_not() {
    let shell = Shell::new();
    let mut random = Rng::with_seed(1);
    let mut silent = 0;
    for _ in 0..200 {
        let (name, delimiter) =
            [("t.csv", ","), ("t.csv", ";"), ("t.tsv", "\t")][random.usize(..3)];
        let rows = random_rows(&mut random, delimiter);
        let table = rows.join("\n") + "\n";
        shell.write(name, &table);
        let run = shell.run(&format!("dedup --capacity 100 {name}"), "");
        if run.stderr.is_empty() {
            let mut seen = HashSet::new();
            let distinct =
                rows.iter().filter(|row| seen.insert(*row)).map(|row| format!("{row}\n"));
            assert_eq!(
                String::from_utf8(run.stdout).unwrap(),
                String::from_iter(distinct),
                "{table}"
            );
            assert_eq!(run.status, Some(0));
            silent += 1;
        } else {
            assert!(run.stderr.contains("quote in line"), "{table}{}", run.stderr);
        }
    }
    assert!((100..190).contains(&silent), "{silent} were read in silence");
}

#[test]
fn check_says_that_a_state_of_dedup_holds_rows_whole() {
    let shell = Shell::new();
    shell.write("m.csv", "id,body\n1,\"Thanks,\nBob\"\n");
    shell.ok("dedup --state s m.csv", "");
    shell.warns("check -v s m.csv", "", &["dedup", "keys such rows whole", "--csv to both"]);
    shell.ok("dedup --csv --state rows m.csv", "");
    assert_eq!(shell.ok("check -c --csv rows m.csv", ""), "1\n");
}

#[test]
fn a_delimiter_inside_quotes_splits_nothing() {
    let row = |name: &str| format!("{name};\"{{\"\"a\"\": 3, \"\"b\"\": [1, 2]}}\"\n");
    let rows = row("ann") + &row("bob");
    assert_keys("--csv -f 1", format!("name;2025\n{rows}"), &["ann", "bob"]);
    assert_keys("--csv -f 1 --no-header", rows, &["ann", "bob"]);
}

/// These are the keys that stored filters have.
#[test]
fn unescaped_quotes_that_were_accepted_keep_their_keys() {
    assert_keys("--csv -f a", "a,b\n\"x \"y\" z\",\"\"\n", &["x y\" z\""]);
    assert_keys("--csv -f a", "a\tb\n\"x \"y\"\tw\n", &["x y"]);
}
