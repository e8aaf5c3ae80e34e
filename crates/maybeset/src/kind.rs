use core::fmt;
use core::str::FromStr;

use maybeset_core::{Build, Config, Error, Plan, Variant};

use crate::{
    AnyFilter, BlockedFilter, ClassicFilter, CountingFilter, PartitionedFilter, ScalableFilter,
};

/// The name of a variant, to choose one at run time with [`Config::build`].
///
/// ```
/// use maybeset::prelude::*;
///
/// let kind: Kind = "scalable".parse()?;
/// let filter = Config::new(1_000, 0.01).build(kind)?;
/// assert_eq!(filter.kind(), Kind::Scalable);
/// # Ok::<(), maybeset::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// [`ClassicFilter`].
    Classic,
    /// [`PartitionedFilter`].
    Partitioned,
    /// [`BlockedFilter`].
    Blocked,
    /// [`CountingFilter`].
    Counting,
    /// [`ScalableFilter`].
    Scalable,
}

impl Kind {
    /// Every variant. Later releases may add more.
    pub const ALL: &[Self] =
        &[Self::Classic, Self::Partitioned, Self::Blocked, Self::Counting, Self::Scalable];

    /// The name in lower case, as `Display` prints it and `FromStr` reads it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Classic => "classic",
            Self::Partitioned => "partitioned",
            Self::Blocked => "blocked",
            Self::Counting => "counting",
            Self::Scalable => "scalable",
        }
    }
}

impl Variant for Kind {
    type Filter = AnyFilter;

    fn build(self, config: Config) -> Result<AnyFilter, Error> {
        match self {
            Self::Classic => Build::with_config(config).map(AnyFilter::Classic),
            Self::Partitioned => Build::with_config(config).map(AnyFilter::Partitioned),
            Self::Blocked => Build::with_config(config).map(AnyFilter::Blocked),
            Self::Counting => Build::with_config(config).map(AnyFilter::Counting),
            Self::Scalable => Build::with_config(config).map(AnyFilter::Scalable),
        }
    }

    fn plan(self, config: Config) -> Result<Plan, Error> {
        match self {
            Self::Classic => ClassicFilter::plan(config),
            Self::Partitioned => PartitionedFilter::plan(config),
            Self::Blocked => BlockedFilter::plan(config),
            Self::Counting => CountingFilter::plan(config),
            Self::Scalable => ScalableFilter::plan(config),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Reads a variant's name, in any case.
impl FromStr for Kind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let expected = "classic, partitioned, blocked, counting or scalable";
        let found = Self::ALL.iter().find(|kind| kind.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| Error::invalid_parameter("kind", name, expected))
    }
}
