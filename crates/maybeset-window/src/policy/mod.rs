//! The ways to forget. Each decides when the layers that it is handed are added and dropped.

pub mod bounded;
pub mod by_count;
pub mod equal_layers;
pub mod growing;

use bounded::Bounded;
use by_count::ByCount;
use growing::Growing;

#[derive(Clone, PartialEq)]
pub enum Policy {
    ByCount(ByCount),
    Bounded(Bounded),
    Growing(Growing),
}
