//! Dropping repeated digests, and putting the rest roughly in order, so that building walks the
//! array from one end to the other.

use alloc::vec::Vec;

use bytemuck::Zeroable;
use maybeset_core::Error;
use maybeset_core::engine::{out_of_memory, prefer_huge_pages, remix};

pub fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>, Error> {
    let list = bytemuck::try_zeroed_vec(len)
        .map_err(|()| out_of_memory(len as u64 * size_of::<T>() as u64))?;
    prefer_huge_pages(list.as_ptr(), size_of_val(&*list));
    Ok(list)
}

/// A full sort would take longer than all the rest of a build.
pub fn distinct_in_rough_order(digests: Vec<u64>) -> Result<Vec<u64>, Error> {
    let group_bits = (digests.len() / 4_096).max(2).ilog2().min(11);
    let group_of = |digest: u64| (digest >> (64 - group_bits)) as usize;
    let mut ends = zeroed::<usize>(1 << group_bits)?;
    digests.iter().for_each(|&digest| ends[group_of(digest)] += 1);
    let mut total = 0;
    for end in &mut ends {
        total += core::mem::replace(end, total);
    }
    let mut grouped = zeroed(digests.len())?;
    for digest in digests {
        grouped[ends[group_of(digest)]] = digest;
        ends[group_of(digest)] += 1;
    }

    let mut seen = zeroed::<u64>((4 * (total >> group_bits)).max(2).next_power_of_two())?;
    let (mut start, mut kept) = (0, 0);
    for (group, end) in ends.into_iter().enumerate() {
        // No digest of this group has this value.
        let free = !(group as u64) << (64 - group_bits);
        // Only many repeats can make a group too large for the set.
        let is_huge = 2 * (end - start) > seen.len();
        if is_huge {
            grouped[start..end].sort_unstable()
        } else {
            seen.fill(free)
        }
        let mut last = free;
        for at in start..end {
            let digest = grouped[at];
            let is_new = if is_huge {
                core::mem::replace(&mut last, digest) != digest
            } else {
                add(&mut seen, digest, free)
            };
            if is_new {
                grouped[kept] = digest;
                kept += 1;
            }
        }
        start = end;
    }
    grouped.truncate(kept);
    Ok(grouped)
}

#[inline(always)]
fn add(set: &mut [u64], digest: u64, free: u64) -> bool {
    let mut at = (remix(digest, 5) >> (64 - set.len().trailing_zeros())) as usize;
    while set[at] != free && set[at] != digest {
        at = (at + 1) & (set.len() - 1);
    }
    core::mem::replace(&mut set[at], digest) == free
}
