//! Keys made from types that implement some other trait.

use core::hash::{Hash, Hasher};

use super::{EncodedKey, Key, KeyBuffer, Value};

/// A key for which you already have a good 64-bit hash, which spares most of the hashing.
///
/// Look it up as you inserted it: `5` may not find `Prehashed(5)`. The default hasher only stirs it
/// with one multiplication. Any other hashes its 8 bytes as usual, so a seed or a secret still counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Prehashed(pub u64);

impl Key for Prehashed {
    #[inline(always)]
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        then(EncodedKey::new(Value::Prehashed(self.0)))
    }
}

/// Makes any [`Hash`] value a key, **for one process only**.
///
/// What `Hash` writes differs between platforms and compilers, so a filter of these keys may
/// answer "absent" wrongly once stored or sent. Use a tuple or `SerdeKey` for those filters.
#[derive(Clone, Copy, Debug)]
pub struct HashKey<T>(pub T);

struct Recorder(KeyBuffer);

impl Hasher for Recorder {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxhash_rust::xxh3::xxh3_64(&self.0)
    }
}

impl<T: Hash> Key for HashKey<T> {
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        let mut recorder = Recorder(KeyBuffer::new());
        self.0.hash(&mut recorder);
        recorder.0.as_slice().encode(then)
    }
}

/// A key made from any `Serialize` value: its postcard encoding, which is the same on every platform.
///
/// **The type's layout is part of the key.** A stored filter no longer finds a value once a field or
/// an enum's variant is added before it or moved, or a `u32` becomes an `i64`. For a filter that
/// outlives your types, implement [`Key`] instead.
///
/// Equal values must serialize equally, so avoid `HashMap` and `HashSet`, whose order varies. Fields
/// have no names here, so `skip_serializing_if` can make two different values one key. Encodings of
/// up to 256 bytes do not allocate.
#[cfg(feature = "serde")]
#[derive(Clone, Debug)]
pub struct SerdeKey(KeyBuffer);

#[cfg(feature = "serde")]
impl SerdeKey {
    /// Encodes `value`.
    ///
    /// # Errors
    /// [`Error::InvalidKey`](crate::Error::InvalidKey) if postcard cannot write the value, as with
    /// `#[serde(flatten)]`.
    pub fn new<T: serde::Serialize + ?Sized>(value: &T) -> Result<Self, crate::error::Error> {
        use alloc::string::ToString;
        postcard::to_extend(value, KeyBuffer::new())
            .map(Self)
            .map_err(|error| crate::error::Error::InvalidKey(error.to_string()))
    }
}

#[cfg(feature = "serde")]
impl Key for SerdeKey {
    #[inline]
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        self.0.as_slice().encode(then)
    }
}
