//! An atomic filter is stored as the plain one is.

use alloc::{vec, vec::Vec};

use super::{ArrayRef, Header, Persist, Stored, layers_header};
use crate::cpu::AlignedBytes;
use crate::error::Error;
use crate::filter::Label;
use crate::table::{Atomic, Layout, Shareable, Table};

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
