#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

use crate::error::Error;
use crate::filter::{Build, Config, Plan};
use crate::key::KeyHasher;

#[doc(hidden)]
#[macro_export]
macro_rules! first_field {
    ($outer:expr, |$inner:ident| $body:expr) => {{
        let $inner = &$outer.0;
        $body
    }};
}

/// The paragraph of a filter's page that links what rustdoc would hide among the traits.
#[doc(hidden)]
#[macro_export]
macro_rules! everyday_methods {
    (answers) => {
        "# Everyday methods
They come with `use maybeset::prelude::*`.

| To | Call |
|---|---|
| look up | [`contains`](maybeset_core::FilterExt::contains), \
    [`contains_batch`](maybeset_core::FilterExt::contains_batch), \
    [`keep_present`](maybeset_core::FilterExt::keep_present), \
    [`keep_absent`](maybeset_core::FilterExt::keep_absent) |
| measure | [`stats`](maybeset_core::Lookup::stats), [`is_empty`](maybeset_core::Lookup::is_empty) |"
    };
    (stores) => {
        "| store | [`to_bytes`](maybeset_core::Persist::to_bytes), \
    [`from_bytes`](maybeset_core::Persist::from_bytes), [`save` and `load`](maybeset_core::Persist) |"
    };
    (fills) => {
        "| insert | [`insert`](maybeset_core::FilterExt::insert), \
    [`insert_batch`](maybeset_core::FilterExt::insert_batch), [`extend`](Extend::extend), \
    [`keep_new`](maybeset_core::FilterExt::keep_new), [`clear`](maybeset_core::Filter::clear) |"
    };
    (builds) => {
        "| make one | [`new`](maybeset_core::Build::new), \
    [`with_budget`](maybeset_core::Build::with_budget), \
    [`with_config`](maybeset_core::Build::with_config) |"
    };
    (merges) => {
        "| combine | [`union_with`](maybeset_core::Merge::union_with), \
    [`intersect_with`](maybeset_core::Merge::intersect_with), \
    [`is_subset`](maybeset_core::Merge::is_subset) |"
    };
    (removes) => {
        "| remove | [`remove`](maybeset_core::FilterExt::remove), \
    [`remove_batch`](maybeset_core::FilterExt::remove_batch) |"
    };
    (answers, $($more:ident),+) => {
        concat!($crate::everyday_methods!(answers), $("\n", $crate::everyday_methods!($more)),+)
    };
}

/// Implements the named traits for a newtype by calling the value inside. It adds no behaviour.
#[doc(hidden)]
#[macro_export]
macro_rules! forward {
    ($type:ty: $($trait:ident $(<$inner:ty>)?),+) => {
        $($crate::forward!(@$trait $type $(, $inner)?);)+
    };

    (@Lookup $type:ty) => {
        impl $crate::Lookup for $type {
            $crate::forward_lookup!($crate::first_field);
        }
    };
    (@Filter $type:ty) => {
        impl $crate::Filter for $type {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn insert_encoded(&mut self, key: $crate::EncodedKey<'_>) -> bool {
                $crate::Filter::insert_encoded(&mut self.0, key)
            }
            fn insert_keys(&mut self, keys: $crate::Keys<'_>, new: Option<&mut [bool]>) {
                $crate::Filter::insert_keys(&mut self.0, keys, new);
            }
            fn clear(&mut self) {
                $crate::Filter::clear(&mut self.0);
            }
        }
    };
    (@Extend $type:ty) => {
        impl<K: $crate::Key> Extend<K> for $type {
            fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
                self.0.extend(keys);
            }
        }
    };
    (@Build $type:ty) => {
        impl $crate::Build for $type {
            const DEFAULT_HASHER: $crate::KeyHasher = $crate::engine::default_hasher_inner(Self);

            fn with_config(config: $crate::Config) -> Result<Self, $crate::Error> {
                $crate::Build::with_config(config).map(Self)
            }
            fn plan(config: $crate::Config) -> Result<$crate::Plan, $crate::Error> {
                $crate::engine::plan_inner(Self, config)
            }
            fn empty_like(&self) -> Result<Self, $crate::Error> {
                $crate::Build::empty_like(&self.0).map(Self)
            }
        }

        impl $type {
            /// A filter that holds `keys` and is sized for exactly that many, repeats included.
            /// An iterator that does not know its length is first hashed, into 8 bytes a key.
            ///
            /// # Errors
            /// As [`new`](maybeset_core::Build::new). An empty collection is no error.
            pub fn from_keys<I>(keys: I, fp_rate: f64) -> Result<Self, $crate::Error>
            where
                I: IntoIterator<Item: $crate::Key>,
            {
                $crate::engine::from_any_keys(keys.into_iter(), fp_rate)
            }
        }
    };
    // A filter that removes must keep every repeat.
    (@Builder $type:ty, $keeps_repeats:literal) => {
        #[doc(hidden)]
        impl $crate::engine::FromDigests for $type {
            const HASHER: $crate::KeyHasher = <Self as $crate::Build>::DEFAULT_HASHER;
            const KEEPS_REPEATS: bool = $keeps_repeats;

            fn plan_for(keys: u64, sizing: $crate::Sizing) -> Result<$crate::Plan, $crate::Error> {
                <Self as $crate::Build>::plan(sizing.config(keys)?)
            }
            fn of_digests(
                digests: $crate::engine::Vec<u64>,
                hasher: $crate::KeyHasher,
                sizing: $crate::Sizing,
            ) -> Result<Self, $crate::Error> {
                $crate::engine::filled(digests, hasher, sizing)
            }
        }

        $crate::builder_methods!($type);
    };
    (@Persist $type:ty, $inner:ty) => {
        #[doc(hidden)]
        impl $crate::engine::format::Stored for $type {
            type Array = $crate::engine::AlignedBytes;

            fn header(&self) -> $crate::engine::format::Header {
                self.0.header()
            }
            fn arrays(&self) -> $crate::engine::Vec<$crate::engine::format::ArrayRef<'_>> {
                self.0.arrays()
            }
            fn label_mut(&mut self) -> &mut $crate::engine::Label {
                self.0.label_mut()
            }
            fn check(header: &$crate::engine::format::Header) -> Result<(), $crate::Error> {
                <$inner>::check(header)
            }
            fn assemble(
                header: &$crate::engine::format::Header,
                arrays: $crate::engine::Vec<Self::Array>,
            ) -> Result<Self, $crate::Error> {
                <$inner>::assemble(header, arrays).map(Self)
            }
        }

        $crate::forward!(@Formats $type);
    };
    (@Formats $type:ty) => {
        impl $crate::Persist for $type {}

        #[cfg(feature = "serde")]
        impl $crate::engine::serde::Serialize for $type {
            fn serialize<S: $crate::engine::serde::Serializer>(
                &self,
                serializer: S,
            ) -> Result<S::Ok, S::Error> {
                $crate::engine::format::serialize(self, serializer)
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> $crate::engine::serde::Deserialize<'de> for $type {
            fn deserialize<D: $crate::engine::serde::Deserializer<'de>>(
                deserializer: D,
            ) -> Result<Self, D::Error> {
                $crate::engine::format::deserialize(deserializer)
            }
        }
    };
    (@Merge $type:ty) => {
        impl $crate::Merge for $type {
            fn union_with(&mut self, other: &Self) -> Result<(), $crate::Error> {
                $crate::Merge::union_with(&mut self.0, &other.0)
            }
            fn intersect_with(&mut self, other: &Self) -> Result<(), $crate::Error> {
                $crate::Merge::intersect_with(&mut self.0, &other.0)
            }
            fn estimated_overlap(&self, other: &Self) -> Result<f64, $crate::Error> {
                $crate::Merge::estimated_overlap(&self.0, &other.0)
            }
            fn is_subset(&self, other: &Self) -> Result<bool, $crate::Error> {
                $crate::Merge::is_subset(&self.0, &other.0)
            }
        }
    };
}

/// The ways to start a builder, for a type that implements `FromDigests`.
#[doc(hidden)]
#[macro_export]
macro_rules! builder_methods {
    ($type:ty) => {
        impl $type {
            /// Starts a filter whose keys come one at a time, in a number that is not known yet.
            pub fn builder() -> $crate::Builder<Self> {
                $crate::Builder::default()
            }

            /// As [`builder`](Self::builder), with another hasher.
            pub fn builder_with_hasher(hasher: $crate::KeyHasher) -> $crate::Builder<Self> {
                $crate::Builder::with_hasher(hasher)
            }
        }
    };
}

/// What a program needs of core to use one variant's crate alone.
#[doc(hidden)]
#[macro_export]
macro_rules! stand_alone {
    ($($filter:ident),+) => {
        #[doc(no_inline)]
        pub use $crate::{Builder, Config, EncodedKey, Error, Key, KeyHasher, Sizing, Stats};

        /// This crate's filters, and the traits that give them their methods.
        pub mod prelude {
            #[doc(no_inline)]
            pub use $crate::{
                Build, Config, Filter, FilterExt, KeyHasher, Lookup, Merge, Persist, Remove,
            };

            pub use super::{$($filter),+};
        }
    };
}

/// Gives a newtype over `Table<$layout>` everything that a table can do.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_to_table {
    ($type:ty, $layout:ty) => {
        $crate::forward!($type: Lookup, Filter, Extend, Build, Merge);
        $crate::forward!($type: Persist<$crate::engine::Table<$layout>>);

        #[doc(hidden)]
        impl $crate::engine::Tabular for $type {
            type Layout = $layout;

            fn from_table(table: $crate::engine::Table<$layout>) -> Self {
                Self(table)
            }
            fn into_table(self) -> $crate::engine::Table<$layout> {
                self.0
            }
        }
    };
}

/// Plans for the type inside a newtype, which the macro knows only by its constructor.
pub fn plan_inner<Inner: Build, Outer>(
    _wrap: fn(Inner) -> Outer,
    config: Config,
) -> Result<Plan, Error> {
    Inner::plan(config)
}

/// The default hasher of the type inside a newtype, found in the same way.
pub const fn default_hasher_inner<Inner: Build, Outer>(_wrap: fn(Inner) -> Outer) -> KeyHasher {
    Inner::DEFAULT_HASHER
}
