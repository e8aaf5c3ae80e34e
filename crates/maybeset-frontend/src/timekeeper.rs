//! Giving a timed filter Unix time, from a system clock that may be set at any moment.
//!
//! Only the first tick trusts the system's clock, since nothing else says how long the filter was
//! stored. From then on keys age by the time that has really passed, so a jump expires none.

use std::fmt;
use std::time::{Duration, UNIX_EPOCH};

use maybeset::{AnyFilter, Lookup, WindowFilter};

/// The two clocks are read a moment apart, and small corrections are no news.
const TOLERANCE: Duration = Duration::from_secs(2);
const YEAR: Duration = Duration::from_secs(365 * 86_400);
/// No filter is stored for this long, so one that is this far behind was given another clock.
const ANOTHER_CLOCK: Duration = YEAR.saturating_mul(20);

/// It serves one filter.
#[derive(Clone, Default)]
pub struct Timekeeper {
    last_uptime: Option<Duration>,
    has_said_ahead: bool,
}

#[derive(Debug, PartialEq)]
pub enum ClockWarning {
    FilterIsAhead(Duration),
    JumpedForward(Duration),
    DecadesBehind(Duration),
}

impl fmt::Display for ClockWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FilterIsAhead(by) => write!(
                f,
                "the filter's time is {} s ahead of the system's clock; until the clock catches \
                 up, keys age only while the filter is open",
                by.as_secs()
            ),
            Self::JumpedForward(by) => write!(
                f,
                "the system's clock jumped {} s forward; keys have not aged by that",
                by.as_secs()
            ),
            Self::DecadesBehind(by) => write!(
                f,
                "the filter's time is {} years behind the system's clock, so its keys count as \
                 expired; the program that made it must give advance_to Unix time",
                by.as_secs() / YEAR.as_secs()
            ),
        }
    }
}

impl Timekeeper {
    /// Advances `filter`, if it is timed. Call it before using or saving the filter.
    #[inline]
    pub fn tick(&mut self, filter: &mut AnyFilter) -> Option<ClockWarning> {
        let AnyFilter::Window(filter) = filter else { return None };
        filter.ttl()?;
        self.tick_at(filter, unix_time(), uptime())
    }

    /// Gives the system's time to a filter whose own is far ahead. Its keys stay.
    pub fn reset_clock(&mut self, filter: &mut WindowFilter) {
        filter.reset_clock(unix_time());
        *self = Self::default();
    }

    /// As [`tick`](Self::tick), with the readings of the two clocks.
    pub fn tick_at(
        &mut self,
        filter: &mut WindowFilter,
        unix_time: Duration,
        uptime: Duration,
    ) -> Option<ClockWarning> {
        let now = match self.last_uptime.replace(uptime) {
            None => unix_time.max(filter.now()?),
            Some(last) => filter.now()?.saturating_add(uptime.saturating_sub(last)),
        };
        let step = now - filter.now()?;
        let loses_keys_to_another_clock = step > ANOTHER_CLOCK && !filter.is_empty();
        filter.advance_to(now);
        if loses_keys_to_another_clock {
            return Some(ClockWarning::DecadesBehind(step));
        }

        let behind = unix_time.saturating_sub(now);
        if behind > TOLERANCE {
            // Left behind, the filter would lose its keys to the jump when it is next opened.
            filter.skip_to(unix_time);
            return Some(ClockWarning::JumpedForward(behind));
        }
        // Keys may last a quarter longer anyway, and a skip leaves the filter up to that far ahead.
        let ahead = now.saturating_sub(unix_time);
        let is_far_ahead = ahead > filter.ttl()? / 4 + TOLERANCE;
        if is_far_ahead && !self.has_said_ahead {
            self.has_said_ahead = true;
            return Some(ClockWarning::FilterIsAhead(ahead));
        }
        None
    }
}

fn unix_time() -> Duration {
    UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// Unlike `Instant`, this goes on while the machine sleeps.
#[cfg(target_os = "linux")]
fn uptime() -> Duration {
    use rustix::time::{ClockId, clock_gettime};
    clock_gettime(ClockId::Boottime).try_into().unwrap_or_default()
}

#[cfg(not(target_os = "linux"))]
fn uptime() -> Duration {
    use std::sync::LazyLock;
    use std::time::Instant;
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}
