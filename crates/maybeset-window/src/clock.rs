//! The time of a timed filter, and the age of each of its layers.
//!
//! Time is cut into quarters of the ttl. A layer is dropped when the fifth quarter after its own
//! begins, so its keys last at least a whole ttl, and at most a quarter more.

use alloc::{vec, vec::Vec};
use core::time::Duration;

use maybeset_core::Error;
use maybeset_core::engine::format::Numbers;
use maybeset_core::engine::out_of_memory;

/// Four quarters, and the one that is filling.
pub const QUARTERS: usize = 5;
const NANOS_PER_SECOND: u64 = 1_000_000_000;

#[derive(Clone)]
pub struct Clock {
    ttl: Duration,
    now: Duration,
    /// For each layer, oldest first: how many quarters have begun since it was last written.
    ages: Vec<u8>,
    /// It is not stored, since it is about this process.
    refusal: Option<Refusal>,
}

/// A layer that the allocator refused. It is remembered until the keys that it was for expire.
#[derive(Clone, Copy)]
struct Refusal {
    bytes: u64,
    age: u8,
}

impl Clock {
    /// The clock of a filter with one layer, at time zero.
    pub fn new(ttl: Duration) -> Result<Self, Error> {
        if ttl.is_zero() {
            return Err(Error::invalid_parameter("ttl", ttl, "above 0"));
        }
        Ok(Self { ttl, now: Duration::ZERO, ages: vec![0], refusal: None })
    }

    /// The same time, for a filter that starts again with one layer.
    pub fn restarted(&self) -> Self {
        Self { ttl: self.ttl, now: self.now, ages: vec![0], refusal: None }
    }

    pub fn ttl(&self) -> Duration {
        self.ttl
    }

    pub fn now(&self) -> Duration {
        self.now
    }

    pub fn ages(&self) -> &[u8] {
        &self.ages
    }

    /// How many of the newest layers belong to the quarter that is filling.
    pub fn current_layers(&self) -> usize {
        self.ages.iter().rev().take_while(|&&age| age == 0).count()
    }

    /// If a quarter has begun, returns how many of the oldest layers the caller must drop.
    pub fn advance_to(&mut self, now: Duration) -> Option<usize> {
        if now <= self.now {
            return None;
        }
        let quarter = |time: Duration| time.as_nanos() * 4 / self.ttl.as_nanos();
        let passed = (quarter(now) - quarter(self.now)).min(QUARTERS as u128) as u8;
        self.now = now;
        if passed == 0 {
            return None;
        }
        let is_live = |age: u8| usize::from(age) < QUARTERS;
        self.refusal = (self.refusal)
            .map(|Refusal { bytes, age }| Refusal { bytes, age: age + passed })
            .filter(|refusal| is_live(refusal.age));

        let layers = self.ages.len();
        for age in &mut self.ages {
            *age += passed;
        }
        self.ages.retain(|&age| is_live(age));
        Some(layers - self.ages.len())
    }

    /// Moves the time on with no layer growing older. It goes to the start of a quarter, since
    /// landing late in one would cut short the quarter that is filling.
    pub fn skip_to(&mut self, now: Duration) {
        if now <= self.now {
            return;
        }
        let quarter = (now.as_nanos() * 4).div_ceil(self.ttl.as_nanos());
        let nanos = (quarter * self.ttl.as_nanos()).div_ceil(4);
        self.now = match u64::try_from(nanos / u128::from(NANOS_PER_SECOND)) {
            Ok(seconds) => Duration::new(seconds, (nanos % u128::from(NANOS_PER_SECOND)) as u32),
            Err(_) => Duration::MAX,
        };
    }

    /// Sets the time, back or on, with no layer growing older.
    pub fn reset(&mut self, now: Duration) {
        self.now = Duration::ZERO;
        self.skip_to(now);
    }

    pub fn add_layer(&mut self) {
        self.ages.push(0);
    }

    /// For when no layer can be added: the newest takes this quarter's keys too. Its age is reset,
    /// so that those do not expire early.
    pub fn reuse_newest_layer(&mut self) {
        if let Some(age) = self.ages.last_mut() {
            *age = 0;
        }
    }

    pub fn note_refusal(&mut self, bytes: u64) {
        self.refusal = Some(Refusal { bytes, age: 0 });
    }

    pub fn forget_refusal(&mut self) {
        self.refusal = None;
    }

    pub fn check_memory(&self) -> Result<(), Error> {
        self.refusal.map_or(Ok(()), |refusal| Err(out_of_memory(refusal.bytes)))
    }

    pub fn store(&self, parameters: &mut Numbers) {
        for time in [self.ttl, self.now] {
            parameters.extend([time.as_secs(), time.subsec_nanos().into()]);
        }
        parameters.extend(self.ages.iter().map(|&age| u64::from(age)));
    }

    /// The clock at the start of `parameters`, if it is sound, and those that follow it.
    pub fn read(parameters: &[u64], layers: usize) -> Option<(Self, &[u64])> {
        let (&[ttl_seconds, ttl_nanos, seconds, nanos], rest) = parameters.split_first_chunk()?;
        let (ages, rest) = rest.split_at_checked(layers)?;
        let time = |seconds, nanos| {
            (nanos < NANOS_PER_SECOND).then(|| Duration::new(seconds, nanos as u32))
        };
        let (ttl, now) = (time(ttl_seconds, ttl_nanos)?, time(seconds, nanos)?);
        if ttl.is_zero() || !ages.iter().rev().is_sorted() || *ages.first()? >= QUARTERS as u64 {
            return None;
        }
        let ages = ages.iter().map(|&age| age as u8).collect();
        Some((Self { ttl, now, ages, refusal: None }, rest))
    }
}

impl PartialEq for Clock {
    fn eq(&self, other: &Self) -> bool {
        (self.ttl, self.now, &self.ages) == (other.ttl, other.now, &other.ages)
    }
}

/// The keys that overfill a layer of `capacity` before the next is asked for again.
pub fn keys_until_retry(capacity: u64) -> u64 {
    capacity.div_ceil(16)
}
