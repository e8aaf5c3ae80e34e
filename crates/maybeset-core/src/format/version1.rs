//! The header of format 1. The order of its fields is the format, and never changes.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::fields::{self, at_most};
use super::{Header, MAX_ARRAYS, readable};
use crate::filter::Label;
use crate::key::KeyHasher;
use crate::table::Target;

const VARIANTS: [&str; 5] = ["classic", "partitioned", "blocked", "counting", "scalable"];

#[derive(Serialize, Deserialize)]
#[serde(rename = "Header", deny_unknown_fields)]
pub struct Version1 {
    variant: String,
    #[serde(with = "fields::hasher")]
    hasher: KeyHasher,
    target: Option<StoredTarget>,
    counter_bits: u8,
    #[serde(deserialize_with = "at_most::<MAX_ARRAYS, _, _>")]
    layers: Vec<Dimensions>,
    growth: Option<Growth>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Target", deny_unknown_fields)]
struct StoredTarget {
    capacity: u64,
    #[serde(with = "readable::float")]
    fp_rate: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Dimensions {
    bits: u64,
    hashes: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Growth {
    factor: u32,
    #[serde(with = "readable::float")]
    tightening: f64,
    max_memory: Option<u64>,
    room: u64,
}

impl Version1 {
    /// `None` if this version cannot say all that `header` does.
    pub fn expressing(header: &Header) -> Option<Self> {
        if header.label != Label::NONE
            || header.hasher == KeyHasher::quick()
            || !VARIANTS.contains(&&*header.variant)
        {
            return None;
        }
        let (&counter_bits, rest) = header.parameters.split_first()?;
        let (layers, rest) = rest.split_at_checked(2 * header.lengths.len())?;
        let layers = layers
            .as_chunks()
            .0
            .iter()
            .map(|&[bits, hashes]| Some(Dimensions { bits, hashes: hashes.try_into().ok()? }));
        let growth = match *rest {
            [] => None,
            [factor, tightening, room, ref cap @ ..] if cap.len() <= 1 => Some(Growth {
                factor: factor.try_into().ok()?,
                tightening: f64::from_bits(tightening),
                max_memory: cap.first().copied(),
                room,
            }),
            _ => return None,
        };
        let stored = Self {
            variant: header.variant.clone(),
            hasher: header.hasher,
            target: (header.target)
                .map(|Target { capacity, fp_rate }| StoredTarget { capacity, fp_rate }),
            counter_bits: counter_bits.try_into().ok()?,
            layers: layers.collect::<Option<_>>()?,
            growth,
        };
        stored.lengths().eq(header.lengths.iter().copied()).then_some(stored)
    }

    fn lengths(&self) -> impl Iterator<Item = u64> {
        let width = u64::from(self.counter_bits);
        self.layers.iter().map(move |layer| layer.bits.saturating_mul(width).div_ceil(64) * 8)
    }

    pub fn to_header(&self) -> Header {
        let mut parameters = Vec::from([self.counter_bits.into()]);
        parameters.extend(self.layers.iter().flat_map(|layer| [layer.bits, layer.hashes.into()]));
        if let Some(Growth { factor, tightening, max_memory, room }) = self.growth {
            parameters.extend([factor.into(), tightening.to_bits(), room]);
            parameters.extend(max_memory);
        }
        Header {
            variant: self.variant.clone(),
            hasher: self.hasher,
            target: (self.target.as_ref())
                .map(|&StoredTarget { capacity, fp_rate }| Target { capacity, fp_rate }),
            label: Label::NONE,
            lengths: self.lengths().collect(),
            parameters,
        }
    }
}
