use maybeset::{Error, Key, KeyHasher, SerdeKey};

fn bytes(key: impl Key) -> Vec<u8> {
    key.encode(|key| key.with_bytes(<[u8]>::to_vec))
}

#[test]
fn integers_take_eight_bytes_unless_they_need_sixteen() {
    assert_eq!(bytes(258u16), [2, 1, 0, 0, 0, 0, 0, 0]);
    assert_eq!(bytes(true), bytes(1));
    assert_eq!(bytes(-1i8), [255; 8]);
    assert_eq!(bytes(i128::from(u64::MAX)), [255; 8]);
    assert_eq!(bytes(i128::from(i64::MIN)), bytes(i64::MIN));
    assert_eq!(bytes(1u128 << 64), (1u128 << 64).to_le_bytes());
    assert_eq!(bytes(i128::from(i64::MIN) - 1), (i128::from(i64::MIN) - 1).to_le_bytes());
}

#[test]
fn floats_have_one_zero_and_one_nan() {
    assert_eq!(bytes(-0.0f32), [0; 8]);
    assert_eq!(bytes(-f32::NAN), bytes(f64::from_bits(0x7ff0_0000_0000_0001)));
    assert_eq!(bytes(0.5f32), 0.5f64.to_le_bytes());
}

#[test]
fn each_part_of_a_tuple_follows_its_length() {
    assert_eq!(bytes(("ab", "")), *b"\x02\0\0\0\0\0\0\0ab\0\0\0\0\0\0\0\0");
}

#[test]
fn a_value_that_postcard_cannot_write_is_an_error() {
    struct Unsized;
    impl serde::Serialize for Unsized {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq((0..10).filter(|number| number % 2 == 0))
        }
    }
    assert!(matches!(SerdeKey::new(&Unsized), Err(Error::InvalidKey(_))));
    assert_eq!(bytes(SerdeKey::new(&(300u32, "a")).unwrap()), [0xac, 0x02, 1, b'a']);
}

#[test]
fn random_secrets_differ() {
    assert_ne!(KeyHasher::random_keyed().unwrap(), KeyHasher::random_keyed().unwrap());
}
