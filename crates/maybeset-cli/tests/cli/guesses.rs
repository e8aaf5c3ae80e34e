//! A guess about a file gets one warning, which names the flag that decides. A clean file gets none.

use crate::fields::assert_keys;
use crate::shell::Shell;

/// `build` and `dedup` each warn once, and say all of `words`.
#[track_caller]
fn assert_warns(options: &str, table: &str, words: &[&str]) {
    let shell = Shell::new();
    shell.write("t.csv", table);
    shell.write("t.tsv", table);
    for command in ["build -o f", "dedup"] {
        shell.warns(&format!("{command} {options}"), table, words);
    }
}

#[test]
fn a_header_that_was_taken_for_a_title() {
    let list = "note\nsee x; y\nsee z; w\nok\n";
    assert_warns("-f 1 t.csv", list, &["line 1", "title", "--header-line", "-d"]);
    for cure in ["-f 1 --header-line 1", "-f 1 -d ,", "-f note"] {
        assert_keys(&format!("--csv {cure}"), list, &["see x; y", "see z; w", "ok"]);
    }

    let unnamed = "name,\nann,x\nbob,y\n";
    assert_warns("-f 1 t.csv", unnamed, &["title", "--header-line"]);
    assert_warns("-f 2 t.csv", unnamed, &["title"]);
    assert_warns("-f 1 t.csv", "name,\nann,x\nbob,5\n", &["title"]);
    assert_keys("--csv -f 1 --header-line 1", unnamed, &["ann", "bob"]);
    assert_keys("--csv -f 1 --header-line 2", unnamed, &["bob"]);

    assert_warns("-f name t.csv", "name\nname, John\nname, Ann\n", &["title", "--header-line"]);
    Shell::new().fails("dedup --csv --header-line 9", unnamed, &["--header-line 9"]);
}

#[test]
fn a_delimiter_that_has_a_rival() {
    let bars = "1,a|b|c\n2,d|e|f\n";
    assert_warns("--no-header -f 1 t.csv", bars, &["'|'", "','", "-d"]);
    assert_keys("--csv --no-header -f 1 -d ,", bars, &["1", "2"]);
    assert_keys("--csv -f 1", format!("id,tags\n{bars}"), &["1", "2"]);
    assert_warns("-f 1 t.csv", "id, tags\n1, a|b|c\n2, d|e|f\n", &["title", "-d"]);
    assert_warns("-f 1 t.csv", "id,a|b\n1,c|d\n", &["'|'", "-d"]);
    assert_warns("--no-header -f 1 t.csv", "see x; y\nok\n", &["line 2", "one column", "-d"]);
    assert_warns("-f 1 t.tsv", "id,name\n1,ann\n2,bob\n", &["one column", "','", "-d"]);
    assert_warns("--no-header -f 1 t.csv", "Users\n1;ann\n2;bob\n", &["one column", "';'"]);
}

#[test]
fn a_header_that_looks_like_the_records() {
    for table in [
        "1,aa.example\n2,bb.example\n",
        "ann,ann@x.org\nbob,bob@y.org\n",
        "2026-01-31,ann\n2026-02-01,bob\n",
        "user1,ann\nuser2,bob\n",
        "US,ann\nUS,bob\n",
    ] {
        assert_warns("-f 2 t.csv", table, &["line 1", "--no-header"]);
        assert_warns("--csv", table, &["line 1", "--no-header"]);
    }
    let top = "1,aa.example\n2,bb.example\n";
    assert_keys("--csv -f 2 --no-header", top, &["aa.example", "bb.example"]);
    assert_keys("--csv -f 2 --header-line 1", top, &["bb.example"]);
}

#[test]
fn a_header_of_two_rows() {
    for table in [
        "Person,Person,Body\nid,name,height\n1,ann,170\n2,bob,180\n",
        "Person,,Place\nrole,name,city\ncook,ann,Oslo\nmate,bob,Cork\n",
    ] {
        assert_warns("-f 2 t.csv", table, &["--header-line 2"]);
        assert_keys("--csv -f 2 --header-line 2", table, &["ann", "bob"]);
    }
}

#[test]
fn a_stray_quote_that_swallows_rows() {
    let table = "id\ttext\n1\t\"Open\n2\tshut\n3\t6 ft 2\"\n4\tlast\n";
    for options in ["-f id t.tsv", r"-f 1 -d \t t.tsv", "--csv -f text"] {
        assert_warns(options, table, &["line 2", "--no-quotes"]);
    }
    assert_warns("-f id t.csv", &table.replace('\t', ","), &["line 2", "--no-quotes"]);
    assert_warns("-f 1 t.tsv", "\"id\tsize\n1\t2\"\t\n3\t4\n", &["line 1", "--no-quotes"]);
    assert_keys("--csv -f text --no-quotes", table, &["\"Open", "shut", "6 ft 2\"", "last"]);
    for broken in ["a\tb\n1\t\"x\n", "a\tb\n1\t\"x\" y\n"] {
        Shell::new().fails("dedup --csv -f a", broken, &["line 2", "--no-quotes"]);
    }
}

#[test]
fn clean_tables_are_read_in_silence() {
    let shell = Shell::new();
    for table in [
        "name,city\nann,Oslo\nbob,Cork\n",
        "name,2025,2026\nann,1,2\nbob,3,4\n",
        "name,age\nann,n/a\nbob,5\ncy,6\n",
        "user\nuser1\nuser2\n",
        "host\nlocalhost\na.example\nb.example\n",
        "price;weight\n1,5;2,5\n3,5;4,5\n",
        "id,tags\n1,a|b|c\n2,d|e|f\n",
        "name\n\"Lee,Ann\"\n\"Ray,Al\"\n",
        "id,text\n1,\"Dear Ann,\nhello\"\n2,\"a\nb,c\nd,e\"\n",
        "id\ttext\tn\n1\t\"a\nb\"\t2\n",
        "id,name\n1,ann\nid,name\n2,bob\n",
        "Users\n\nid,name\n1,ann\n2,bob\n",
        "id,name\n",
    ] {
        println!("{table}");
        shell.ok("dedup --csv -f 1", table);
        shell.ok("dedup --csv", table);
    }
}

#[test]
fn line_breaks_and_outer_spaces_of_a_cell_are_as_documented() {
    let table = "id,text\r\n1,\"a\r\nb\"\r\n2, c \r\n3,\" d \"\r\n";
    assert_keys("--csv -f text", table, &["a\nb", "c", " d "]);
}

#[test]
fn titles_never_outnumber_the_rows_that_are_kept() {
    let list = "name\nann\nbob\ncy\ndee;eve\n";
    for options in ["--csv -f 1", "--csv"] {
        assert_keys(options, list, &["ann", "bob", "cy", "dee;eve"]);
        assert_eq!(Shell::new().ok(&format!("dedup {options}"), list), list);
    }
    let short = "Report\nby Ann\nin May\nid,name\n1,ann\n";
    assert_warns("-f 1 t.csv", short, &["short table", "--header-line 4"]);
    assert_keys("--csv -f 2", short, &["ann"]);
}

#[test]
fn a_warning_about_titles_names_every_line_that_was_skipped() {
    let list = "name\nann\n\nbob\ncy;dee\neve;fay\ngus;hal\n";
    assert_warns("-f 1 t.csv", list, &["lines 1, 2 and 4 were skipped"]);
}
