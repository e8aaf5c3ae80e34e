//! The four operations of a table, each written once for every kind of cell.

use super::pipeline::Pipeline;
use super::{Cells, Digests, Probes, Task};
use crate::Kernel;

pub struct ContainsOne<'a> {
    pub probes: Probes,
    pub bytes: &'a [u8],
    pub digest: u64,
}

impl Task for ContainsOne<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<C: Cells>(self, cells: C) -> bool {
        cells.test_key(self.bytes, self.probes, self.digest)
    }
}

pub struct InsertOne<'a> {
    pub probes: Probes,
    pub bytes: &'a mut [u8],
    pub digest: u64,
}

impl Task for InsertOne<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<C: Cells>(self, cells: C) -> bool {
        cells.mark_key(self.bytes, self.probes, self.digest)
    }
}

pub struct ContainsMany<'a> {
    pub probes: Probes,
    pub bytes: &'a [u8],
    pub digests: Digests<'a>,
    pub found: &'a mut [bool],
}

impl Task for ContainsMany<'_> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cells>(self, cells: C) {
        let Self { probes, bytes, digests, found } = self;
        Pipeline::over(bytes, probes, C::BITS).contains(
            digests,
            found,
            #[inline(always)]
            move |probe| cells.test(bytes, probe),
        );
    }
}

pub struct InsertMany<'a, 'b> {
    pub probes: Probes,
    pub bytes: &'a mut [u8],
    pub digests: Digests<'a>,
    pub new: Option<&'b mut [bool]>,
}

impl Task for InsertMany<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cells>(self, cells: C) {
        let Self { probes, bytes, digests, new } = self;
        Pipeline::over(bytes, probes, C::BITS).insert(
            digests,
            new,
            #[inline(always)]
            move |probe| cells.mark(bytes, probe),
        );
    }
}

/// Runs a task compiled for a kernel's instructions.
pub struct InKernel<T>(pub Kernel, pub T);

impl<T: Task> Task for InKernel<T> {
    type Output = T::Output;

    #[inline(always)]
    fn run<C: Cells>(self, cells: C) -> T::Output {
        self.0.run(
            #[inline(always)]
            move || self.1.run(cells),
        )
    }
}
