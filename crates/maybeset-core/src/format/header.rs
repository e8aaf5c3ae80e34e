//! Everything about a filter but its arrays, whichever version stores it.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt;

use smallvec::SmallVec;

use super::{inconsistent, version1};
use crate::error::Error;
use crate::filter::Label;
use crate::key::KeyHasher;
use crate::table::{Target, sizing};

/// A scalable filter's layers at least double, so none that fits in memory has more.
pub const MAX_ARRAYS: usize = 64;
pub const MAX_PARAMETERS: usize = 320;

/// Room in line for those of any filter with one array.
pub type Numbers = SmallVec<[u64; 6]>;

#[derive(Clone)]
pub struct Header {
    pub variant: Name,
    pub hasher: KeyHasher,
    pub target: Option<Target>,
    pub label: Label,
    /// The size of each array in bytes.
    pub lengths: Numbers,
    /// Only the variant knows what these mean.
    pub parameters: Numbers,
}

impl Header {
    /// For a decoder to fill.
    #[inline]
    pub(super) fn blank() -> Self {
        Self {
            variant: Name::default(),
            hasher: KeyHasher::default(),
            target: None,
            label: Label::NONE,
            lengths: Numbers::new(),
            parameters: Numbers::new(),
        }
    }

    /// The version that it is stored in.
    pub(super) fn oldest_version(&self) -> u32 {
        if version1::Parameters::of(self).is_some() { 1 } else { 2 }
    }

    /// One filter has one encoding: that of the oldest version that can hold it.
    #[inline]
    pub(super) fn require_version(&self, stored_in: u32) -> Result<(), Error> {
        let is_right = match stored_in {
            // Parameters that came from version 1 fit it.
            1 => version1::knows(self),
            _ => version1::Parameters::of(self).is_none(),
        };
        if !is_right {
            return Err(inconsistent(format_args!("it is not of version {stored_in}")));
        }
        Ok(())
    }

    /// The total size of the arrays, once `check` has passed.
    #[inline]
    pub(super) fn payload_len(&self) -> u64 {
        self.lengths.iter().sum()
    }

    /// The rules for every variant. They also keep sums of sizes from overflowing.
    #[inline]
    pub(super) fn check(&self) -> Result<(), Error> {
        if self.lengths.is_empty() {
            return Err(inconsistent("there are no arrays"));
        }
        if self.lengths.iter().fold(0u64, |sum, &len| sum.saturating_add(len)) > 1 << 60 {
            return Err(inconsistent("the arrays take over 2^60 bytes"));
        }
        let Some(Target { capacity, fp_rate }) = self.target else { return Ok(()) };
        sizing::check_capacity(capacity).map_err(inconsistent)?;
        sizing::check_fp_rate(fp_rate).map_err(inconsistent)
    }

    #[inline]
    pub fn require_variant(&self, expected: &'static str) -> Result<(), Error> {
        if self.variant == expected {
            return Ok(());
        }
        Err(Error::WrongVariant { expected, found: self.variant.text().into() })
    }

    #[inline]
    pub fn require_lengths(&self, lengths: impl IntoIterator<Item = u64>) -> Result<(), Error> {
        if self.lengths.iter().copied().eq(lengths) {
            return Ok(());
        }
        Err(inconsistent("the arrays are not the sizes that the parameters give"))
    }
}

/// A variant's name, in line. Ours are all shorter than this holds, so one that is cut is unknown.
#[derive(Clone, Copy, Default)]
pub struct Name {
    bytes: [u8; 31],
    len: u8,
}

impl Name {
    #[inline]
    pub(super) fn set(&mut self, bytes: &[u8]) {
        let len = bytes.len().min(self.bytes.len());
        self.bytes[..len].copy_from_slice(&bytes[..len]);
        self.len = len as u8;
    }

    pub fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.bytes[..usize::from(self.len)])
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        let mut name = Self::default();
        name.set(text.as_bytes());
        name
    }
}

impl PartialEq<&str> for Name {
    #[inline(always)]
    fn eq(&self, other: &&str) -> bool {
        usize::from(self.len) == other.len() && self.bytes.starts_with(other.as_bytes())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text().fmt(f)
    }
}
