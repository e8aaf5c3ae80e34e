//! Static filters, which are built once all their keys are known.

use maybeset::prelude::*;
use maybeset_benches::FP_RATE;
use xorf::Filter as _;

use crate::contender::{Contender, Entry};

struct Built<F> {
    keys: Vec<u64>,
    filter: Option<F>,
    build: fn(&[u64]) -> F,
    contains_all: fn(&F, &[u64], &mut [bool]),
    bytes: fn(&F) -> u64,
}

fn entry<F: 'static>(
    name: &str,
    build: fn(&[u64]) -> F,
    contains_all: fn(&F, &[u64], &mut [bool]),
    bytes: fn(&F) -> u64,
) -> Entry<u64> {
    Entry::new(name, move |keys| Built {
        keys: Vec::with_capacity(keys as usize),
        filter: None,
        build,
        contains_all,
        bytes,
    })
}

impl<F> Contender<u64> for Built<F> {
    fn insert_all(&mut self, keys: &[u64]) {
        self.keys.extend_from_slice(keys);
    }

    fn finish(&mut self) {
        self.filter = Some((self.build)(&std::mem::take(&mut self.keys)));
    }

    fn contains_all(&self, keys: &[u64], found: &mut [bool]) {
        (self.contains_all)(self.filter.as_ref().expect("it is finished"), keys, found);
    }

    fn bytes(&self) -> u64 {
        self.filter.as_ref().map_or(0, self.bytes)
    }
}

#[inline(always)]
fn each(keys: &[u64], found: &mut [bool], contains: impl Fn(&u64) -> bool) {
    found.iter_mut().zip(keys).for_each(|(found, key)| *found = contains(key));
}

pub fn entries() -> Vec<Entry<u64>> {
    vec![
        entry(
            "**static, batch**",
            |keys| StaticFilter::from_keys(keys, FP_RATE).expect("it fits"),
            |filter, keys, found| filter.contains_batch(keys, found),
            |filter| filter.stats().memory_bytes,
        ),
        entry(
            "xorf BinaryFuse8",
            |keys| xorf::BinaryFuse8::try_from(keys).expect("the keys are distinct"),
            |filter, keys, found| each(keys, found, |key| filter.contains(key)),
            |filter| filter.len() as u64,
        ),
        #[cfg(feature = "sux")]
        entry(
            "sux VFilter, 8 bits",
            |keys| {
                type Fastest = sux::dict::VFilter<
                    u64,
                    Box<[u8]>,
                    [u64; 1],
                    sux::func::shard_edge::Fuse3NoShards,
                >;
                Fastest::try_new(sux::utils::FromSlice::new(keys), dsi_progress_logger::no_logs![])
                    .expect("it fits")
            },
            |filter, keys, found| each(keys, found, |key| filter.contains(key)),
            |filter| mem_dbg::MemSize::mem_size(filter, mem_dbg::SizeFlags::default()) as u64,
        ),
    ]
}
