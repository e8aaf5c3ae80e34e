//! Loading a filter whose variant only its header knows.

use alloc::vec::Vec;

use maybeset_core::Error;
use maybeset_core::engine::AlignedBytes;
use maybeset_core::engine::format::{Header, Stored};

use crate::any::each_variant;
use crate::{AnyFilter, Kind};

pub fn stored_kind(header: &Header) -> Result<Kind, Error> {
    let known = Kind::ALL.iter().find(|kind| kind.name() == header.variant);
    known.copied().ok_or_else(|| {
        Error::Unsupported(alloc::format!("this release has no {:?} variant", header.variant))
    })
}

/// Implements [`Stored`] for an enum that has a case for each variant.
macro_rules! stored_by_kind {
    ($array:ty) => {
        type Array = $array;

        fn header(&self) -> Header {
            each_variant!(self, |filter| filter.header())
        }

        fn arrays(&self) -> Vec<&[u8]> {
            each_variant!(self, |filter| filter.arrays())
        }

        fn check(header: &Header) -> Result<(), Error> {
            match $crate::stored::stored_kind(header)? {
                Kind::Classic => $crate::ClassicFilter::check(header),
                Kind::Partitioned => $crate::PartitionedFilter::check(header),
                Kind::Blocked => $crate::BlockedFilter::check(header),
                Kind::Counting => $crate::CountingFilter::check(header),
                Kind::Scalable => $crate::ScalableFilter::check(header),
            }
        }

        fn assemble(header: &Header, arrays: Vec<$array>) -> Result<Self, Error> {
            match $crate::stored::stored_kind(header)? {
                Kind::Classic => Stored::assemble(header, arrays).map(Self::Classic),
                Kind::Partitioned => Stored::assemble(header, arrays).map(Self::Partitioned),
                Kind::Blocked => Stored::assemble(header, arrays).map(Self::Blocked),
                Kind::Counting => Stored::assemble(header, arrays).map(Self::Counting),
                Kind::Scalable => Stored::assemble(header, arrays).map(Self::Scalable),
            }
        }
    };
}
pub(crate) use stored_by_kind;

#[doc(hidden)]
impl Stored for AnyFilter {
    stored_by_kind!(AlignedBytes);
}

maybeset_core::forward!(AnyFilter: Formats);
