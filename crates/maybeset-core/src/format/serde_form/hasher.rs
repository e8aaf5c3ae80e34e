//! A `KeyHasher` as a field of either version's header.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::readable;
use crate::key::{Algorithm, KeyHasher};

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
