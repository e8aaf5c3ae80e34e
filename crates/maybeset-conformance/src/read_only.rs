//! For a filter that is made once from all its keys, and then only answers.

use std::fmt;
use std::rc::Rc;

use maybeset_core::{Error, FilterExt, Key, KeyHasher, Lookup};

use crate::bulk::count_hits;
use crate::parameters::assert_names;
use crate::rate::Trial;
use crate::subject::{SECRET, answers, assert_holds};

type Make<F> = dyn Fn(&[Vec<u8>], f64, KeyHasher) -> Result<F, Error>;

/// A way to make the read-only filter under test.
pub struct ReadOnlySubject<F> {
    make: Rc<Make<F>>,
    hasher: KeyHasher,
}

impl<F: Lookup> ReadOnlySubject<F> {
    /// A subject whose filters come from `make(keys, fp_rate, hasher)`. The keys may repeat.
    pub fn new(make: impl Fn(&[Vec<u8>], f64, KeyHasher) -> Result<F, Error> + 'static) -> Self {
        Self { make: Rc::new(make), hasher: KeyHasher::default() }
    }

    /// This subject with XXH3, and with keyed SipHash.
    pub fn with_each_hasher(&self) -> [Self; 2] {
        [KeyHasher::default(), KeyHasher::keyed(SECRET)]
            .map(|hasher| Self { make: self.make.clone(), hasher })
    }

    #[doc(hidden)]
    pub fn with_quick_hasher(&self) -> Self {
        Self { make: self.make.clone(), hasher: KeyHasher::quick() }
    }

    #[track_caller]
    pub(crate) fn holding(&self, keys: impl IntoIterator<Item: Key>, fp_rate: f64) -> F {
        let keys: Vec<_> = keys.into_iter().map(encoding).collect();
        (self.make)(&keys, fp_rate, self.hasher).expect("the parameters are valid")
    }
}

impl<F> fmt::Debug for ReadOnlySubject<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} with {}", std::any::type_name::<F>(), self.hasher)
    }
}

fn encoding(key: impl Key) -> Vec<u8> {
    key.encode(|key| key.with_bytes(<[u8]>::to_vec))
}

/// At any size, with repeats, every key is present, and batches answer as single calls do.
pub fn every_key_is_present<F: Lookup>(subject: &ReadOnlySubject<F>) {
    let probes: Vec<u64> = (0..2_500).collect();
    for len in (0..70).chain([513, 1_025, 20_000]) {
        let keys = || (0..len).map(|at: u64| at / 2 * (at % 3));
        let filter = subject.holding(keys(), [0.3, 0.01, 1e-6][len as usize % 3]);
        assert_holds(&filter, keys());
        assert_eq!(filter.is_empty(), len == 0);
        assert!(probes.iter().map(|key| filter.contains(key)).eq(answers(&filter, &probes)));
        assert!(len > 0 || filter.keep_present(&probes).count() == 0);
    }
}

/// A key is found by any value with its encoding, and by a digest from any hasher.
pub fn keys_of_any_type_are_found<F: Lookup>(subject: &ReadOnlySubject<F>) {
    let keys = [encoding(5u64), encoding("a"), encoding(""), encoding(("ab", "c"))];
    let filter = subject.holding(keys, 1e-6);
    assert!(filter.contains(5i8) && filter.contains('a') && filter.contains(b""));
    assert!(
        filter.contains((b"ab", "c")) && !filter.contains(("a", "bc")) && !filter.contains("5")
    );
    assert_holds(&filter, [subject.hasher.digest("a"), KeyHasher::seeded(9).digest("a")]);
}

/// Filters of one key and of many meet their rate, and their stats say so.
pub fn the_rate_is_met<F: Lookup>(subject: &ReadOnlySubject<F>) {
    const PROBES: u64 = 800_000;
    for (len, fp_rate) in
        [(1, 1e-3), (10, 0.01), (100, 1e-3), (40_000, 0.9), (40_000, 0.01), (40_000, 1e-4)]
    {
        let trial = Trial::new(len, fp_rate, PROBES);
        let (rounds, mut hits) = (trial.rounds, 0);
        for start in (0..rounds).map(|round| round << 32) {
            let filter = subject.holding(start..start + len, fp_rate);
            hits += count_hits(&filter, start + len..start + len + PROBES / rounds);
            assert!(rounds > 1 || filter.stats().meets_target, "{}", filter.stats());
        }
        assert!(hits as f64 <= trial.allowed_hits(), "{len} keys at {fp_rate}: {hits} hits");
    }
}

/// A rate that is not between 0 and 1 is refused by name.
pub fn bad_rates_are_named<F: Lookup>(subject: &ReadOnlySubject<F>) {
    for fp_rate in [0.0, 2.0, -0.01, f64::NAN] {
        assert_names((subject.make)(&[vec![1]], fp_rate, subject.hasher), "fp_rate");
    }
}

/// Neither `Debug` nor the stats show the array or a secret key.
pub fn debug_hides_bits_and_secret<F: Lookup>(subject: &ReadOnlySubject<F>) {
    crate::membership::assert_discreet(&subject.holding(0..10_000, 0.01));
}
