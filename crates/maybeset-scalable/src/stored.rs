//! A stack as a stored filter. The layers' capacities and rates follow from the schedule.

use alloc::vec::Vec;

use maybeset_blocked::Blocked;
use maybeset_core::Error;
use maybeset_core::engine::format::{
    ArrayRef, Header, Stored, inconsistent, layers_header, read_layers,
};
use maybeset_core::engine::{Label, Shape, Table};

use crate::schedule::{Schedule, check_growth};
use crate::stack::{NAME, Stack};

/// The layers in a header, their schedule, and the room in the newest.
fn read(header: &Header) -> Result<(Vec<Shape>, Schedule, u64), Error> {
    header.require_variant(NAME)?;
    let (shapes, rest) = read_layers::<Blocked>(header)?;
    let (Some(target), &[growth, tightening, room, ref cap @ ..], ..=4) =
        (header.target, rest, rest.len())
    else {
        return Err(inconsistent("a scalable filter needs a target and a growth schedule"));
    };
    let (growth, tightening) = (growth.try_into().unwrap_or(u32::MAX), f64::from_bits(tightening));
    check_growth(growth, tightening).map_err(inconsistent)?;
    let schedule = Schedule { target, growth, tightening, max_memory: cap.first().copied() };
    // This ties the number of layers, and the size of the next, to the bytes really supplied.
    if shapes.iter().enumerate().any(|(index, layer)| layer.bits < schedule.layer(index).capacity) {
        return Err(inconsistent("a layer has fewer bits than its capacity"));
    }
    if room > schedule.layer(shapes.len() - 1).capacity {
        return Err(inconsistent("the newest layer has more room than capacity"));
    }
    Ok((shapes, schedule, room))
}

impl<B: AsRef<[u8]>> Stored for Stack<B> {
    type Array = B;

    fn header(&self) -> Header {
        let Schedule { target, growth, tightening, max_memory } = self.schedule;
        let mut header = layers_header(NAME, Some(target), &self.layers);
        header.parameters.extend([growth.into(), tightening.to_bits(), self.room]);
        header.parameters.extend(max_memory);
        header
    }

    fn arrays(&self) -> Vec<ArrayRef<'_>> {
        self.layers.iter().map(|layer| ArrayRef::Plain(layer.bytes())).collect()
    }

    fn label_mut(&mut self) -> &mut Label {
        self.layers[0].label_mut()
    }

    fn check(header: &Header) -> Result<(), Error> {
        read(header).map(drop)
    }

    fn assemble(header: &Header, arrays: Vec<B>) -> Result<Self, Error> {
        let (shapes, schedule, room) = read(header)?;
        let restore = |(index, (array, shape))| {
            Table::restore(array, shape, Some(schedule.layer(index)), header)
        };
        let layers = arrays.into_iter().zip(shapes).enumerate().map(restore);
        let layers = layers.collect::<Result<_, _>>()?;
        let mut stack = Self { layers, schedule, room, next_shape: None, refused_bytes: None };
        *stack.label_mut() = header.label;
        Ok(stack)
    }
}
