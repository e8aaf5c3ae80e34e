//! What can be a key, and the bytes that stand for it.

mod addresses;
mod batch;
mod digests;
mod dispatch;
mod hasher;
mod quick;
mod std_types;
mod wrappers;

pub use batch::Keys;
pub(crate) use batch::KnownSlice;
pub use digests::{Digests, Known, hash_in_chunks, in_chunks, try_push};
pub use dispatch::Inlined;
pub(crate) use hasher::Algorithm;
pub use hasher::{Digest, KeyHasher};
#[cfg(feature = "serde")]
pub use wrappers::SerdeKey;
pub use wrappers::{HashKey, Prehashed};

/// Holds composite keys on the stack; only longer ones allocate.
type KeyBuffer = smallvec::SmallVec<[u8; 256]>;

/// A value with a fixed encoding, the same on every platform and in every release.
///
/// | Types | Encoding |
/// |---|---|
/// | `str`, `String`, `char`, `[u8]`, `[u8; N]`, `Vec<u8>` | the bytes; text as UTF-8 |
/// | integers and `bool` | 8 little-endian bytes, or 16 if the value fits neither `i64` nor `u64` |
/// | `f32`, `f64` | the 8 bytes of the `f64`, with one zero and one NaN |
/// | tuples of up to six keys | each part's length, then its bytes |
/// | `Option` | `Some(key)` is that key; `None` is the byte `0xff`, then `none` |
/// | IP addresses | the 4 or 16 octets; an IPv4-mapped IPv6 address is the IPv4 one |
/// | socket addresses | the address's octets, then the port's 2, big-endian |
/// | `Path`, `OsStr` and their owned forms | as spelled; UTF-8 where they are Unicode |
/// | `Uuid`, with the `uuid` feature | its 16 bytes |
/// | references, `Box`, `Rc`, `Arc`, `Cow` | that of the value inside |
///
/// Values with equal encodings are one key: `"a"` and `b"a"`, `5u8` and `5i64`, and also `-1` and
/// `u64::MAX`. A tuple allocates only when its encoding is longer than 256 bytes.
///
/// Implement it by handing over to another key:
///
/// ```
/// use maybeset_core::{EncodedKey, Key};
///
/// struct Visit { user: u64, url: String }
///
/// impl Key for Visit {
///     fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
///         (self.user, &self.url).encode(then)
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a key",
    label = "it does not implement `maybeset::Key`",
    note = "implement `Key` by handing over to a tuple of its fields: `(self.id, &self.name).encode(then)`",
    note = "or wrap it: `SerdeKey::new(&value)?` if it is `Serialize`, or `HashKey(&value)` if it is `Hash` and the filter is never stored or sent"
)]
pub trait Key {
    /// Calls `then` with this key's encoding.
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R;
}

/// A [`Key`] with its type erased, as the methods of [`Filter`](crate::Filter) receive it.
#[derive(Clone, Copy, Debug)]
pub struct EncodedKey<'a> {
    pub(crate) value: Value<'a>,
    /// The hash that a [`Digest`](crate::Digest) already worked out, and with which hasher.
    pub(crate) known_hash: Option<&'a (KeyHasher, u64)>,
}

/// Numbers stay numbers until they are hashed: that lets a batch of them be hashed in vector
/// registers, and lets a foreign format choose its own width.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Value<'a> {
    Bytes(&'a [u8]),
    Signed(i64),
    Unsigned(u64),
    Float(f64),
    Prehashed(u64),
}

impl<'a> EncodedKey<'a> {
    #[inline(always)]
    fn new(value: Value<'a>) -> Self {
        Self { value, known_hash: None }
    }

    /// Calls `then` with the bytes of the encoding.
    #[inline(always)]
    pub fn with_bytes<R>(self, then: impl FnOnce(&[u8]) -> R) -> R {
        match self.bytes_or_word() {
            BytesOrWord::Bytes(bytes) => then(bytes),
            BytesOrWord::Word(word) => then(&word.to_le_bytes()),
        }
    }

    /// The key's value, if it is an integer that fits `i64` or `u64`.
    #[inline]
    pub fn as_integer(self) -> Option<i128> {
        match self.value {
            Value::Signed(value) => Some(value.into()),
            Value::Unsigned(value) => Some(value.into()),
            Value::Bytes(_) | Value::Float(_) | Value::Prehashed(_) => None,
        }
    }

    /// The key's value, if it is an `f32` or an `f64`.
    #[inline]
    pub fn as_float(self) -> Option<f64> {
        match self.value {
            Value::Float(value) => Some(value),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn bytes_or_word(self) -> BytesOrWord<'a> {
        const CANONICAL_NAN: u64 = 0x7ff8_0000_0000_0000;
        BytesOrWord::Word(match self.value {
            Value::Bytes(bytes) => return BytesOrWord::Bytes(bytes),
            Value::Signed(value) => value as u64,
            Value::Unsigned(value) | Value::Prehashed(value) => value,
            Value::Float(value) if value.is_nan() => CANONICAL_NAN,
            // Adding zero turns -0.0 into 0.0 and changes nothing else.
            Value::Float(value) => (value + 0.0).to_bits(),
        })
    }
}

/// An encoding; a word stands for its 8 little-endian bytes.
pub(crate) enum BytesOrWord<'a> {
    Bytes(&'a [u8]),
    Word(u64),
}

impl Key for EncodedKey<'_> {
    #[inline(always)]
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        then(*self)
    }
}
