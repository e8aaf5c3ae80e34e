//! The checks of [`damage`](crate::damage), on one small filter that need not insert.

use maybeset_core::engine::AlignedBytes;
use maybeset_core::engine::format::Header;
use maybeset_core::{Error, FilterExt, Persist};

use crate::forgery::{Forgery, repeat_layer, set_cells};
use crate::persist::{Stores, to_cbor, to_json, to_postcard};

/// The errors from a slice and from a stream.
#[track_caller]
fn errors<F: Stores>(bytes: &[u8]) -> [Error; 2] {
    [F::from_bytes(bytes), F::read_from_limited(bytes, u64::MAX)]
        .map(|outcome| outcome.expect_err("damaged bytes were loaded"))
}

/// The message of the error from JSON, which unlike postcard keeps it.
#[track_caller]
fn json_error<F: Stores>(json: &[u8]) -> String {
    serde_json::from_slice::<F>(json).expect_err("damaged JSON was loaded").to_string()
}

pub fn every_truncation_fails<F: Stores>(filter: F) {
    let prefixes = |bytes: Vec<u8>| (0..bytes.len()).map(move |len| bytes[..len].to_vec());
    for bytes in prefixes(filter.to_bytes()) {
        assert!(matches!(errors::<F>(&bytes), [Error::Truncated, Error::Truncated]));
    }
    assert!(prefixes(to_postcard(&filter)).all(|bytes| postcard::from_bytes::<F>(&bytes).is_err()));
    assert!(prefixes(to_json(&filter)).all(|bytes| serde_json::from_slice::<F>(&bytes).is_err()));
    for bytes in prefixes(to_cbor(&filter)) {
        assert!(ciborium::from_reader::<F, _>(&bytes[..]).is_err());
    }
}

pub fn every_bit_flip_fails<F: Stores>(filter: F) {
    const PREFIX_BITS: usize = 16 * 8;
    let flips = |bytes: Vec<u8>| {
        (0..bytes.len() * 8).map(move |bit| {
            let mut flipped = bytes.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            flipped
        })
    };
    for (bit, bytes) in flips(filter.to_bytes()).enumerate() {
        let errors = errors::<F>(&bytes);
        assert!(bit < PREFIX_BITS || matches!(errors, [Error::Checksum, Error::Checksum]));
    }
    assert!(flips(to_postcard(&filter)).all(|bytes| postcard::from_bytes::<F>(&bytes).is_err()));
    for bytes in flips(to_json(&filter)) {
        assert!(serde_json::from_slice::<F>(&bytes).ok().is_none_or(|loaded| loaded == filter));
    }
}

pub fn causes_are_told_apart<F: Stores>(filter: F) {
    assert!(matches!(errors::<F>(b"apple\npear\n"), [Error::NotAFilter, Error::NotAFilter]));

    let mut newer = filter.to_bytes();
    newer[8] = 200;
    newer.truncate(12);
    assert!(
        errors::<F>(&newer)
            .iter()
            .all(|error| matches!(error, Error::NewerVersion { found: 200, .. }))
    );
    assert!(json_error::<F>(br#"{"version":200,"other":1}"#).contains("format version 200"));

    let longer = [filter.to_bytes(), vec![0]].concat();
    assert!(matches!(F::from_bytes(&longer), Err(Error::Inconsistent(_))));

    let json = String::from_utf8(to_json(&filter)).expect("JSON is text");
    assert!(json_error::<F>(json.replace("0.01", "0.02").as_bytes()).contains("checksum"));
}

pub fn sealed_nonsense_is_inconsistent<F: Stores>(filter: F) {
    let unedited = Forgery::of(&filter, |_| {}).to_bytes();
    assert_eq!(F::from_bytes(&unedited).expect("it is unedited"), filter);

    let mut edits: Vec<fn(&mut Header)> = vec![
        |header| set_cells(header, 0),
        |header| set_cells(header, u64::MAX),
        |header| header.lengths[0] += 8,
        |header| header.lengths.clear(),
        |header| header.parameters.clear(),
        |header| header.parameters.extend([1; 5]),
        |header| header.target.iter_mut().for_each(|target| target.capacity = 0),
        |header| header.target.iter_mut().for_each(|target| target.fp_rate = f64::NAN),
    ];
    let is_version_1 = unedited[8] == 1;
    if is_version_1 {
        edits.extend::<[fn(&mut Header); 6]>([
            |header| header.parameters[2] = 0,
            |header| header.parameters[2] = 65,
            |header| header.parameters[2] = u32::MAX.into(),
            |header| repeat_layer(header, 0),
            |header| repeat_layer(header, 64),
            |header| {
                header.parameters[0] = 3;
                let bits = header.parameters[1..].iter().step_by(2);
                header
                    .lengths
                    .iter_mut()
                    .zip(bits)
                    .for_each(|(len, bits)| *len = (3 * bits).div_ceil(64) * 8);
            },
        ]);
    }
    for edit in edits {
        let forgery = Forgery::of(&filter, edit);
        let errors = errors::<F>(&forgery.to_bytes());
        assert!(matches!(errors, [Error::Inconsistent(_), Error::Inconsistent(_)]), "{errors:?}");
        assert!(postcard::from_bytes::<F>(&to_postcard(&forgery)).is_err());
        assert!(json_error::<F>(&to_json(&forgery)).contains("inconsistent"));
    }

    let mut resized = Forgery::of(&filter, |_| {});
    resized.arrays[0] = AlignedBytes::zeroed(4_096).expect("it is small");
    assert!(matches!(F::from_bytes(&resized.to_bytes()), Err(Error::Inconsistent(_))));
    assert!(json_error::<F>(&to_json(&resized)).contains("inconsistent"));

    let too_many = Forgery::of(&filter, |header| match is_version_1 {
        true => repeat_layer(header, 65),
        false => header.lengths.resize(65, 8),
    });
    assert!(matches!(F::from_bytes(&too_many.to_bytes()), Err(Error::Inconsistent(_))));
    assert!(json_error::<F>(&to_json(&too_many)).contains("at most 64 layers"));

    // Any other value is refused, or gives a filter that can be used.
    for at in 0..filter.header().parameters.len() {
        for value in [0, 1, 3, 63, 65, u32::MAX.into(), u64::MAX] {
            match F::from_bytes(
                &Forgery::of(&filter, |header| header.parameters[at] = value).to_bytes(),
            ) {
                Ok(loaded) => assert_eq!(
                    loaded.keep_present(0..200).count(),
                    (0..200).filter(|key| loaded.contains(key)).count(),
                    "{}",
                    loaded.stats()
                ),
                Err(error) => assert!(matches!(error, Error::Inconsistent(_)), "{error}"),
            }
        }
    }
}

pub fn false_lengths_cost_little<F: Stores>(filter: F) {
    let huge = Forgery::of(&filter, |header| set_cells(header, header.parameters[1] << 34));
    let (container, form) = (huge.to_bytes(), to_postcard(&huge));
    // The array's own length, in place of the true one.
    let header_len = u32::from_le_bytes(*container[12..].first_chunk().expect("it has a prefix"));
    let mut prefixed = form[..1 + header_len as usize].to_vec();
    prefixed.extend(to_postcard(&(1u8, 1u64 << 40)));

    let memory = allocation_counter::measure(|| {
        assert!(matches!(errors::<F>(&container), [Error::Truncated, Error::Truncated]));
        assert!(matches!(F::read_from(&container[..]), Err(Error::MemoryLimit { .. })));
        assert!(postcard::from_bytes::<F>(&form).is_err());
        assert!(postcard::from_bytes::<F>(&prefixed).is_err());
    });
    assert!(memory.bytes_max < 100_000, "{} bytes", memory.bytes_max);
}

pub fn readers_keep_their_limit<F: Stores>(filter: F) {
    let (bytes, size) = (filter.to_bytes(), filter.stats().memory_bytes);
    assert_eq!(F::read_from_limited(&bytes[..], size).expect("it is at the limit"), filter);
    assert!(matches!(F::read_from_limited(&bytes[..], size - 1), Err(Error::MemoryLimit { .. })));
}
