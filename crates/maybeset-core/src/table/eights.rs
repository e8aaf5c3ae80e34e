//! Batch lookups, eight keys at a time with AVX2, for a filter whose key reads a few packed cells.

pub use crate::cpu::lanes::{Lanes, Places, Wide};
use crate::cpu::{Kernel, fits_cache};
use crate::key::Digests;

/// Eights of keys that are hashed in one call.
const GROUP: usize = 32;
/// Eights between finding their cells and reading them; and room for more, which divides `GROUP`.
const AHEAD: usize = 6;
const RING: usize = 8;

/// `None` if the CPU cannot, if the array's bits cannot be numbered in a lane, or if the batch is
/// too short to gain.
#[inline(always)]
pub fn suit(kernel: Kernel, array: &[u8], keys: usize) -> Option<Lanes> {
    Lanes::new(kernel).filter(|_| array.len() <= 1 << 29 && keys >= 128)
}

/// `locate` gives the first bit of each of a digest's cells, and its fingerprint. `judge` reads
/// them, and gives zero for a key that is present.
#[inline(always)]
pub fn test<const N: usize>(
    zeros: Lanes,
    array: &[u8],
    digests: Digests<'_>,
    found: &mut [bool],
    locate: impl Fn(Wide) -> ([Lanes; N], Lanes),
    judge: impl Fn(&Places<'_, N>, Lanes) -> Lanes,
) {
    let (origin, is_cached) = (Places::new(array, zeros), fits_cache(array.len()));
    let (mut group, mut ring) = ([[0; 8]; GROUP], [(origin, zeros); RING]);
    // An eight's answers come `AHEAD` turns after its digests, so they are gathered and then moved.
    let (mut answers, total) = ([[false; 8]; GROUP], found.len());
    for start in (0..total + 8 * AHEAD).step_by(8 * GROUP) {
        digests.fill(start.min(total), group.as_flattened_mut());
        let turns = GROUP.min((total + 8 * AHEAD - start).div_ceil(8));
        for turn in 0..turns {
            let (starts, fingerprints) = locate(zeros.split(group[turn]));
            ring[turn % RING] = (origin.at(starts), fingerprints);
            // A turn later, since addresses come quicker from memory than from a vector.
            if !is_cached {
                ring[turn.wrapping_sub(1) % RING].0.prefetch();
            }
            let (places, fingerprints) = &ring[turn.wrapping_sub(AHEAD) % RING];
            answers[turn] = judge(places, *fingerprints).are_zero();
        }
        let first = start.saturating_sub(8 * AHEAD);
        let answers = &answers[if start == 0 { AHEAD } else { 0 }..turns].as_flattened();
        let count = answers.len().min(total - first);
        found[first..first + count].copy_from_slice(&answers[..count]);
    }
}
