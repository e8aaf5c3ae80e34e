//! A filter that can be changed and saved: one of ours, or another system's.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use maybeset::interop::ForeignFilter;
use maybeset::{AnyFilter, EncodedKey, Error, Filter, Keys, Lookup, Merge, Persist};
use maybeset_core::engine::format::Stored;

#[derive(Debug, PartialEq)]
pub enum NativeOrForeign {
    Native(AnyFilter),
    Foreign(ForeignFilter),
}

/// Evaluates the body with the filter inside.
macro_rules! inside {
    ($either:expr, |$filter:ident| $body:expr) => {
        match $either {
            NativeOrForeign::Native($filter) => $body,
            NativeOrForeign::Foreign($filter) => $body,
        }
    };
}

/// Calls a method of [`Merge`], if both filters are ours or both are foreign.
macro_rules! merge {
    ($method:ident, $ours:expr, $theirs:expr) => {
        match ($ours, $theirs) {
            (NativeOrForeign::Native(ours), NativeOrForeign::Native(theirs)) => {
                ours.$method(theirs)
            }
            (NativeOrForeign::Foreign(ours), NativeOrForeign::Foreign(theirs)) => {
                ours.$method(theirs)
            }
            (ours, theirs) => {
                Err(Error::incompatible("format", ours.stats().variant, theirs.stats().variant))
            }
        }
    };
}

impl NativeOrForeign {
    #[inline]
    pub fn native(&self) -> Option<&AnyFilter> {
        match self {
            Self::Native(filter) => Some(filter),
            Self::Foreign(_) => None,
        }
    }

    #[inline]
    pub fn native_mut(&mut self) -> Option<&mut AnyFilter> {
        match self {
            Self::Native(filter) => Some(filter),
            Self::Foreign(_) => None,
        }
    }

    /// The capacity that it was made with, whatever it has grown to since.
    pub fn first_capacity(&self) -> Option<u64> {
        Some(self.native()?.header().target?.capacity)
    }

    /// Whether its keys expire, by count or by time.
    pub fn forgets(&self) -> bool {
        matches!(self, Self::Native(AnyFilter::Window(_)))
    }

    /// How many inserts a key lasts, if the filter forgets by count.
    pub fn window(&self) -> Option<u64> {
        match self.native()? {
            AnyFilter::Window(filter) if filter.ttl().is_none() => self.first_capacity(),
            _ => None,
        }
    }

    /// How long a key lasts, if the filter forgets by time.
    pub fn ttl(&self) -> Option<Duration> {
        match self.native()? {
            AnyFilter::Window(filter) => filter.ttl(),
            _ => None,
        }
    }

    #[inline]
    pub fn check_memory(&self) -> Result<(), Error> {
        self.native().map_or(Ok(()), AnyFilter::check_memory)
    }

    pub fn empty_like(&self) -> Result<Self, Error> {
        match self {
            Self::Native(filter) => filter.empty_like().map(Self::Native),
            Self::Foreign(filter) => filter.empty_like().map(Self::Foreign),
        }
    }

    pub fn write_to(&self, writer: impl Write) -> Result<(), Error> {
        inside!(self, |filter| filter.write_to(writer))
    }

    pub fn save(&self, path: &Path) -> Result<(), Error> {
        inside!(self, |filter| filter.save(path))
    }
}

impl Lookup for NativeOrForeign {
    maybeset_core::forward_lookup!(inside);
}

impl Filter for NativeOrForeign {
    #[inline]
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        inside!(self, |filter| filter.insert_encoded(key))
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        inside!(self, |filter| filter.insert_keys(keys, new));
    }

    fn clear(&mut self) {
        inside!(self, |filter| filter.clear());
    }
}

impl Merge for NativeOrForeign {
    fn union_with(&mut self, other: &Self) -> Result<(), Error> {
        merge!(union_with, self, other)
    }

    fn intersect_with(&mut self, other: &Self) -> Result<(), Error> {
        merge!(intersect_with, self, other)
    }

    fn estimated_overlap(&self, other: &Self) -> Result<f64, Error> {
        merge!(estimated_overlap, self, other)
    }

    fn is_subset(&self, other: &Self) -> Result<bool, Error> {
        merge!(is_subset, self, other)
    }
}
