//! The choice of hash function.

use core::fmt;

use super::{EncodedKey, Inlined, Key};
use crate::error::Error;

/// The hash function of a filter, with its seed or secret. It is stored with the filter.
///
/// The default is XXH3-64 with seed 0, so that filters built apart can be merged; a register
/// filter's is [`KeyHasher::quick`]. They are **not for keys that an adversary chooses**: anyone can
/// search for keys that they report present. Use [`KeyHasher::keyed`] for those.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct KeyHasher(pub(crate) Algorithm);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Algorithm {
    /// Seed 0, as a case of its own: the default hasher then costs a single test per key.
    Xxh3,
    SeededXxh3 {
        seed: u64,
    },
    SipHash13 {
        secret: [u8; 16],
    },
    Quick,
}

impl KeyHasher {
    /// XXH3-64 with this seed. A seed changes which keys are false positives; it is no secret.
    #[inline]
    pub const fn seeded(seed: u64) -> Self {
        Self(if seed == 0 { Algorithm::Xxh3 } else { Algorithm::SeededXxh3 { seed } })
    }

    /// Two multiplications for a key of 8 bytes, such as an integer, and XXH3-64 for any other.
    ///
    /// It is what makes a register filter fast. A blocked filter gains a little from it, and other
    /// variants are slower with it one key at a time.
    ///
    /// It has no seed: for one, use [`seeded`](Self::seeded). A filter with this hasher is stored in
    /// format 2, and releases from before the hasher refuse it.
    #[inline]
    pub const fn quick() -> Self {
        Self(Algorithm::Quick)
    }

    /// SipHash-1-3 with this secret. **A stored filter contains the secret.**
    pub const fn keyed(secret: [u8; 16]) -> Self {
        Self(Algorithm::SipHash13 { secret })
    }

    /// SipHash-1-3 with a secret from the operating system.
    ///
    /// # Errors
    /// [`Error::NoRandomness`] if the system has none to give.
    #[cfg(feature = "getrandom")]
    pub fn random_keyed() -> Result<Self, Error> {
        use alloc::string::ToString;
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|error| Error::NoRandomness(error.to_string()))?;
        Ok(Self::keyed(secret))
    }

    /// Whether this hasher has a secret.
    pub fn is_keyed(&self) -> bool {
        matches!(self.0, Algorithm::SipHash13 { .. })
    }

    /// Hashes `key` once, to ask or fill many filters.
    #[inline]
    pub fn digest<K: Key>(&self, key: K) -> Digest<K> {
        Digest { known_hash: (*self, self.hash(&key)), key }
    }

    /// The 64-bit hash of `key`, for implementing a filter of your own.
    #[inline(always)]
    pub fn hash(&self, key: impl Key) -> u64 {
        self.hash_with(Inlined::Xxh3, key)
    }

    #[doc(hidden)]
    pub fn require_same(self, other: Self) -> Result<(), Error> {
        match (self.0, other.0) {
            _ if self == other => Ok(()),
            (Algorithm::SipHash13 { .. }, Algorithm::SipHash13 { .. }) => {
                Err(Error::incompatible("hasher", "one secret key", "another"))
            }
            _ => Err(Error::incompatible("hasher", self, other)),
        }
    }
}

impl Default for KeyHasher {
    #[inline(always)]
    fn default() -> Self {
        Self::seeded(0)
    }
}

/// Names the algorithm and the seed, but never the secret.
impl fmt::Display for KeyHasher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Algorithm::Xxh3 => f.write_str("xxh3 (seed 0)"),
            Algorithm::SeededXxh3 { seed } => write!(f, "xxh3 (seed {seed})"),
            Algorithm::SipHash13 { .. } => f.write_str("siphash13 (secret key)"),
            Algorithm::Quick => f.write_str("quick"),
        }
    }
}

impl fmt::Debug for KeyHasher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A key together with its hash, made by [`KeyHasher::digest`]. Use it wherever a key goes.
///
/// A filter with the same hasher reuses the hash. Any other filter hashes the key itself, so a
/// digest from the wrong hasher costs time and never a wrong answer.
#[derive(Clone, Copy)]
pub struct Digest<K> {
    key: K,
    known_hash: (KeyHasher, u64),
}

impl<K: Key> Key for Digest<K> {
    #[inline(always)]
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        self.key.encode(|key| then(EncodedKey { known_hash: Some(&self.known_hash), ..key }))
    }
}

impl<K> fmt::Debug for Digest<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Digest").field("hasher", &self.known_hash.0).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::Prehashed;

    #[test]
    fn a_digest_is_reused_only_by_its_own_hasher() {
        let (own, other) = (KeyHasher::seeded(1), KeyHasher::seeded(2));
        let marked = Digest { key: "apple", known_hash: (own, 42) };
        assert_eq!(own.hash(marked), 42);
        assert_eq!(other.hash(marked), other.hash("apple"));
    }

    #[test]
    fn the_quick_hasher_goes_by_a_keys_bytes() {
        let quick = KeyHasher::quick();
        assert_eq!(quick.hash(5), quick.hash(5u64.to_le_bytes()));
        assert_eq!(quick.hash(5), quick.hash(Prehashed(5)));
        assert_ne!(quick.hash(5), KeyHasher::default().hash(5));
        assert_eq!(quick.hash("apple"), KeyHasher::default().hash("apple"));
    }
}
