use std::fmt;
use std::rc::Rc;

use maybeset_core::{Build, Config, Error, Filter, FilterExt, Key, KeyHasher, Lookup, Remove};

use crate::bulk::unanswered;

/// The secret of the keyed runs. Its bytes are easy to spot in text that should not have them.
pub(crate) const SECRET: [u8; 16] = [0xd7; 16];

type Make<F> = dyn Fn(u64, f64, KeyHasher) -> Result<F, Error>;

/// A way to make the filter under test.
pub struct Subject<F> {
    make: Rc<Make<F>>,
    pub(crate) hasher: KeyHasher,
}

impl<F: Filter + 'static> Subject<F> {
    /// A subject whose filters come from `make(capacity, fp_rate, hasher)`.
    pub fn new(make: impl Fn(u64, f64, KeyHasher) -> Result<F, Error> + 'static) -> Self {
        Self { make: Rc::new(make), hasher: KeyHasher::default() }
    }

    /// A subject whose filters come from [`Build::with_config`].
    pub fn built() -> Self
    where
        F: Build,
    {
        Self::new(|capacity, fp_rate, hasher| {
            F::with_config(Config::new(capacity, fp_rate).hasher(hasher))
        })
    }

    /// This subject with XXH3, and with keyed SipHash.
    pub fn with_each_hasher(&self) -> [Self; 2] {
        [KeyHasher::default(), KeyHasher::keyed(SECRET)].map(|hasher| self.with_hasher(hasher))
    }

    #[doc(hidden)]
    pub fn with_quick_hasher(&self) -> Self {
        self.with_hasher(KeyHasher::quick())
    }

    /// The same filters as trait objects.
    pub fn as_dyn_filter(&self) -> Subject<Box<dyn Filter>> {
        self.map(|filter| Box::new(filter) as _)
    }

    /// The same filters as trait objects that can remove.
    pub fn as_dyn_remove(&self) -> Subject<Box<dyn Remove>>
    where
        F: Remove,
    {
        self.map(|filter| Box::new(filter) as _)
    }

    fn map<G>(&self, wrap: impl Fn(F) -> G + 'static) -> Subject<G> {
        let make = self.make.clone();
        let make = move |capacity, fp_rate, hasher| make(capacity, fp_rate, hasher).map(&wrap);
        Subject { make: Rc::new(make), hasher: self.hasher }
    }
}

impl<F: Filter> Subject<F> {
    pub(crate) fn with_hasher(&self, hasher: KeyHasher) -> Self {
        Self { make: self.make.clone(), hasher }
    }

    pub(crate) fn try_empty(&self, capacity: u64, fp_rate: f64) -> Result<F, Error> {
        (self.make)(capacity, fp_rate, self.hasher)
    }

    #[track_caller]
    pub(crate) fn empty(&self, capacity: u64, fp_rate: f64) -> F {
        self.try_empty(capacity, fp_rate).expect("the parameters are valid")
    }

    /// A 1% filter of `capacity` that holds `keys`.
    #[track_caller]
    pub(crate) fn holding(&self, capacity: u64, keys: impl Iterator<Item = u64>) -> F {
        let mut filter = self.empty(capacity, 0.01);
        filter.insert_batch(&keys.collect::<Vec<_>>());
        filter
    }
}

impl<F> fmt::Debug for Subject<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} with {}", std::any::type_name::<F>(), self.hasher)
    }
}

/// The batch answers for `keys`, in slots that start out both true and false.
pub(crate) fn answers<K: Key>(filter: &(impl Lookup + ?Sized), keys: &[K]) -> Vec<bool> {
    let mut found = unanswered(keys.len());
    filter.contains_batch(keys, &mut found);
    found
}

#[track_caller]
pub(crate) fn assert_holds<K: Key>(filter: &impl Lookup, keys: impl IntoIterator<Item = K>) {
    let keys: Vec<K> = keys.into_iter().collect();
    assert!(keys.iter().all(|key| filter.contains(key)), "false negative in {filter:?}");
    assert!(!answers(filter, &keys).contains(&false), "false negative in a batch of {filter:?}");
}
