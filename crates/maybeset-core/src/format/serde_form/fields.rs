//! The encodings of the fields that both versions of the header have.

use alloc::vec::Vec;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::readable;
use crate::key::{Algorithm, KeyHasher};

/// Reads a list of at most `MOST`, whatever length the input claims.
pub fn at_most<'de, const MOST: usize, D, T>(deserializer: D) -> Result<Vec<T>, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de>,
{
    use serde::de::{Error, SeqAccess, Visitor};

    struct Bounded<T>(Vec<T>, usize);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Bounded<T> {
        type Value = Vec<T>;

        fn expecting(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
            write!(f, "at most {} layers or values", self.1)
        }

        fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Vec<T>, A::Error> {
            while let Some(item) = items.next_element()? {
                if self.0.len() == self.1 {
                    return Err(A::Error::invalid_length(self.1 + 1, &self));
                }
                self.0.push(item);
            }
            Ok(self.0)
        }
    }

    deserializer.deserialize_seq(Bounded(Vec::new(), MOST))
}

pub mod hasher {
    use super::*;

    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "lowercase", deny_unknown_fields)]
    enum Hasher {
        Xxh3 {
            #[serde(with = "readable::integer")]
            seed: u64,
        },
        SipHash13 {
            #[serde(with = "readable::secret")]
            secret: [u8; 16],
        },
        Quick,
    }

    pub fn serialize<S: Serializer>(hasher: &KeyHasher, to: S) -> Result<S::Ok, S::Error> {
        let stored = match hasher.0 {
            Algorithm::Xxh3 => Hasher::Xxh3 { seed: 0 },
            Algorithm::SeededXxh3 { seed } => Hasher::Xxh3 { seed },
            Algorithm::SipHash13 { secret } => Hasher::SipHash13 { secret },
            Algorithm::Quick => Hasher::Quick,
        };
        stored.serialize(to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<KeyHasher, D::Error> {
        Ok(match Hasher::deserialize(from)? {
            Hasher::Xxh3 { seed } => KeyHasher::seeded(seed),
            Hasher::SipHash13 { secret } => KeyHasher::keyed(secret),
            Hasher::Quick => KeyHasher::quick(),
        })
    }
}
