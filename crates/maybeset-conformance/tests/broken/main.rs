//! The suite's own tests: it must catch filters that are broken on purpose.

mod filters;
mod lives;
