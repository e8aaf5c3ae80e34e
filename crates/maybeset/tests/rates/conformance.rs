//! The `rate` group on every variant that keeps its keys.

use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance};

macro_rules! variants {
    ($($module:ident: $filter:ty,)+) => {$(
        mod $module {
            use super::*;

            conformance!(Subject::<$filter>::built(); rate);
        }
    )+};
}

variants! {
    classic: ClassicFilter,
    partitioned: PartitionedFilter,
    blocked: BlockedFilter,
    register: RegisterFilter,
    counting: CountingFilter,
    scalable: ScalableFilter,
    cuckoo: CuckooFilter,
}
