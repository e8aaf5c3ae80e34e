//! What a caller asks for, and the size that it comes to.

use crate::cpu::Kernel;
use crate::error::{Error, require_within};
use crate::key::KeyHasher;

/// How to size and hash a new filter.
///
/// Nothing is checked until the filter is planned or built. A variant ignores the options that
/// belong to another, so one `Config` serves them all.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Config(pub(crate) Settings);

impl Config {
    /// Sizes for `capacity` distinct keys (at least 1) at a false positive rate of `fp_rate`
    /// (above 0 and below 1). For a scalable filter, `capacity` is that of the first layer.
    pub fn new(capacity: u64, fp_rate: f64) -> Self {
        Self::sized(Size::Rate { capacity, fp_rate })
    }

    /// Sizes for the lowest rate that `capacity` keys can have in an array of at most `bytes`.
    /// For a scalable filter this sizes the first layer; [`max_memory`](Self::max_memory) caps it.
    pub fn with_budget(capacity: u64, bytes: u64) -> Self {
        Self::sized(Size::Budget { capacity, bytes })
    }

    /// Gives the positions (1 to 2^60) and the hashes per key (1 to 64) outright.
    ///
    /// Classic and counting filters are exactly this shape. Partitioned rounds `bits` up to a
    /// multiple of `hashes`. Blocked, and a scalable filter's first layer, round `bits` up to a
    /// multiple of 512 and `hashes` to a multiple of 8. Register rounds `hashes` up to a multiple
    /// of 6, and `bits` to 64 for each of those sixes. For a cuckoo filter they are its slots and
    /// the width of a fingerprint. A window filter needs a capacity instead.
    pub fn with_shape(bits: u64, hashes: u32) -> Self {
        Self::sized(Size::Shape { bits, hashes })
    }

    fn sized(size: Size) -> Self {
        Self(Settings {
            size,
            hasher: KeyHasher::default(),
            is_hasher_chosen: false,
            kernel: Kernel::best(),
            counter_bits: 4,
            growth: 2,
            tightening: 0.85,
            max_memory: None,
        })
    }

    /// Hashes with XXH3 and this seed, in any variant.
    pub fn seed(self, seed: u64) -> Self {
        self.hasher(KeyHasher::seeded(seed))
    }

    /// Hashes with `hasher`. The default is XXH3 with seed 0, or [`KeyHasher::quick`] for a
    /// register filter.
    pub fn hasher(self, hasher: KeyHasher) -> Self {
        Self(Settings { hasher, is_hasher_chosen: true, ..self.0 })
    }

    /// Forces a kernel, for tests and benchmarks. It is not stored with the filter.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self(Settings { kernel, ..self.0 })
    }

    /// Refuses to build, or to grow, past this many bytes of arrays.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self(Settings { max_memory: Some(bytes), ..self.0 })
    }

    /// Counting filters: the width of a counter, 4 (the default) or 8.
    pub fn counter_bits(self, counter_bits: u8) -> Self {
        Self(Settings { counter_bits, ..self.0 })
    }

    /// Scalable filters: each layer holds this many times the keys of the one before, from 2 (the
    /// default) to 16.
    pub fn growth(self, growth: u32) -> Self {
        Self(Settings { growth, ..self.0 })
    }

    /// Scalable filters: each layer's rate is this fraction of the one before, above 0 and below
    /// 1. The default is 0.85.
    pub fn tightening(self, tightening: f64) -> Self {
        Self(Settings { tightening, ..self.0 })
    }

    /// Builds an empty filter of a variant chosen at run time: a `maybeset::Kind`.
    ///
    /// # Errors
    /// As [`Build::with_config`](crate::Build::with_config).
    pub fn build<V: Variant>(self, variant: V) -> Result<V::Filter, Error> {
        variant.build(self)
    }

    /// The size that [`build`](Self::build) would give, without allocating.
    ///
    /// # Errors
    /// As [`Build::plan`](crate::Build::plan).
    pub fn plan<V: Variant>(self, variant: V) -> Result<Plan, Error> {
        variant.plan(self)
    }
}

/// What was asked for, to implement [`Build`](crate::Build) for a filter of your own. Nothing has
/// been checked yet.
impl Config {
    /// The capacity, unless the size is a shape.
    pub fn capacity(&self) -> Option<u64> {
        match self.0.size {
            Size::Rate { capacity, .. } | Size::Budget { capacity, .. } => Some(capacity),
            Size::Shape { .. } => None,
        }
    }

    /// The rate that [`new`](Self::new) was given.
    pub fn fp_rate(&self) -> Option<f64> {
        match self.0.size {
            Size::Rate { fp_rate, .. } => Some(fp_rate),
            Size::Budget { .. } | Size::Shape { .. } => None,
        }
    }

    /// The bytes that [`with_budget`](Self::with_budget) was given.
    pub fn budget(&self) -> Option<u64> {
        match self.0.size {
            Size::Budget { bytes, .. } => Some(bytes),
            Size::Rate { .. } | Size::Shape { .. } => None,
        }
    }

    /// The bits and hashes that [`with_shape`](Self::with_shape) was given.
    pub fn shape(&self) -> Option<(u64, u32)> {
        match self.0.size {
            Size::Shape { bits, hashes } => Some((bits, hashes)),
            Size::Rate { .. } | Size::Budget { .. } => None,
        }
    }

    /// The hasher that was chosen, or else [`KeyHasher::default`].
    pub fn key_hasher(&self) -> KeyHasher {
        self.0.hasher
    }

    /// Whether [`max_memory`](Self::max_memory) allows `bytes` of arrays.
    ///
    /// # Errors
    /// [`Error::MemoryLimit`] if not.
    pub fn check_max_memory(&self, bytes: u64) -> Result<(), Error> {
        require_within(self.0.max_memory, bytes)
    }
}

/// The contents of a [`Config`], open to the variants.
#[allow(missing_docs)]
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

/// The three ways to give a size.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Size {
    Rate { capacity: u64, fp_rate: f64 },
    Budget { capacity: u64, bytes: u64 },
    Shape { bits: u64, hashes: u32 },
}

/// Opens a `Config`. A method would be public.
pub fn settings(config: Config) -> Settings {
    config.0
}

/// A choice of variant made at run time. `maybeset::Kind` implements it.
pub trait Variant {
    /// The type that can hold any of the choices.
    type Filter;

    /// Does the work of [`Config::build`].
    ///
    /// # Errors
    /// As [`Build::with_config`](crate::Build::with_config).
    fn build(self, config: Config) -> Result<Self::Filter, Error>;

    /// Does the work of [`Config::plan`].
    ///
    /// # Errors
    /// As [`Build::plan`](crate::Build::plan).
    fn plan(self, config: Config) -> Result<Plan, Error>;
}

/// The size of a filter that has not been built; for a scalable filter, of its first layer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// Positions in the array: bits; a counting filter's counters; a cuckoo or elastic filter's slots.
    pub bits: u64,
    /// Positions set per key. A cuckoo or elastic filter gives a key one slot, and this is its bits.
    pub hashes: u32,
    /// The size of the array. A cuckoo filter's includes a little room for its overflow.
    pub memory_bytes: u64,
    /// The rate that the filter will promise: the one asked for, or the best that a budget buys.
    /// `None` for an explicit shape, which has no capacity.
    pub target_fp_rate: Option<f64>,
}

impl Plan {
    /// The plan of an array of plain `bits` in whole words, for implementing a filter of your own.
    /// Assign to any field that your layout makes different.
    pub fn new(bits: u64, hashes: u32, target_fp_rate: Option<f64>) -> Self {
        Self { bits, hashes, memory_bytes: bits.div_ceil(64) * 8, target_fp_rate }
    }
}
