//! The rates, and every long test of a variant. CI optimises this program alone, to run those.

mod conformance;
mod elastic;
mod patterns;
mod scalable;
mod static_sizes;
