//! One array with a layout: the whole of every fixed-size variant.

use core::fmt;
use core::marker::PhantomData;

use super::crowding::{FirstProbe, allow_for_crowding};
use super::{Grid, Layout, Probes, Shape, Target, sizing, words};
use crate::cpu::{AlignedBytes, Kernel};
use crate::error::{Error, require_same};
use crate::filter::{Build, Config, Filter, Hints, Label, Lookup, Merge, Plan, Stats, overlap};
use crate::key::{Digests, EncodedKey, Key, KeyHasher, Keys, in_chunks};

#[derive(Clone)]
pub struct Table<L, B = AlignedBytes> {
    /// Exactly `shape.bytes()` long.
    pub(crate) array: B,
    /// Cached, to spare each lookup a division.
    range: u64,
    shape: Shape,
    target: Option<Target>,
    hasher: KeyHasher,
    kernel: Kernel,
    if_one_probe: Option<Kernel>,
    pub(crate) label: Label,
    layout: PhantomData<L>,
}

impl<L: Layout, B> Table<L, B> {
    pub(crate) fn over(
        array: B,
        shape: Shape,
        target: Option<Target>,
        hasher: KeyHasher,
        kernel: Kernel,
    ) -> Self {
        let range = shape.bits / L::bit_step(shape.hashes);
        let (if_one_probe, label) =
            ((shape.hashes == L::HASHES_PER_PROBE).then_some(kernel), Label::NONE);
        Self {
            array,
            range,
            shape,
            target,
            hasher,
            kernel,
            if_one_probe,
            label,
            layout: PhantomData,
        }
    }

    /// The same filter over another array.
    pub(crate) fn with_array<A>(&self, array: A) -> Table<L, A> {
        Table::over(array, self.shape, self.target, self.hasher, self.kernel).labelled(self.label)
    }

    pub fn map_array<A>(self, convert: impl FnOnce(B) -> A) -> Table<L, A> {
        Table::over(convert(self.array), self.shape, self.target, self.hasher, self.kernel)
            .labelled(self.label)
    }

    pub fn labelled(self, label: Label) -> Self {
        Self { label, ..self }
    }

    pub fn label(&self) -> Label {
        self.label
    }

    #[inline(always)]
    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub fn target(&self) -> Option<Target> {
        self.target
    }

    #[inline(always)]
    pub fn hasher(&self) -> &KeyHasher {
        &self.hasher
    }

    #[inline(always)]
    pub(crate) fn hash(&self, key: impl Key) -> u64 {
        self.hasher.hash_with(L::INLINED, key)
    }

    #[inline(always)]
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    #[inline(always)]
    pub fn probes(&self) -> Probes {
        Probes {
            range: self.range,
            stride: if L::SLICED { self.range } else { 0 },
            rounds: self.shape.hashes / L::HASHES_PER_PROBE,
        }
    }

    #[inline(always)]
    pub fn grid(&self) -> Grid {
        let Self { kernel, if_one_probe, .. } = *self;
        Grid { probes: self.probes(), counter_bits: self.shape.counter_bits, kernel, if_one_probe }
    }

    pub fn digests<'a>(&'a self, keys: Keys<'a>) -> Digests<'a> {
        Digests::Lazy(keys, &self.hasher, self.kernel)
    }

    /// The label after a merge with a table of this description, if the two can be merged.
    pub(crate) fn merged_label(
        &self,
        shape: Shape,
        hasher: KeyHasher,
        label: Label,
    ) -> Result<Label, Error> {
        require_same("bits", self.shape.bits, shape.bits)?;
        require_same("hashes", self.shape.hashes, shape.hashes)?;
        require_same("counter bits", self.shape.counter_bits, shape.counter_bits)?;
        self.hasher.require_same(hasher)?;
        self.label.merged(label)
    }

    pub(crate) fn measure(&self, words: impl Iterator<Item = u64> + Clone) -> Stats {
        let Self { shape, target, .. } = *self;
        let slices = if L::SLICED { self.probes().rounds } else { 1 };
        let first =
            FirstProbe { positions: shape.bits / u64::from(slices), hashes: L::HASHES_PER_PROBE };
        let mut stats = self.kernel.run(
            #[inline(always)]
            || {
                let mut stats = L::measure(shape, words.clone());
                if let Some(target) = target {
                    stats = stats.with_target(target.capacity, target.fp_rate);
                    stats.set_room_up_to(sizing::keys_held::<L>(shape, target));
                }
                allow_for_crowding(
                    &mut stats,
                    shape,
                    first,
                    words.map(|word| L::in_use(shape, word)),
                );
                stats
            },
        );
        stats.memory_bytes = self.shape.bytes();
        stats.hasher = Some(self.hasher);
        stats.key_label = self.label.get().map(Into::into);
        stats.kernel = Some(self.kernel);
        stats
    }
}

impl<L: Layout, B: AsRef<[u8]>> Table<L, B> {
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        self.array.as_ref()
    }

    #[inline(always)]
    pub fn contains_digest(&self, digest: u64) -> bool {
        L::test_key(self.grid(), self.bytes(), digest)
    }

    pub fn contains_digests(&self, digests: Digests<'_>, found: &mut [bool]) {
        L::test_batch(self.grid(), self.bytes(), digests, found);
    }
}

impl<L: Layout> Table<L> {
    pub fn zeroed(
        shape: Shape,
        target: Option<Target>,
        hasher: KeyHasher,
        kernel: Kernel,
    ) -> Result<Self, Error> {
        Ok(Self::over(AlignedBytes::zeroed(shape.bytes())?, shape, target, hasher, kernel))
    }

    #[inline(always)]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.array.as_mut()
    }

    #[inline(always)]
    pub fn insert_digest(&mut self, digest: u64) -> bool {
        L::mark_key(self.grid(), self.bytes_mut(), digest)
    }

    pub fn insert_digests(&mut self, digests: Digests<'_>, new: Option<&mut [bool]>) {
        L::mark_batch(self.grid(), self.bytes_mut(), digests, new);
    }

    fn require_mergeable(&self, other: &Self) -> Result<Label, Error> {
        self.merged_label(other.shape, other.hasher, other.label)
    }
}

impl<L: Layout, B: AsRef<[u8]> + Send + Sync> Lookup for Table<L, B> {
    #[inline(always)]
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.contains_digest(self.hash(key))
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        self.contains_digests(self.digests(keys), found);
    }

    fn stats(&self) -> Stats {
        self.measure(words(self.bytes()))
    }

    fn key_label(&self) -> Option<&str> {
        self.label.get()
    }

    fn is_empty(&self) -> bool {
        let words = self.bytes().as_chunks().0;
        L::is_empty(self.shape, |index| u64::from_le_bytes(words[index]))
    }

    fn hasher_of_known_digests(&self) -> Option<KeyHasher> {
        Some(self.hasher)
    }

    #[inline(always)]
    fn hints(&self) -> Hints {
        Hints::ours(self.bytes().len(), L::COUNTER_BITS == [1])
    }
}

impl<L: Layout> Filter for Table<L> {
    #[inline(always)]
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        self.insert_digest(self.hash(key))
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        let hasher = self.hasher;
        self.insert_digests(Digests::Lazy(keys, &hasher, self.kernel), new);
    }

    fn clear(&mut self) {
        self.bytes_mut().fill(0);
    }
}

impl<L: Layout> Build for Table<L> {
    const DEFAULT_HASHER: KeyHasher = L::DEFAULT_HASHER;

    fn with_config(config: Config) -> Result<Self, Error> {
        let (shape, target) = sizing::resolve::<L>(&config.0)?;
        let hasher = if config.0.is_hasher_chosen { config.0.hasher } else { L::DEFAULT_HASHER };
        Self::zeroed(shape, target, hasher, config.0.kernel)
    }

    fn plan(config: Config) -> Result<Plan, Error> {
        sizing::resolve::<L>(&config.0).map(|(shape, target)| sizing::plan(shape, target))
    }

    fn empty_like(&self) -> Result<Self, Error> {
        Ok(self.with_array(AlignedBytes::zeroed(self.shape.bytes())?))
    }
}

impl<L: Layout> Merge for Table<L> {
    fn union_with(&mut self, other: &Self) -> Result<(), Error> {
        self.label = self.require_mergeable(other)?;
        L::union(self.shape, self.bytes_mut(), other.bytes());
        Ok(())
    }

    fn intersect_with(&mut self, other: &Self) -> Result<(), Error> {
        self.label = self.require_mergeable(other)?;
        L::intersect(self.shape, self.bytes_mut(), other.bytes());
        Ok(())
    }

    fn estimated_overlap(&self, other: &Self) -> Result<f64, Error> {
        self.require_mergeable(other)?;
        let either = words(self.bytes()).zip(words(other.bytes())).map(|(a, b)| a | b);
        Ok(overlap(&self.stats(), &other.stats(), &self.measure(either)))
    }

    fn is_subset(&self, other: &Self) -> Result<bool, Error> {
        self.require_mergeable(other)?;
        let in_use = |word| L::in_use(self.shape, word);
        let mut pairs = words(self.bytes()).zip(words(other.bytes()));
        Ok(pairs.all(|(ours, theirs)| in_use(ours) & !in_use(theirs) == 0))
    }
}

impl<L: Layout, K: Key> Extend<K> for Table<L> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        let hasher = self.hasher;
        in_chunks(
            keys,
            #[inline(always)]
            |key| hasher.hash_with(L::INLINED, key),
            |digests| self.insert_digests(digests, None),
        );
    }
}

/// The kernel is left out: it belongs to the machine, not to the filter.
impl<L, B: PartialEq> PartialEq for Table<L, B> {
    fn eq(&self, other: &Self) -> bool {
        (self.shape, self.target, self.hasher) == (other.shape, other.target, other.hasher)
            && self.label == other.label
            && self.array == other.array
    }
}

impl<L, B> fmt::Debug for Table<L, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entry(&"bits", &self.shape.bits)
            .entry(&"hashes", &self.shape.hashes)
            .entry(&"target", &self.target)
            .entry(&"hasher", &self.hasher)
            .finish()
    }
}
