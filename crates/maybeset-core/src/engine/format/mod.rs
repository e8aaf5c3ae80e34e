//! The stored form of a filter, as docs/format.md specifies it.
//!
//! The container and the serde form both come down to a [`Header`] and some arrays, and both pass
//! through `validate` and [`Stored::assemble`].

mod container;
#[cfg(feature = "std")]
pub mod file;
mod header;
pub(super) mod readable;
#[cfg(feature = "serde")]
mod serde_form;
mod source;
#[cfg(feature = "std")]
mod stream;
mod table;

use alloc::{format, vec::Vec};
use core::fmt::Display;

pub(crate) use container::{decode, encode, stored_len};
pub use header::{Dimensions, Growth, Header, MAX_LAYERS};
#[cfg(feature = "serde")]
pub use serde_form::{deserialize, serialize};
pub use source::require_exactly;
pub(crate) use source::{Borrowed, Copied};
#[cfg(feature = "std")]
pub use stream::{DEFAULT_READ_LIMIT, Stream, load_whole};

use crate::Error;

/// The format that this release writes, and the newest that it reads.
const VERSION: u32 = 1;

/// A filter that can be taken apart into a header and arrays, and put together again.
pub trait Stored: Sized {
    type Array: AsRef<[u8]>;

    fn header(&self) -> Header;

    /// One for each of the header's layers.
    fn arrays(&self) -> Vec<&[u8]>;

    /// Whether a header that passed `Header::check` describes a filter of this type. It runs
    /// before any array is read.
    fn check(header: &Header) -> Result<(), Error>;

    /// The header has passed `check`, and the arrays have its lengths.
    fn assemble(header: &Header, arrays: Vec<Self::Array>) -> Result<Self, Error>;
}

/// Opens a filter over borrowed bytes.
pub fn view<'a, F>(bytes: &'a [u8], verify_arrays: bool) -> Result<F, Error>
where
    F: Stored<Array = &'a [u8]>,
{
    decode(Borrowed::new(bytes, verify_arrays))
}

pub fn inconsistent(cause: impl Display) -> Error {
    Error::Inconsistent(format!("{cause}"))
}

pub fn newer_version(found: u32, supported: u32) -> Error {
    Error::NewerVersion { found, supported }
}

fn check_version(found: u32) -> Result<(), Error> {
    match found {
        0 => Err(inconsistent("there is no format version 0")),
        1..=VERSION => Ok(()),
        _ => Err(newer_version(found, VERSION)),
    }
}

fn validate<F: Stored>(header: &Header) -> Result<(), Error> {
    header.check()?;
    F::check(header)
}
