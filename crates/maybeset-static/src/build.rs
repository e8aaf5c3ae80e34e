//! From digests to a finished array.

use alloc::vec::Vec;

use maybeset_core::engine::packed::{flip, ones, scale};
use maybeset_core::engine::{AlignedBytes, Label, Target, remix};
use maybeset_core::{Error, Kernel, KeyHasher};

use crate::fuse::{Fuse, value_in, xor_at};
use crate::geometry::{Geometry, MOST_CELLS, MOST_KEYS, fingerprint_bits, map_target};
use crate::peel::{Peeled, peel};
use crate::sort::distinct_in_rough_order;

pub fn filter(
    digests: Vec<u64>,
    fp_rate: f64,
    hasher: KeyHasher,
) -> Result<Fuse<AlignedBytes, false>, Error> {
    let mut hashes = distinct_in_rough_order(digests)?;
    let keys = hashes.len() as u64;
    let target = Target { capacity: keys.max(1), fp_rate };
    let (geometry, peeled) =
        search(Geometry::for_keys(keys, fingerprint_bits(target)?, 0), |geometry, step| {
            if step != 1 {
                hashes.iter_mut().for_each(|hash| *hash = hash.wrapping_mul(step));
                hashes = distinct_in_rough_order(core::mem::take(&mut hashes))?;
            }
            Kernel::best().run(
                #[inline(always)]
                || peel(geometry, hashes.iter().copied()),
            )
        })?;
    drop(hashes);
    let array = Kernel::best().run(
        #[inline(always)]
        || fill(geometry, peeled.keys().map(|(hash, own)| (hash, own, 0))),
    )?;
    Ok(Fuse {
        geometry,
        array,
        keys,
        target: Some(target),
        hasher,
        kernel: Kernel::best(),
        label: Label::NONE,
    })
}

pub fn map(
    mut pairs: Vec<(u64, u64)>,
    fp_rate: f64,
    hasher: KeyHasher,
) -> Result<Fuse<AlignedBytes, true>, Error> {
    pairs.sort_unstable();
    pairs.dedup();
    pairs.shrink_to_fit();
    if pairs.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        let cause = "one key has two values; or, if every key is different, two share a digest, \
                     which another seed will cure";
        return Err(Error::InvalidKey(cause.into()));
    }
    let (keys, largest) = (pairs.len() as u64, pairs.iter().fold(1, |all, pair| all | pair.1));
    let target = map_target(keys, fp_rate)?;
    let first =
        Geometry::for_keys(keys, target.map_or(Ok(0), fingerprint_bits)?, largest.ilog2() + 1);
    let (geometry, peeled) = search(first, |geometry, step| {
        if step != 1 {
            pairs.iter_mut().for_each(|(hash, _)| *hash = hash.wrapping_mul(step));
            pairs.sort_unstable();
        }
        peel(geometry, pairs.iter().map(|pair| pair.0))
    })?;
    let order = peeled.into_indices(geometry, |hash| index_of(&pairs, hash))?;
    let array = fill(
        geometry,
        order.map(|(index, which)| {
            let (hash, value) = pairs[index];
            (hash, geometry.cells_of(hash)[which], value)
        }),
    )?;
    Ok(Fuse { geometry, array, keys, target, hasher, kernel: Kernel::best(), label: Label::NONE })
}

/// Hashes are spread evenly, so a search that widens from their likely place is short.
fn index_of(sorted: &[(u64, u64)], hash: u64) -> usize {
    let (guess, mut reach) = (scale(hash, sorted.len() as u64) as usize, 256usize);
    loop {
        let start = guess.saturating_sub(reach);
        let near = &sorted[start..sorted.len().min(guess.saturating_add(reach))];
        match near.binary_search_by_key(&hash, |pair| pair.0) {
            Ok(at) => return start + at,
            Err(_) => reach = reach.saturating_mul(16),
        }
    }
}

/// Calls `attempt` until it succeeds, with what it must multiply its hashes by first.
fn search(
    mut geometry: Geometry,
    mut attempt: impl FnMut(Geometry, u64) -> Result<Option<Peeled>, Error>,
) -> Result<(Geometry, Peeled), Error> {
    /// Some sizes suit their segments badly, so after these the array grows as well.
    const TRIES_PER_SHAPE: u32 = 8;
    let mut tries = 0;
    while geometry.cells <= MOST_CELLS {
        let step = if tries == 0 { 1 } else { remix(1, 6) };
        geometry.multiplier = geometry.multiplier.wrapping_mul(step);
        if let Some(peeled) = attempt(geometry, step)? {
            return Ok((geometry, peeled));
        }
        tries += 1;
        if tries % TRIES_PER_SHAPE == 0 {
            geometry.cells +=
                (geometry.cells / 32 + 1).next_multiple_of(1 << geometry.segment_bits);
        }
    }
    Err(Error::invalid_parameter(
        "keys",
        format_args!("{} cells' worth", geometry.cells),
        MOST_KEYS,
    ))
}

/// Gives each key's own cell what makes its four XOR to its fingerprint and value. A key is
/// its hash, its own cell and its value.
#[inline(always)]
fn fill(
    geometry: Geometry,
    keys: impl Iterator<Item = (u64, u64, u64)>,
) -> Result<AlignedBytes, Error> {
    let mut array = AlignedBytes::zeroed(geometry.bytes())?;
    let (bytes, width) = (array.as_mut(), u64::from(geometry.width()));
    for (hash, own, value) in keys {
        let starts = geometry.cells_of(hash).map(|cell| cell * width);
        let missing = (xor_at(bytes, starts, 0) ^ geometry.fingerprint(hash))
            & ones(geometry.fingerprint_bits);
        flip(bytes, own * width, missing);
        if geometry.value_bits > 0 {
            let missing = value_in(geometry, bytes, starts) ^ value;
            let start = own * width + u64::from(geometry.fingerprint_bits);
            flip(bytes, start, missing & ones(32));
            flip(bytes, start + 32, missing >> 32);
        }
    }
    Ok(array)
}
