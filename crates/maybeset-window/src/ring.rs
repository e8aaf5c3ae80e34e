//! The layers, each for a quarter of the window, and how they are made and read.

use alloc::{vec, vec::Vec};
use core::fmt;
use core::time::Duration;

use maybeset_blocked::{Blocked, layers};
use maybeset_core::engine::{
    AlignedBytes, Hints, Label, Shape, Size, Table, Target, require_within, settings, sizing,
};
use maybeset_core::{Build, Config, EncodedKey, Error, Keys, Lookup, Plan, Stats};

pub const NAME: &str = "window";
/// Four quarters, and the one that is filling.
pub const QUARTERS: usize = 5;
/// A burst needs up to three more layers for its quarter, and five quarters can see two bursts.
pub const MOST_EARLY: usize = 6;

/// A window filter over arrays of type `B`.
#[derive(Clone)]
pub struct Ring<B = AlignedBytes> {
    /// Oldest first, never empty, and all of one shape.
    pub(crate) layers: Vec<Table<Blocked, B>>,
    pub(crate) target: Target,
    pub(crate) label: Label,
    /// The inserts that the newest layer can still take. By time, only those that change it count.
    pub(crate) room: u64,
    /// By count: which quarter of the capacity the newest layer has, since they may be unequal.
    pub(crate) phase: u64,
    pub(crate) clock: Option<Clock>,
    pub(crate) was_refused: bool,
}

#[derive(Clone, PartialEq)]
pub struct Clock {
    pub ttl: Duration,
    pub now: Duration,
    /// For each layer, how many quarters of `ttl` have begun since it was written.
    pub ages: Vec<u8>,
}

/// The full layers whose rates add up: by time, two bursts can be inside 1.25 `ttl`.
fn shares(is_timed: bool) -> f64 {
    if is_timed { 8.0 } else { QUARTERS as f64 }
}

pub fn layer_target(Target { capacity, fp_rate }: Target, is_timed: bool) -> Target {
    Target { capacity: capacity.div_ceil(4), fp_rate: fp_rate / shares(is_timed) }
}

/// Any four phases in a row add up to the capacity.
pub fn quota(capacity: u64, phase: u64) -> u64 {
    capacity / 4 + u64::from(phase < capacity % 4)
}

fn resolve(config: Config, is_timed: bool) -> Result<(Shape, Target), Error> {
    let mut settings = settings(config);
    let most_layers = (QUARTERS + if is_timed { MOST_EARLY } else { 0 }) as u64;
    let limit = settings.max_memory.take();
    let (shape, target) = match settings.size {
        Size::Rate { capacity, fp_rate } => {
            let target = Target { capacity, fp_rate };
            sizing::check_target(target)?;
            let mut layer = layer_target(target, is_timed);
            if is_timed {
                // It does not count its false positives, so when full it has been offered more.
                layer.capacity = libm::ceil(layer.capacity as f64 / (1.0 - layer.fp_rate)) as u64;
            }
            (sizing::smallest_for::<Blocked>(layer, 1)?, target)
        }
        Size::Budget { capacity, bytes } => {
            settings.size =
                Size::Budget { capacity: capacity.div_ceil(4), bytes: bytes / most_layers };
            let too_few = || {
                Error::invalid_parameter(
                    "bytes",
                    bytes,
                    "enough for a rate below 1 at this capacity",
                )
            };
            sizing::check_capacity(capacity)?;
            let (shape, layer) = sizing::resolve::<Blocked>(&settings).map_err(|_| too_few())?;
            let fp_rate =
                layer.map(|layer| layer.fp_rate * shares(is_timed)).filter(|&rate| rate < 1.0);
            (shape, Target { capacity, fp_rate: fp_rate.ok_or_else(too_few)? })
        }
        Size::Shape { .. } => {
            return Err(Error::Unsupported("a window filter needs a capacity, not a shape".into()));
        }
    };
    require_within(limit, shape.bytes() * most_layers).map(|()| (shape, target))
}

impl Ring {
    pub(crate) fn new(config: Config, ttl: Option<Duration>) -> Result<Self, Error> {
        if ttl == Some(Duration::ZERO) {
            return Err(Error::invalid_parameter("ttl", Duration::ZERO, "above 0"));
        }
        let ((shape, target), settings) = (resolve(config, ttl.is_some())?, settings(config));
        let first = Table::zeroed(
            shape,
            Some(layer_target(target, ttl.is_some())),
            settings.hasher,
            settings.kernel,
        );
        Self::starting_with(first?, target, ttl.map(|ttl| (ttl, Duration::ZERO)))
    }

    fn starting_with(
        first: Table<Blocked>,
        target: Target,
        time: Option<(Duration, Duration)>,
    ) -> Result<Self, Error> {
        let mut layers = vec![first];
        while time.is_none() && layers.len() < QUARTERS {
            layers.push(layers[0].empty_like()?);
        }
        let clock = time.map(|(ttl, now)| Clock { ttl, now, ages: vec![0] });
        let room = quota(target.capacity, 0);
        Ok(Self { layers, target, label: Label::NONE, room, phase: 0, clock, was_refused: false })
    }
}

impl Build for Ring {
    fn with_config(config: Config) -> Result<Self, Error> {
        Self::new(config, None)
    }

    fn plan(config: Config) -> Result<Plan, Error> {
        let (shape, target) = resolve(config, false)?;
        Ok(sizing::plan(Shape { bits: shape.bits * QUARTERS as u64, ..shape }, Some(target)))
    }

    fn empty_like(&self) -> Result<Self, Error> {
        let time = self.clock.as_ref().map(|clock| (clock.ttl, clock.now));
        Ok(Self {
            label: self.label,
            ..Self::starting_with(self.layers[0].empty_like()?, self.target, time)?
        })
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
        let mut stats = layers::stats(&self.layers, fp_rate);
        // More layers than the rate was shared among can each be within their own share.
        let full_layers = stats.estimated_len / capacity.div_ceil(4) as f64;
        stats.meets_target &= self.clock.is_none()
            || stats.current_fp_rate <= fp_rate
            || full_layers <= 1.03 * shares(true);
        stats.variant = NAME;
        stats.key_label = self.label.get().map(Into::into);
        stats.capacity = Some(capacity);
        stats.load_factor = Some(stats.estimated_len / capacity as f64);
        stats
    }

    fn key_label(&self) -> Option<&str> {
        self.label.get()
    }

    fn is_empty(&self) -> bool {
        self.layers.iter().all(Lookup::is_empty)
    }

    #[inline(always)]
    fn hints(&self) -> Hints {
        Hints::ours(self.layers[0].bytes().len(), false)
    }
}

impl<B: PartialEq> PartialEq for Ring<B> {
    fn eq(&self, other: &Self) -> bool {
        (self.target, self.label, self.room, self.phase)
            == (other.target, other.label, other.room, other.phase)
            && self.clock == other.clock
            && self.layers == other.layers
    }
}

impl<B> fmt::Debug for Ring<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entry(&"target", &self.target)
            .entry(&"ttl", &self.clock.as_ref().map(|clock| clock.ttl))
            .entry(&"each layer", &self.layers[0])
            .finish()
    }
}
