//! Rows with gaps, nested JSON and broken records.

use crate::fields::assert_keys;
use crate::shell::{Shell, lines};

#[test]
fn a_gap_in_a_row_is_a_none_part() {
    let table = "first,mid,last\nAl,,Ray\nAl,\"\",Ray\nAl,Ray\n";
    let printed = Shell::new().ok("dedup --csv -f first,mid,last", table);
    assert_eq!(printed, "first,mid,last\nAl,,Ray\nAl,Ray\n");

    let rows = [(Some("a"), None), (None, Some("b"))];
    assert_keys("--csv -f x,y", "x,y\na,\n,b\n", &rows);
    assert_keys("--csv -f x,y -i --no-label", "x,y\nA\n,B\n", &rows);
    assert_keys("-d : -f 1,2", "a\n:b\n", &rows);
    assert_keys("--jsonl -f x,y", "{\"x\":\"a\"}\n{\"x\":null,\"y\":\"b\"}\n", &rows);

    let empty = r#"{"x":"1","y":""}"#;
    assert_keys("--jsonl -f x,y", empty, &[("1", "")]);
    assert_keys("--jsonl -f x,y --key-type int64 --no-label", empty, &[(1, None::<u8>)]);
}

#[test]
fn a_row_of_gaps_has_no_key() {
    let table = "id,x,y\n1,,\n2,,\n";
    assert_eq!(Shell::new().warns("dedup --csv -f x,y", table, &["2 of the records"]), table);
}

#[test]
fn a_whole_row_keeps_the_key_that_stored_filters_have() {
    assert_keys("--csv", "a,b,c,d\n1,,3,\n", &[("1", "", "3")]);
}

#[test]
fn a_part_that_no_record_has_is_pointed_out() {
    let shell = Shell::new();
    shell.warns("dedup --jsonl -f a,typo", "{\"a\":1,\"b\":2}\n", &["\"typo\""]);
    shell.warns("dedup -f 1,3", "a b\n", &["\"3\""]);
    shell.warns("dedup --csv --no-header -f 1,3", "a,b\n", &["\"3\""]);
}

#[test]
fn paths_index_arrays() {
    let record = r#"{"m": [{"t": "a"}, {"t": "b"}], "1": "x", "0": "y", "n": [[1, 2]], "n[1]": 3}"#;
    for (path, key) in [
        ("m.0.t", "a"),
        ("m[0].t", "a"),
        ("m[1].t", "b"),
        ("n[0][1]", "2"),
        ("n.0.1", "2"),
        ("n[1]", "3"),
        ("1", "x"),
        ("0", "y"),
    ] {
        assert_keys(&format!("--jsonl -f {path}"), record, &[key]);
    }
    assert_keys("--jsonl -f m.0.t,m.1.t", record, &[("a", "b")]);
    assert_keys("--jsonl -f 2,[0]", "[7, 8]", &[("8", "7")]);
    Shell::new().warns("dedup --jsonl -f m[2]", record, &["no key"]);
}

#[test]
fn a_dotted_index_that_counts_from_one_says_so() {
    let records = ["{\"m\":[1,2]}\n", "{\"m\":[1,3]}\n"];
    let printed = Shell::new().warns("dedup --jsonl -f m.1", records.concat(), &["first", "a[1]"]);
    assert_eq!(printed, records[0]);
}

#[test]
fn arrays_and_objects_are_keys_however_they_are_written() {
    let key = r#"[{"a":null,"b":[1.50,true],"é":"/\"\\\n\u001f"},[],{}]"#;
    for value in [
        key,
        r#"[ {"\u00e9": "\/\u0022\\\u000A\u001F", "b": 0, "b": [ 1.50 , true ], "a": null}, [ ], { } ]"#,
    ] {
        assert_keys("--jsonl -f m", format!("{{\"m\": {value}}}"), &[key]);
    }
    let different =
        "{\"m\":[1,2]}\n{\"m\":[2,1]}\n{\"m\":[\"1\",2]}\n{\"m\":[\"1,2\"]}\n{\"m\":[12]}\n";
    assert_eq!(Shell::new().ok("dedup --jsonl -f m", different), different);
}

#[test]
fn numbers_that_are_not_finite_are_read_as_python_writes_them() {
    let record = r#"{"k": 1, "v": NaN, "s": ":NaN,", "w": [-Infinity, {"x": Infinity}]}"#;
    let parts = ("1", "NaN", ":NaN,", r#"[-Infinity,{"x":Infinity}]"#);
    assert_keys("--jsonl -f k,v,s,w", record, &[parts]);
    assert_keys("--jsonl -f v --key-type double --no-label", record, &[f64::NAN]);
    for bad in ["1NaN", "NaN1", "-NaN", "nan", "NaN,"] {
        Shell::new().fails("dedup --jsonl -f k", format!("{{\"k\":1,\"v\":{bad}}}"), &["not JSON"]);
    }
}

#[test]
fn malformed_records_are_skipped_and_counted_only_on_request() {
    let shell = Shell::new();
    for (options, header, sound, bad) in [
        ("--jsonl -f a,b", "", ["{\"a\":1,\"b\":1}\n", "{\"a\":2}\n"], "{\"a\":3,\"b\n"),
        ("--csv -f a", "a,b\n", ["1,\"x\"\n", "2,\"y\nz\"\n"], "3,\"cut\n"),
        ("--csv -f 1", "a,b\n", ["1,x\n", "2,y\n"], "3,x,y\n"),
        ("--key-type int64", "", ["1\n", "2\n"], "x\n"),
    ] {
        let clean = [header, sound[0], sound[1]].concat();
        shell.write("in", [header, bad, sound[0], bad, sound[1], bad].concat());
        shell.fails(&format!("build -o f {options} in"), "", &["--skip-malformed"]);
        let words = ["skipped 3", &format!("line {}", header.lines().count() + 1)];
        let options = format!("{options} --skip-malformed in");
        assert_eq!(shell.warns(&format!("dedup {options}"), "", &words), clean);
        shell.warns(&format!("build -o f {options}"), "", &words);
        assert_eq!(shell.warns(&format!("check f {options}"), "", &words), clean);
    }
}

#[test]
fn skipping_loses_no_sound_record_of_a_large_file() {
    let shell = Shell::new();
    for (options, header, [before, after]) in
        [("--jsonl -f a", "", ["{\"a\":", "}"]), ("--csv -f a", "a,b\n", ["", ",x"])]
    {
        let (mut input, mut clean) = (header.to_owned(), header.to_owned());
        for number in 0..50_000 {
            if number % 10_000 == 0 {
                input += "0,\"cut\n";
            }
            let record = format!("{before}{number}{after}\n");
            input += &record;
            clean += &record;
        }
        shell.write("in", input);
        let command = format!("dedup {options} --skip-malformed --fp-rate 1e-9 in");
        assert!(shell.warns(&command, "", &["skipped 5 "]) == clean);
    }
}

#[test]
fn dedup_can_print_what_it_would_drop() {
    let shell = Shell::new();
    assert_eq!(shell.ok("dedup -v", "a\nb\na\na\nc\nb\n"), "a\na\nb\n");
    let printed = shell.warns("dedup -v --csv -f v", "k,v\n1,a\n2,\n3,\n4,a\n", &["no key"]);
    assert_eq!(printed, "k,v\n4,a\n");
    let resumed = "dedup -v --state s --checkpoint 1h";
    assert_eq!(shell.ok(resumed, lines(0..3_000)), "");
    assert_eq!(shell.ok(resumed, lines(2_000..4_000)), lines(2_000..3_000));
}

#[test]
fn a_misspelt_field_is_named() {
    let shell = Shell::new();
    let records = "{\"id\":1}\n{\"id\":null}\n";
    shell.write("a.jsonl", records);
    shell.warns("dedup -f ID a.jsonl", "", &["2 of the", "no record had the --field \"ID\""]);
    shell.fails("build -f ID -o f a.jsonl", "", &["2 of the", "no record had the --field"]);
    shell.warns("dedup -f id a.jsonl", "", &["1 of the", "--field \"id\" was missing or empty"]);

    shell.write("t.csv", "id,text\n1,a\n2,\"cut\n3,b\n");
    shell.fails("dedup -f txt t.csv", "", &["no column \"txt\""]);
    shell.fails("dedup -f text t.csv", "", &["line 3", "never closed"]);
    shell.fails("dedup --csv -f text", "Title\nid,\"text\n1,a\n", &["line 2", "never closed"]);
}

#[test]
fn broken_json_gets_only_advice_that_applies() {
    let shell = Shell::new();
    let cut = shell.run("dedup --jsonl -f a", "{\"a\":1}\n{\"a\":\"cu\n{\"a\":2}\n").stderr;
    assert!(cut.contains("line 2") && cut.contains("ends inside") && !cut.contains("jq"), "{cut}");
    shell.fails("dedup --jsonl -f a", "[{\"a\":1},\n{\"a\":2}]\n", &["jq -c '.[]'"]);
    shell.fails("dedup --jsonl -f a", "{\n\"a\":1\n}\n", &["`jq -c .`"]);
    for word in ["nan", "inf", "None"] {
        shell.fails("dedup --jsonl -f a", format!("{{\"a\":{word}}}"), &["no quotes", "NaN"]);
    }
}
