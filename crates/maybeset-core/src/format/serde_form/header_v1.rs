//! The header of format 1. The order of its fields is the format, and never changes.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::bounded_list::at_most;
use super::{hasher, readable};
use crate::format::version1::{self, Parameters};
use crate::format::{Header, MAX_ARRAYS};
use crate::key::KeyHasher;
use crate::table::Target;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Header", deny_unknown_fields)]
pub struct HeaderV1 {
    variant: String,
    #[serde(with = "hasher")]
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

impl HeaderV1 {
    /// `None` if this version cannot say all that `header` does.
    pub fn expressing(header: &Header) -> Option<Self> {
        let Parameters { counter_bits, layers, growth } = Parameters::of(header)?;
        let layers =
            layers.iter().map(|&[bits, hashes]| Dimensions { bits, hashes: hashes as u32 });
        Some(Self {
            variant: header.variant.text().into(),
            hasher: header.hasher,
            target: (header.target)
                .map(|Target { capacity, fp_rate }| StoredTarget { capacity, fp_rate }),
            counter_bits,
            layers: layers.collect(),
            growth: growth.map(|version1::Growth { factor, tightening, max_memory, room }| {
                Growth { factor, tightening, max_memory, room }
            }),
        })
    }

    pub fn to_header(&self) -> Header {
        let mut header = Header {
            variant: self.variant.as_str().into(),
            hasher: self.hasher,
            target: (self.target.as_ref())
                .map(|&StoredTarget { capacity, fp_rate }| Target { capacity, fp_rate }),
            ..Header::blank()
        };
        header.parameters.push(self.counter_bits.into());
        for layer in &self.layers {
            version1::push_layer(&mut header, layer.bits, layer.hashes);
        }
        if let Some(Growth { factor, tightening, max_memory, room }) = self.growth {
            let growth = version1::Growth { factor, tightening, max_memory, room };
            version1::push_growth(&mut header, growth);
        }
        header
    }
}
