//! Each variant as its own type: the conformance suite, and what only it does.

mod blocked;
mod builders;
mod classic;
mod counting;
mod cuckoo;
mod elastic;
mod elastic_concurrent;
mod forged_memory;
#[allow(dead_code)]
#[path = "../maybeset/kinds.rs"]
mod kinds;
mod layers;
mod life;
mod partitioned;
mod register;
mod room;
mod scalable;
mod shrinking;
mod static_filter;
mod window;
mod window_growing;
