//! The one list of variants. `Kind`, `AnyFilter`, `StoredFilter`, the views and loading all come from it.

/// Hands the list to the macro `$then`.
///
/// A row has the case's number and identifier, the name, the filter, and its read-only form over
/// bytes of type `B`. One that `inserts` is an `AnyFilter`, and says whether it merges, removes,
/// grows (and so has `check_memory`), can be timed (and so has `advance_to`), and is in `Kind::ALL`.
/// One that only `answers` names its function for `plan`.
///
/// A new row goes last in its part, with the next unused number. Numbers never change, since a
/// program can cast a `Kind` to one.
macro_rules! variants {
    ($then:ident) => {
        $then! {
            inserts {
                0 Classic "classic" ClassicFilter, Table<maybeset_classic::Classic, B>,
                    merges yes, removes no, grows no, timed no, in_all yes;
                1 Partitioned "partitioned" PartitionedFilter, Table<maybeset_partitioned::Partitioned, B>,
                    merges yes, removes no, grows no, timed no, in_all yes;
                2 Blocked "blocked" BlockedFilter, Table<maybeset_blocked::Blocked, B>,
                    merges yes, removes no, grows no, timed no, in_all yes;
                3 Counting "counting" CountingFilter, Table<maybeset_counting::Counting, B>,
                    merges yes, removes yes, grows no, timed no, in_all yes;
                4 Scalable "scalable" ScalableFilter, maybeset_scalable::Stack<B>,
                    merges no, removes no, grows yes, timed no, in_all yes;
                5 Window "window" WindowFilter, maybeset_window::Ring<B>,
                    merges no, removes no, grows yes, timed yes, in_all no;
                6 Cuckoo "cuckoo" CuckooFilter, maybeset_cuckoo::CuckooTable<B>,
                    merges no, removes yes, grows yes, timed no, in_all no;
                9 Register "register" RegisterFilter, Table<maybeset_register::Register, B>,
                    merges yes, removes no, grows no, timed no, in_all no;
                10 Elastic "elastic" ElasticFilter, maybeset_elastic::ElasticTable<B>,
                    merges no, removes no, grows yes, timed no, in_all no;
            }
            answers {
                7 Static "static" StaticFilter, maybeset_static::FuseFilter<B>, maybeset_static::plan;
                8 StaticMap "static-map" StaticMap, maybeset_static::FuseMap<B>, maybeset_static::plan;
            }
        }
    };
}
pub(crate) use variants;

/// The first expression for a column's `yes`, and the second for its `no`.
macro_rules! choose {
    (yes, $yes:expr, $no:expr) => {
        $yes
    };
    (no, $yes:expr, $no:expr) => {
        $no
    };
}
pub(crate) use choose;
