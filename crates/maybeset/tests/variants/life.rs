//! Every variant that inserts, through the life groups that apply to it.

use std::time::Duration;

use maybeset::prelude::*;
use maybeset_conformance::{Life, Subject, conformance};

const TTL: Duration = Duration::from_secs(1_000);

macro_rules! variant {
    ($module:ident: $life:expr; $($group:ident),+) => {
        mod $module {
            use super::*;

            conformance!($life; $($group),+);
        }
    };
}

/// Through `AnyFilter`, so that the checks are compiled once for all of these.
fn of_kind(kind: Kind) -> Life<AnyFilter> {
    Life::of(Subject::new(move |capacity, fp_rate, _| Config::new(capacity, fp_rate).build(kind)))
}

fn built<F: Build + 'static>() -> Life<F> {
    Life::of(Subject::built())
}

fn timed(
    make: fn(u64, f64, Duration) -> Result<WindowFilter, maybeset::Error>,
) -> Life<WindowFilter> {
    Life::of(Subject::new(move |capacity, fp_rate, _| make(capacity, fp_rate, TTL)))
        .forgetting_by_time(TTL, WindowFilter::advance_to)
}

variant!(classic: of_kind(Kind::Classic); repeats, reloading);
variant!(partitioned: of_kind(Kind::Partitioned); repeats, reloading);
variant!(blocked: of_kind(Kind::Blocked); repeats, reloading);
variant!(register: of_kind(Kind::Register); repeats, reloading);
variant!(atomic: built::<AtomicBlockedFilter>(); repeats, reloading);
variant!(scalable: of_kind(Kind::Scalable).growing(4); repeats, reloading);
variant!(elastic: of_kind(Kind::Elastic).growing(4); repeats, reloading);
variant!(counting: built::<CountingFilter>().removing(); repeats, churn, overload, reloading);
variant!(cuckoo: built::<CuckooFilter>().removing().growing(64); repeats, churn, overload, reloading);
variant!(by_count: of_kind(Kind::Window).forgetting_by_count(); repeats, churn, overload, reloading);
variant!(bounded: timed(WindowFilter::with_ttl).bounded(11); repeats, bursts, churn, overload, reloading);
// A burst's layers take up to 3.3 bytes a key, and after several bursts they grow fourfold. The
// next quarter starts with 2.5 more.
variant!(growing: timed(WindowFilter::growing).growing(16); repeats, bursts, churn, overload, reloading);
