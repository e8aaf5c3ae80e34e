//! A header and arrays that need not make sense, written with correct checksums.

use maybeset_core::engine::format::{self, ArrayRef, Header, Stored};
use maybeset_core::engine::{AlignedBytes, Label};
use maybeset_core::{Error, Persist};

pub struct Forgery {
    pub header: Header,
    pub arrays: Vec<AlignedBytes>,
}

impl Forgery {
    pub fn of(filter: &impl Persist, edit: impl FnOnce(&mut Header)) -> Self {
        let mut forgery = Self::from_bytes(&filter.to_bytes()).expect("it takes any header");
        edit(&mut forgery.header);
        forgery
    }
}

/// Gives the first array `cells` cells, and so any layers that are just like it. Every variant's
/// parameters start with their width and count.
pub fn set_cells(header: &mut Header, cells: u64) {
    let (width, old_cells, old_len) =
        (header.parameters[0], header.parameters[1], header.lengths[0]);
    let bytes = |cells: u64| cells.saturating_mul(width).div_ceil(64) * 8;
    for (len, count) in header.lengths.iter_mut().zip(header.parameters[1..].iter_mut().step_by(2))
    {
        if (*len, *count) == (old_len, old_cells) {
            (*len, *count) = (old_len - bytes(old_cells) + bytes(cells), cells);
        }
    }
}

/// Gives a filter of format 1 `count` copies of its first layer.
pub fn repeat_layer(header: &mut Header, count: usize) {
    let layers = header.parameters[1..3].repeat(count);
    header.parameters.drain(1..1 + 2 * header.lengths.len());
    header.parameters.insert_from_slice(1, &layers);
    header.lengths = vec![header.lengths[0]; count].into();
}

impl Stored for Forgery {
    type Array = AlignedBytes;

    fn header(&self) -> Header {
        self.header.clone()
    }

    fn arrays(&self) -> Vec<ArrayRef<'_>> {
        self.arrays.iter().map(|array| ArrayRef::Plain(array.as_ref())).collect()
    }

    fn label_mut(&mut self) -> &mut Label {
        &mut self.header.label
    }

    fn check(_: &Header) -> Result<(), Error> {
        Ok(())
    }

    fn assemble(header: &Header, arrays: Vec<AlignedBytes>) -> Result<Self, Error> {
        Ok(Self { header: header.clone(), arrays })
    }
}

impl Persist for Forgery {
    /// Reserves nothing, since the header may lie.
    fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes).expect("a vector can be written");
        bytes
    }
}

impl serde::Serialize for Forgery {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        format::serialize(self, serializer)
    }
}

impl<'de> serde::Deserialize<'de> for Forgery {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        format::deserialize(deserializer)
    }
}

impl PartialEq for Forgery {
    fn eq(&self, other: &Self) -> bool {
        self.to_bytes() == other.to_bytes()
    }
}
