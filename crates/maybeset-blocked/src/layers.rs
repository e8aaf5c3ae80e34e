//! One digest against several blocked layers: what scalable and window filters share.
//!
//! A first probe's pattern is the same in every layer, so a key goes through all the layers at
//! once. Few first probes pass by chance, and only those are followed up.

#![allow(missing_docs)]

use maybeset_core::engine::format::MAX_ARRAYS;
use maybeset_core::engine::{Cells, Table, fits_cache, for_each_chosen, prefetch};
use maybeset_core::{Kernel, Keys};

use crate::Blocked;
use crate::kernels::{LineKernel, Lines, first_line, pattern, probes, with_lines};

/// The most digests that [`any_contains_batch`] takes.
pub const BATCH: usize = 512;
/// Lines between a prefetch and its use.
const AHEAD: usize = 96;

pub fn any_contains<B: AsRef<[u8]>>(layers: &[Table<Blocked, B>], digest: u64) -> bool {
    with_lines!(layers[0].kernel(), |lines| test_each(lines, layers, digest))
}

/// Newest first, since the newest layers hold most of the keys.
#[inline(always)]
fn test_each<B: AsRef<[u8]>>(lines: impl Cells, layers: &[Table<Blocked, B>], digest: u64) -> bool {
    for layer in layers.iter().rev() {
        if lines.test_key(layer.bytes(), layer.probes(), digest) {
            return true;
        }
    }
    false
}

/// Adds the digest to the last layer, unless an older one has it and it is not to `RENEW` the key.
/// Returns whether that changed the last layer, and whether an older one has it.
pub fn insert_in_newest<const RENEW: bool>(
    layers: &mut [Table<Blocked>],
    digest: u64,
) -> (bool, bool) {
    with_lines!(layers[0].kernel(), |lines| {
        let Some((newest, older)) = layers.split_last_mut() else { return (false, false) };
        let probes = newest.probes();
        for probe in probes.of(digest) {
            prefetch(newest.bytes().as_ptr().wrapping_add(probe.cell as usize * 64));
        }
        let is_old = test_each(lines, older, digest);
        let changed = (RENEW || !is_old) && lines.mark_key(newest.bytes_mut(), probes, digest);
        (changed, is_old)
    })
}

#[derive(Clone, Copy, Default)]
struct Layer<'a> {
    bytes: &'a [u8],
    rounds: u32,
}

pub fn contains_keys<B: AsRef<[u8]>>(
    layers: &[Table<Blocked, B>],
    keys: Keys<'_>,
    found: &mut [bool],
) {
    let mut digests = [0; BATCH];
    for (batch, found) in found.chunks_mut(BATCH).enumerate() {
        let count = layers[0].digests(keys).fill(batch * BATCH, &mut digests);
        any_contains_batch(layers, &digests[..count], found);
    }
}

pub fn any_contains_batch<B: AsRef<[u8]>>(
    tables: &[Table<Blocked, B>],
    digests: &[u64],
    found: &mut [bool],
) {
    let mut layers = [Layer::default(); MAX_ARRAYS];
    for (layer, table) in layers.iter_mut().zip(tables) {
        *layer = Layer { bytes: table.bytes(), rounds: table.probes().rounds };
    }
    let mut layers = &layers[..tables.len()];
    let Some(kernel) = tables.first().map(Table::kernel) else { return found.fill(false) };
    if !is_costly(layers) {
        return test_layers(kernel, layers, 1, digests, found);
    }

    // The newest layers hold most of the keys, and a key that they have need go no further.
    let (mut open, mut places, mut answers) = ([0; BATCH], [0u16; BATCH], [false; BATCH]);
    let mut count = digests.len();
    open[..count].copy_from_slice(digests);
    places[..count].iter_mut().zip(0..).for_each(|(place, at)| *place = at);
    while !layers.is_empty() {
        let (older, newest) = layers.split_at(if is_costly(layers) { layers.len() - 2 } else { 0 });
        // The large layers push all but the smallest out of the cache.
        test_layers(kernel, newest, 8, &open[..count], &mut answers[..count]);
        let mut kept = 0;
        for_each_chosen(&answers[..count], false, |at| {
            (open[kept % BATCH], places[kept % BATCH]) = (open[at % BATCH], places[at % BATCH]);
            kept += 1;
        });
        (layers, count) = (older, kept);
    }
    found.fill(true);
    places[..count].iter().for_each(|&place| found[usize::from(place)] = false);
}

/// Whether reading the layers before the newest two costs more than dropping keys would.
fn is_costly(layers: &[Layer<'_>]) -> bool {
    layers.iter().rev().nth(2).is_some_and(|layer| !fits_cache(layer.bytes.len()))
}

#[inline(never)]
fn test_layers(
    kernel: Kernel,
    layers: &[Layer<'_>],
    crowding: usize,
    digests: &[u64],
    found: &mut [bool],
) {
    let mut total = 0;
    let in_cache = layers.iter().take_while(|layer| {
        total += layer.bytes.len();
        fits_cache(total.saturating_mul(crowding))
    });
    let large = &layers[in_cache.count()..];
    with_lines!(kernel, |lines| sift(lines, layers, large, digests, found));
}

/// Some of a filter's layers, with a bit for each. The newest has the lowest bit.
type LayerSet = u64;

/// Sets `found[i]` to whether any layer has `digests[i]`. The `large` layers are worth prefetching.
///
/// The idea: test only the first probe of every key in every layer, with no branch on the result.
/// Then test the later probes, only in the layers where the first passed, which are few.
///
/// The invariant: a layer that has a key is always in that key's set of `candidates`.
#[inline(always)]
fn sift<K: LineKernel>(
    lines: Lines<K>,
    layers: &[Layer<'_>],
    large: &[Layer<'_>],
    digests: &[u64],
    found: &mut [bool],
) {
    let fetcher = Fetcher::new(large);
    let mut candidates = [0; BATCH];
    test_first_probes(lines, layers, fetcher, digests, &mut candidates);

    // In a layer of one probe, the first is the whole answer.
    let of_one_probe = layers.iter().fold(0, |set, layer| with_newer(set, layer.rounds == 1));
    let in_doubt = &mut [false; BATCH][..digests.len()];
    for ((found, in_doubt), set) in found.iter_mut().zip(&mut *in_doubt).zip(&candidates) {
        *found = set & of_one_probe != 0;
        *in_doubt = (*set != 0) & !*found;
    }

    if !large.is_empty() {
        for_each_chosen(
            in_doubt,
            true,
            #[inline(always)]
            |at| fetcher.fetch(newest_of(layers, candidates[at]), digests[at], 1),
        );
    }
    for_each_chosen(
        in_doubt,
        true,
        #[inline(always)]
        |at| found[at] = test_later_probes(lines, layers, candidates[at], digests[at]),
    );
}

/// Extends a set by the next newer layer, which may or may not be a member.
#[inline(always)]
fn with_newer(set: LayerSet, is_member: bool) -> LayerSet {
    2 * set + u64::from(is_member)
}

#[inline(always)]
fn newest_of<'a>(layers: &[Layer<'a>], set: LayerSet) -> Layer<'a> {
    layers[layers.len() - 1 - set.trailing_zeros() as usize]
}

/// Gives each digest the set of layers in which its first probe passes.
#[inline(always)]
fn test_first_probes<K: LineKernel>(
    lines: Lines<K>,
    layers: &[Layer<'_>],
    fetcher: Fetcher<'_>,
    digests: &[u64],
    candidates: &mut [LayerSet; BATCH],
) {
    let keys_ahead = AHEAD / fetcher.large.len().max(1);
    for &digest in digests.iter().take(keys_ahead) {
        fetcher.fetch_first_probes(digest);
    }
    for (at, (&digest, candidates)) in digests.iter().zip(candidates).enumerate() {
        if let Some(&coming) = digests.get(at + keys_ahead) {
            fetcher.fetch_first_probes(coming);
        }
        let pattern = pattern(digest, 0);
        let mut set = 0;
        for layer in layers {
            let line = first_line::of(layer.bytes, digest);
            set = with_newer(set, lines.0.test(line, pattern));
        }
        *candidates = set;
    }
}

/// Whether all of the digest's later probes pass in one of the `candidates`.
#[inline(always)]
fn test_later_probes<K: LineKernel>(
    lines: Lines<K>,
    layers: &[Layer<'_>],
    mut candidates: LayerSet,
    digest: u64,
) -> bool {
    while candidates != 0 {
        let Layer { bytes, rounds } = newest_of(layers, candidates);
        let mut all_pass = true;
        for round in 1..rounds {
            all_pass &= lines.test(bytes, probes(bytes, rounds).at(digest, round));
        }
        if all_pass {
            return true;
        }
        candidates &= candidates - 1; // without the newest
    }
    false
}

/// Prefetches the lines of probes.
#[derive(Clone, Copy)]
struct Fetcher<'a> {
    /// The layers that do not stay in the cache.
    large: &'a [Layer<'a>],
    /// In a view over unaligned bytes, each block lies across two cache lines.
    is_unaligned: bool,
}

impl<'a> Fetcher<'a> {
    #[inline(always)]
    fn new(large: &'a [Layer<'a>]) -> Self {
        let is_unaligned = large.iter().any(|it| !it.bytes.as_ptr().addr().is_multiple_of(64));
        Self { large, is_unaligned }
    }

    #[inline(always)]
    fn fetch(self, layer: Layer<'_>, digest: u64, round: u32) {
        let line = probes(layer.bytes, layer.rounds).at(digest, round).cell;
        let start = layer.bytes.as_ptr().wrapping_add(line as usize * 64);
        prefetch(start);
        if self.is_unaligned {
            prefetch(start.wrapping_add(63));
        }
    }

    #[inline(always)]
    fn fetch_first_probes(self, digest: u64) {
        for &layer in self.large {
            self.fetch(layer, digest, 0);
        }
    }
}
