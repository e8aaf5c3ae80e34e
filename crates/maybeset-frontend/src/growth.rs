//! Telling from its stats whether a filter grows, which decides the advice when it loses its rate.

use maybeset::{Kind, Stats};

/// The stats say so themselves only for a timed filter.
pub fn grows(stats: &Stats) -> bool {
    stats.grows.unwrap_or(matches!(stats.variant.parse(), Ok(Kind::Scalable | Kind::Elastic)))
}
