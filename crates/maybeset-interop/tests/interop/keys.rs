use maybeset_core::{Error, FilterExt, Key};
use maybeset_interop::{ForeignFilter, Format, KeyEncoding, KeyType};

fn holding(format: Format, keys: impl Into<KeyEncoding>, key: impl Key) -> ForeignFilter {
    let mut filter = ForeignFilter::with_shape(format, keys, 4_096, 8).unwrap();
    filter.insert(key);
    filter
}

/// The filter that the other system would write after hashing exactly `bytes`.
fn written_from(format: Format, keys: KeyType, bytes: &[u8]) -> ForeignFilter {
    ForeignFilter::from_bytes(&holding(format, KeyType::Bytes, bytes).to_bytes(), keys).unwrap()
}

#[test]
fn a_number_takes_the_stated_type_whatever_its_own() {
    let parquet = |keys, bytes: &[u8]| written_from(Format::Parquet, keys, bytes);
    assert!(parquet(KeyType::Int32, &[5, 0, 0, 0]).contains(5u64));
    assert!(parquet(KeyType::Int32, &[255; 4]).contains(-1i8));
    assert!(parquet(KeyType::Int32, &[255; 4]).contains(u32::MAX));
    assert!(!parquet(KeyType::Int32, &[5, 0, 0, 0]).contains(5u64 + (1 << 32)));
    assert!(parquet(KeyType::Int64, &5i64.to_le_bytes()).contains(5u8));
    assert!(parquet(KeyType::Float, &0.1f32.to_le_bytes()).contains(0.1f64));
    assert!(parquet(KeyType::Double, &5f64.to_le_bytes()).contains(5));
    assert!(written_from(Format::SparkV1, KeyType::Int32, &[255; 8]).contains(-1i32));
}

#[test]
fn either_zero_finds_the_other_and_nan_is_never_ruled_out() {
    for zero in [0.0f64, -0.0] {
        let mut filter = written_from(Format::Parquet, KeyType::Double, &zero.to_le_bytes());
        assert_eq!(filter, holding(Format::Parquet, KeyType::Double, zero));
        let mut found = [false; 4];
        filter.contains_batch(&[0.0, -0.0, f64::NAN, 1.0], &mut found);
        assert_eq!(found, [true, true, true, false]);
        assert!(!filter.insert(-zero));
    }
}

#[test]
fn xxhash64_has_one_zero_and_one_nan() {
    for keys in [KeyType::Float, KeyType::Double].map(KeyType::xxhash64) {
        assert_eq!(holding(Format::SparkV1, keys, -0.0), holding(Format::SparkV1, keys, 0.0));
        assert_eq!(
            holding(Format::SparkV1, keys, -f32::NAN),
            holding(Format::SparkV1, keys, f64::NAN)
        );
        assert!(!holding(Format::SparkV1, keys, 1.0).contains(f64::NAN));
    }
}

#[test]
fn key_types_that_a_system_lacks_are_refused() {
    for (format, keys) in [
        (Format::Parquet, KeyType::Utf16.into()),
        (Format::Parquet, KeyType::Text.xxhash64()),
        (Format::Guava, KeyType::Double.xxhash64()),
        (Format::SparkV1, KeyType::Double.into()),
        (Format::SparkV1, KeyType::Utf16.xxhash64()),
    ] {
        assert!(matches!(ForeignFilter::new(format, keys, 10, 0.1), Err(Error::Unsupported(_))));
        let bytes = holding(format, KeyType::Text, "a").to_bytes();
        assert!(matches!(ForeignFilter::from_bytes(&bytes, keys), Err(Error::Unsupported(_))));
    }
}

#[test]
fn a_float_is_no_integer_key_and_every_nan_is_inserted_as_javas() {
    assert!(!holding(Format::Guava, KeyType::Int64, 5).contains(5.0));
    let javas = written_from(Format::Guava, KeyType::Double, &(0x7ff8u64 << 48).to_le_bytes());
    assert_eq!(holding(Format::Guava, KeyType::Double, -f64::NAN), javas);
}
