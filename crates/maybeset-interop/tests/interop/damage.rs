use maybeset_core::{Error, FilterExt};
use maybeset_interop::{ForeignFilter, ForeignView, Format, KeyType};

use crate::fixtures::unhex;

/// The three choices of a Parquet header.
const CHOICES: &str = "1c1c00001c1c00001c1c0000";

/// The error, on which a slice, a view and a stream must agree.
fn error(bytes: &[u8]) -> Error {
    let copied = ForeignFilter::from_bytes(bytes, KeyType::Text).unwrap_err();
    let viewed = ForeignView::from_bytes(bytes, KeyType::Text).unwrap_err();
    let streamed = ForeignFilter::read_from_limited(bytes, KeyType::Text, u64::MAX).unwrap_err();
    assert_eq!(
        [viewed.to_string(), streamed.to_string()],
        [copied.to_string(), copied.to_string()]
    );
    copied
}

fn parquet(fields: &str) -> Vec<u8> {
    [unhex(&format!("1540{fields}00")), vec![0xff; 32]].concat()
}

#[test]
fn every_truncation_and_spare_byte_fails() {
    for format in [
        Format::Parquet,
        Format::Guava,
        Format::GuavaLegacy,
        Format::SparkV1,
        Format::SparkV2 { seed: -1 },
    ] {
        let bytes = ForeignFilter::new(format, KeyType::Text, 100, 0.01).unwrap().to_bytes();
        assert!((0..bytes.len()).all(|len| matches!(error(&bytes[..len]), Error::Truncated)));
        let longer = [bytes, vec![0]].concat();
        assert!(matches!(
            ForeignFilter::from_bytes(&longer, KeyType::Text),
            Err(Error::Inconsistent(_))
        ));
        assert_eq!(ForeignFilter::read_from(&longer[..], KeyType::Text).unwrap().format(), format);
    }
}

#[test]
fn bad_headers_are_told_apart() {
    let error = |hex: &str| error(&unhex(hex));
    for other_file in ["4d41594245534554", "6170706c650a", "0000000000000000", "0207", "00000100"] {
        assert!(matches!(error(other_file), Error::NotAFilter), "{other_file}");
    }
    assert!(matches!(error("00000003"), Error::NewerVersion { found: 3, .. }));
    let (no_array, negative) = (format!("1500{CHOICES}00"), format!("153f{CHOICES}00"));
    for nonsense in [
        "010000000001",
        "010700000000",
        "0107ffffffff",
        "000000010000000000000001",
        "00000001ffffffff00000001",
        "15401c1c000000",
        "15ffffffffffffffffffffff",
        &no_array,
        &negative,
    ] {
        assert!(matches!(error(nonsense), Error::Inconsistent(_)), "{nonsense}");
    }
    assert!(matches!(error("000000017fffffff00000001"), Error::Unsupported(_)));
    assert!(error("15401c1c00001c2c0000").to_string().contains("Parquet hash 2"));
}

#[test]
fn false_lengths_cost_little() {
    for claim in ["01077fffffff", "00000001000000077fffffff", &format!("15feffffff0f{CHOICES}00")] {
        let bytes = [unhex(claim), vec![0; 100]].concat();
        let memory =
            allocation_counter::measure(|| assert!(matches!(error(&bytes), Error::Truncated)));
        assert!(memory.bytes_max < 100_000, "{memory:?}");
        let limited = ForeignFilter::read_from_limited(&bytes[..], KeyType::Text, 1 << 20);
        assert!(matches!(limited, Err(Error::MemoryLimit { .. })));
    }
}

#[test]
fn unknown_thrift_fields_are_skipped() {
    let (double, uuid) = (format!("17{}", "00".repeat(8)), format!("1d{}", "00".repeat(16)));
    // A bool, a byte, an i64, a string, lists of bools and of i32s, two maps, a struct, a far id.
    let others = [
        "11",
        "13ff",
        "16ff01",
        "18026869",
        "19210102",
        "19f5020204",
        "1b00",
        "1b0158020161",
        "1c150200",
        "05c80102",
    ];
    for field in others.into_iter().chain([double.as_str(), uuid.as_str()]) {
        let filter =
            ForeignFilter::from_bytes(&parquet(&format!("{CHOICES}{field}")), KeyType::Text);
        assert!(filter.expect(field).contains("anything"));
    }
}

#[test]
fn hostile_thrift_ends_quickly() {
    for nested in ["1c", "19"] {
        let deep = parquet(&format!("{CHOICES}{}", nested.repeat(100_000)));
        assert!(error(&deep).to_string().contains("nested too deeply"));
    }
    let long_list = unhex(&format!("1540{CHOICES}19f1ffffffffffffffff7f"));
    let endless = std::io::Read::chain(&long_list[..], std::io::repeat(1));
    assert!(matches!(
        ForeignFilter::read_from(endless, KeyType::Text),
        Err(Error::Inconsistent(_))
    ));
}
