//! Opening a stored filter whose variant is not known.

use alloc::vec::Vec;

use maybeset_core::engine::format::{ArrayRef, Header, Stored};
use maybeset_core::engine::{AlignedBytes, Label};
use maybeset_core::{Error, Lookup};

use crate::variants::variants;
use crate::{AnyFilter, Kind};

macro_rules! stored_filter {
    (
        inserts { $($inserts:tt)* }
        answers { $($number:literal $case:ident $name:literal $filter:ident, $view:ty, $plan:path;)* }
    ) => {
        /// Whatever a stored filter holds: one that inserts, or one that only answers.
        ///
        /// ```
        /// use maybeset::StoredFilter;
        /// use maybeset::prelude::*;
        ///
        /// let received = StaticFilter::from_keys(["apple"], 0.01)?.to_bytes();
        /// let mut filter = StoredFilter::from_bytes(&received)?;
        /// assert!(filter.contains("apple"));
        /// if let StoredFilter::Any(filter) = &mut filter {
        ///     filter.insert("pear");
        /// }
        /// # Ok::<(), maybeset::Error>(())
        /// ```
        ///
        #[doc = maybeset_core::everyday_methods!(answers, stores)]
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum StoredFilter {
            /// A filter of any variant that inserts.
            Any(AnyFilter),
            $(
                #[doc = concat!("A ", $name, " filter.")]
                $case(crate::$filter),
            )*
        }

        /// Evaluates the body with the filter inside.
        macro_rules! inside {
            ($stored:expr, |$inner:ident| $body:expr) => {
                match $stored {
                    StoredFilter::Any($inner) => $body,
                    $(StoredFilter::$case($inner) => $body,)*
                }
            };
        }

        /// Evaluates the body with the type that a header names, and the case that holds it.
        macro_rules! stored_as {
            ($header:expr, |$type:ident, $wrap:pat_param| $body:expr) => {
                match Kind::stored_in($header)? {
                    $(Kind::$case => {
                        type $type = crate::$filter;
                        let $wrap = StoredFilter::$case;
                        $body
                    })*
                    _ => {
                        type $type = AnyFilter;
                        let $wrap = StoredFilter::Any;
                        $body
                    }
                }
            };
        }

        impl StoredFilter {
            /// Which variant this is.
            pub fn kind(&self) -> Kind {
                match self {
                    Self::Any(filter) => filter.kind(),
                    $(Self::$case(_) => Kind::$case,)*
                }
            }
        }
    };
}
variants!(stored_filter);

impl Lookup for StoredFilter {
    maybeset_core::forward_lookup!(inside);
}

#[doc(hidden)]
impl Stored for StoredFilter {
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
        stored_as!(header, |F, _| F::check(header))
    }

    fn assemble(header: &Header, arrays: Vec<AlignedBytes>) -> Result<Self, Error> {
        stored_as!(header, |F, wrap| F::assemble(header, arrays).map(wrap))
    }
}

maybeset_core::impl_persist_and_serde!(StoredFilter);
