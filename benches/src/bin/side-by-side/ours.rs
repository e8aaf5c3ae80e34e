//! maybeset's rows, and the limit that memory sets.

use maybeset::prelude::*;
use maybeset::{Kernel, Prehashed};
use maybeset_benches::FP_RATE;
use maybeset_core::engine::{AlignedBytes, prefetch};

use crate::contender::{Contender, Entry};
use crate::keys::{Integers, KeySet};

pub const LIMIT: &str = "limit: one prefetched line per key";
/// The filters that grow all start this small.
pub const FIRST_LAYER: u64 = 1_000;

pub fn entries<S: KeySet>(kernel: Kernel) -> Vec<Entry<S::Key>> {
    let sized = move |keys| Config::new(keys, FP_RATE).kernel(kernel);
    let mut entries = Vec::new();
    entries.extend(both_ways::<S, BlockedFilter>("blocked", sized));
    entries.push(Entry::new("**blocked, batch, `dyn`**", move |keys| {
        let filter = BlockedFilter::with_config(sized(keys)).expect("it fits");
        Batched(std::hint::black_box(Box::new(filter) as Box<dyn Filter>))
    }));
    entries.push(Entry::new("**blocked, keep_present**", move |keys| {
        Iterated(BlockedFilter::with_config(sized(keys)).expect("it fits"))
    }));
    entries.extend(both_ways::<S, RegisterFilter>("register", sized));
    entries.extend(both_ways::<S, ClassicFilter>("classic", sized));
    entries.extend(both_ways::<S, PartitionedFilter>("partitioned", sized));
    entries.extend(both_ways::<S, CountingFilter>("counting", sized).map(|entry| entry.up_to(7)));
    entries.extend(both_ways::<S, CuckooFilter>("cuckoo", sized).map(|entry| entry.up_to(7)));
    entries.extend(both_ways::<S, WindowFilter>("window", sized).map(|entry| entry.up_to(7)));
    let growing = both_ways::<S, ScalableFilter>("scalable", move |_| sized(FIRST_LAYER));
    entries.extend(growing.map(|entry| entry.up_to(7)));
    entries.extend(both_ways::<S, ElasticFilter>("elastic", move |_| sized(FIRST_LAYER)));
    entries
}

/// The rows that make sense only for integers, which are random already.
pub fn integer_entries(kernel: Kernel) -> Vec<Entry<u64>> {
    let sized = move |keys| Config::new(keys, FP_RATE).kernel(kernel);
    let quick = move |keys| sized(keys).hasher(KeyHasher::quick());
    let mut entries = vec![
        Entry::per_key(
            "**blocked, one Prehashed key**",
            move |keys| BlockedFilter::with_config(sized(keys)).expect("it fits"),
            #[inline(always)]
            |filter, &key| _ = filter.insert(Prehashed(key)),
            #[inline(always)]
            |filter, &key| filter.contains(Prehashed(key)),
            |filter| filter.stats().memory_bytes as usize,
        ),
        Entry::new("**cuckoo, ten times over capacity**", move |keys| {
            Batched(CuckooFilter::with_config(sized(keys / 10)).expect("it fits"))
        })
        .up_to(7),
        Entry::new(LIMIT, move |keys| Limit::like_blocked(sized(keys))),
    ];
    entries.extend(both_ways::<Integers, BlockedFilter>("blocked with the quick hasher", quick));
    let avx2 = Kernel::supported().find(|kernel| kernel.to_string() == "avx2");
    if let Some(avx2) = avx2.filter(|&avx2| avx2 != kernel) {
        let with_avx2 = move |keys| sized(keys).kernel(avx2);
        entries.extend(both_ways::<Integers, BlockedFilter>("blocked with AVX2", with_avx2));
    }
    entries
}

pub fn both_ways<S: KeySet, F: Build + 'static>(
    name: &str,
    config: impl Fn(u64) -> Config + Copy + 'static,
) -> [Entry<S::Key>; 2] {
    let build = move |keys| F::with_config(config(keys)).expect("it fits");
    [
        Entry::new(&format!("**{name}, batch**"), move |keys| Batched(build(keys))),
        Entry::per_key(
            &format!("**{name}, one key**"),
            build,
            #[inline(always)]
            |filter, key| _ = filter.insert(key),
            #[inline(always)]
            |filter, key| filter.contains(key),
            |filter| filter.stats().memory_bytes as usize,
        ),
    ]
}

struct Batched<F>(F);

impl<K: maybeset::Key, F: Filter> Contender<K> for Batched<F> {
    fn insert_all(&mut self, keys: &[K]) {
        self.0.insert_batch(keys);
    }

    fn contains_all(&self, keys: &[K], found: &mut [bool]) {
        self.0.contains_batch(keys, found);
    }

    fn bytes(&self) -> u64 {
        self.0.stats().memory_bytes
    }
}

/// Keys come and go through iterators, so only the number of answers is right, and not their order.
struct Iterated(BlockedFilter);

impl<K: maybeset::Key + Copy> Contender<K> for Iterated {
    fn insert_all(&mut self, keys: &[K]) {
        self.0.extend(keys.iter().copied());
    }

    fn contains_all(&self, keys: &[K], found: &mut [bool]) {
        let present = self.0.keep_present(keys.iter().copied()).map(std::hint::black_box).count();
        found[..present].fill(true);
        found[present..].fill(false);
    }

    fn bytes(&self) -> u64 {
        self.0.stats().memory_bytes
    }
}

/// No filter: it touches one byte of a random line per key, in an array allocated as the blocked
/// filter's is. The keys are random already, so it does not hash them.
struct Limit(AlignedBytes);

impl Limit {
    const AHEAD: usize = 128;

    fn like_blocked(config: Config) -> Self {
        let bytes = BlockedFilter::plan(config).expect("it fits").memory_bytes;
        Self(AlignedBytes::zeroed(bytes).expect("it fits"))
    }

    #[inline(always)]
    fn visit<K: maybeset::Key>(
        array: *const [u8],
        keys: &[K],
        mut touch: impl FnMut(usize, usize),
    ) {
        let lines = array.len() as u64 / 64;
        let offset = |key: &K| {
            let random = key.encode(|key| key.as_integer()).unwrap_or(0) as u64;
            (((random >> 32) * lines) >> 32) as usize * 64
        };
        let fetch = |key: &K| prefetch(array.cast::<u8>().wrapping_add(offset(key)));
        keys.iter().take(Self::AHEAD).for_each(fetch);
        for (at, key) in keys.iter().enumerate() {
            if let Some(coming) = keys.get(at + Self::AHEAD) {
                fetch(coming);
            }
            touch(at, offset(key));
        }
    }
}

impl<K: maybeset::Key> Contender<K> for Limit {
    fn insert_all(&mut self, keys: &[K]) {
        let array = self.0.as_mut();
        Self::visit(array, keys, |_, offset| array[offset] |= 1);
    }

    fn contains_all(&self, keys: &[K], found: &mut [bool]) {
        let array = self.0.as_ref();
        Self::visit(array, keys, |at, offset| found[at] = array[offset] != 0);
    }

    fn bytes(&self) -> u64 {
        self.0.as_ref().len() as u64
    }
}
