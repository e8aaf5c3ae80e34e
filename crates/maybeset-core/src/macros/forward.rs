//! Giving a newtype the traits of the value inside it.

/// Evaluates the body with the value inside a newtype, for `forward_lookup!`.
#[doc(hidden)]
#[macro_export]
macro_rules! first_field {
    ($outer:expr, |$inner:ident| $body:expr) => {{
        let $inner = &$outer.0;
        $body
    }};
}

/// Implements the named traits for a newtype by calling the value inside. It adds no behaviour.
///
/// `Build` and `Persist` have functions with no `self`, so they are given the inner type:
/// `forward!(ScalableFilter: Lookup, Filter, Build<Stack>, Persist<Stack>)`.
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
    (@Build $type:ty, $inner:ty) => {
        impl $crate::Build for $type {
            const DEFAULT_HASHER: $crate::KeyHasher = <$inner as $crate::Build>::DEFAULT_HASHER;

            fn with_config(config: $crate::Config) -> Result<Self, $crate::Error> {
                $crate::Build::with_config(config).map(Self)
            }
            fn plan(config: $crate::Config) -> Result<$crate::Plan, $crate::Error> {
                <$inner as $crate::Build>::plan(config)
            }
            fn empty_like(&self) -> Result<Self, $crate::Error> {
                $crate::Build::empty_like(&self.0).map(Self)
            }
        }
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

        $crate::impl_persist_and_serde!($type);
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

/// Implements `Persist` for a type that implements `Stored`, and serde's traits too if the calling
/// crate's feature `serde` is on.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_persist_and_serde {
    ($type:ty) => {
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
}

/// Gives a newtype over `Table<$layout>` every trait that a table has.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_to_table {
    ($type:ty, $layout:ty) => {
        $crate::forward!($type: Lookup, Filter, Extend, Merge);
        $crate::forward!($type: Build<$crate::engine::Table<$layout>>);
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
