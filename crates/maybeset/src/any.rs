use alloc::{format, vec::Vec};
use core::time::Duration;

use maybeset_core::engine::format::{ArrayRef, Header, Stored};
use maybeset_core::engine::{AlignedBytes, Label, TryRemove, require_within};
use maybeset_core::{
    Build, EncodedKey, Error, Filter, FilterExt, Key, Keys, Lookup, Merge, Remove,
};

use crate::Kind;
use crate::variants::{choose, variants};

macro_rules! any_filter {
    (
        inserts { $($number:literal $case:ident $name:literal $filter:ident, $view:ty,
            merges $merges:ident, removes $removes:ident, grows $grows:ident, timed $timed:ident,
            in_all $in_all:ident;)* }
        answers { $($fixed_number:literal $fixed_case:ident $fixed_name:literal $fixed:ident,
            $fixed_view:ty, $plan:path;)* }
    ) => {
        /// A filter of any variant that inserts: what [`Config::build`](crate::Config::build) makes
        /// from a [`Kind`], and what a receiver loads when it does not know the variant.
        ///
        /// ```
        /// use maybeset::prelude::*;
        ///
        /// let sent = CountingFilter::from_keys(["apple", "pear"], 0.01)?.to_bytes();
        /// let mut filter = AnyFilter::from_bytes(&sent)?;
        /// assert!(filter.contains("pear") && filter.try_remove("pear")?);
        /// # Ok::<(), maybeset::Error>(())
        /// ```
        ///
        #[doc = maybeset_core::everyday_methods!(answers, fills, merges, stores)]
        ///
        /// Match on it for what only one variant can do.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum AnyFilter {
            $(
                #[doc = concat!("A ", $name, " filter.")]
                $case(crate::$filter),
            )*
        }

        $(impl From<crate::$filter> for AnyFilter {
            fn from(filter: crate::$filter) -> Self {
                Self::$case(filter)
            }
        })*

        /// Evaluates the body with the filter inside.
        macro_rules! inside {
            ($any:expr, |$inner:ident| $body:expr) => {
                match $any { $(AnyFilter::$case($inner) => $body,)* }
            };
        }

        /// Calls a method of [`Merge`] if the two are the same variant, and it has the method.
        macro_rules! merge {
            ($method:ident, $ours:expr, $theirs:expr) => {
                match ($ours, $theirs) {
                    $((AnyFilter::$case(_ours), AnyFilter::$case(_theirs)) => {
                        choose!($merges, _ours.$method(_theirs), Err(cannot_merge($name)))
                    })*
                    (ours, theirs) => Err(Error::incompatible("variant", ours.kind(), theirs.kind())),
                }
            };
        }

        /// Evaluates the body with the type of filter that a header names.
        macro_rules! stored_as {
            ($header:expr, |$type:ident| $body:expr) => {
                match Kind::stored_in($header)? {
                    $(Kind::$case => {
                        type $type = crate::$filter;
                        $body
                    })*
                    $(Kind::$fixed_case => Err(only_answers($fixed_name, stringify!($fixed))),)*
                }
            };
        }

        fn kind_of(filter: &AnyFilter) -> Kind {
            match filter { $(AnyFilter::$case(_) => Kind::$case,)* }
        }

        fn advance(filter: &mut AnyFilter, now: Duration) {
            match filter {
                $(AnyFilter::$case(_inner) => choose!($timed, _inner.advance_to(now), ()),)*
            }
        }

        #[inline]
        fn check_growth(filter: &AnyFilter) -> Result<(), Error> {
            match filter {
                $(AnyFilter::$case(_inner) => choose!($grows, _inner.check_memory(), Ok(())),)*
            }
        }

        fn forget_refusal(filter: &mut AnyFilter) {
            match filter {
                $(AnyFilter::$case(_inner) => choose!($grows, _inner.forget_refusal(), ()),)*
            }
        }

        fn can_grow(filter: &AnyFilter) -> bool {
            match filter { $(AnyFilter::$case(_) => choose!($grows, true, false),)* }
        }

        fn removable(filter: &mut AnyFilter) -> Result<&mut dyn Remove, Error> {
            match filter {
                $(AnyFilter::$case(_inner) => choose!($removes, Ok(_inner), Err(cannot_remove($name))),)*
            }
        }
    };
}
variants!(any_filter);

fn cannot_merge(variant: &str) -> Error {
    Error::Unsupported(format!(
        "{variant} filters cannot be merged; ask each in turn, or fill blocked filters of one size"
    ))
}

fn cannot_remove(variant: &str) -> Error {
    let article = if variant.starts_with('e') { "an" } else { "a" };
    Error::Unsupported(format!(
        "{article} {variant} filter cannot remove keys; a counting or cuckoo one can"
    ))
}

pub(crate) fn only_answers(variant: &str, filter: &str) -> Error {
    Error::Unsupported(format!(
        "a {variant} filter is made once from all its keys, and cannot insert; \
         use {filter}, or StoredFilter or FilterView for any stored filter"
    ))
}

impl AnyFilter {
    /// Which variant this is.
    pub fn kind(&self) -> Kind {
        kind_of(self)
    }

    /// An empty filter with this one's variant, shape, hasher, target and label.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn empty_like(&self) -> Result<Self, Error> {
        inside!(self, |filter| filter.empty_like().map(Self::from))
    }

    /// Tells a timed filter the time, as [`WindowFilter::advance_to`](crate::WindowFilter::advance_to)
    /// does. A filter with no clock ignores it.
    pub fn advance_to(&mut self, now: Duration) {
        advance(self, now);
    }

    /// Whether the filter has had the memory that its keys needed. Ask after inserting. Reaching
    /// [`Config::max_memory`](crate::Config::max_memory) is no error here.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the allocator refused. No key was lost, but the rate may have risen.
    #[inline]
    pub fn check_memory(&self) -> Result<(), Error> {
        check_growth(self)
    }

    /// As [`check_memory`](Self::check_memory), but each refusal is an error only once.
    #[doc(hidden)]
    #[inline]
    pub fn take_memory_error(&mut self) -> Result<(), Error> {
        self.check_memory().inspect_err(|_| forget_refusal(self))
    }

    /// Makes a classic, partitioned, blocked or register filter about as small as its keys allow, as
    /// [`BlockedFilter::shrink_to_fit`](crate::BlockedFilter::shrink_to_fit) does.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for another variant or with no target rate, or [`Error::OutOfMemory`].
    /// The filter is unchanged.
    pub fn shrink_to_fit(&mut self) -> Result<(), Error> {
        match self {
            Self::Classic(filter) => filter.shrink_to_fit(),
            Self::Partitioned(filter) => filter.shrink_to_fit(),
            Self::Blocked(filter) => filter.shrink_to_fit(),
            Self::Register(filter) => filter.shrink_to_fit(),
            _ => Err(Error::Unsupported(format!(
                "{} filters cannot shrink; classic, partitioned, blocked and register ones can",
                self.kind()
            ))),
        }
    }

    /// Caps a filter that can take a new cap. It fails for any other that may pass `bytes`.
    #[doc(hidden)]
    pub fn limit_memory(&mut self, bytes: u64) -> Result<(), Error> {
        match self {
            Self::Scalable(filter) => {
                filter.set_max_memory(Some(bytes));
                Ok(())
            }
            Self::Elastic(filter) => {
                filter.set_max_memory(Some(bytes));
                Ok(())
            }
            Self::Window(filter) => filter.limit_memory(bytes),
            _ if can_grow(self) => {
                Err(Error::Unsupported(format!("a {} filter keeps its first cap", self.kind())))
            }
            _ => require_within(Some(bytes), self.header().lengths.iter().sum()),
        }
    }

    /// As [`remove`](FilterExt::remove), for a variant that may not have it.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if this variant cannot remove.
    pub fn try_remove(&mut self, key: impl Key) -> Result<bool, Error> {
        Ok(removable(self)?.remove(key))
    }

    /// As [`remove_batch`](FilterExt::remove_batch), for a variant that may not have it.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if this variant cannot remove, even with no keys.
    pub fn try_remove_batch<K: Key>(&mut self, keys: &[K]) -> Result<usize, Error> {
        Ok(removable(self)?.remove_batch(keys))
    }
}

impl Lookup for AnyFilter {
    maybeset_core::forward_lookup!(inside);
}

impl Filter for AnyFilter {
    #[cfg_attr(not(debug_assertions), inline)]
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

#[doc(hidden)]
impl TryRemove for AnyFilter {
    fn try_remove_keys(&mut self, keys: Keys<'_>) -> Result<usize, Error> {
        Ok(removable(self)?.remove_keys(keys))
    }
}

/// Two filters of a variant that cannot merge give [`Error::Unsupported`].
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

    fn is_subset(&self, other: &Self) -> Result<bool, Error> {
        merge!(is_subset, self, other)
    }
}

impl<K: Key> Extend<K> for AnyFilter {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        inside!(self, |filter| filter.extend(keys));
    }
}

#[doc(hidden)]
impl Stored for AnyFilter {
    type Array = AlignedBytes;

    fn header(&self) -> Header {
        inside!(self, |filter| filter.header())
    }

    fn arrays(&self) -> Vec<ArrayRef<'_>> {
        inside!(self, |filter| filter.arrays())
    }

    fn label_mut(&mut self) -> &mut Label {
        inside!(self, |filter| filter.label_mut())
    }

    fn check(header: &Header) -> Result<(), Error> {
        stored_as!(header, |F| F::check(header))
    }

    fn assemble(header: &Header, arrays: Vec<AlignedBytes>) -> Result<Self, Error> {
        stored_as!(header, |F| F::assemble(header, arrays).map(Self::from))
    }
}

maybeset_core::impl_persist_and_serde!(AnyFilter);
