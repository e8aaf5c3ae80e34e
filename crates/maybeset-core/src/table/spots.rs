//! The batch loop for a filter whose key has a few places, found all at once: its *spot*.

use crate::cpu::fits_cache;
use crate::key::Digests;

const GROUP: usize = 512;
/// Keys between a prefetch and its use.
const AHEAD: usize = 32;

/// Visits each key's spot in order, some time after it was fetched, in an array of `bytes`. The
/// delay helps in cache too, where a visit would otherwise wait for `locate`'s multiplies.
#[inline(always)]
pub fn each_prefetched<S: Copy + Default>(
    bytes: usize,
    digests: Digests<'_>,
    locate: impl Fn(u64) -> S,
    fetch: impl Fn(S),
    mut visit: impl FnMut(usize, S),
) {
    let (mut group, mut waiting) = ([0; GROUP], [S::default(); AHEAD]);
    for start in (0..digests.count()).step_by(GROUP) {
        let count = digests.fill(start, &mut group);
        for (&digest, at) in group[..count].iter().zip(start..) {
            if at >= AHEAD {
                visit(at - AHEAD, waiting[at % AHEAD]);
            }
            let spot = locate(digest);
            if !fits_cache(bytes) {
                fetch(spot);
            }
            waiting[at % AHEAD] = spot;
        }
    }
    for at in digests.count().saturating_sub(AHEAD)..digests.count() {
        visit(at, waiting[at % AHEAD]);
    }
}
