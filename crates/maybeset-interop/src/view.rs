use maybeset_core::Error;

use crate::array::Array;
use crate::header::Header;
use crate::{Format, KeyEncoding};

/// A read-only foreign filter over borrowed bytes, such as part of a mapped Parquet file.
///
/// ```
/// use maybeset::interop::{ForeignFilter, ForeignView, Format, KeyType};
/// use maybeset::prelude::*;
///
/// let mut ids = ForeignFilter::new(Format::Parquet, KeyType::Int64, 1_000, 0.01)?;
/// ids.insert(5);
/// assert!(ForeignView::from_bytes(&ids.to_bytes(), KeyType::Int64)?.contains(5));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
#[doc = maybeset_core::everyday_methods!(answers)]
#[derive(Clone, Debug)]
pub struct ForeignView<'a>(Array<&'a [u8]>);

maybeset_core::forward!(ForeignView<'_>: Lookup);

impl<'a> ForeignView<'a> {
    /// Opens the filter that `bytes` hold, in whichever format they are. Nothing is copied.
    ///
    /// # Errors
    /// As [`ForeignFilter::from_bytes`](crate::ForeignFilter::from_bytes).
    pub fn from_bytes(bytes: &'a [u8], keys: impl Into<KeyEncoding>) -> Result<Self, Error> {
        let (header, bytes) = Header::split(bytes)?;
        Ok(Self(Array { header, keys: keys.into().check(header.format)?, target: None, bytes }))
    }

    /// The format that was found.
    pub fn format(&self) -> Format {
        self.0.header.format
    }
}
