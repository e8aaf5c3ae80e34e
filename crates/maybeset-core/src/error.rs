use alloc::string::{String, ToString};
use core::fmt::{Debug, Display};

/// Everything that can go wrong in maybeset.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is outside its range.
    #[error("{name} must be {expected}, but is {value}")]
    #[non_exhaustive]
    InvalidParameter {
        /// The parameter, spelled as in the function's signature.
        name: &'static str,
        /// The value that was given.
        value: String,
        /// The values that are allowed.
        expected: &'static str,
    },

    /// So many keys share 64-bit digests that no amount of memory can meet the rate.
    #[error(
        "fp_rate {fp_rate:e} is below the 64-bit collision floor for {capacity} keys, \
         which is {floor:.1e}"
    )]
    #[non_exhaustive]
    BelowCollisionFloor {
        /// The capacity that was asked for.
        capacity: u64,
        /// The rate that was asked for.
        fp_rate: f64,
        /// `capacity / 2^64`; the rate must be above it.
        floor: f64,
    },

    /// The allocator refused the memory.
    #[error("cannot allocate {bytes} bytes of memory")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the request.
        bytes: u64,
    },

    /// The filter needs more memory than the caller's limit allows.
    #[error("the filter needs {needed} bytes, over the limit of {limit}")]
    #[non_exhaustive]
    MemoryLimit {
        /// The bytes it would take.
        needed: u64,
        /// The bytes allowed.
        limit: u64,
    },

    /// Two filters cannot be merged.
    #[error("the filters differ in {what}: {ours} against {theirs}{}", merge_advice(what))]
    #[non_exhaustive]
    Incompatible {
        /// The first property found to differ.
        what: &'static str,
        /// Its value in the filter being changed.
        ours: String,
        /// Its value in the other filter.
        theirs: String,
    },

    /// The bytes do not start as a filter does.
    #[error("not a filter")]
    NotAFilter,

    /// The filter was written by a later release.
    #[error("the filter has format version {found}, and this release reads up to {supported}")]
    #[non_exhaustive]
    NewerVersion {
        /// The filter's version.
        found: u32,
        /// The newest version that this release reads.
        supported: u32,
    },

    /// The input ends before the filter does.
    #[error("the filter is truncated")]
    Truncated,

    /// The bytes have changed since they were written.
    #[error("the filter is damaged: its checksum does not match")]
    Checksum,

    /// The bytes describe a filter that cannot exist.
    #[error("the filter is inconsistent: {0}")]
    Inconsistent(String),

    /// The bytes hold another variant than the one asked for.
    #[error("expected a {expected} filter, but found {found:?}{}", advice(found))]
    #[non_exhaustive]
    WrongVariant {
        /// The variant that was asked for.
        expected: &'static str,
        /// The variant that is stored.
        found: String,
    },

    /// Reading or writing failed.
    #[cfg(feature = "std")]
    #[error(transparent)]
    Io(#[from] std::io::Error),

    /// The request is well formed, but this filter or this release cannot serve it.
    #[error("unsupported: {0}")]
    Unsupported(String),

    /// A value could not be serialized to make a key.
    #[error("the value cannot be a key: {0}")]
    InvalidKey(String),

    /// The operating system gave no random bytes for a secret.
    #[error("no random secret is available: {0}")]
    NoRandomness(String),
}

fn advice(found: &str) -> &'static str {
    match found.starts_with("static") {
        true => ", which cannot insert; use StaticFilter, StaticMap or FilterView",
        false => "",
    }
}

fn merge_advice(what: &str) -> &'static str {
    match what {
        "variant" | "bits" => {
            "; ask each in turn, or make both with one variant, capacity and rate"
        }
        _ => "",
    }
}

impl Error {
    /// An [`Error::InvalidParameter`], for the constructors of your own filters.
    pub fn invalid_parameter(
        name: &'static str,
        value: impl Debug,
        expected: &'static str,
    ) -> Self {
        let value = alloc::format!("{value:?}");
        Self::InvalidParameter { name, value, expected }
    }

    /// An [`Error::Incompatible`], for the merges of your own filters.
    pub fn incompatible(what: &'static str, ours: impl Display, theirs: impl Display) -> Self {
        Self::Incompatible { what, ours: ours.to_string(), theirs: theirs.to_string() }
    }
}

/// The merge check for one property.
#[allow(clippy::missing_errors_doc)]
pub fn require_same<T>(what: &'static str, ours: T, theirs: T) -> Result<(), Error>
where
    T: PartialEq + Display,
{
    if ours == theirs { Ok(()) } else { Err(Error::incompatible(what, ours, theirs)) }
}

/// The check of a size against a caller's limit.
#[allow(clippy::missing_errors_doc)]
pub fn require_within(limit: Option<u64>, needed: u64) -> Result<(), Error> {
    match limit {
        Some(limit) if needed > limit => Err(Error::MemoryLimit { needed, limit }),
        _ => Ok(()),
    }
}

/// [`Error::MemoryLimit`], which other crates cannot spell.
pub fn memory_limit(needed: u64, limit: u64) -> Error {
    Error::MemoryLimit { needed, limit }
}

/// [`Error::OutOfMemory`], which other crates cannot spell.
pub fn out_of_memory(bytes: u64) -> Error {
    Error::OutOfMemory { bytes }
}

/// An [`Error::Io`] gives back its own error. Any other becomes the inner error of a fitting kind.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind;
        let kind = match error {
            Error::Io(error) => return error,
            Error::OutOfMemory { .. } | Error::MemoryLimit { .. } => ErrorKind::OutOfMemory,
            Error::Truncated => ErrorKind::UnexpectedEof,
            Error::NotAFilter
            | Error::NewerVersion { .. }
            | Error::Checksum
            | Error::Inconsistent(_)
            | Error::WrongVariant { .. } => ErrorKind::InvalidData,
            Error::InvalidParameter { .. }
            | Error::BelowCollisionFloor { .. }
            | Error::Incompatible { .. }
            | Error::InvalidKey(_) => ErrorKind::InvalidInput,
            Error::Unsupported(_) => ErrorKind::Unsupported,
            Error::NoRandomness(_) => ErrorKind::Other,
        };
        Self::new(kind, error)
    }
}
