//! The classic Bloom filter.
//!
//! The `maybeset` crate has this variant and every other. This crate can also be used alone:
//!
//! ```
//! use maybeset_classic::prelude::*;
//!
//! let mut seen = ClassicFilter::new(1_000, 0.01)?;
//! seen.insert("apple");
//! assert!(ClassicFilter::from_bytes(&seen.to_bytes())?.contains("apple"));
//! # Ok::<(), maybeset_classic::Error>(())
//! ```

#![no_std]

extern crate alloc;

use alloc::string::String;

use maybeset_core::engine::{Layout, Probe, Shape, Shareable, Table, sizing};

/// A Bloom filter that sets `k` bits anywhere in one array: the smallest variant.
///
/// ```
/// use maybeset::prelude::*;
///
/// let mut seen = ClassicFilter::new(1_000, 0.01)?;
/// assert!(seen.insert("apple"));
/// assert!(seen.contains("apple"));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
#[doc = maybeset_core::everyday_methods!(answers, builds, fills, merges, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct ClassicFilter(Table<Classic>);

maybeset_core::forward_to_table!(ClassicFilter, Classic);
maybeset_core::forward!(@Builder ClassicFilter, false);
maybeset_core::stand_alone!(ClassicFilter);

impl ClassicFilter {
    /// The bits that `key` sets, one per hash. They may repeat.
    pub fn positions<K: Key>(&self, key: K) -> impl Iterator<Item = u64> + use<K> {
        self.0.probes().of(self.0.hasher().hash(key)).map(|probe| probe.cell)
    }

    /// The array as `0`s and `1`s, position 0 first. It takes a byte per bit, so it is for small
    /// filters.
    pub fn bit_string(&self) -> String {
        let bytes = self.0.bytes();
        let is_set = |bit: u64| bytes[(bit / 8) as usize] >> (bit % 8) & 1 == 1;
        (0..self.0.shape().bits).map(|bit| if is_set(bit) { '1' } else { '0' }).collect()
    }
}

#[doc(hidden)]
impl Shareable for ClassicFilter {
    const CELL_BITS: u64 = 1;

    #[inline(always)]
    fn masks(probe: Probe) -> impl IntoIterator<Item = u64> {
        [1 << (probe.cell % 64)]
    }
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Classic;

impl Layout for Classic {
    const NAME: &'static str = "classic";

    fn fp_rate(shape: Shape, keys: u64) -> f64 {
        let fill = sizing::hit_chance(shape.bits, f64::from(shape.hashes) * keys as f64);
        (0..shape.hashes).map(|earlier| sizing::pass_chance(fill, earlier, shape.bits)).product()
    }
}
