//! The sliding window filter.
//!
//! The `maybeset` crate has this variant and every other. This crate can also be used alone:
//!
//! ```
//! use maybeset_window::prelude::*;
//!
//! let mut seen = WindowFilter::new(1_000, 0.01)?;
//! seen.insert("apple");
//! assert!(WindowFilter::from_bytes(&seen.to_bytes())?.contains("apple"));
//! # Ok::<(), maybeset_window::Error>(())
//! ```

#![no_std]

extern crate alloc;

mod clock;
mod layers;
mod policy;
mod ring;

use core::time::Duration;

use clock::Clock;
#[doc(no_inline)]
pub use maybeset_core::{Builder, Config, EncodedKey, Error, Key, KeyHasher, Sizing, Stats};
#[doc(hidden)]
pub use ring::{GROWING_NAME, Ring};

/// This crate's filter, and the traits that give it its methods.
pub mod prelude {
    #[doc(no_inline)]
    pub use maybeset_core::{
        Build, Config, Filter, FilterExt, KeyHasher, Lookup, Merge, Persist, Remove,
    };

    pub use crate::WindowFilter;
}

/// A Bloom filter of the most recent keys, for an endless stream.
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
/// [`growing`](Self::growing) makes one that goes by time instead, and
/// [`with_ttl`](Self::with_ttl) one that does so in bounded memory.
///
#[doc = maybeset_core::everyday_methods!(answers, builds, fills, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct WindowFilter(Ring);

maybeset_core::forward!(WindowFilter: Lookup, Filter, Extend, Build<Ring>, Persist<Ring>);

impl WindowFilter {
    /// A timed filter that keeps its rate however many keys come. A key is present for `ttl`, and
    /// gone a quarter of that later.
    ///
    /// ```
    /// use std::time::{Duration, UNIX_EPOCH};
    /// use maybeset::prelude::*;
    ///
    /// let mut hourly = WindowFilter::growing(1_000, 0.01, Duration::from_secs(3_600))?;
    /// let now = UNIX_EPOCH.elapsed()?;
    /// hourly.advance_to(now); // before each insert
    /// hourly.extend(0..100_000);
    /// assert!(hourly.contains(7) && hourly.stats().meets_target);
    /// hourly.advance_to(now + Duration::from_secs(4_500));
    /// assert!(hourly.is_empty() && hourly.stats().memory_bytes < 4_000);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// `capacity` is only the size to start from. The memory of a burst is given back by 1.5 `ttl`
    /// after it.
    ///
    /// # Errors
    /// As [`with_ttl`](Self::with_ttl).
    pub fn growing(capacity: u64, fp_rate: f64, ttl: Duration) -> Result<Self, Error> {
        Self::growing_with_config(Config::new(capacity, fp_rate), ttl)
    }

    /// As [`growing`](Self::growing), with a hasher or a cap.
    ///
    /// Under [`Config::max_memory`], each quarter of the `ttl` may take half of what the other four
    /// leave. Past that no key goes early: the rate rises until the excess expires, and the stats
    /// say so.
    ///
    /// # Errors
    /// As [`with_ttl`](Self::with_ttl), and [`Error::Unsupported`] for a budget or a shape.
    pub fn growing_with_config(config: Config, ttl: Duration) -> Result<Self, Error> {
        Ring::growing(config, ttl).map(Self)
    }

    /// A timed filter in bounded memory. A key is present for `ttl`, and gone a quarter of that later.
    ///
    /// ```
    /// use std::time::{Duration, UNIX_EPOCH};
    /// use maybeset::prelude::*;
    ///
    /// let mut hourly = WindowFilter::with_ttl(1_000, 0.01, Duration::from_secs(3_600))?;
    /// let now = UNIX_EPOCH.elapsed()?;
    /// hourly.advance_to(now); // before each insert
    /// hourly.insert("apple");
    /// hourly.advance_to(now + Duration::from_secs(3_600));
    /// assert!(hourly.contains("apple"));
    /// hourly.advance_to(now + Duration::from_secs(4_500));
    /// assert!(!hourly.contains("apple"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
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
        Ring::bounded(config, ttl).map(Self)
    }

    /// A filter that holds `keys` and is sized for exactly that many, repeats included.
    /// An iterator that does not know its length is first hashed, into 8 bytes a key.
    ///
    /// # Errors
    /// As [`new`](maybeset_core::Build::new). An empty collection is no error.
    pub fn from_keys<I: IntoIterator<Item: Key>>(keys: I, fp_rate: f64) -> Result<Self, Error> {
        maybeset_core::engine::from_keys(keys.into_iter(), fp_rate)
    }

    /// Tells a timed filter the time, and forgets the keys that are too old.
    ///
    /// **Give it the time since the Unix epoch**, `UNIX_EPOCH.elapsed()`, or your events' own times
    /// since then. The command and Python move a filter that they open to that clock's present, so
    /// they find every key of one that counted from elsewhere expired. Any other clock, such as an
    /// `Instant`'s, suits only a filter that is never stored.
    ///
    /// Keys are stamped with the last time given, **which starts at zero**: call this before you
    /// insert. The time is stored with the filter. An earlier time changes nothing (see
    /// [`reset_clock`](Self::reset_clock)), and a filter that goes by count ignores it.
    pub fn advance_to(&mut self, now: Duration) {
        self.0.advance_to(now);
    }

    /// Recovers a timed filter that was given a time far in the future, such as milliseconds for
    /// seconds. Until then it forgets nothing, since it ignores every earlier time, and
    /// [`clear`](maybeset_core::Filter::clear) and [`empty_like`](maybeset_core::Build::empty_like)
    /// keep the time.
    ///
    /// It sets the clock to `now`, rounded up to a quarter of the `ttl`, so that no key goes early.
    /// The keys stay, each with the life that it had left.
    ///
    /// ```
    /// use std::time::Duration;
    /// use maybeset::prelude::*;
    ///
    /// let (ttl, now) = (Duration::from_secs(60), Duration::from_secs(1_800_000_000));
    /// let mut recent = WindowFilter::growing(1_000, 0.01, ttl)?;
    /// recent.advance_to(now * 1_000); // a mistake
    /// recent.insert("apple");
    /// recent.reset_clock(now);
    /// assert!(recent.contains("apple"));
    /// recent.advance_to(now + 2 * ttl);
    /// assert!(!recent.contains("apple"));
    /// # Ok::<(), maybeset::Error>(())
    /// ```
    pub fn reset_clock(&mut self, now: Duration) {
        if let Some(clock) = self.0.clock_mut() {
            clock.reset(now);
        }
    }

    /// Moves the time on without any key growing older, for a clock that was set forward.
    #[doc(hidden)]
    pub fn skip_to(&mut self, now: Duration) {
        if let Some(clock) = self.0.clock_mut() {
            clock.skip_to(now);
        }
    }

    /// How long a key lasts, if the filter goes by time.
    pub fn ttl(&self) -> Option<Duration> {
        self.0.clock().map(Clock::ttl)
    }

    /// The latest time given to [`advance_to`](Self::advance_to), if the filter goes by time.
    pub fn now(&self) -> Option<Duration> {
        self.0.clock().map(Clock::now)
    }

    /// Whether a timed filter has had the memory for the keys that it holds. Reaching the cap is no
    /// error here.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the allocator refused a layer. No key was lost, but the rate may
    /// have risen. The filter goes on asking, and the error ends when those keys have expired.
    pub fn check_memory(&self) -> Result<(), Error> {
        self.0.clock().map_or(Ok(()), Clock::check_memory)
    }

    /// Makes `check_memory` pass until the allocator next refuses.
    #[doc(hidden)]
    pub fn forget_refusal(&mut self) {
        if let Some(clock) = self.0.clock_mut() {
            clock.forget_refusal();
        }
    }

    /// Caps a filter that grows, and holds any other to the most that it can take.
    #[doc(hidden)]
    pub fn limit_memory(&mut self, bytes: u64) -> Result<(), Error> {
        self.0.limit_memory(bytes)
    }
}
