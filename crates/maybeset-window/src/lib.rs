//! The sliding window filter. Applications use it through the `maybeset` crate.

#![no_std]

extern crate alloc;

mod insert;
mod ring;
mod stored;

use core::time::Duration;

use maybeset_core::engine::out_of_memory;
use maybeset_core::{Config, Error};
#[doc(hidden)]
pub use ring::Ring;

/// A Bloom filter of the most recent keys, which takes an endless stream in bounded memory.
///
/// ```
/// use maybeset::prelude::*;
///
/// let mut recent = WindowFilter::new(1_000, 0.001)?; // the last thousand inserts
/// recent.extend(0..5_000);
/// assert!(recent.contains(4_000) && !recent.contains(7));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// A key is present until `capacity` more inserts have come, repeats included, and gone once a
/// quarter more than that have. Inserting it again renews it. The rate holds at every moment.
/// [`with_ttl`](Self::with_ttl) makes one that goes by time instead.
///
#[doc = maybeset_core::everyday_methods!(answers, builds, fills, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct WindowFilter(Ring);

maybeset_core::forward!(WindowFilter: Lookup, Filter, Extend, Build, Persist<Ring>);

impl WindowFilter {
    /// A filter in which a key is present for `ttl`, and gone a quarter of that later.
    ///
    /// ```
    /// use std::time::Duration;
    /// use maybeset::prelude::*;
    ///
    /// let mut hourly = WindowFilter::with_ttl(1_000, 0.01, Duration::from_secs(3_600))?;
    /// hourly.advance_to(Duration::from_secs(50_000)); // your clock, before each insert
    /// hourly.insert("apple");
    /// hourly.advance_to(Duration::from_secs(53_600));
    /// assert!(hourly.contains("apple"));
    /// hourly.advance_to(Duration::from_secs(54_500));
    /// assert!(!hourly.contains("apple"));
    /// # Ok::<(), maybeset::Error>(())
    /// ```
    ///
    /// The rate holds for `capacity` inserts within any `ttl`, even in one burst. With more, no key
    /// goes early: the rate rises, and the stats say so.
    ///
    /// # Errors
    /// As [`new`](maybeset_core::Build::new), and [`Error::InvalidParameter`] if `ttl` is zero.
    pub fn with_ttl(capacity: u64, fp_rate: f64, ttl: Duration) -> Result<Self, Error> {
        Self::with_config_and_ttl(Config::new(capacity, fp_rate), ttl)
    }

    /// As [`with_ttl`](Self::with_ttl), with a hasher or a budget. A budget or a cap is for the
    /// most that the filter can grow to.
    ///
    /// # Errors
    /// As [`with_ttl`](Self::with_ttl).
    pub fn with_config_and_ttl(config: Config, ttl: Duration) -> Result<Self, Error> {
        Ring::new(config, Some(ttl)).map(Self)
    }

    /// Tells a timed filter the time, on any clock, and forgets the keys that are too old.
    ///
    /// Keys are stamped with the last time given, **which starts at zero**: call this before you
    /// insert. The time is stored with the filter. An earlier time changes nothing, and a filter
    /// that goes by count ignores it.
    pub fn advance_to(&mut self, now: Duration) {
        self.0.advance_to(now);
    }

    /// How long a key lasts, if the filter goes by time.
    pub fn ttl(&self) -> Option<Duration> {
        self.0.clock.as_ref().map(|clock| clock.ttl)
    }

    /// Whether a timed filter has had the memory for every layer that it needed.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if not. No key was lost, but the rate may have risen.
    pub fn check_memory(&self) -> Result<(), Error> {
        let bytes = self.0.layers[0].shape().bytes();
        if self.0.was_refused { Err(out_of_memory(bytes)) } else { Ok(()) }
    }
}
