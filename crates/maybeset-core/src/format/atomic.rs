//! An atomic filter is stored as the plain one is, and can take the keys of anything stored alike.

use alloc::{vec, vec::Vec};
use core::convert::Infallible;
use core::sync::atomic::Ordering::Relaxed;

use super::table::only_shape;
use super::{ArrayRef, Header, Persist, Stored, layers_header};
use crate::cpu::AlignedBytes;
use crate::error::Error;
use crate::filter::Label;
use crate::table::{Atomic, Layout, Shareable, Table};

impl<F: Shareable> Atomic<F> {
    /// Adds every key of `other` through `&self`, while other threads go on using both. `other` is
    /// a plain or atomic filter of the same variant, or an `AnyFilter` that holds one.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use maybeset::prelude::*;
    ///
    /// let seen = Arc::new(AtomicBlockedFilter::new(1_000, 0.01)?);
    /// let mut elsewhere = BlockedFilter::new(1_000, 0.01)?;
    /// elsewhere.insert("apple");
    /// seen.union_shared(&elsewhere)?;
    /// assert!(seen.contains("apple"));
    /// seen.clear_shared();
    /// assert!(seen.is_empty());
    /// # Ok::<(), maybeset::Error>(())
    /// ```
    ///
    /// Unlike [`union_with`](crate::Merge::union_with), it does not give a filter with no key label
    /// the label of `other`.
    ///
    /// # Errors
    /// [`Error::Incompatible`] names what differs, and `self` is unchanged.
    pub fn union_shared(&self, other: &impl Persist) -> Result<(), Error> {
        let header = other.header();
        if header.variant != F::Layout::NAME {
            return Err(Error::incompatible("variant", F::Layout::NAME, header.variant.text()));
        }
        self.0.merged_label(only_shape::<F::Layout>(&header)?, header.hasher, header.label)?;

        let mut ours = self.0.array.words().iter();
        let Ok(()) = other.arrays()[0].for_each_chunk(|chunk| {
            for (&theirs, ours) in chunk.as_chunks().0.iter().zip(&mut ours) {
                // A read is far cheaper than a locked write that would change nothing.
                let theirs = u64::from_ne_bytes(theirs);
                if theirs & !ours.load(Relaxed) != 0 {
                    ours.fetch_or(theirs, Relaxed);
                }
            }
            Ok::<(), Infallible>(())
        });
        Ok(())
    }
}

#[doc(hidden)]
impl<F: Shareable> Stored for Atomic<F> {
    type Array = AlignedBytes;

    fn header(&self) -> Header {
        layers_header(F::Layout::NAME, self.0.target(), core::slice::from_ref(&self.0))
    }

    fn arrays(&self) -> Vec<ArrayRef<'_>> {
        vec![ArrayRef::Shared(&self.0.array)]
    }

    fn label_mut(&mut self) -> &mut Label {
        &mut self.0.label
    }

    fn check(header: &Header) -> Result<(), Error> {
        Table::<F::Layout>::check(header)
    }

    fn assemble(header: &Header, arrays: Vec<AlignedBytes>) -> Result<Self, Error> {
        Table::assemble(header, arrays).map(F::from_table).map(Self::from)
    }
}

/// Other threads may go on inserting. Keys that arrive meanwhile may be missing from the result.
impl<F: Shareable> Persist for Atomic<F> {}

#[cfg(feature = "serde")]
impl<F: Shareable> serde::Serialize for Atomic<F> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        super::serialize(self, serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, F: Shareable> serde::Deserialize<'de> for Atomic<F> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        super::deserialize(deserializer)
    }
}
