//! A ring as a stored filter: its layers, and then the parameters of its policy.

use alloc::{vec, vec::Vec};

use maybeset_blocked::Blocked;
use maybeset_core::Error;
use maybeset_core::engine::format::{
    ArrayRef, Header, Stored, inconsistent, layers_header, read_layers,
};
use maybeset_core::engine::{Label, Shape, Table, Target};

use super::{NAME, Ring};
use crate::policy::Policy;
use crate::policy::bounded::Bounded;
use crate::policy::by_count::ByCount;
use crate::policy::equal_layers::layer_target;
use crate::policy::growing::{self, Growing};

/// A growing filter is stored under a name of its own, so that readers that lack it say so.
pub const GROWING_NAME: &str = "growing-window";

/// All that a header says of a ring.
struct Outline {
    target: Target,
    policy: Policy,
    shapes: Vec<Shape>,
    layer_targets: Vec<Target>,
}

fn read(header: &Header) -> Result<Outline, Error> {
    let grows = header.variant == GROWING_NAME;
    if !grows {
        header.require_variant(NAME)?;
    }
    let (shapes, parameters) = read_layers::<Blocked>(header)?;
    let target = header.target.ok_or_else(|| inconsistent("a window filter needs a target"))?;
    let policy = if grows {
        read_growing(parameters, target, &shapes)
    } else {
        read_fixed(parameters, target, &shapes)
    };
    let (policy, layer_targets) = policy.ok_or_else(|| {
        inconsistent("the window's room, phase or clock does not suit its layers")
    })?;
    Ok(Outline { target, policy, shapes, layer_targets })
}

fn read_growing(
    parameters: &[u64],
    target: Target,
    shapes: &[Shape],
) -> Option<(Policy, Vec<Target>)> {
    let (policy, capacities) = Growing::read(parameters, target, shapes)?;
    let targets = capacities.iter().map(|&keys| growing::layer_target(keys, target.fp_rate));
    Some((Policy::Growing(policy), targets.collect()))
}

/// The two policies of fixed memory are told apart by the number of their parameters.
fn read_fixed(
    parameters: &[u64],
    target: Target,
    shapes: &[Shape],
) -> Option<(Policy, Vec<Target>)> {
    if let Some(policy) = ByCount::read(parameters, target.capacity, shapes) {
        return Some((
            Policy::ByCount(policy),
            vec![layer_target::<ByCount>(target); shapes.len()],
        ));
    }
    let policy = Bounded::read(parameters, target.capacity, shapes)?;
    Some((Policy::Bounded(policy), vec![layer_target::<Bounded>(target); shapes.len()]))
}

impl<B: AsRef<[u8]>> Stored for Ring<B> {
    type Array = B;

    fn header(&self) -> Header {
        let name = if matches!(self.policy, Policy::Growing(_)) { GROWING_NAME } else { NAME };
        let mut header = layers_header(name, Some(self.target), &self.layers);
        header.label = self.label;
        match &self.policy {
            Policy::ByCount(policy) => policy.store(&mut header.parameters),
            Policy::Bounded(policy) => policy.store(&mut header.parameters),
            Policy::Growing(policy) => policy.store(&self.layers, &mut header.parameters),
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
        read(header).map(drop)
    }

    fn assemble(header: &Header, arrays: Vec<B>) -> Result<Self, Error> {
        let Outline { target, policy, shapes, layer_targets } = read(header)?;
        let mut layers = Vec::new();
        for ((array, shape), layer_target) in arrays.into_iter().zip(shapes).zip(layer_targets) {
            layers.push(Table::restore(array, shape, Some(layer_target), header)?);
        }
        Ok(Self { layers, target, label: header.label, policy })
    }
}
