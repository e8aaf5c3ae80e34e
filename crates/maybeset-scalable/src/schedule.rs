//! The size and rate of each layer.

use core::f64::consts::LN_2;

use maybeset_blocked::Blocked;
use maybeset_blocked::growth::{keys_offered, shape_for};
use maybeset_core::Error;
use maybeset_core::engine::{Settings, Shape, Size, Target, require_within, sizing};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    /// The first layer's capacity, and the rate of all layers together.
    pub target: Target,
    pub growth: u32,
    pub tightening: f64,
    pub max_memory: Option<u64>,
}

impl Schedule {
    /// The schedule that `settings` ask for, and the shape of its first layer.
    pub fn resolve(settings: &Settings) -> Result<(Self, Shape), Error> {
        let Settings { growth, tightening, max_memory, .. } = *settings;
        check_growth(growth, tightening)?;
        let with_target = |target| Self { target, growth, tightening, max_memory };

        if let Size::Rate { capacity, fp_rate } = settings.size {
            let schedule = with_target(Target { capacity, fp_rate });
            sizing::check_target(schedule.target)?;
            sizing::check_target(schedule.layer(0))?;
            let shape = shape_for(schedule.layer(0))?;
            require_within(max_memory, shape.bytes())?;
            return Ok((schedule, shape));
        }

        // The first layer is given, and the rate follows from it.
        let (shape, target) = sizing::resolve::<Blocked>(settings)?;
        let half_full = (shape.bits as f64 * LN_2 / f64::from(shape.hashes)) as u64;
        let capacity = target.map_or(half_full, |target| target.capacity);
        let rate_with = |keys| sizing::expected_fp_rate::<Blocked>(shape, keys);
        let first_rate = rate_with(keys_offered(Target { capacity, fp_rate: rate_with(capacity) }));
        let fp_rate = first_rate / (1.0 - tightening);
        if fp_rate >= 1.0 {
            let expected =
                "large enough, at this tightening, for all layers to have a rate below 1";
            return Err(match settings.size {
                Size::Budget { bytes, .. } => Error::invalid_parameter("bytes", bytes, expected),
                _ => Error::invalid_parameter("hashes", shape.hashes, expected),
            });
        }
        Ok((with_target(Target { capacity, fp_rate }), shape))
    }

    /// Layer `index` holds `n * growth^index` keys at a rate of `p * (1 - t) * t^index`.
    pub fn layer(&self, index: usize) -> Target {
        let Target { capacity, fp_rate } = self.target;
        let first = Target { capacity, fp_rate: fp_rate * (1.0 - self.tightening) };
        (0..index).fold(first, |before, _| Target {
            capacity: before.capacity.saturating_mul(self.growth.into()),
            fp_rate: before.fp_rate * self.tightening,
        })
    }
}

pub fn check_growth(growth: u32, tightening: f64) -> Result<(), Error> {
    if !(2..=16).contains(&growth) {
        return Err(Error::invalid_parameter("growth", growth, "from 2 to 16"));
    }
    sizing::check_fraction("tightening", tightening)
}
