//! A stack as a stored filter. The layers' capacities and rates follow from the schedule.

use alloc::vec::Vec;

use maybeset_blocked::Blocked;
use maybeset_core::Error;
use maybeset_core::engine::Table;
use maybeset_core::engine::format::{Dimensions, Growth, Header, Stored, inconsistent};

use crate::schedule::{Schedule, check_growth};
use crate::stack::{NAME, Stack};

/// The schedule in a header, and the room in its newest layer.
fn read_schedule(header: &Header) -> Result<(Schedule, u64), Error> {
    let (Some(target), Some(growth)) = (header.target, header.growth) else {
        return Err(inconsistent("a scalable filter needs a target and a growth schedule"));
    };
    let Growth { factor, tightening, max_memory, room } = growth;
    check_growth(factor, tightening).map_err(inconsistent)?;
    Ok((Schedule { target, growth: factor, tightening, max_memory }, room))
}

impl<B: AsRef<[u8]>> Stored for Stack<B> {
    type Array = B;

    fn header(&self) -> Header {
        let Schedule { target, growth, tightening, max_memory } = self.schedule;
        let shapes = self.layers.iter().map(Table::shape);
        Header {
            variant: NAME.into(),
            hasher: *self.hasher(),
            target: Some(target),
            counter_bits: 1,
            layers: shapes
                .map(|shape| Dimensions { bits: shape.bits, hashes: shape.hashes })
                .collect(),
            growth: Some(Growth { factor: growth, tightening, max_memory, room: self.room }),
        }
    }

    fn arrays(&self) -> Vec<&[u8]> {
        self.layers.iter().map(Table::bytes).collect()
    }

    fn check(header: &Header) -> Result<(), Error> {
        header.require_variant(NAME)?;
        header.require_layout::<Blocked>()?;
        let (schedule, room) = read_schedule(header)?;
        // This ties the number of layers, and the size of the next, to the bytes really supplied.
        let mut layers = header.layers.iter().enumerate();
        if layers.any(|(index, layer)| layer.bits < schedule.layer(index).capacity) {
            return Err(inconsistent("a layer has fewer bits than its capacity"));
        }
        if room > schedule.layer(header.layers.len() - 1).capacity {
            return Err(inconsistent("the newest layer has more room than capacity"));
        }
        Ok(())
    }

    fn assemble(header: &Header, arrays: Vec<B>) -> Result<Self, Error> {
        let (schedule, room) = read_schedule(header)?;
        let restore = |(index, (array, shape))| {
            Table::restore(array, shape, Some(schedule.layer(index)), header.hasher)
        };
        let layers = arrays.into_iter().zip(header.shapes()).enumerate().map(restore);
        Ok(Self {
            layers: layers.collect::<Result<_, _>>()?,
            schedule,
            room,
            next_shape: None,
            refused_bytes: None,
        })
    }
}
