//! How one probe reads and writes the array.

use super::Probe;

/// A kind of cell, or one CPU's way of handling it.
pub trait Cells: Copy {
    /// The width of a cell.
    const BITS: u64;

    /// Whether the probe finds its mark.
    fn test(self, bytes: &[u8], probe: Probe) -> bool;

    /// Leaves the probe's mark, and returns whether `test` would have failed.
    fn mark(self, bytes: &mut [u8], probe: Probe) -> bool;
}

/// Work that can be done with any kind of cell: a closure with a generic argument. It lets a
/// layout choose its cells once, outside the loop.
pub trait Task {
    type Output;

    fn run<C: Cells>(self, cells: C) -> Self::Output;
}

/// Cells of one bit. Bit `i` is bit `i % 8` of byte `i / 8`.
#[derive(Clone, Copy)]
pub struct Bits;

impl Cells for Bits {
    const BITS: u64 = 1;

    #[inline(always)]
    fn test(self, bytes: &[u8], probe: Probe) -> bool {
        let word = u64::from_le_bytes(bytes.as_chunks().0[(probe.cell / 64) as usize]);
        word >> (probe.cell % 64) & 1 == 1
    }

    #[inline(always)]
    fn mark(self, bytes: &mut [u8], probe: Probe) -> bool {
        let word = &mut bytes.as_chunks_mut().0[(probe.cell / 64) as usize];
        let before = u64::from_le_bytes(*word);
        let after = before | 1 << (probe.cell % 64);
        *word = after.to_le_bytes();
        after != before
    }
}
