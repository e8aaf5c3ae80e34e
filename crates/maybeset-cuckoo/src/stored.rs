//! A cuckoo filter as a stored filter.

use alloc::{vec, vec::Vec};

use maybeset_core::engine::Label;
use maybeset_core::engine::format::{ArrayRef, Header, Stored, inconsistent};
use maybeset_core::{Error, Kernel};

use crate::buckets::{Buckets, SLOTS};
use crate::overflow::Overflow;
use crate::sizing::{MOST_BUCKETS, WIDTHS, slots_within_rate};
use crate::table::{CuckooTable, NAME};

/// The buckets, the filled slots, whether any bucket is stuck, and the cap.
fn read(header: &Header) -> Result<(Buckets, u64, bool, Option<u64>), Error> {
    header.require_variant(NAME)?;
    let wrong = || inconsistent("no cuckoo filter has these parameters");
    let (&[width, slots, filled, stuck @ ..=1], cap @ ([] | [_])) =
        header.parameters.split_first_chunk().ok_or_else(wrong)?
    else {
        return Err(wrong());
    };
    let width = width.try_into().ok().filter(|width| WIDTHS.contains(width)).ok_or_else(wrong)?;
    if slots % SLOTS != 0 || !(1..=MOST_BUCKETS).contains(&(slots / SLOTS)) || filled > slots {
        return Err(wrong());
    }
    let layout = Buckets::new(slots / SLOTS, width);
    let overflow =
        header.lengths.get(1).copied().filter(|&bytes| Overflow::<&[u8]>::can_have(bytes));
    header.require_lengths([layout.bytes(), overflow.ok_or_else(wrong)?])?;
    Ok((layout, filled, stuck == 1, cap.first().copied()))
}

impl<B: AsRef<[u8]>> Stored for CuckooTable<B> {
    type Array = B;

    fn header(&self) -> Header {
        let mut parameters =
            vec![self.layout.width.into(), self.layout.slots(), self.filled, self.has_stuck.into()];
        parameters.extend(self.max_memory);
        let lengths = vec![self.layout.bytes(), self.overflow.bytes()];
        Header {
            variant: NAME.into(),
            hasher: self.hasher,
            target: self.target,
            label: self.label,
            lengths: lengths.into(),
            parameters: parameters.into(),
        }
    }

    fn arrays(&self) -> Vec<ArrayRef<'_>> {
        vec![ArrayRef::Plain(self.array.as_ref()), ArrayRef::Plain(self.overflow.array.as_ref())]
    }

    fn label_mut(&mut self) -> &mut Label {
        &mut self.label
    }

    fn check(header: &Header) -> Result<(), Error> {
        read(header).map(drop)
    }

    fn assemble(header: &Header, arrays: Vec<B>) -> Result<Self, Error> {
        let [array, overflow] = arrays.try_into().map_err(|_| Error::Truncated)?;
        let overflow =
            Overflow::restore(overflow).ok_or_else(|| inconsistent("the overflow is too full"))?;
        from_parts(header, array, overflow)
    }

    fn assemble_unverified(header: &Header, arrays: Vec<B>) -> Result<Self, Error> {
        let [array, overflow] = arrays.try_into().map_err(|_| Error::Truncated)?;
        from_parts(header, array, Overflow::unread(overflow))
    }
}

fn from_parts<B>(
    header: &Header,
    array: B,
    overflow: Overflow<B>,
) -> Result<CuckooTable<B>, Error> {
    let (layout, filled, has_stuck, max_memory) = read(header)?;
    let Header { target, hasher, label, .. } = *header;
    Ok(CuckooTable {
        layout,
        array,
        overflow,
        filled,
        slots_within_rate: slots_within_rate(layout, target),
        has_stuck,
        target,
        max_memory,
        hasher,
        kernel: Kernel::best(),
        label,
        refused_bytes: None,
    })
}
