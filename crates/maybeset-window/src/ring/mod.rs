//! The layers that every window filter reads alike, and the policy that decides how they change.

mod change;
mod stored;

use alloc::vec;
use core::fmt;
use core::time::Duration;

use maybeset_blocked::{Blocked, layer_stats, layers};
use maybeset_core::engine::{
    AlignedBytes, Hints, Label, Settings, Shape, Table, Target, settings, sizing,
};
use maybeset_core::{Build, Config, EncodedKey, Error, KeyHasher, Keys, Lookup, Plan, Stats};
pub use stored::GROWING_NAME;

use crate::clock::{Clock, QUARTERS};
use crate::layers::Layers;
use crate::policy::Policy;
use crate::policy::bounded::Bounded;
use crate::policy::by_count::ByCount;
use crate::policy::equal_layers::{EqualLayers, layer_target, resolve};
use crate::policy::growing::Growing;

pub const NAME: &str = "window";

/// A window filter over arrays of type `B`.
#[derive(Clone)]
pub struct Ring<B = AlignedBytes> {
    pub(crate) layers: Layers<B>,
    pub(crate) target: Target,
    pub(crate) label: Label,
    pub(crate) policy: Policy,
}

impl<B> Ring<B> {
    pub(crate) fn clock(&self) -> Option<&Clock> {
        match &self.policy {
            Policy::ByCount(_) => None,
            Policy::Bounded(policy) => Some(&policy.clock),
            Policy::Growing(policy) => Some(&policy.clock),
        }
    }

    pub(crate) fn clock_mut(&mut self) -> Option<&mut Clock> {
        match &mut self.policy {
            Policy::ByCount(_) => None,
            Policy::Bounded(policy) => Some(&mut policy.clock),
            Policy::Growing(policy) => Some(&mut policy.clock),
        }
    }
}

fn first_layer<P: EqualLayers>(settings: &Settings) -> Result<(Table<Blocked>, Target), Error> {
    let (shape, target) = resolve::<P>(settings)?;
    let of_layer = Some(layer_target::<P>(target));
    Ok((Table::zeroed(shape, of_layer, settings.hasher, settings.kernel)?, target))
}

impl Ring {
    pub(crate) fn bounded(config: Config, ttl: Duration) -> Result<Self, Error> {
        let clock = Clock::new(ttl)?;
        let (first, target) = first_layer::<Bounded>(&settings(config))?;
        Ok(Self::of(vec![first], target, Policy::Bounded(Bounded::new(target.capacity, clock))))
    }

    pub(crate) fn growing(config: Config, ttl: Duration) -> Result<Self, Error> {
        let (policy, first) = Growing::new(&settings(config), Clock::new(ttl)?)?;
        Ok(Self::of(vec![first], policy.target, Policy::Growing(policy)))
    }

    fn by_count(first: Table<Blocked>, target: Target) -> Result<Self, Error> {
        let mut layers = vec![first];
        while layers.len() < QUARTERS {
            layers.push(layers[0].empty_like()?);
        }
        Ok(Self::of(layers, target, Policy::ByCount(ByCount::new(target.capacity))))
    }

    fn of(layers: Layers, target: Target, policy: Policy) -> Self {
        Self { layers, target, label: Label::NONE, policy }
    }
}

impl Build for Ring {
    fn with_config(config: Config) -> Result<Self, Error> {
        let (first, target) = first_layer::<ByCount>(&settings(config))?;
        Self::by_count(first, target)
    }

    fn plan(config: Config) -> Result<Plan, Error> {
        let (shape, target) = resolve::<ByCount>(&settings(config))?;
        Ok(sizing::plan(Shape { bits: shape.bits * QUARTERS as u64, ..shape }, Some(target)))
    }

    fn empty_like(&self) -> Result<Self, Error> {
        let empty = match &self.policy {
            Policy::ByCount(_) => Self::by_count(self.layers[0].empty_like()?, self.target)?,
            Policy::Bounded(policy) => {
                let policy = Bounded::new(self.target.capacity, policy.clock.restarted());
                Self::of(vec![self.layers[0].empty_like()?], self.target, Policy::Bounded(policy))
            }
            Policy::Growing(policy) => {
                let (policy, first) = policy.empty_like(&self.layers)?;
                Self::of(vec![first], self.target, Policy::Growing(policy))
            }
        };
        Ok(Self { label: self.label, ..empty })
    }
}

impl<B: AsRef<[u8]> + Send + Sync> Lookup for Ring<B> {
    #[inline(always)]
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        layers::any_contains(&self.layers, self.layers[0].hasher().hash(key))
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        layers::contains_keys(&self.layers, keys, found);
    }

    /// A key that was renewed counts once for each layer that has it.
    fn stats(&self) -> Stats {
        let Target { capacity, fp_rate } = self.target;
        let growth = match &self.policy {
            Policy::ByCount(_) => None,
            Policy::Bounded(policy) => Some(policy.growth(self.layers[0].shape())),
            Policy::Growing(policy) => policy.growth_within_cap(&self.layers),
        };
        let mut stats = layer_stats::stats::<true, B>(&self.layers, fp_rate, growth);
        stats.variant = NAME;
        stats.key_label = self.label.get().map(Into::into);
        stats.ttl = self.clock().map(Clock::ttl);
        stats.now = self.clock().map(Clock::now);
        match &self.policy {
            Policy::ByCount(_) => stats.capacity = Some(capacity),
            Policy::Bounded(policy) => {
                stats.capacity = Some(capacity);
                stats.grows = Some(false);
                stats.meets_target &=
                    stats.current_fp_rate <= fp_rate || !policy.has_too_many_keys(&stats);
                stats.set_room(stats.room);
            }
            Policy::Growing(_) => stats.grows = Some(true),
        }
        stats.load_factor = stats.capacity.map(|capacity| stats.estimated_len / capacity as f64);
        stats
    }

    fn key_label(&self) -> Option<&str> {
        self.label.get()
    }

    fn is_empty(&self) -> bool {
        self.layers.iter().all(Lookup::is_empty)
    }

    fn hasher_of_known_digests(&self) -> Option<KeyHasher> {
        Some(*self.layers[0].hasher())
    }

    #[inline(always)]
    fn hints(&self) -> Hints {
        Hints::ours(self.layers.last().map_or(0, |layer| layer.bytes().len()), false)
    }
}

impl<B: PartialEq> PartialEq for Ring<B> {
    fn eq(&self, other: &Self) -> bool {
        (self.target, self.label, &self.policy) == (other.target, other.label, &other.policy)
            && self.layers == other.layers
    }
}

impl<B> fmt::Debug for Ring<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entry(&"target", &self.target)
            .entry(&"ttl", &self.clock().map(Clock::ttl))
            .entry(&"layers", &self.layers.len())
            .entry(&"newest", &self.layers[self.layers.len() - 1])
            .finish()
    }
}
