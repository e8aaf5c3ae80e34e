//! [`Geometry::cells_of`] and [`Geometry::fingerprint`] again, for eight keys at once.

use maybeset_core::Kernel;
use maybeset_core::engine::packed::ones;
use maybeset_core::engine::{Digests, eights, remix};

use crate::geometry::Geometry;

/// Returns `false`, and does nothing, if it does not suit the CPU, the filter or the batch.
#[inline(always)]
pub fn test_batch(
    geometry: Geometry,
    kernel: Kernel,
    array: &[u8],
    digests: Digests<'_>,
    found: &mut [bool],
) -> bool {
    let Geometry { multiplier, fingerprint_bits, .. } = geometry;
    let Some(zeros) = eights::suit(kernel, array, found.len()).filter(|_| fingerprint_bits <= 25)
    else {
        return false;
    };
    let (segment, width) = (1u32 << geometry.segment_bits, geometry.width());
    let (range, mask) = (geometry.cells as u32 - 3 * segment, ones(fingerprint_bits) as u32);
    eights::test(
        zeros,
        array,
        digests,
        found,
        #[inline(always)]
        |digests| {
            let hash = if multiplier == 1 { digests } else { digests.times(multiplier) };
            let (first, offsets) = (hash.scale(range), hash.folded().times(remix(1, 2)));
            let [a, b, c, d] = [
                first,
                (first + segment) ^ (offsets.high >> 14 & (segment - 1)),
                (first + 2 * segment) ^ ((offsets.high << 4 | offsets.low >> 28) & (segment - 1)),
                (first + 3 * segment) ^ (offsets.low >> 10 & (segment - 1)),
            ];
            let starts = [a * width, b * width, c * width, d * width];
            (starts, hash.times(remix(1, 1)).high >> (32 - fingerprint_bits))
        },
        #[inline(always)]
        |cells, fingerprint| {
            (cells.read(0) ^ cells.read(1) ^ cells.read(2) ^ cells.read(3) ^ fingerprint) & mask
        },
    );
    true
}
