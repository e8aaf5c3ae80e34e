use core::fmt;

/// Another system's filter format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Parquet's split block filter, with its Thrift header.
    Parquet,
    /// Guava's `MURMUR128_MITZ_64`, which `BloomFilter.create` makes.
    Guava,
    /// Guava's old `MURMUR128_MITZ_32`, which it still reads.
    GuavaLegacy,
    /// Spark's first format, which every Spark reads.
    SparkV1,
    /// The format that Spark writes from 4.1 on.
    SparkV2 {
        /// The hash's seed. Spark's default is 0.
        seed: i32,
    },
}

impl Format {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Parquet => "parquet",
            Self::Guava => "guava",
            Self::GuavaLegacy => "guava-legacy",
            Self::SparkV1 => "spark-v1",
            Self::SparkV2 { .. } => "spark-v2",
        }
    }

    pub(crate) fn is_spark(self) -> bool {
        matches!(self, Self::SparkV1 | Self::SparkV2 { .. })
    }

    /// Spark has no limit. Ours is above any count that a rate leads to, and keeps lookups short.
    pub(crate) fn most_hashes(self) -> u32 {
        if self.is_spark() { 2_048 } else { 255 }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::SparkV2 { seed } if seed != 0 => write!(f, "{} (seed {seed})", self.name()),
            _ => f.write_str(self.name()),
        }
    }
}
