//! Each variant as its own type: the conformance suite, and what only it does.

mod blocked;
mod builders;
mod classic;
mod counting;
mod cuckoo;
mod elastic;
mod elastic_concurrent;
mod layers;
mod life;
mod partitioned;
mod register;
mod scalable;
mod static_filter;
mod window;
mod window_growing;
