//! The conformance suite on every variant, through `AnyFilter`.
//!
//! Each variant's crate runs it too. Emulated CPUs run only this copy, which is compiled once for
//! all the variants and leaves out the largest statistical checks.

use maybeset::Kernel;
use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance, rate};

macro_rules! variant {
    ($module:ident, $kind:expr $(, $group:ident)*) => {
        mod $module {
            use super::*;

            conformance!(subject($kind); membership, everyday, parameters, persist, damage $(, $group)*);

            #[test]
            fn the_rate_is_met() {
                subject($kind).with_each_hasher().iter().for_each(rate::patterned_keys_meet_the_rate);
            }
        }
    };
}

variant!(classic, Kind::Classic, merge);
variant!(partitioned, Kind::Partitioned, merge);
variant!(blocked, Kind::Blocked, merge);
variant!(register, Kind::Register, merge);
variant!(counting, Kind::Counting, merge);
variant!(scalable, Kind::Scalable);
variant!(cuckoo, Kind::Cuckoo);

mod window {
    use super::*;

    conformance!(subject(Kind::Window); everyday, persist);
}

mod elastic {
    use super::*;

    conformance!(subject(Kind::Elastic); membership, everyday, parameters);

    #[test]
    fn the_rate_is_met() {
        let subjects = subject(Kind::Elastic).with_each_hasher();
        subjects.iter().for_each(rate::patterned_keys_meet_the_rate);
    }
}

conformance!(Subject::<CountingFilter>::built(); remove);

fn subject(kind: Kind) -> Subject<AnyFilter> {
    Subject::new(move |capacity, fp_rate, hasher| {
        Config::new(capacity, fp_rate).hasher(hasher).build(kind)
    })
}

/// CI names the kernel that each emulated CPU must choose.
#[test]
fn the_best_kernel_is_the_default() {
    let chosen = BlockedFilter::new(1, 0.5).unwrap().stats().kernel.unwrap();
    assert_eq!(Some(chosen), Kernel::supported().last());
    if let Ok(expected) = std::env::var("MAYBESET_EXPECT_KERNEL") {
        assert_eq!(chosen.to_string(), expected);
    }
}
