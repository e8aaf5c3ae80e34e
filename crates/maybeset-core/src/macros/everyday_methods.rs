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
