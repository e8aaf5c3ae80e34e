//! Whole Parquet files. `tools/check_parquet.py` does the same with those of DuckDB and pyarrow.

use std::sync::Arc;

use maybeset::interop::ParquetFile;
use maybeset::prelude::*;
use parquet::column::writer::ColumnWriter;
use parquet::data_type::{ByteArray, ByteArrayType, Int32Type, Int96};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;

use crate::shell::{Shell, lines};

/// Two row groups, of the numbers from 0 and from 50 in every column.
fn with_file() -> Shell {
    let schema =
        "message m { required binary name (STRING); required int32 id; required int32 day (DATE);
        required int32 price (DECIMAL(9, 2)); required int32 bare; }";
    let schema = parquet::schema::parser::parse_message_type(schema).unwrap();
    let properties = ["name", "id", "day", "price"]
        .into_iter()
        .fold(WriterProperties::builder(), |properties, name| {
            properties.set_column_bloom_filter_fpp(name.into(), 1e-6)
        });
    let mut file =
        SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties.build()))
            .unwrap();
    for numbers in [0..50, 50..100] {
        let mut group = file.next_row_group().unwrap();
        let names: Vec<_> =
            numbers.clone().map(|number| format!("user{number}").as_str().into()).collect();
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<ByteArrayType>().write_batch(&names, None, None).unwrap();
        column.close().unwrap();
        while let Some(mut column) = group.next_column().unwrap() {
            column
                .typed::<Int32Type>()
                .write_batch(&Vec::from_iter(numbers.clone()), None, None)
                .unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    let shell = Shell::new();
    shell.write("p", file.into_inner().unwrap());
    shell
}

#[test]
fn a_column_is_asked_in_every_row_group_by_its_own_type() {
    let shell = with_file();
    assert_eq!(shell.ok("check --column id p", lines(0..200)), lines(0..100));
    assert_eq!(shell.ok("check --column NAME p", "user7\nuser77\nuser100\n"), "user7\nuser77\n");
    assert_eq!(shell.ok("check --column day p", "1970-02-01\n1971-01-01\n"), "1970-02-01\n");
    assert_eq!(shell.ok("check --column price p", "0.5\n.07\n5\n"), "0.5\n.07\n");
    assert_eq!(shell.ok("check --column price --key-type int32 p", "5\n"), "5\n");
    shell.fails("check --column day p", "20260131\n", &["line 1", "a date"]);
    shell.fails("check --column bare p", "", &["has no filters", "price"]);
    shell.fails("check --column nope p", "", &["does not exist", "price"]);
    shell.fails("check p", "", &["--column"]);
    let listed = shell.ok("info p", "");
    assert!(listed.contains("price") && listed.contains("2 of 2") && !listed.contains("bare"));

    let ids = ParquetFile::open(shell.path("p")).unwrap().column("id").unwrap();
    assert!(ids.row_groups(77u8).eq([1]) && !ids.contains(100));
}

/// One row group, with the values of each column of bytes.
fn with_columns(schema: &str, columns: &[&[&[u8]]]) -> Shell {
    let schema = parquet::schema::parser::parse_message_type(schema).unwrap();
    let properties = WriterProperties::builder().set_bloom_filter_fpp(1e-6).build();
    let mut file =
        SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties)).unwrap();
    let mut group = file.next_row_group().unwrap();
    for values in columns {
        let values = values.iter().map(|&value| ByteArray::from(value));
        let mut column = group.next_column().unwrap().unwrap();
        let written = match column.untyped() {
            ColumnWriter::ByteArrayColumnWriter(it) => {
                it.write_batch(&Vec::from_iter(values), None, None)
            }
            ColumnWriter::FixedLenByteArrayColumnWriter(it) => {
                it.write_batch(&Vec::from_iter(values.map(Into::into)), None, None)
            }
            ColumnWriter::Int96ColumnWriter(it) => it.write_batch(&[Int96::new()], None, None),
            _ => panic!("not a column of bytes"),
        };
        written.unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    let shell = Shell::new();
    shell.write("p", file.into_inner().unwrap());
    shell
}

#[test]
fn a_blob_is_found_as_duckdb_prints_it_and_as_text() {
    let shell = with_columns(
        "message m { required binary blob; required fixed_len_byte_array(2) pair; }",
        &[&[b"\x00\xab", b"a\\", br"\x01"], &[b"\x00\xab", b"ab", b"a\n"]],
    );
    let blobs = "\\x00\\xAB\na\\x5C\na\\\n\\x01\n\\x5Cx01\n";
    assert_eq!(shell.ok("check --column blob p", format!("{blobs}\\x02\n")), blobs);
    let pairs = "\\x00\\xAB\n00ab\nab\na\\x0A\n";
    assert_eq!(shell.ok("check --column pair p", format!("{pairs}\\x00b\n")), pairs);
}

#[test]
fn text_is_found_with_its_outer_spaces() {
    let shell =
        with_columns("message m { required binary code (STRING); }", &[&[b"AB  ", b" C", b"D"]]);
    for (options, header, start) in
        [("", "", ""), ("-d : -f 2", "", "1:"), ("--csv -f v", "k,v\n", "1,")]
    {
        let held = format!("{header}{start}AB  \n{start} C\n{start}D \n");
        let asked = format!("{held}{start}AB\n{start}AB \n").replace('\n', "\r\n");
        assert_eq!(shell.ok(&format!("check --column code {options} p"), asked), held);
    }
}

#[test]
fn what_cannot_be_asked_is_refused_with_its_cause() {
    let shell = with_columns(
        "message m { required binary a.b; required group a { required binary b; } required int96 at; }",
        &[&[b"flat"], &[b"nested"], &[b""]],
    );
    shell.fails("check --column a.b p", "", &["ambiguous", r#""a.b" or "a"."b""#]);
    assert_eq!(shell.ok(r#"check --column "a.b" p"#, "flat\nnested\n"), "flat\n");
    assert_eq!(shell.ok(r#"check --column "a"."b" p"#, "flat\nnested\n"), "nested\n");
    assert_eq!(shell.info("p")["columns"][1]["name"], r#""a"."b""#);

    shell.fails("check --column at p", "2026-01-31 12:00:00\n", &["INT96", "--key-type hex"]);
    assert_eq!(shell.ok("check -c --column at --key-type hex p", "00".repeat(12)), "1\n");
}

#[test]
fn a_damaged_footer_is_an_error_or_still_answers() {
    let shell = with_file();
    let good = shell.read("p");
    let footer = u32::from_le_bytes(*good[good.len() - 8..].first_chunk().unwrap()) as usize + 8;
    let mut refused = 0;
    for at in good.len() - footer..good.len() {
        for bytes in [&[good[at] ^ 1][..], &[0xff, 0xff, 0xff, 0xff, 0x07]] {
            let mut damaged = good.clone();
            damaged[at..].iter_mut().zip(bytes).for_each(|(old, new)| *old = *new);
            shell.write("d", damaged);
            match ParquetFile::open(shell.path("d")).and_then(|mut file| file.column("id")) {
                Ok(ids) => assert_eq!(
                    ids.keep_present(0..100).count(),
                    (0..100).filter(|id| ids.contains(id)).count()
                ),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > footer / 2);
}
