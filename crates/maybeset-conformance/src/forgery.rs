//! Stored filters that need not make sense, written with correct checksums. Every test in the
//! workspace forges its filters here. It is not a stable API.
//!
//! [`Forgery`] edits a filter's header and arrays. The functions edit bytes, for what no header can say.

use std::fmt;

use maybeset_core::engine::format::{self, ArrayRef, Header, Stored};
use maybeset_core::engine::{AlignedBytes, Label};
use maybeset_core::{Error, Persist};

const PREFIX_LEN: usize = 16;
const CRC_LEN: usize = 4;

/// Where the arrays start, after a header of `header_len` bytes.
fn frame_len(header_len: usize) -> usize {
    (PREFIX_LEN + header_len + CRC_LEN).next_multiple_of(64)
}

/// All that comes before the first checksum: the prefix, the encoded `header`, and the padding.
pub fn head(version: u32, header: &[u8]) -> Vec<u8> {
    let header_len = header.len() as u32;
    let mut head =
        [&b"MAYBESET"[..], &version.to_le_bytes(), &header_len.to_le_bytes(), header].concat();
    head.resize(frame_len(header.len()) - CRC_LEN, 0);
    head
}

/// The checksum that ends a container and a serde form.
pub fn final_checksum(head: &[u8], arrays: &[u8]) -> u32 {
    crc32fast::hash(&[head, arrays].concat())
}

/// The container of a head and all its arrays.
pub fn seal(head: &[u8], arrays: &[u8]) -> Vec<u8> {
    let head_checksum = crc32fast::hash(head).to_le_bytes();
    [head, &head_checksum, arrays, &final_checksum(head, arrays).to_le_bytes()].concat()
}

/// A container's head and arrays, without their checksums, unless it is too short to have both.
pub fn split(container: &[u8]) -> Option<(&[u8], &[u8])> {
    let header_len = u32::from_le_bytes(*container.get(12..)?.first_chunk()?) as usize;
    let arrays_start = frame_len(header_len.min(container.len()));
    let head = container.get(..arrays_start - CRC_LEN)?;
    let arrays = container.get(arrays_start..container.len() - CRC_LEN)?;
    Some((head, arrays))
}

/// An edited container, with both checksums made right.
pub fn reseal(container: &[u8]) -> Option<Vec<u8>> {
    split(container).map(|(head, arrays)| seal(head, arrays))
}

/// A header and arrays, which [`Persist`] and serde write and read without checking them.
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

    /// With the arrays edited too. The header gets their new lengths.
    pub fn with_arrays(
        filter: &impl Persist,
        edit: impl FnOnce(&mut Header, &mut [Vec<u8>]),
    ) -> Self {
        let Self { mut header, arrays } = Self::of(filter, |_| {});
        let mut arrays: Vec<Vec<u8>> = arrays.iter().map(|array| array.as_ref().into()).collect();
        edit(&mut header, &mut arrays);
        header.lengths = arrays.iter().map(|array| array.len() as u64).collect();
        let aligned = arrays.iter().map(|array| AlignedBytes::copy_of(array).expect("it is small"));
        Self { header, arrays: aligned.collect() }
    }

    /// What a reader makes of it.
    pub fn load<F: Persist>(&self) -> Result<F, Error> {
        F::from_bytes(&self.to_bytes())
    }
}

/// Gives the first array `cells` cells, and so any layers that are just like it. Every variant's
/// parameters start with their width and count.
pub(crate) fn set_cells(header: &mut Header, cells: u64) {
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
pub(crate) fn repeat_layer(header: &mut Header, count: usize) {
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

impl fmt::Debug for Forgery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forgery")
            .field("parameters", &self.header.parameters)
            .finish_non_exhaustive()
    }
}

impl PartialEq for Forgery {
    fn eq(&self, other: &Self) -> bool {
        self.to_bytes() == other.to_bytes()
    }
}
