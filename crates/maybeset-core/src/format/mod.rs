//! The stored form of a filter, as docs/format.md specifies it.
//!
//! The container and the serde form both come down to a [`Header`] and some arrays, and both pass
//! through [`Stored::check`] and [`Stored::assemble`].

#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

#[cfg(target_has_atomic = "64")]
mod atomic;
mod container;
#[cfg(feature = "std")]
pub mod file;
mod framing;
mod header;
mod header_codec;
mod persist;
#[cfg(feature = "serde")]
mod serde_form;
mod source;
#[cfg(feature = "std")]
mod stream;
mod table;
mod version1;
mod views;

use alloc::{format, vec::Vec};
use core::fmt::Display;

pub use header::{Header, MAX_ARRAYS, MAX_PARAMETERS, Numbers};
pub use persist::Persist;
#[cfg(feature = "serde")]
pub use serde_form::{as_bytes, deserialize, serialize};
pub use source::require_exactly;
#[cfg(feature = "std")]
pub use stream::{DEFAULT_READ_LIMIT, Stream, load_whole};
pub use table::{layers_header, read_layers};
#[cfg(target_has_atomic = "ptr")]
pub use views::shared_view;
pub use views::view;
#[cfg(feature = "mmap")]
pub use views::{open_mapped, read_as_mapped};

#[cfg(target_has_atomic = "64")]
use crate::cpu::SharedWords;
use crate::error::Error;
use crate::filter::Label;

/// A filter that can be taken apart into a header and arrays, and put together again.
pub trait Stored: Sized {
    type Array: AsRef<[u8]>;

    fn header(&self) -> Header;

    /// One for each of the header's lengths.
    fn arrays(&self) -> Vec<ArrayRef<'_>>;

    fn label_mut(&mut self) -> &mut Label;

    /// Whether a header that passed `Header::check` describes a filter of this type. It runs
    /// before any array is read.
    fn check(header: &Header) -> Result<(), Error>;

    /// The header has passed `check`, and the arrays have its lengths.
    fn assemble(header: &Header, arrays: Vec<Self::Array>) -> Result<Self, Error>;

    /// As `assemble`, for a view that must open in constant time: it reads no whole array.
    fn assemble_unverified(header: &Header, arrays: Vec<Self::Array>) -> Result<Self, Error> {
        Self::assemble(header, arrays)
    }

    /// `check` and then `assemble`, for a header with one length. A filter overrides it to open
    /// with no list, and to read its parameters only once.
    fn from_one_array(header: &Header, array: TakeArray<'_, Self::Array>) -> Result<Self, Error> {
        Self::check(header)?;
        Self::assemble(header, alloc::vec![array()?])
    }
}

/// Reads the array, once its header has been checked.
pub type TakeArray<'a, A> = &'a mut dyn FnMut() -> Result<A, Error>;

/// An array that is about to be stored.
pub enum ArrayRef<'a> {
    Plain(&'a [u8]),
    /// Other threads may change it meanwhile, so it must be read only once.
    #[cfg(target_has_atomic = "64")]
    Shared(&'a SharedWords),
}

impl ArrayRef<'_> {
    /// Hands over pieces that are small enough to stay in the cache.
    pub fn for_each_chunk<E>(
        &self,
        mut visit: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        match self {
            Self::Plain(bytes) => bytes.chunks(source::CRC_CHUNK).try_for_each(&mut visit),
            #[cfg(target_has_atomic = "64")]
            Self::Shared(shared) => {
                let mut copy = Vec::new();
                shared.words().chunks(source::CRC_CHUNK / 8).try_for_each(|words| {
                    copy.resize(8 * words.len(), 0);
                    SharedWords::copy(words, &mut copy);
                    visit(&copy)
                })
            }
        }
    }
}

#[cold]
pub fn inconsistent(cause: impl Display) -> Error {
    Error::Inconsistent(format!("{cause}"))
}

pub fn newer_version(found: u32, supported: u32) -> Error {
    Error::NewerVersion { found, supported }
}
