//! Rows whose fields have different types, as a data frame's do.

use maybeset::Key;
use maybeset::prelude::*;

use crate::shell::Shell;

fn records(record: impl Fn(u32) -> String) -> String {
    (0..200).map(|n| record(n) + "\n").collect()
}

/// A shell whose filter `f` was made by the library.
fn holding<K: Key>(key: impl Fn(u32) -> K) -> Shell {
    let shell = Shell::new();
    let mut filter = BlockedFilter::new(1_000, 1e-6).unwrap();
    filter.extend((0..200).map(key));
    shell.write("f", filter.to_bytes());
    shell
}

#[test]
fn a_list_of_types_is_named_and_finds_the_rows() {
    let shell = holding(|n| (format!("u{n}"), n % 30));
    shell.write("v.csv", "user,day\n".to_owned() + &records(|n| format!("u{n},{}", n % 30)));
    shell.write("v.tsv", "user\tday\n".to_owned() + &records(|n| format!("u{n}\t{}", n % 30)));
    shell.write("v.jsonl", records(|n| format!(r#"{{"user":"u{n}","day":{}}}"#, n % 30)));
    for input in ["v.csv", "v.tsv", "v.jsonl"] {
        let cure = ["pass --key-type text,int64\n"];
        assert_eq!(shell.warns(&format!("check -vc -f user,day f {input}"), "", &cure), "200\n");
        let cured = format!("check -c -f user,day --key-type text,int64 f {input}");
        assert_eq!(shell.ok(&cured, ""), "200\n");
    }
    let swapped = ["other order; pass --field user,day --key-type text,int64\n"];
    shell.warns("check -v -f day,user f v.csv", "", &swapped);
    assert_eq!(shell.ok("dedup -f user,day --key-type text,int64 --state f v.jsonl", ""), "");
    shell.warns("dedup -f user,day --state f v.jsonl", "", &["--key-type text,int64\n"]);
}

#[test]
fn rows_with_nulls_do_not_hide_the_mismatch() {
    let (odd, third) = (|n| Some(n).filter(|n| n % 2 == 1), |n| Some(n).filter(|n| n % 3 == 0));
    let shell = holding(|n: u32| (format!("u{n}"), odd(n), third(n)));
    let cell = |value: Option<u32>| value.map_or("\"\"".into(), |n| n.to_string());
    let table =
        "a,b,c\n".to_owned() + &records(|n| format!("u{n},{},{}", cell(odd(n)), cell(third(n))));
    shell.write("v.csv", table);
    shell.warns("check -f a,b,c f v.csv", "", &["--key-type text,int64,int64\n"]);
    assert_eq!(shell.ok("check -c -f a,b,c --key-type text,int64,int64 f v.csv", ""), "200\n");
}

#[test]
fn a_quoted_empty_cell_is_none() {
    let shell = holding(|n| (n.to_string(), None::<&str>));
    assert_eq!(shell.ok("check -c --csv -f a,b f", "a,b\n1,\"\"\n2,\n"), "2\n");
}

#[test]
fn a_filter_built_with_a_list_warns_when_asked_with_another() {
    let shell = Shell::new();
    shell.write("v", records(|n| format!("User{n} {n} {} {}.1 ab{n:030x}", n * 7, n % 9)));
    for (fields, types) in [
        ("2,3", "text,int64"),
        ("2,3", "int64,text"),
        ("2,3,2,3", "text,int64,text,text"),
        ("1,2,3,2,3,2,3,2,3", "text,int64,int64,int64,int64,int64,int64,int64,int64"),
        ("1,4,5", "text,double,hex"),
        ("2,4", "double,float"),
    ] {
        for case in ["", "-i"] {
            let build = format!("build -f {fields} --key-type {types} {case} -o f v");
            if types.contains("hex") && case == "-i" {
                shell.warns(&build, "", &["--no-label"]);
            } else {
                shell.ok(&build, "");
            }
            let cure = format!("pass --key-type {types}\n");
            shell.warns(&format!("check -v -f {fields} f v"), "", &[&cure]);
            assert_eq!(
                shell.ok(&format!("check -c -f {fields} --key-type {types} f v"), ""),
                "200\n"
            );
        }
    }
    shell.ok("build -f 1,2 -o f v", "");
    shell.warns("check -v -f 1,2 --key-type text,int64 f v", "", &["pass --key-type text\n"]);
}

#[test]
fn a_list_is_labelled_only_as_older_readers_understand() {
    let shell = Shell::new();
    for (flags, label) in [
        ("text,int64", None),
        ("text,int64 -i", Some("text,fold-case")),
        ("int64,int64", Some("int64")),
    ] {
        shell.ok(&format!("build -f 1,2 --key-type {flags} -o f"), "1 2\n");
        assert_eq!(shell.info("f")["key_label"].as_str(), label);
    }
    shell.ok("build --fp-rate 1e-6 -i -f 1,2 --key-type text,int64 -o f", "Ann 07\n");
    assert!(AnyFilter::load(shell.path("f")).unwrap().contains(("ann", 7)));
}

#[test]
fn booleans_are_explained() {
    let shell = holding(|n| (format!("u{n}"), n % 2 == 0));
    for words in [["True", "False"], ["true", "false"]] {
        let rows = records(|n| format!("u{n} {}", words[n as usize % 2]));
        shell.warns("check -v -f 1,2 f", rows, &["as 1 and 0", "--key-type text,int64"]);
    }
    assert_eq!(shell.ok("check -c -f 1,2 --key-type text,int64 f", "u0 1\nu1 0\n"), "2\n");
}

#[test]
fn links_in_the_other_direction_are_no_mismatch() {
    let shell = holding(|n| (format!("a{n}"), format!("b{n}")));
    assert_eq!(shell.ok("check -vc -f 1,2 f", records(|n| format!("b{n} a{n}"))), "200\n");
}

#[test]
fn a_wrong_type_names_its_field_and_not_its_value() {
    let shell = Shell::new();
    shell.write("i.csv", "id,u\n1,hunter2\n");
    let build = "build --key-type int64 -f id,u -o f i.csv";
    shell.fails(build, "", &["line 2", "field \"u\"", "for each field, as in int64,text"]);
    assert!(!shell.run(build, "").stderr.contains("hunter2"));
    shell.fails("dedup --key-type text,int64 -f id,u i.csv", "", &["field \"u\" is not a 64-bit"]);
    shell.fails("dedup --key-type int64 -f u i.csv", "", &["field \"u\" is not a 64-bit"]);
    for fields in ["", "-f id", "-f id,u,id"] {
        shell.fails(&format!("dedup --key-type int64,text {fields} i.csv"), "", &["has 2 types"]);
    }
    shell.fails("dedup --csv --key-type int64,text -f a,b", "\"a,b\",c\n1,2\n", &["has a comma"]);
}
