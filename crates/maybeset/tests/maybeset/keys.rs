use maybeset::{Config, Error, FilterExt, Key, KeyHasher, Kind, SerdeKey};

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

#[test]
fn an_option_is_its_key_or_a_mark() {
    assert_eq!([bytes(Some(5u8)), bytes(None::<u8>)], [bytes(5), b"\xffnone".to_vec()]);
}

#[test]
fn an_address_is_one_key_in_every_type() {
    use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};

    let (four, six) = (Ipv4Addr::new(10, 0, 0, 7), Ipv6Addr::LOCALHOST);
    for same in [bytes(four), bytes(IpAddr::V4(four)), bytes(four.to_ipv6_mapped())] {
        assert_eq!(same, [10, 0, 0, 7]);
    }
    assert_eq!([bytes(six), bytes(IpAddr::V6(six))], [six.octets(); 2]);
    assert_eq!(bytes(SocketAddrV4::new(four, 258)), [10, 0, 0, 7, 1, 2]);
    assert_eq!(bytes(SocketAddr::from((four, 258))), [10, 0, 0, 7, 1, 2]);
    assert_eq!(bytes(SocketAddrV6::new(six, 258, 3, 4)), [&six.octets()[..], &[1, 2]].concat());
}

#[test]
fn paths_are_text_and_uuids_are_bytes() {
    use std::ffi::{OsStr, OsString};
    use std::path::{Path, PathBuf};

    let text = "é//a";
    let forms = [
        bytes(Path::new(text)),
        bytes(PathBuf::from(text)),
        bytes(OsStr::new(text)),
        bytes(OsString::from(text)),
    ];
    assert_eq!(forms, [text.as_bytes(); 4]);
    #[cfg(unix)]
    assert_eq!(bytes(<OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"\xff")), [255]);
    assert_eq!(bytes(uuid::Uuid::from_u128(258)), 258u128.to_be_bytes());
}

#[test]
fn an_integer_is_its_eight_bytes_under_every_hasher() {
    for hasher in [KeyHasher::default(), KeyHasher::quick(), KeyHasher::keyed([1; 16])] {
        for kind in [Kind::Register, Kind::Blocked, Kind::Classic] {
            let mut filter = Config::new(10, 1e-6).hasher(hasher).build(kind).unwrap();
            filter.insert(5u8);
            assert!(filter.contains(5u64.to_le_bytes()), "{kind} {hasher}");
        }
    }
}
