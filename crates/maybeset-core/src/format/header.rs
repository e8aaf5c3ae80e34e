//! Everything about a filter but its arrays, whichever version stores it.

use alloc::{string::String, vec::Vec};

use super::inconsistent;
use crate::error::Error;
use crate::filter::Label;
use crate::key::KeyHasher;
use crate::table::{Target, sizing};

/// A scalable filter's layers at least double, so none that fits in memory has more.
pub const MAX_ARRAYS: usize = 64;
pub const MAX_PARAMETERS: usize = 320;

#[derive(Clone)]
pub struct Header {
    pub variant: String,
    pub hasher: KeyHasher,
    pub target: Option<Target>,
    pub label: Label,
    /// The size of each array in bytes.
    pub lengths: Vec<u64>,
    /// Only the variant knows what these mean.
    pub parameters: Vec<u64>,
}

impl Header {
    /// The total size of the arrays, once `check` has passed.
    pub(super) fn payload_len(&self) -> u64 {
        self.lengths.iter().sum()
    }

    /// The rules for every variant. They also keep sums of sizes from overflowing.
    pub(super) fn check(&self) -> Result<(), Error> {
        if self.lengths.is_empty() {
            return Err(inconsistent("there are no arrays"));
        }
        if self.lengths.iter().fold(0u64, |sum, &len| sum.saturating_add(len)) > 1 << 60 {
            return Err(inconsistent("the arrays take over 2^60 bytes"));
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

    pub fn require_lengths(&self, lengths: impl IntoIterator<Item = u64>) -> Result<(), Error> {
        if self.lengths.iter().copied().eq(lengths) {
            return Ok(());
        }
        Err(inconsistent("the arrays are not the sizes that the parameters give"))
    }
}
