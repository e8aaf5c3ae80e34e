//! Damaged and hostile bytes get a typed error, quickly and in little memory.

use maybeset_core::engine::AlignedBytes;
use maybeset_core::engine::format::{self, Header, Stored};
use maybeset_core::{Error, Persist};

use crate::Subject;
use crate::persist::{Storable, to_cbor, to_json, to_postcard};

/// A header and arrays that need not make sense, written with correct checksums.
struct Forgery {
    header: Header,
    arrays: Vec<AlignedBytes>,
}

impl Forgery {
    fn of(filter: &impl Stored, edit: impl FnOnce(&mut Header)) -> Self {
        let copy = |array| AlignedBytes::copy_of(array).expect("it is small");
        let mut header = filter.header();
        edit(&mut header);
        Self { header, arrays: filter.arrays().into_iter().map(copy).collect() }
    }
}

impl Stored for Forgery {
    type Array = AlignedBytes;

    fn header(&self) -> Header {
        self.header.clone()
    }

    fn arrays(&self) -> Vec<&[u8]> {
        self.arrays.iter().map(AsRef::as_ref).collect()
    }

    fn check(_: &Header) -> Result<(), Error> {
        Ok(())
    }

    fn assemble(header: &Header, arrays: Vec<AlignedBytes>) -> Result<Self, Error> {
        Ok(Self { header: header.clone(), arrays })
    }
}

impl Persist for Forgery {}

impl serde::Serialize for Forgery {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        format::serialize(self, serializer)
    }
}

/// Small, and of two layers if it grows.
fn sample<F: Storable>(subject: &Subject<F>) -> F {
    subject.holding(20, 0..30)
}

/// The errors from a slice and from a stream.
#[track_caller]
fn errors<F: Storable>(bytes: &[u8]) -> [Error; 2] {
    [F::from_bytes(bytes), F::read_from_limited(bytes, u64::MAX)]
        .map(|outcome| outcome.expect_err("damaged bytes were loaded"))
}

/// The message of the error from JSON, which unlike postcard keeps it.
#[track_caller]
fn json_error<F: Storable>(json: &[u8]) -> String {
    serde_json::from_slice::<F>(json).expect_err("damaged JSON was loaded").to_string()
}

/// No proper prefix of a stored filter loads.
pub fn every_truncation_fails<F: Storable>(subject: &Subject<F>) {
    let filter = sample(subject);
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

/// No flip of one bit loads from the container or from postcard. In JSON, one that changes only the
/// spelling may load, as the same filter.
pub fn every_bit_flip_fails<F: Storable>(subject: &Subject<F>) {
    const PREFIX_BITS: usize = 16 * 8;
    let filter = sample(subject);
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

/// Other files, later versions, spare bytes and edited values each get their own error.
pub fn causes_are_told_apart<F: Storable>(subject: &Subject<F>) {
    let filter = sample(subject);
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

/// A correct checksum over a filter that cannot exist does not get it loaded.
pub fn sealed_nonsense_is_inconsistent<F: Storable>(subject: &Subject<F>) {
    let filter = sample(subject);
    let unedited = Forgery::of(&filter, |_| {}).to_bytes();
    assert_eq!(F::from_bytes(&unedited).expect("it is unedited"), filter);

    let edits: [fn(&mut Header); 10] = [
        |header| header.layers[0].hashes = 0,
        |header| header.layers[0].hashes = 65,
        |header| header.layers[0].hashes = u32::MAX,
        |header| header.layers[0].bits = 0,
        |header| header.layers[0].bits = u64::MAX,
        |header| header.layers.clear(),
        |header| header.layers = vec![header.layers[0]; 64],
        |header| header.counter_bits = 3,
        |header| header.target.iter_mut().for_each(|target| target.capacity = 0),
        |header| header.target.iter_mut().for_each(|target| target.fp_rate = f64::NAN),
    ];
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

    let too_many = Forgery::of(&filter, |header| header.layers = vec![header.layers[0]; 65]);
    assert!(matches!(F::from_bytes(&too_many.to_bytes()), Err(Error::Inconsistent(_))));
    assert!(json_error::<F>(&to_json(&too_many)).contains("at most 64 layers"));
}

/// A length of about 2^40 on a short input is an error that allocates almost nothing.
pub fn false_lengths_cost_little<F: Storable>(subject: &Subject<F>) {
    let filter = sample(subject);
    let huge = Forgery::of(&filter, |header| header.layers[0].bits <<= 34);
    let (container, form) = (huge.to_bytes(), to_postcard(&huge));
    // The array's own length, in place of the true one.
    let mut prefixed = to_postcard(&(1u32, &huge.header, 1u8));
    prefixed.extend(to_postcard(&(1u64 << 40)));

    let memory = allocation_counter::measure(|| {
        assert!(matches!(errors::<F>(&container), [Error::Truncated, Error::Truncated]));
        assert!(matches!(F::read_from(&container[..]), Err(Error::MemoryLimit { .. })));
        assert!(postcard::from_bytes::<F>(&form).is_err());
        assert!(postcard::from_bytes::<F>(&prefixed).is_err());
    });
    assert!(memory.bytes_max < 100_000, "{} bytes", memory.bytes_max);
}

/// A reader takes a filter of exactly its limit, and refuses one a byte over.
pub fn readers_keep_their_limit<F: Storable>(subject: &Subject<F>) {
    let filter = sample(subject);
    let (bytes, size) = (filter.to_bytes(), filter.stats().memory_bytes);
    assert_eq!(F::read_from_limited(&bytes[..], size).expect("it is at the limit"), filter);
    assert!(matches!(F::read_from_limited(&bytes[..], size - 1), Err(Error::MemoryLimit { .. })));
}
