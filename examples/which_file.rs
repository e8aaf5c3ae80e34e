//! Which file holds this record? A static map says, in one lookup, where a filter per file takes one
//! for each.

use maybeset::prelude::*;

const FILES: u64 = 200;
const RECORDS: u64 = 200_000;

fn main() -> Result<(), maybeset::Error> {
    let (name, file) = (|record: u64| format!("order-{record}"), |record: u64| record * 7 % FILES);
    let file_of =
        StaticMap::from_pairs((0..RECORDS).map(|record| (name(record), file(record))), 0.001)?;

    assert!((0..RECORDS).all(|record| file_of.get(name(record)) == Some(file(record))));
    let wasted = (RECORDS..2 * RECORDS).filter_map(|record| file_of.get(name(record))).count();
    let bits = file_of.stats().memory_bytes as f64 * 8.0 / RECORDS as f64;
    println!("every record's file among {FILES}, in {bits:.1} bits a record");
    println!("{wasted} of {RECORDS} records that do not exist would cost one read");
    Ok(())
}
