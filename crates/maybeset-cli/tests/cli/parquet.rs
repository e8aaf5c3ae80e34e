//! Whole Parquet files. `tools/check_parquet.py` does the same with those of DuckDB and pyarrow.

use std::sync::Arc;

use maybeset::interop::ParquetFile;
use maybeset::prelude::*;
use parquet::data_type::{ByteArrayType, Int32Type};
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
