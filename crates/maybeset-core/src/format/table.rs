//! Tables as stored filters. Their parameters are the width of a position, then each layer's bits
//! and hashes.

use alloc::{vec, vec::Vec};

use super::{ArrayRef, Header, Numbers, Stored, TakeArray, inconsistent};
use crate::cpu::Kernel;
use crate::error::Error;
use crate::filter::Label;
use crate::table::{Layout, Shape, Table, Target, sizing};

/// The header of a filter made of `layers`. The first has the hasher and the label.
pub fn layers_header<L: Layout, B>(
    variant: &str,
    target: Option<Target>,
    layers: &[Table<L, B>],
) -> Header {
    let shapes = layers.iter().map(Table::shape);
    let mut parameters = Numbers::from_slice(&[layers[0].shape().counter_bits.into()]);
    parameters.extend(shapes.clone().flat_map(|shape| [shape.bits, shape.hashes.into()]));
    Header {
        variant: variant.into(),
        hasher: *layers[0].hasher(),
        target,
        label: layers[0].label(),
        lengths: shapes.map(Shape::bytes).collect(),
        parameters,
    }
}

/// The shapes of the layers, which `L` can have, and the parameters that follow them.
pub fn read_layers<L: Layout>(header: &Header) -> Result<(Vec<Shape>, &[u64]), Error> {
    let Some(([counter_bits, layers @ ..], rest)) =
        header.parameters.split_at_checked(1 + 2 * header.lengths.len())
    else {
        return Err(inconsistent("there are too few parameters"));
    };
    let read = |&[bits, hashes]: &[u64; 2]| read_shape::<L>(*counter_bits, bits, hashes);
    let shapes = layers.as_chunks().0.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    if shapes.iter().fold(0u64, |sum, shape| sum.saturating_add(shape.bits)) > sizing::MAX_BITS {
        return Err(inconsistent("the layers have over 2^60 positions"));
    }
    header.require_lengths(shapes.iter().map(|shape| shape.bytes()))?;
    Ok((shapes, rest))
}

#[inline]
fn read_shape<L: Layout>(counter_bits: u64, bits: u64, hashes: u64) -> Result<Shape, Error> {
    let shape = Shape {
        bits,
        hashes: hashes.try_into().unwrap_or(u32::MAX),
        counter_bits: counter_bits.try_into().unwrap_or(u8::MAX),
    };
    if sizing::round_up::<L>(shape).map_err(inconsistent)? != shape
        || !L::COUNTER_BITS.contains(&shape.counter_bits)
    {
        return Err(inconsistent(format_args!("a {} array cannot have {shape:?}", L::NAME)));
    }
    Ok(shape)
}

impl<L: Layout, B: AsRef<[u8]>> Table<L, B> {
    /// A table over a stored array of the right length.
    pub fn restore(
        array: B,
        shape: Shape,
        target: Option<Target>,
        header: &Header,
    ) -> Result<Self, Error> {
        require_clear_padding(array.as_ref(), shape)?;
        Ok(Self::over(array, shape, target, header.hasher, Kernel::best()))
    }
}

#[inline]
fn require_clear_padding(array: &[u8], shape: Shape) -> Result<(), Error> {
    let used = shape.bits * u64::from(shape.counter_bits) % 64;
    let last = array.last_chunk().map_or(0, |&word| u64::from_le_bytes(word));
    if used != 0 && last >> used != 0 {
        return Err(inconsistent("bits are set past the end of the array"));
    }
    Ok(())
}

#[inline(always)]
pub(super) fn only_shape<L: Layout>(header: &Header) -> Result<Shape, Error> {
    header.require_variant(L::NAME)?;
    let [counter_bits, bits, hashes] = header.parameters[..] else {
        return Err(inconsistent(format_args!(
            "a {} filter has one layer, and does not grow",
            L::NAME
        )));
    };
    let shape = read_shape::<L>(counter_bits, bits, hashes)?;
    header.require_lengths([shape.bytes()])?;
    Ok(shape)
}

impl<L: Layout, B: AsRef<[u8]>> Stored for Table<L, B> {
    type Array = B;

    fn header(&self) -> Header {
        layers_header(L::NAME, self.target(), core::slice::from_ref(self))
    }

    fn arrays(&self) -> Vec<ArrayRef<'_>> {
        vec![ArrayRef::Plain(self.bytes())]
    }

    fn label_mut(&mut self) -> &mut Label {
        &mut self.label
    }

    fn check(header: &Header) -> Result<(), Error> {
        only_shape::<L>(header).map(drop)
    }

    fn assemble(header: &Header, mut arrays: Vec<B>) -> Result<Self, Error> {
        Self::from_one_array(header, &mut || arrays.pop().ok_or(Error::Truncated))
    }

    #[inline]
    fn from_one_array(header: &Header, array: TakeArray<'_, B>) -> Result<Self, Error> {
        let shape = only_shape::<L>(header)?;
        let array = array()?;
        require_clear_padding(array.as_ref(), shape)?;
        let Header { target, hasher, label, .. } = *header;
        Ok(Self::over(array, shape, target, hasher, Kernel::best()).labelled(label))
    }
}
