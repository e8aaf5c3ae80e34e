//! Counting what the buckets hold, for the stats.

use maybeset_core::engine::crowding::Runs;

use crate::buckets::Buckets;

/// The buckets are tallied in at most this many equal parts, to find a crowded one.
const MOST_PARTS: usize = 256;

#[derive(Clone, Copy)]
pub struct Census {
    pub stuck: u64,
    /// Fingerprints, with the copies in one pair of buckets counted once.
    pub distinct: u64,
    /// The fingerprints that a key with a given first bucket would find, in that bucket or in its
    /// other one. It is the mean, or that of the most crowded buckets if keys crowd into a few.
    pub matches_per_bucket: f64,
}

impl Census {
    pub fn of(layout: Buckets, array: &[u8]) -> Self {
        let part_shift = layout.count.div_ceil(MOST_PARTS as u64).next_power_of_two().ilog2();
        let (mut stuck, mut distinct, mut matches) = (0, 0, [0; MOST_PARTS]);
        for bucket in 0..layout.count {
            if layout.is_stuck(array, bucket) {
                stuck += 1;
                continue;
            }
            let slots = [0, 1, 2, 3].map(|slot| layout.get(array, bucket, slot));
            for (slot, &fingerprint) in slots.iter().enumerate().filter(|(_, value)| **value != 0) {
                let other = layout.other(bucket, fingerprint);
                let is_first = !slots[..slot].contains(&fingerprint)
                    & ((other >= bucket) | (layout.matches(array, other, fingerprint) == 0));
                distinct += u64::from(is_first);
                matches[(bucket >> part_shift) as usize] += u64::from(is_first);
                matches[(other >> part_shift) as usize] += u64::from(is_first & (other != bucket));
            }
        }

        let mut runs = Runs::default();
        for &in_part in &matches[..(layout.count >> part_shift) as usize] {
            runs.push(in_part);
        }
        let matches_per_bucket = match runs.crowded_mean(2) {
            Some(per_part) => per_part / (1u64 << part_shift) as f64,
            None => matches.iter().sum::<u64>() as f64 / layout.count as f64,
        };
        Self { stuck, distinct, matches_per_bucket }
    }
}
