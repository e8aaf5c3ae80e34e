//! The whole set of fixtures, which is too large to bundle. To run these, set `MAYBESET_FIXTURES`
//! to its directory and pass `--ignored`.

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

use maybeset_core::{Error, Lookup};
use maybeset_interop::{ForeignFilter, Format, KeyType};

use crate::fixtures::{check_case, check_manifest, rows, unhex};

fn path(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("MAYBESET_FIXTURES").expect("MAYBESET_FIXTURES is set"))
        .join(name)
}

#[test]
#[ignore]
fn every_fixture_matches() {
    assert!(check_manifest(&path("")) >= 45);
}

#[test]
#[ignore]
fn parquets_own_test_files_match() {
    let directory = path("parquet/public");
    let cases = [
        "bloom_filter.xxhash",
        "data_index_bloom_encoding_stats",
        "data_index_bloom_encoding_with_length",
    ];
    cases.iter().for_each(|case| check_case(&directory, case, KeyType::Text, KeyType::Text.into()));
    let read = |name| fs::read(directory.join(name)).unwrap();
    assert!(ForeignFilter::from_bytes(&read("bloom_filter.bin"), KeyType::Text).is_err());

    // This file's footer gives no length for the filter.
    let file = read("data_index_bloom_encoding_stats.parquet");
    let filter = ForeignFilter::read_from(&file[192..], KeyType::Text).unwrap();
    assert!(filter.to_bytes() == read("data_index_bloom_encoding_stats.bin"));
}

/// Large sizes are never touched, so they cost only address space.
#[test]
#[ignore]
fn new_filters_have_the_sizes_of_guava_33_and_spark() {
    for (format, table) in
        [(Format::Guava, "guava/sizing.tsv"), (Format::SparkV1, "spark/sizing.tsv")]
    {
        let rows = rows(&path(table));
        assert!(rows.len() > 100);
        for row in rows {
            let (capacity, fp_rate) = (row[0].parse().unwrap(), row[1].parse().unwrap());
            let ours = match ForeignFilter::new(format, KeyType::Int64, capacity, fp_rate) {
                Ok(filter) => header_fields(&filter).map(|field| field.to_string()),
                Err(Error::OutOfMemory { bytes, .. }) => [row[4].clone(), (bytes / 8).to_string()],
                Err(_) => ["error"; 2].map(String::from),
            };
            assert_eq!(ours, row[4..6], "{format}: {row:?}");
        }
    }
}

/// The hashes and the words, from the first bytes that the filter writes.
fn header_fields(filter: &ForeignFilter) -> [u32; 2] {
    let mut start = [0; 12];
    filter.write_to(&mut start[..]).unwrap_err();
    let number = |at: usize| u32::from_be_bytes(*start[at..].first_chunk().unwrap());
    if filter.format() == Format::Guava {
        [start[1].into(), number(2)]
    } else {
        [number(4), number(8)]
    }
}

/// Keeps a filter's header, which comes in the first write, and the numbers of its set bits.
#[derive(Default)]
struct SetBits {
    header: Vec<u8>,
    bits: Vec<String>,
}

impl Write for SetBits {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.header.is_empty() {
            self.header = bytes.to_vec();
            return Ok(bytes.len());
        }
        let words = bytes.as_chunks().0.iter().map(|&word| u64::from_be_bytes(word));
        for (word, index) in words.zip(0u64..).filter(|&(word, _)| word != 0) {
            let set = (0..64).filter(|bit| word >> bit & 1 == 1);
            self.bits.extend(set.map(|bit| (64 * index + bit).to_string()));
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
#[ignore]
fn filters_of_over_four_billion_bits_match() {
    let guava = |format| ForeignFilter::new(format, KeyType::Int64, 500_000_000, 0.01).unwrap();
    let spark =
        |format| ForeignFilter::with_shape(format, KeyType::Int64, 4_800_000_001, 7).unwrap();
    for (system, filters) in [
        ("guava", [Format::GuavaLegacy, Format::Guava].map(guava)),
        ("spark", [Format::SparkV1, Format::SparkV2 { seed: 7 }].map(spark)),
    ] {
        let keys = fs::read_to_string(path(system).join("large.keys.txt")).unwrap();
        let rows = rows(&path(system).join("large.tsv"));
        assert_eq!(rows.len(), filters.len());
        for (mut filter, row) in filters.into_iter().zip(rows) {
            filter.extend(keys.lines().map(|key| key.parse::<i64>().unwrap()));
            let mut written = SetBits::default();
            filter.write_to(&mut written).unwrap();
            assert_eq!((written.header, written.bits.join(" ")), (unhex(&row[1]), row[2].clone()));
            assert_eq!(filter.stats().bits_set, written.bits.len() as u64);
        }
    }
}
