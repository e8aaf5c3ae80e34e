//! A static filter or map as a stored filter.

use alloc::{vec, vec::Vec};

use maybeset_core::engine::format::{ArrayRef, Header, Stored, TakeArray, inconsistent};
use maybeset_core::engine::{Label, packed};
use maybeset_core::{Error, Kernel};

use crate::fuse::Fuse;
use crate::geometry::{Geometry, LONGEST_SEGMENT_BITS};

/// The geometry, and the number of keys.
#[inline]
fn read(header: &Header, is_map: bool) -> Option<(Geometry, u64)> {
    let [width, cells, segment_bits, multiplier, fingerprint_bits, keys] = header.parameters[..]
    else {
        return None;
    };
    let value_bits = width.checked_sub(fingerprint_bits)?;
    let is_sound = segment_bits <= LONGEST_SEGMENT_BITS.into()
        && (4 << segment_bits..=1 << 56).contains(&cells)
        && cells % (1 << segment_bits) == 0
        && multiplier % 2 == 1
        && fingerprint_bits <= packed::WIDEST.into()
        && header.target.is_some() == (fingerprint_bits > 0)
        && if is_map { (1..=64).contains(&value_bits) } else { value_bits == 0 && width > 0 }
        && keys <= cells;
    let [segment_bits, fingerprint_bits, value_bits] =
        [segment_bits, fingerprint_bits, value_bits].map(|bits| bits as u32);
    is_sound.then_some((
        Geometry { cells, segment_bits, multiplier, fingerprint_bits, value_bits },
        keys,
    ))
}

#[inline]
fn checked(header: &Header, name: &'static str, is_map: bool) -> Result<(Geometry, u64), Error> {
    header.require_variant(name)?;
    let (geometry, keys) = read(header, is_map)
        .ok_or_else(|| inconsistent("no static filter has these parameters"))?;
    header.require_lengths([geometry.bytes()])?;
    Ok((geometry, keys))
}

impl<B: AsRef<[u8]>, const IS_MAP: bool> Stored for Fuse<B, IS_MAP> {
    type Array = B;

    fn header(&self) -> Header {
        let Geometry { cells, segment_bits, multiplier, fingerprint_bits, .. } = self.geometry;
        let width = self.geometry.width().into();
        Header {
            variant: Self::NAME.into(),
            hasher: self.hasher,
            target: self.target,
            label: self.label,
            lengths: [self.geometry.bytes()][..].into(),
            parameters: [
                width,
                cells,
                segment_bits.into(),
                multiplier,
                fingerprint_bits.into(),
                self.keys,
            ]
            .into(),
        }
    }

    fn arrays(&self) -> Vec<ArrayRef<'_>> {
        vec![ArrayRef::Plain(self.array.as_ref())]
    }

    fn label_mut(&mut self) -> &mut Label {
        &mut self.label
    }

    fn check(header: &Header) -> Result<(), Error> {
        checked(header, Self::NAME, IS_MAP).map(drop)
    }

    fn assemble(header: &Header, mut arrays: Vec<B>) -> Result<Self, Error> {
        Self::from_one_array(header, &mut || arrays.pop().ok_or(Error::Truncated))
    }

    #[inline]
    fn from_one_array(header: &Header, array: TakeArray<'_, B>) -> Result<Self, Error> {
        let (geometry, keys) = checked(header, Self::NAME, IS_MAP)?;
        let array = array()?;
        let Header { target, hasher, label, .. } = *header;
        Ok(Self { geometry, array, keys, target, hasher, kernel: Kernel::best(), label })
    }
}
