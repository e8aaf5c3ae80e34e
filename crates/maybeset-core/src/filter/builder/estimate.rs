//! How many bytes a builder's filter would take, cheaply enough to ask after every key.

use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;

use xxhash_rust::xxh3::xxh3_64;

use super::Sizing;
use crate::error::Error;
use crate::filter::Plan;

/// What a container adds to a filter's array, unless the header is unusually long.
const CONTAINER_BYTES: u64 = 68;
const FEWEST_ROUND_KEYS: u64 = 1_024;
/// The most that rounding an array up to 64 bytes adds, from that many keys.
const ROUNDING_BITS_PER_KEY: f64 = 512.0 / FEWEST_ROUND_KEYS as f64;

type PlanFor = fn(u64, Sizing) -> Result<Plan, Error>;

/// Exact sizing is a search, so it is done once for each doubling of the keys, and scaled in between.
///
/// The last result is kept with a seal: a hash of it and of what was asked. Threads need no lock,
/// since a result that is torn, or is for another question, does not match its seal.
#[derive(Default)]
pub struct Estimator {
    bytes: Halves,
    seal: Halves,
}

impl Estimator {
    #[inline]
    pub fn stored_bytes(&self, keys: u64, sizing: Sizing, plan: PlanFor) -> Result<u64, Error> {
        let round_keys = 1 << keys.max(FEWEST_ROUND_KEYS).ilog2();
        let array = match (self.round_bytes(round_keys, sizing, plan), sizing) {
            (0, _) => plan(keys, sizing).map_err(|error| sizing.blame(error))?.memory_bytes,
            (bytes, Sizing::Rate(_)) => {
                ((u128::from(bytes) * u128::from(keys)) >> round_keys.ilog2()) as u64
            }
            (_, Sizing::BitsPerKey(bits)) => (keys as f64 * bits / 8.0) as u64,
        };
        Ok(array.max(64).saturating_add(CONTAINER_BYTES))
    }

    /// The array for `round_keys`, or 0 if some count before the next doubling may be refused.
    #[inline]
    fn round_bytes(&self, round_keys: u64, sizing: Sizing, plan: PlanFor) -> u64 {
        let kept = self.bytes.load();
        if self.seal.load() == seal(round_keys, sizing, kept) {
            return kept;
        }
        let bytes = plan_doubling(round_keys, sizing, plan).unwrap_or(0);
        self.bytes.store(bytes);
        self.seal.store(seal(round_keys, sizing, bytes));
        bytes
    }
}

/// The array for `round_keys`, if `sizing` serves with room to spare at both ends of the doubling.
#[cold]
fn plan_doubling(round_keys: u64, sizing: Sizing, plan: PlanFor) -> Option<u64> {
    let tighter = match sizing {
        Sizing::Rate(_) => sizing,
        Sizing::BitsPerKey(bits) => Sizing::BitsPerKey(bits - ROUNDING_BITS_PER_KEY),
    };
    plan(round_keys.saturating_mul(2), tighter).ok()?;
    Some(plan(round_keys, tighter).ok()?.memory_bytes)
}

#[inline]
fn seal(round_keys: u64, sizing: Sizing, bytes: u64) -> u64 {
    let (case, value) = match sizing {
        Sizing::Rate(fp_rate) => (0, fp_rate),
        Sizing::BitsPerKey(bits) => (1, bits),
    };
    xxh3_64([round_keys, case, value.to_bits(), bytes].map(u64::to_le_bytes).as_flattened())
}

/// A `u64` that is shared in two halves, since some CPUs have no wider atomics.
#[derive(Default)]
struct Halves([AtomicU32; 2]);

impl Halves {
    #[inline]
    fn load(&self) -> u64 {
        u64::from(self.0[0].load(Relaxed)) << 32 | u64::from(self.0[1].load(Relaxed))
    }

    fn store(&self, value: u64) {
        self.0[0].store((value >> 32) as u32, Relaxed);
        self.0[1].store(value as u32, Relaxed);
    }
}
