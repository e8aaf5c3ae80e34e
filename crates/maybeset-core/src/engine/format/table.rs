//! A single table as a stored filter.

use alloc::{vec, vec::Vec};

use super::{Dimensions, Header, Stored, inconsistent};
use crate::engine::{Layout, Shape, Table, Target};
use crate::{Error, Kernel, KeyHasher};

impl<L: Layout, B: AsRef<[u8]>> Table<L, B> {
    /// A table over a stored array of the right length.
    pub fn restore(
        array: B,
        shape: Shape,
        target: Option<Target>,
        hasher: KeyHasher,
    ) -> Result<Self, Error> {
        let used = shape.bits * u64::from(shape.counter_bits) % 64;
        let last = array.as_ref().last_chunk().map_or(0, |&word| u64::from_le_bytes(word));
        if used != 0 && last >> used != 0 {
            return Err(inconsistent("bits are set past the end of the array"));
        }
        Ok(Self::over(array, shape, target, hasher, Kernel::best()))
    }
}

impl<L: Layout, B: AsRef<[u8]>> Stored for Table<L, B> {
    type Array = B;

    fn header(&self) -> Header {
        let Shape { bits, hashes, counter_bits } = self.shape();
        Header {
            variant: L::NAME.into(),
            hasher: *self.hasher(),
            target: self.target(),
            counter_bits,
            layers: vec![Dimensions { bits, hashes }],
            growth: None,
        }
    }

    fn arrays(&self) -> Vec<&[u8]> {
        vec![self.bytes()]
    }

    fn check(header: &Header) -> Result<(), Error> {
        header.require_variant(L::NAME)?;
        if header.layers.len() != 1 || header.growth.is_some() {
            return Err(inconsistent(format_args!("a {} filter does not grow", L::NAME)));
        }
        header.require_layout::<L>()
    }

    fn assemble(header: &Header, arrays: Vec<B>) -> Result<Self, Error> {
        let (array, shape) =
            arrays.into_iter().zip(header.shapes()).next().ok_or(Error::Truncated)?;
        Self::restore(array, shape, header.target, header.hasher)
    }
}
