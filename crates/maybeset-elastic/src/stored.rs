//! An elastic filter as a stored filter. Any contents of its arrays are safe to use.

use alloc::vec::Vec;

use maybeset_core::engine::Label;
use maybeset_core::engine::format::{ArrayRef, Header, Numbers, Stored, inconsistent};
use maybeset_core::{Error, Kernel};

use crate::bucket::{BUCKET_BYTES, Width};
use crate::overflow::{ENTRY_BYTES, Overflow};
use crate::segment::{SEGMENTS, Segment};
use crate::table::{ElasticTable, NAME, Setup, boxed};

/// A header's parameters, once they agree with its lengths.
struct Parameters<'a> {
    width: Width,
    /// The `slots`, `doublings` and `used` of each.
    segments: &'a [[u64; 3]],
    max_memory: Option<u64>,
}

fn read(header: &Header) -> Result<Parameters<'_>, Error> {
    header.require_variant(NAME)?;
    let wrong = || inconsistent("no elastic filter has these parameters");
    let (&bits, rest) = header.parameters.split_first().ok_or_else(wrong)?;
    let width = Width::ALL.into_iter().find(|width| u64::from(width.bits) == bits);
    let (width, (segments, cap)) = (width.ok_or_else(wrong)?, rest.as_chunks());
    if segments.len() != SEGMENTS || cap.len() > 1 || header.lengths.len() != 2 * SEGMENTS {
        return Err(wrong());
    }
    let (arrays, overflows) = header.lengths.split_at(SEGMENTS);
    for ((&[slots, doublings, _], &array), &overflow) in segments.iter().zip(arrays).zip(overflows)
    {
        let buckets = array / BUCKET_BYTES as u64;
        let is_whole = array % BUCKET_BYTES as u64 == 0 && overflow % ENTRY_BYTES as u64 == 0;
        if !is_whole || buckets == 0 || slots != buckets * width.slots_per_bucket() {
            return Err(inconsistent("the arrays are not the sizes that the parameters give"));
        }
        if doublings > buckets.trailing_zeros().into() {
            return Err(inconsistent("a segment has too few buckets for its doublings"));
        }
    }
    Ok(Parameters { width, segments, max_memory: cap.first().copied() })
}

impl<B: AsRef<[u8]>> ElasticTable<B> {
    fn stored_arrays(&self) -> impl Iterator<Item = &[u8]> {
        let buckets = self.segments.iter().map(|segment| segment.array.as_ref());
        buckets.chain(self.segments.iter().map(|segment| segment.overflow.bytes()))
    }

    fn restore(
        header: &Header,
        mut arrays: Vec<B>,
        restore_overflow: fn(B) -> Overflow<B>,
    ) -> Result<Self, Error> {
        let Parameters { width, segments, max_memory } = read(header)?;
        let overflows = arrays.split_off(SEGMENTS).into_iter().map(restore_overflow);
        let parts = arrays.into_iter().zip(overflows).zip(segments);
        let segments = parts.map(|((array, overflow), &[_, doublings, used])| {
            Segment::new(width, array, overflow, used, doublings as u32)
        });
        let setup = Setup {
            width,
            hasher: header.hasher,
            kernel: Kernel::best(),
            target: header.target,
            max_memory,
            label: header.label,
        };
        Ok(Self { setup, segments: boxed(segments.collect()) })
    }
}

impl<B: AsRef<[u8]>> Stored for ElasticTable<B> {
    type Array = B;

    fn header(&self) -> Header {
        let mut parameters = Numbers::from_slice(&[self.setup.width.bits.into()]);
        for segment in self.segments.iter() {
            let slots = segment.bucket_count() * self.setup.width.slots_per_bucket();
            parameters.extend([slots, segment.doublings.into(), segment.used]);
        }
        parameters.extend(self.setup.max_memory);
        Header {
            variant: NAME.into(),
            hasher: self.setup.hasher,
            target: self.setup.target,
            label: self.setup.label,
            lengths: self.stored_arrays().map(|array| array.len() as u64).collect(),
            parameters,
        }
    }

    fn arrays(&self) -> Vec<ArrayRef<'_>> {
        self.stored_arrays().map(ArrayRef::Plain).collect()
    }

    fn label_mut(&mut self) -> &mut Label {
        &mut self.setup.label
    }

    fn check(header: &Header) -> Result<(), Error> {
        read(header).map(drop)
    }

    fn assemble(header: &Header, arrays: Vec<B>) -> Result<Self, Error> {
        Self::restore(header, arrays, Overflow::counted)
    }

    fn assemble_unverified(header: &Header, arrays: Vec<B>) -> Result<Self, Error> {
        Self::restore(header, arrays, Overflow::uncounted)
    }
}
