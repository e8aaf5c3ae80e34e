#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

use super::Config;
use crate::cpu::Kernel;
use crate::key::KeyHasher;

/// The contents of a [`Config`], open to the variants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub size: Size,
    /// XXH3 with seed 0 unless the caller chose one.
    pub hasher: KeyHasher,
    pub is_hasher_chosen: bool,
    pub kernel: Kernel,
    pub counter_bits: u8,
    pub growth: u32,
    pub tightening: f64,
    pub max_memory: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Size {
    Rate { capacity: u64, fp_rate: f64 },
    Budget { capacity: u64, bytes: u64 },
    Shape { bits: u64, hashes: u32 },
}

pub fn settings(config: Config) -> Settings {
    config.0
}
