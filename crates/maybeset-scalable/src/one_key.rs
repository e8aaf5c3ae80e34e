//! One key against all the layers. The kernel is chosen once, and the first probe's bit pattern,
//! which is the same in every layer, is worked out once.

use maybeset_blocked::Blocked;
use maybeset_core::engine::{Cells, InKernel, Layout, Table, Task, prefetch};

pub fn any_contains<B: AsRef<[u8]>>(layers: &[Table<Blocked, B>], digest: u64) -> bool {
    let (shape, kernel) = (layers[0].shape(), layers[0].kernel());
    Blocked::with_cells(shape, kernel, InKernel(kernel, AnyContains { layers, digest }))
}

/// Adds the digest to the newest layer unless an older one has it, and returns whether it was new.
pub fn insert_in_newest(layers: &mut [Table<Blocked>], digest: u64) -> bool {
    let (shape, kernel) = (layers[0].shape(), layers[0].kernel());
    Blocked::with_cells(shape, kernel, InKernel(kernel, InsertInNewest { layers, digest }))
}

struct AnyContains<'a, B> {
    layers: &'a [Table<Blocked, B>],
    digest: u64,
}

impl<B: AsRef<[u8]>> Task for AnyContains<'_, B> {
    type Output = bool;

    #[inline(always)]
    fn run<C: Cells>(self, cells: C) -> bool {
        // Newest first, since the newest layers hold most of the keys.
        for layer in self.layers.iter().rev() {
            if cells.test_key(layer.bytes(), layer.probes(), self.digest) {
                return true;
            }
        }
        false
    }
}

struct InsertInNewest<'a> {
    layers: &'a mut [Table<Blocked>],
    digest: u64,
}

impl Task for InsertInNewest<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<C: Cells>(self, cells: C) -> bool {
        let Some((newest, older)) = self.layers.split_last_mut() else { return false };
        let (probes, digest) = (newest.probes(), self.digest);
        for probe in probes.of(digest) {
            prefetch(newest.bytes().as_ptr().wrapping_add((probe.cell * C::BITS / 8) as usize));
        }
        !AnyContains { layers: older, digest }.run(cells)
            && cells.mark_key(newest.bytes_mut(), probes, digest)
    }
}
