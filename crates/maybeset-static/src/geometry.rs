//! The size of the array, and a key's four cells in it. The cells are part of the stored format.

use maybeset_core::engine::packed::{self, scale};
use maybeset_core::engine::{Shape, Size, Target, remix, require_within, settings, sizing};
use maybeset_core::{Config, Error, Plan};

pub const LONGEST_SEGMENT_BITS: u32 = 18;
/// A build numbers the cells with 32 bits.
pub const MOST_CELLS: u64 = u32::MAX as u64 - 1;
/// What [`MOST_CELLS`] comes to in keys.
pub const MOST_KEYS: &str = "at most 3.9 billion for a static filter";

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geometry {
    /// A whole number of segments, and at least four.
    pub cells: u64,
    pub segment_bits: u32,
    /// Odd. A key's *hash* is its digest times this.
    pub multiplier: u64,
    /// A cell is a fingerprint, and then a value.
    pub fingerprint_bits: u32,
    pub value_bits: u32,
}

impl Geometry {
    /// The constants are Graf and Lemire's, for four cells a key.
    pub fn for_keys(keys: u64, fingerprint_bits: u32, value_bits: u32) -> Self {
        let keys = keys.max(2) as f64;
        let segment_bits =
            ((libm::log(keys) / libm::log(2.91) - 0.5) as u32).min(LONGEST_SEGMENT_BITS);
        let per_key = (0.77 + 0.305 * libm::log(600_000.0) / libm::log(keys)).max(1.075);
        let segments = libm::ceil(keys * per_key / f64::from(1 << segment_bits)) as u64;
        let cells = segments.max(4).saturating_mul(1 << segment_bits);
        Self { cells, segment_bits, multiplier: 1, fingerprint_bits, value_bits }
    }

    #[inline(always)]
    pub fn width(self) -> u32 {
        self.fingerprint_bits + self.value_bits
    }

    pub fn bytes(self) -> u64 {
        packed::bytes(self.cells, self.width())
    }

    /// One in each of four segments in a row. The first follows the hash's order.
    #[inline(always)]
    pub fn cells_of(self, hash: u64) -> [u64; 4] {
        let (segment, offsets) = (1 << self.segment_bits, remix(hash ^ hash >> 32, 2));
        let first = scale(hash, self.cells - 3 * segment);
        let later =
            |step: u64| (first + step * segment) ^ (offsets >> (64 - 18 * step) & (segment - 1));
        [first, later(1), later(2), later(3)]
    }

    /// Only its lowest `fingerprint_bits` count.
    #[inline(always)]
    pub fn fingerprint(self, hash: u64) -> u64 {
        remix(hash, 1) >> 1 >> (63 - self.fingerprint_bits)
    }
}

/// `None` for a rate of 1, which a map may have.
pub fn map_target(keys: u64, fp_rate: f64) -> Result<Option<Target>, Error> {
    let target = Target { capacity: keys.max(1), fp_rate };
    (fp_rate != 1.0).then(|| sizing::check_target(target).map(|()| target)).transpose()
}

pub fn fingerprint_bits(target: Target) -> Result<u32, Error> {
    sizing::check_target(target)?;
    // A rate that is a power of two must not pay a whole bit for a floor under a thousandth of it.
    let floor = sizing::collision_floor(target.capacity);
    let allowed = target.fp_rate - if floor < target.fp_rate / 1_000.0 { 0.0 } else { floor };
    let bits = libm::ceil(-libm::log2(allowed)) as u32;
    if bits > packed::WIDEST {
        return Err(Error::invalid_parameter(
            "fp_rate",
            target.fp_rate,
            "at least 2^-56 over the collision floor",
        ));
    }
    Ok(bits.max(1))
}

fn check_capacity(capacity: u64) -> Result<(), Error> {
    sizing::check_capacity(capacity)?;
    if Geometry::for_keys(capacity, 1, 0).cells > MOST_CELLS {
        return Err(Error::invalid_parameter("capacity", capacity, MOST_KEYS));
    }
    Ok(())
}

/// The size of a static filter of `capacity` distinct keys. A map's values come on top.
#[allow(clippy::missing_errors_doc)]
pub fn plan(config: Config) -> Result<Plan, Error> {
    let settings = settings(config);
    let (target, bits) = match settings.size {
        Size::Rate { capacity, fp_rate } => {
            check_capacity(capacity)?;
            let target = Target { capacity, fp_rate };
            (target, fingerprint_bits(target)?)
        }
        Size::Budget { capacity, bytes } => {
            check_capacity(capacity)?;
            let fitting = (1..=packed::WIDEST)
                .rfind(|&bits| Geometry::for_keys(capacity, bits, 0).bytes() <= bytes);
            let bits = fitting.ok_or_else(|| {
                Error::invalid_parameter("bytes", bytes, "enough for 1.1 bits a key")
            })?;
            let fp_rate = libm::exp2(-f64::from(bits)) + sizing::collision_floor(capacity);
            (Target { capacity, fp_rate }, bits)
        }
        Size::Shape { .. } => {
            return Err(Error::Unsupported("a static filter's shape follows from its keys".into()));
        }
    };
    let geometry = Geometry::for_keys(target.capacity, bits, 0);
    let mut plan =
        sizing::plan(Shape { bits: geometry.cells, hashes: 4, counter_bits: 1 }, Some(target));
    plan.memory_bytes = geometry.bytes();
    require_within(settings.max_memory, plan.memory_bytes).map(|()| plan)
}
