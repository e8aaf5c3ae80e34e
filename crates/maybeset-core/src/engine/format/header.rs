//! Everything about a filter but its arrays. The order of fields and cases is the format.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::{inconsistent, readable};
use crate::engine::{Layout, MAX_HASHES, Shape, Target, sizing};
use crate::hasher::Algorithm;
use crate::{Error, KeyHasher};

/// Layers at least double, so no filter that fits in memory has more.
pub const MAX_LAYERS: usize = 64;

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    pub variant: String,
    #[serde(with = "stored_hasher")]
    pub hasher: KeyHasher,
    pub target: Option<Target>,
    pub counter_bits: u8,
    #[serde(deserialize_with = "at_most_max_layers")]
    pub layers: Vec<Dimensions>,
    pub growth: Option<Growth>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dimensions {
    pub bits: u64,
    pub hashes: u32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Growth {
    pub factor: u32,
    #[serde(with = "readable::float")]
    pub tightening: f64,
    pub max_memory: Option<u64>,
    /// The keys that the newest layer can still take.
    pub room: u64,
}

impl Header {
    pub fn shapes(&self) -> impl Iterator<Item = Shape> {
        let counter_bits = self.counter_bits;
        self.layers.iter().map(move |&Dimensions { bits, hashes }| Shape {
            bits,
            hashes,
            counter_bits,
        })
    }

    /// The total size of the arrays, once `check` has passed.
    pub(super) fn payload_len(&self) -> u64 {
        self.shapes().map(Shape::bytes).sum()
    }

    /// The rules for every variant. They also keep sums of sizes from overflowing.
    pub(super) fn check(&self) -> Result<(), Error> {
        if self.layers.is_empty() {
            return Err(inconsistent("there are no layers"));
        }
        if !(1..=8).contains(&self.counter_bits) {
            return Err(inconsistent(format_args!("counters have {} bits", self.counter_bits)));
        }
        let mut total_bits = 0u64;
        for &Dimensions { bits, hashes } in &self.layers {
            total_bits = total_bits.saturating_add(bits);
            if !(1..=MAX_HASHES).contains(&hashes) {
                return Err(inconsistent(format_args!("hashes must be 1 to 64, but is {hashes}")));
            }
            if bits == 0 || total_bits > sizing::MAX_BITS {
                return Err(inconsistent(format_args!("bits must be 1 to 2^60, but is {bits}")));
            }
        }
        let Some(Target { capacity, fp_rate }) = self.target else { return Ok(()) };
        sizing::check_capacity(capacity).and(sizing::check_fp_rate(fp_rate)).map_err(inconsistent)
    }

    pub fn require_variant(&self, expected: &'static str) -> Result<(), Error> {
        if self.variant == expected {
            return Ok(());
        }
        Err(Error::WrongVariant { expected, found: self.variant.clone() })
    }

    /// Whether every layer has a shape that `L` can have.
    pub fn require_layout<L: Layout>(&self) -> Result<(), Error> {
        let fits = |shape: &Shape| {
            L::COUNTER_BITS.contains(&shape.counter_bits)
                && sizing::round_up::<L>(*shape).is_ok_and(|rounded| rounded == *shape)
        };
        self.shapes().find(|shape| !fits(shape)).map_or(Ok(()), |shape| {
            Err(inconsistent(format_args!("a {} array cannot have {shape:?}", L::NAME)))
        })
    }
}

/// Reads a list of at most [`MAX_LAYERS`], whatever length the input claims.
pub(super) fn at_most_max_layers<'de, D, T>(deserializer: D) -> Result<Vec<T>, D::Error>
where
    D: serde::Deserializer<'de>,
    T: Deserialize<'de>,
{
    use serde::de::{Error, SeqAccess, Visitor};

    struct Bounded<T>(Vec<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Bounded<T> {
        type Value = Vec<T>;

        fn expecting(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
            write!(f, "at most {MAX_LAYERS} layers")
        }

        fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Vec<T>, A::Error> {
            while let Some(item) = items.next_element()? {
                if self.0.len() == MAX_LAYERS {
                    return Err(A::Error::invalid_length(MAX_LAYERS + 1, &self));
                }
                self.0.push(item);
            }
            Ok(self.0)
        }
    }

    deserializer.deserialize_seq(Bounded(Vec::new()))
}

mod stored_hasher {
    use serde::{Deserializer, Serializer};

    use super::*;

    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "lowercase", deny_unknown_fields)]
    enum Hasher {
        Xxh3 {
            #[serde(with = "readable::seed")]
            seed: u64,
        },
        SipHash13 {
            #[serde(with = "readable::secret")]
            secret: [u8; 16],
        },
    }

    pub fn serialize<S: Serializer>(hasher: &KeyHasher, to: S) -> Result<S::Ok, S::Error> {
        let stored = match hasher.0 {
            Algorithm::Xxh3 => Hasher::Xxh3 { seed: 0 },
            Algorithm::SeededXxh3 { seed } => Hasher::Xxh3 { seed },
            Algorithm::SipHash13 { secret } => Hasher::SipHash13 { secret },
        };
        stored.serialize(to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<KeyHasher, D::Error> {
        Ok(match Hasher::deserialize(from)? {
            Hasher::Xxh3 { seed } => KeyHasher::seeded(seed),
            Hasher::SipHash13 { secret } => KeyHasher::keyed(secret),
        })
    }
}
