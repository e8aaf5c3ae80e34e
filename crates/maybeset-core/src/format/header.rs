//! Everything about a filter but its arrays, whichever version stores it.

use core::fmt;

use smallvec::SmallVec;

use super::{Stored, inconsistent, version1};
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

    /// Whether it describes a filter of type `F`, and was stored in the right `version`.
    #[inline]
    pub(super) fn validate<F: Stored>(&self, version: u32) -> Result<(), Error> {
        self.check()?;
        F::check(self)?;
        // One filter has one encoding.
        if version1::Parameters::of(self).is_some() != (version == 1) {
            return Err(inconsistent(format_args!("it is not of version {version}")));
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
    fn check(&self) -> Result<(), Error> {
        if self.lengths.is_empty() {
            return Err(inconsistent("there are no arrays"));
        }
        if self.lengths.iter().fold(0u64, |sum, &len| sum.saturating_add(len)) > 1 << 60 {
            return Err(inconsistent("the arrays take over 2^60 bytes"));
        }
        let Some(Target { capacity, fp_rate }) = self.target else { return Ok(()) };
        sizing::check_capacity(capacity).and(sizing::check_fp_rate(fp_rate)).map_err(inconsistent)
    }

    #[inline]
    pub fn require_variant(&self, expected: &'static str) -> Result<(), Error> {
        if self.variant == expected {
            return Ok(());
        }
        Err(Error::WrongVariant { expected, found: self.variant.as_str().into() })
    }

    pub fn require_lengths(&self, lengths: impl IntoIterator<Item = u64>) -> Result<(), Error> {
        if self.lengths.iter().copied().eq(lengths) {
            return Ok(());
        }
        Err(inconsistent("the arrays are not the sizes that the parameters give"))
    }
}

/// A variant's name. Those that we have are kept in line.
#[derive(Clone, Default)]
pub struct Name(SmallVec<[u8; 16]>);

impl Name {
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).expect("a name is made only from text")
    }
}

impl From<&str> for Name {
    #[inline]
    fn from(name: &str) -> Self {
        Self(SmallVec::from_slice(name.as_bytes()))
    }
}

impl PartialEq<&str> for Name {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        *self.0 == *other.as_bytes()
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
