//! The header of format 2. The order of its fields is the format, and never changes.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::bounded_list::at_most;
use super::{hasher, readable};
use crate::error::Error;
use crate::filter::Label;
use crate::format::{Header, MAX_ARRAYS, MAX_PARAMETERS, inconsistent};
use crate::key::KeyHasher;
use crate::table::Target;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Header", deny_unknown_fields)]
pub struct HeaderV2 {
    variant: String,
    #[serde(with = "hasher")]
    hasher: KeyHasher,
    target: Option<StoredTarget>,
    key_label: Option<String>,
    #[serde(deserialize_with = "at_most::<MAX_ARRAYS, _, _>")]
    lengths: Vec<Integer>,
    #[serde(deserialize_with = "at_most::<MAX_PARAMETERS, _, _>")]
    parameters: Vec<Integer>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Target", deny_unknown_fields)]
struct StoredTarget {
    #[serde(with = "readable::integer")]
    capacity: u64,
    #[serde(with = "readable::float")]
    fp_rate: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Integer(#[serde(with = "readable::integer")] u64);

impl HeaderV2 {
    pub fn expressing(header: &Header) -> Self {
        let wrap = |values: &[u64]| values.iter().copied().map(Integer).collect();
        Self {
            variant: header.variant.text().into(),
            hasher: header.hasher,
            target: (header.target)
                .map(|Target { capacity, fp_rate }| StoredTarget { capacity, fp_rate }),
            key_label: header.label.get().map(Into::into),
            lengths: wrap(&header.lengths),
            parameters: wrap(&header.parameters),
        }
    }

    pub fn to_header(&self) -> Result<Header, Error> {
        let unwrap = |values: &[Integer]| values.iter().map(|value| value.0).collect();
        Ok(Header {
            variant: self.variant.as_str().into(),
            hasher: self.hasher,
            target: (self.target.as_ref())
                .map(|&StoredTarget { capacity, fp_rate }| Target { capacity, fp_rate }),
            label: Label::new(self.key_label.as_deref()).map_err(inconsistent)?,
            lengths: unwrap(&self.lengths),
            parameters: unwrap(&self.parameters),
        })
    }
}
