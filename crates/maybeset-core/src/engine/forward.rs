/// Implements the named traits for a newtype by calling the value inside. It adds no behaviour.
#[doc(hidden)]
#[macro_export]
macro_rules! forward {
    ($type:ty: $($trait:ident $(<$inner:ty>)?),+) => {
        $($crate::forward!(@$trait $type $(, $inner)?);)+
    };

    (@Lookup $type:ty) => {
        impl $crate::Lookup for $type {
            #[inline(always)]
            fn contains_encoded(&self, key: $crate::EncodedKey<'_>) -> bool {
                $crate::Lookup::contains_encoded(&self.0, key)
            }
            fn contains_keys(&self, keys: $crate::Keys<'_>, found: &mut [bool]) {
                $crate::Lookup::contains_keys(&self.0, keys, found);
            }
            fn stats(&self) -> $crate::Stats {
                $crate::Lookup::stats(&self.0)
            }
        }
    };
    (@Filter $type:ty) => {
        impl $crate::Filter for $type {
            #[inline(always)]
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
    };
    (@Persist $type:ty, $inner:ty) => {
        #[doc(hidden)]
        impl $crate::engine::format::Stored for $type {
            type Array = $crate::engine::AlignedBytes;

            fn header(&self) -> $crate::engine::format::Header {
                self.0.header()
            }
            fn arrays(&self) -> $crate::engine::Vec<&[u8]> {
                self.0.arrays()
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
pub fn plan_inner<Inner: crate::Build, Outer>(
    _wrap: fn(Inner) -> Outer,
    config: crate::Config,
) -> Result<crate::Plan, crate::Error> {
    Inner::plan(config)
}
