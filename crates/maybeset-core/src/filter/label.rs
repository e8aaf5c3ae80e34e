//! The short text that says how a filter's keys were spelled.

#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

use core::fmt;

use crate::error::Error;

const MOST_BYTES: usize = 48;

/// A key label, or none. It is kept in line, so that carrying it never allocates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label {
    bytes: [u8; MOST_BYTES],
    len: u8,
}

impl Label {
    pub const NONE: Self = Self { bytes: [0; MOST_BYTES], len: 0 };

    pub fn new(text: Option<&str>) -> Result<Self, Error> {
        let Some(text) = text else { return Ok(Self::NONE) };
        if !(1..=MOST_BYTES).contains(&text.len()) {
            return Err(Error::invalid_parameter(
                "key_label",
                format_args!("{} bytes long", text.len()),
                "1 to 48 bytes long",
            ));
        }
        let mut label = Self { len: text.len() as u8, ..Self::NONE };
        label.bytes[..text.len()].copy_from_slice(text.as_bytes());
        Ok(label)
    }

    pub fn get(&self) -> Option<&str> {
        str::from_utf8(&self.bytes[..usize::from(self.len)]).ok().filter(|text| !text.is_empty())
    }

    #[inline]
    pub fn is_none(&self) -> bool {
        self.len == 0
    }

    /// The label of two filters once merged.
    pub fn merged(self, other: Self) -> Result<Self, Error> {
        match (self.get(), other.get()) {
            (Some(ours), Some(theirs)) if ours != theirs => {
                Err(Error::incompatible("key label", ours.escape_debug(), theirs.escape_debug()))
            }
            (Some(_), _) => Ok(self),
            (None, _) => Ok(other),
        }
    }
}

impl fmt::Debug for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}
