//! Calling the hash function that a `KeyHasher` names, for one key and for a slice.

use siphasher::sip::SipHasher13;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::{Algorithm, BytesOrWord, EncodedKey, Key, KeyHasher, Prehashed, Value, quick};
use crate::cpu::{Kernel, unlikely};

/// Which hashers have their code inlined into a call for one key. The others cost a function call,
/// and each that is inlined takes registers from the caller's loop.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Inlined {
    Xxh3,
    Quick,
    Both,
}

impl Inlined {
    /// The choice for code in which the hasher is a constant.
    #[inline(always)]
    pub(crate) const fn only(hasher: KeyHasher) -> Self {
        if matches!(hasher.0, Algorithm::Quick) { Self::Quick } else { Self::Xxh3 }
    }
}

impl KeyHasher {
    /// As [`hash`](Self::hash), with other code inlined into the caller. `inlined` is a constant.
    #[inline(always)]
    pub(crate) fn hash_with(&self, inlined: Inlined, key: impl Key) -> u64 {
        key.encode(
            #[inline(always)]
            |key| match inlined {
                Inlined::Xxh3 => self.hash_favouring_xxh3::<false>(key),
                Inlined::Both => self.hash_favouring_xxh3::<true>(key),
                Inlined::Quick => self.hash_favouring_quick(key),
            },
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hash_favouring_quick(&self, key: EncodedKey<'_>) -> u64 {
        if let Some(hash) = self.known_hash(key) {
            return hash;
        }
        match (&self.0, key.value, key.bytes_or_word()) {
            (Algorithm::Quick, _, key) => quick::hash(key),
            (_, Value::Prehashed(hash), _) => self.hash_in_a_call(Prehashed(hash)),
            (_, _, BytesOrWord::Word(word)) => self.hash_in_a_call(word),
            (_, _, BytesOrWord::Bytes(bytes)) => self.hash_in_a_call(bytes),
        }
    }

    /// Generic, so that the key is passed in registers, which an `EncodedKey` would not fit.
    #[cold]
    #[inline(never)]
    fn hash_in_a_call(&self, key: impl Key) -> u64 {
        self.hash(key)
    }

    /// The hash that came with `key`, if this hasher made it.
    #[inline(always)]
    fn known_hash(&self, key: EncodedKey<'_>) -> Option<u64> {
        match key.known_hash {
            Some((hasher, hash)) if hasher == self => Some(*hash),
            _ => None,
        }
    }

    // Here and in each filter, a debug build compiles the one-key path once, not at every call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hash_favouring_xxh3<const INLINE_QUICK: bool>(&self, key: EncodedKey<'_>) -> u64 {
        if let Some(hash) = self.known_hash(key) {
            return hash;
        }
        if let (Algorithm::Xxh3, Value::Prehashed(hash)) = (&self.0, key.value) {
            return quick::fold(hash);
        }
        // Separate calls, so that XXH3 is compiled for a known length and for the default seed.
        match (&self.0, key.bytes_or_word()) {
            (Algorithm::Xxh3, BytesOrWord::Word(word)) => xxh3_64(&word.to_le_bytes()),
            (Algorithm::Xxh3, BytesOrWord::Bytes(bytes)) => xxh3_64(bytes),
            (Algorithm::SeededXxh3 { seed }, BytesOrWord::Word(word)) => {
                unlikely();
                xxh3_64_with_seed(&word.to_le_bytes(), *seed)
            }
            (Algorithm::SeededXxh3 { seed }, BytesOrWord::Bytes(bytes)) => {
                unlikely();
                xxh3_64_with_seed(bytes, *seed)
            }
            (Algorithm::Quick, word @ BytesOrWord::Word(_)) if INLINE_QUICK => {
                unlikely();
                quick::hash(word)
            }
            (Algorithm::SipHash13 { .. } | Algorithm::Quick, BytesOrWord::Word(word)) => {
                unlikely();
                self.sip_or_quick_word(word)
            }
            (Algorithm::SipHash13 { .. } | Algorithm::Quick, BytesOrWord::Bytes(bytes)) => {
                unlikely();
                self.sip_or_quick_bytes(bytes)
            }
        }
    }

    // Out of line, and one call for both hashers: any more code in the caller's loop takes registers
    // from the XXH3 path.
    #[inline(never)]
    fn sip_or_quick_word(&self, word: u64) -> u64 {
        match &self.0 {
            Algorithm::SipHash13 { secret } => sip(secret, &word.to_le_bytes()),
            _ => quick::hash(BytesOrWord::Word(word)),
        }
    }

    #[inline(never)]
    fn sip_or_quick_bytes(&self, bytes: &[u8]) -> u64 {
        match &self.0 {
            Algorithm::SipHash13 { secret } => sip(secret, bytes),
            _ => quick::hash(BytesOrWord::Bytes(bytes)),
        }
    }

    #[inline]
    pub(crate) fn hash_all<K: Key>(&self, keys: &[K], kernel: Kernel, digests: &mut [u64]) {
        match self.0 {
            // With the algorithm known outside the loop, the compiler vectorises it for integers.
            Algorithm::Xxh3 => kernel.run(
                #[inline(always)]
                move || Self(Algorithm::Xxh3).hash_each(keys, digests),
            ),
            Algorithm::SeededXxh3 { seed } => kernel.run(
                #[inline(always)]
                move || Self(Algorithm::SeededXxh3 { seed }).hash_each(keys, digests),
            ),
            Algorithm::SipHash13 { secret } => Self::keyed(secret).hash_each(keys, digests),
            // No kernel: vectors have no wide multiplication, and moving in and out of them is slow.
            Algorithm::Quick => Self::quick().hash_each(keys, digests),
        }
    }

    #[inline(always)]
    fn hash_each<K: Key>(self, keys: &[K], digests: &mut [u64]) {
        for (digest, key) in digests.iter_mut().zip(keys) {
            *digest = self.hash_with(Inlined::only(self), key);
        }
    }
}

#[inline(always)]
fn sip(secret: &[u8; 16], bytes: &[u8]) -> u64 {
    SipHasher13::new_with_key(secret).hash(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_inlined_changes_no_hash() {
        let (quick, keyed) = (KeyHasher::quick(), KeyHasher::keyed([1; 16]));
        for hasher in [KeyHasher::default(), KeyHasher::seeded(1), keyed, quick] {
            let check = |key: EncodedKey<'_>| {
                for inlined in [Inlined::Xxh3, Inlined::Both, Inlined::Quick] {
                    assert_eq!(hasher.hash_with(inlined, key), hasher.hash(key), "{key:?}");
                }
            };
            (-5).encode(check);
            (-0.0).encode(check);
            "8 bytes!".encode(check);
            "apple".encode(check);
            Prehashed(5).encode(check);
            quick.digest(Prehashed(5)).encode(check);
            keyed.digest(5).encode(check);
        }
    }
}
