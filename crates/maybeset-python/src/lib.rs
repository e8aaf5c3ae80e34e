//! The native part of the Python package. Its doc comments are the package's docstrings.

// No Rust program can use these types.
#![allow(missing_debug_implementations)]

mod base;
mod batches;
mod columns;
mod errors;
mod files;
mod fixed;
mod foreign;
mod inner;
mod keys;
mod lock;
mod mutable;
mod options;
mod stats;
mod variants;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        base::Filter,
        files::{_restore, from_bytes, load},
        fixed::{MappedFilter, StaticFilter, StaticMap},
        foreign::ForeignFilter,
        mutable::MutableFilter,
        options::plan,
        stats::Stats,
        variants::{
            BlockedFilter, ClassicFilter, CountingFilter, CuckooFilter, PartitionedFilter,
            ScalableFilter, WindowFilter,
        },
    };
}
