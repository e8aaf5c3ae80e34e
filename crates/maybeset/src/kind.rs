use core::fmt;
use core::str::FromStr;

use maybeset_core::engine::format::Header;
#[cfg(feature = "serde")]
use maybeset_core::engine::serde;
use maybeset_core::{Build, Config, Error, Plan, Variant};

use crate::AnyFilter;
use crate::variants::{choose, variants};

macro_rules! kinds {
    (
        inserts { $($number:literal $case:ident $name:literal $filter:ident, $view:ty,
            merges $merges:ident, removes $removes:ident, grows $grows:ident, timed $timed:ident,
            in_all $in_all:ident;)* }
        answers { $($fixed_number:literal $fixed_case:ident $fixed_name:literal $fixed:ident,
            $fixed_view:ty, $plan:path;)* }
    ) => {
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
            $(
                #[doc = concat!("[`", stringify!($filter), "`](crate::", stringify!($filter), ").")]
                $case = $number,
            )*
            $(
                #[doc = concat!("[`", stringify!($fixed), "`](crate::", stringify!($fixed), ").")]
                $fixed_case = $fixed_number,
            )*
        }

        /// In the order of their numbers, so that a new variant moves no other.
        const KINDS: &[Kind] = &{
            let mut kinds = [$(Kind::$case,)* $(Kind::$fixed_case,)*];
            $(kinds[$number] = Kind::$case;)*
            $(kinds[$fixed_number] = Kind::$fixed_case;)*
            kinds
        };
        const IN_ALL: &[bool] = &[$(choose!($in_all, true, false),)*];
        const EXPECTED: &str = concat!("one of:", $(" ", $name,)* $(" ", $fixed_name,)*);

        fn name_of(kind: Kind) -> &'static str {
            match kind {
                $(Kind::$case => $name,)*
                $(Kind::$fixed_case => $fixed_name,)*
            }
        }

        impl Variant for Kind {
            type Filter = AnyFilter;

            fn build(self, config: Config) -> Result<AnyFilter, Error> {
                match self {
                    $(Self::$case => Build::with_config(config).map(AnyFilter::$case),)*
                    $(Self::$fixed_case => Err(crate::any::only_answers($fixed_name, stringify!($fixed))),)*
                }
            }

            fn plan(self, config: Config) -> Result<Plan, Error> {
                match self {
                    $(Self::$case => crate::$filter::plan(config),)*
                    $(Self::$fixed_case => $plan(config),)*
                }
            }
        }
    };
}
variants!(kinds);

impl Kind {
    /// Only five variants, despite its name: classic, partitioned, blocked, counting and scalable.
    /// Any [`Config`] builds them, they keep every key however many come, and the list never changes.
    ///
    /// To list or try every variant, you want [`KNOWN`](Self::KNOWN).
    pub const ALL: &[Self] = {
        let mut count = 0;
        while count < IN_ALL.len() && IN_ALL[count] {
            count += 1;
        }
        KINDS.split_at(count).0
    };

    /// Every variant, and later releases may add more. Use it to offer a choice, or to compare plans.
    ///
    /// [`Window`](Self::Window) forgets keys. [`Config::build`] refuses [`Static`](Self::Static) and
    /// [`StaticMap`](Self::StaticMap), which are made from all their keys at once.
    pub const KNOWN: &[Self] = KINDS;

    /// The name in lower case, as `Display` prints it and `FromStr` reads it.
    pub fn name(self) -> &'static str {
        name_of(self)
    }

    #[inline]
    pub(crate) fn stored_in(header: &Header) -> Result<Self, Error> {
        if header.variant == maybeset_window::GROWING_NAME {
            return Ok(Self::Window);
        }
        let known = KINDS.iter().find(|kind| header.variant == kind.name());
        known.copied().ok_or_else(|| {
            Error::Unsupported(alloc::format!("this release has no {:?} variant", header.variant))
        })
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
        let found = KINDS.iter().find(|kind| kind.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| Error::invalid_parameter("kind", name, EXPECTED))
    }
}

/// Its name, in every format, so that the order of the cases is no part of what is stored.
#[cfg(feature = "serde")]
impl serde::Serialize for Kind {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Kind {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        alloc::string::String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
