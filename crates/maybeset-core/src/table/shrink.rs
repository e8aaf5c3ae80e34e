//! Choosing the smallest size to which a table can be folded and still keep its rate.

use alloc::format;

use super::{Layout, Shape, Table, Target, fold, sizing};
use crate::cpu::AlignedBytes;
use crate::error::Error;
use crate::filter::Lookup;

impl<L: Layout> Table<L> {
    /// For a layout whose marks are plain bits. The model proposes a size, and the fill decides.
    pub fn shrink_to_fit(&mut self) -> Result<(), Error> {
        let Some(Target { fp_rate, .. }) = self.target() else {
            return Err(Error::Unsupported(format!(
                "this {} filter was given a shape, so it has no rate to keep while it shrinks",
                L::NAME
            )));
        };
        let stats = self.stats();
        if stats.current_fp_rate > fp_rate {
            return Ok(());
        }
        let mut keys = stats.estimated_len;
        let mut too_few_cells = 0;
        loop {
            // With no margin, half of all attempts would fail by chance.
            keys = (keys * 1.002).max(1.0);
            let Some(cells) = self.cells_for(keys, fp_rate, too_few_cells) else { return Ok(()) };
            let smaller = self.folded(cells, fp_rate)?;
            let excess = smaller.stats().current_fp_rate / fp_rate;
            if excess <= 1.0 {
                *self = smaller;
                return Ok(());
            }
            keys *= libm::pow(excess, 1.0 / f64::from(self.shape().hashes));
            too_few_cells = cells;
        }
    }

    fn shape_with(&self, cells: u64) -> Shape {
        Shape { bits: cells * L::bit_step(self.shape().hashes), ..self.shape() }
    }

    /// The fewest cells for a probe to choose among, above `too_few` and below today's, at which
    /// `keys` are expected to keep `fp_rate` after a fold.
    fn cells_for(&self, keys: f64, fp_rate: f64, too_few: u64) -> Option<u64> {
        let old_cells = self.probes().range;
        let holds = |cells: u64, keys: f64| {
            let rate =
                sizing::expected_fp_rate::<L>(self.shape_with(cells), libm::ceil(keys) as u64);
            cells > too_few && rate <= fp_rate
        };
        // An old cell on a boundary goes to both sides. A divisor has no such cells.
        let with_copies = |cells: u64| keys * (1.0 + cells as f64 / old_cells as f64);
        let any = sizing::least(1, old_cells - 1, |cells| holds(cells, with_copies(cells)));
        let divisor = divisors(old_cells).filter(|&cells| cells < old_cells && holds(cells, keys));
        divisor.chain(any).min()
    }

    fn folded(&self, cells: u64, fp_rate: f64) -> Result<Self, Error> {
        let shape = self.shape_with(cells);
        let mut array = AlignedBytes::zeroed(shape.bytes())?;
        let slices = if L::SLICED { u64::from(self.probes().rounds) } else { 1 };
        let sizes = fold::Sizes {
            slices,
            cell_bits: L::bit_step(shape.hashes) / slices,
            old_cells: self.probes().range,
            new_cells: cells,
        };
        fold::fold(sizes, self.bytes(), array.as_mut());
        let target = Target { capacity: sizing::most_keys::<L>(shape, fp_rate, 1), fp_rate };
        let table = Self::over(array, shape, Some(target), *self.hasher(), self.kernel());
        Ok(table.labelled(self.label))
    }
}

fn divisors(number: u64) -> impl Iterator<Item = u64> {
    let small = (1..=number.isqrt()).filter(move |&divisor| number.is_multiple_of(divisor));
    small.flat_map(move |divisor| [divisor, number / divisor])
}
