//! [`Buckets::spot`] and [`Buckets::holds`] again, for eight keys at once.

use maybeset_core::Kernel;
use maybeset_core::engine::{Digests, eights, remix};

use crate::buckets::{Buckets, NARROW, SLOTS};

/// Returns `false`, and does nothing, if it does not suit the CPU, the filter or the batch.
#[inline(always)]
pub fn test_batch(
    layout: Buckets,
    kernel: Kernel,
    array: &[u8],
    digests: Digests<'_>,
    found: &mut [bool],
) -> bool {
    let Some(zeros) = eights::suit(kernel, array, found.len()).filter(|_| layout.width <= NARROW)
    else {
        return false;
    };
    let (count, width) = (layout.count as u32, layout.width);
    // A lane has two slots. These are the lowest and the highest bit of each.
    let (lowest, bucket_bits) = (1 | 1 << width, SLOTS as u32 * width);
    let highest = lowest << (width - 1);
    eights::test(
        zeros,
        array,
        digests,
        found,
        #[inline(always)]
        |digests| {
            let first = digests.scale(count);
            let fingerprint = digests.times(remix(1, 1)).scale(layout.fingerprints() as u32) + 1;
            let sum = fingerprint.times(remix(1, 2)).folded().times(remix(1, 3)).scale(count);
            let second = (sum - first).min(sum - first + count);
            ([first * bucket_bits, second * bucket_bits], fingerprint * lowest)
        },
        #[inline(always)]
        |buckets, fingerprints| {
            let ([a, b], [c, d]) =
                (buckets.read_twice(0, 2 * width), buckets.read_twice(1, 2 * width));
            // Taking one from a slot borrows through its highest bit only if it, or the slot
            // below, is zero.
            let mut borrows = zeros;
            for slots in [a, b, c, d] {
                let differences = slots ^ fingerprints;
                borrows = borrows | (differences - lowest) & (differences ^ u32::MAX);
            }
            (borrows & highest).min(zeros.all(1)) ^ 1
        },
    );
    true
}
