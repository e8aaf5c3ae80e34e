use maybeset_core::{Build, EncodedKey, Error, Filter, Key, Keys, Lookup, Merge, Stats};

use crate::{
    BlockedFilter, ClassicFilter, CountingFilter, Kind, PartitionedFilter, ScalableFilter,
};

/// A filter of any variant: what [`Config::build`](crate::Config::build) makes from a [`Kind`].
///
/// It is also what a receiver loads when it does not know the variant. Match on it for what only
/// one variant can do, such as removing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum AnyFilter {
    /// A classic filter.
    Classic(ClassicFilter),
    /// A partitioned filter.
    Partitioned(PartitionedFilter),
    /// A blocked filter.
    Blocked(BlockedFilter),
    /// A counting filter.
    Counting(CountingFilter),
    /// A scalable filter.
    Scalable(ScalableFilter),
}

/// Evaluates the body with whatever is inside an enum that has a case for each variant.
macro_rules! each_variant {
    ($enum:expr, |$inner:ident| $body:expr) => {
        match $enum {
            Self::Classic($inner) => $body,
            Self::Partitioned($inner) => $body,
            Self::Blocked($inner) => $body,
            Self::Counting($inner) => $body,
            Self::Scalable($inner) => $body,
        }
    };
}
pub(crate) use each_variant;

/// Calls a method of [`Merge`] if the two are the same variant, and it has the method.
macro_rules! merge {
    ($method:ident, $ours:expr, $theirs:expr) => {
        match ($ours, $theirs) {
            (Self::Classic(ours), Self::Classic(theirs)) => ours.$method(theirs),
            (Self::Partitioned(ours), Self::Partitioned(theirs)) => ours.$method(theirs),
            (Self::Blocked(ours), Self::Blocked(theirs)) => ours.$method(theirs),
            (Self::Counting(ours), Self::Counting(theirs)) => ours.$method(theirs),
            (Self::Scalable(_), Self::Scalable(_)) => Err(Error::Unsupported(
                "scalable filters cannot be merged; every other variant can".into(),
            )),
            (ours, theirs) => Err(Error::incompatible("variant", ours.kind(), theirs.kind())),
        }
    };
}

impl AnyFilter {
    /// Which variant this is.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Classic(_) => Kind::Classic,
            Self::Partitioned(_) => Kind::Partitioned,
            Self::Blocked(_) => Kind::Blocked,
            Self::Counting(_) => Kind::Counting,
            Self::Scalable(_) => Kind::Scalable,
        }
    }

    /// An empty filter with this one's variant, shape, hasher and target.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn empty_like(&self) -> Result<Self, Error> {
        each_variant!(self, |filter| filter.empty_like().map(Self::from))
    }
}

impl Lookup for AnyFilter {
    #[inline]
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        each_variant!(self, |filter| filter.contains_encoded(key))
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        each_variant!(self, |filter| filter.contains_keys(keys, found));
    }

    fn stats(&self) -> Stats {
        each_variant!(self, |filter| filter.stats())
    }
}

impl Filter for AnyFilter {
    #[inline]
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        each_variant!(self, |filter| filter.insert_encoded(key))
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        each_variant!(self, |filter| filter.insert_keys(keys, new));
    }

    fn clear(&mut self) {
        each_variant!(self, |filter| filter.clear());
    }
}

/// Two scalable filters give [`Error::Unsupported`].
impl Merge for AnyFilter {
    fn union_with(&mut self, other: &Self) -> Result<(), Error> {
        merge!(union_with, self, other)
    }

    fn intersect_with(&mut self, other: &Self) -> Result<(), Error> {
        merge!(intersect_with, self, other)
    }

    fn estimated_overlap(&self, other: &Self) -> Result<f64, Error> {
        merge!(estimated_overlap, self, other)
    }
}

impl<K: Key> Extend<K> for AnyFilter {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        each_variant!(self, |filter| filter.extend(keys));
    }
}

macro_rules! from_variants {
    ($($case:ident($type:ty)),+) => {$(
        impl From<$type> for AnyFilter {
            fn from(filter: $type) -> Self {
                Self::$case(filter)
            }
        }
    )+};
}

from_variants!(
    Classic(ClassicFilter),
    Partitioned(PartitionedFilter),
    Blocked(BlockedFilter),
    Counting(CountingFilter),
    Scalable(ScalableFilter)
);
