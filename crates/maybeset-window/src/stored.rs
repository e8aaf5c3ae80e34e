//! A ring as a stored filter.

use alloc::vec::Vec;
use core::time::Duration;

use maybeset_blocked::Blocked;
use maybeset_core::Error;
use maybeset_core::engine::format::{
    ArrayRef, Header, Stored, inconsistent, layers_header, read_layers,
};
use maybeset_core::engine::{Label, Shape, Table};

use crate::ring::{Clock, MOST_EARLY, NAME, QUARTERS, Ring, layer_target, quota};

fn read_clock(values: &[u64], layers: usize) -> Option<Clock> {
    let (&[ttl_seconds, ttl_nanos, seconds, nanos], ages) = values.split_first_chunk()?;
    let time =
        |seconds, nanos| (nanos < 1_000_000_000).then(|| Duration::new(seconds, nanos as u32));
    let early = ages.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let is_sound = ages.len() == layers
        && ages.iter().rev().is_sorted()
        && ages[0] < QUARTERS as u64
        && early <= MOST_EARLY;
    let ttl = time(ttl_seconds, ttl_nanos).filter(|ttl| is_sound && !ttl.is_zero())?;
    Some(Clock {
        ttl,
        now: time(seconds, nanos)?,
        ages: ages.iter().map(|&age| age as u8).collect(),
    })
}

/// The shape of each layer, and the ring without them.
fn read<B>(header: &Header) -> Result<(Shape, Ring<B>), Error> {
    header.require_variant(NAME)?;
    let (shapes, rest) = read_layers::<Blocked>(header)?;
    let (Some(target), [room, rest @ ..]) = (header.target, rest) else {
        return Err(inconsistent("a window filter needs a target and its room"));
    };
    let (phase, clock) = match *rest {
        [phase @ ..4] if shapes.len() == QUARTERS => (phase, None),
        _ => (
            0,
            Some(
                read_clock(rest, shapes.len())
                    .ok_or_else(|| inconsistent("the window's phase or clock is wrong"))?,
            ),
        ),
    };
    let most = quota(target.capacity, phase);
    if shapes.iter().any(|shape| *shape != shapes[0] || shape.bits < most) || *room > most {
        return Err(inconsistent("the layers do not suit the window's capacity"));
    }
    let (label, room) = (header.label, *room);
    Ok((
        shapes[0],
        Ring { layers: Vec::new(), target, label, room, phase, clock, was_refused: false },
    ))
}

impl<B: AsRef<[u8]>> Stored for Ring<B> {
    type Array = B;

    fn header(&self) -> Header {
        let mut header =
            Header { label: self.label, ..layers_header(NAME, Some(self.target), &self.layers) };
        header.parameters.push(self.room);
        match &self.clock {
            None => header.parameters.push(self.phase),
            Some(Clock { ttl, now, ages }) => {
                let times = [ttl, now].map(|time| [time.as_secs(), time.subsec_nanos().into()]);
                header.parameters.extend(times.as_flattened());
                header.parameters.extend(ages.iter().map(|&age| u64::from(age)));
            }
        }
        header
    }

    fn arrays(&self) -> Vec<ArrayRef<'_>> {
        self.layers.iter().map(|layer| ArrayRef::Plain(layer.bytes())).collect()
    }

    fn label_mut(&mut self) -> &mut Label {
        &mut self.label
    }

    fn check(header: &Header) -> Result<(), Error> {
        read::<B>(header).map(drop)
    }

    fn assemble(header: &Header, arrays: Vec<B>) -> Result<Self, Error> {
        let (shape, ring) = read(header)?;
        let target = Some(layer_target(ring.target, ring.clock.is_some()));
        let layers = arrays.into_iter().map(|array| Table::restore(array, shape, target, header));
        Ok(Self { layers: layers.collect::<Result<_, _>>()?, ..ring })
    }
}
