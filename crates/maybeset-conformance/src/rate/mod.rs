//! The rate that was asked for is the rate that is measured.
//!
//! Of `N` absent keys, `Np` may be hits, plus four standard deviations of the sampling, plus four
//! of the spread between filters. Small filters are pooled, to keep that spread small.

mod patterns;

use std::ops::Range;

use maybeset_core::{Filter, FilterExt, Key, Lookup};

use crate::Subject;
use crate::bulk::{count_hits, count_hits_of, keys_of, numbers};
use crate::subject::assert_holds;

/// Fills a filter to `capacity` `rounds` times, and spends `probes` absent keys on them in all.
pub(crate) struct Trial {
    capacity: u64,
    fp_rate: f64,
    pub(crate) rounds: u64,
    probes: u64,
}

impl Trial {
    pub(crate) fn new(capacity: u64, fp_rate: f64, probes: u64) -> Self {
        const POOLED_KEYS: u64 = 40_000;
        Self { capacity, fp_rate, rounds: POOLED_KEYS.div_ceil(capacity), probes }
    }

    pub(crate) fn allowed_hits(&self) -> f64 {
        let expected = self.probes as f64 * self.fp_rate;
        // One filter's rate has a relative variance near 0.2 k / n, or 0.8 k / n if it is blocked.
        let spread = (-self.fp_rate.log2() / (self.capacity * self.rounds) as f64).sqrt();
        expected + 4.0 * expected.sqrt() + 4.0 * expected * spread
    }

    fn run<F: Filter>(self, subject: &Subject<F>) {
        self.run_with(subject, &numbers, &count_hits);
    }

    /// `key` must give distinct keys for distinct numbers.
    fn run_on<F: Filter, K: Key>(self, subject: &Subject<F>, key: &dyn Fn(u64) -> K) {
        let count_hits = |filter: &dyn Lookup, range| count_hits_of(filter, range, key);
        self.run_with(subject, &|range| keys_of(range, key), &count_hits);
    }

    fn run_with<F: Filter, K: Key>(
        self,
        subject: &Subject<F>,
        keys: &dyn Fn(Range<u64>) -> Vec<K>,
        count_hits: &dyn Fn(&dyn Lookup, Range<u64>) -> usize,
    ) {
        let Self { capacity, fp_rate, rounds, probes } = self;
        let mut filter = subject.empty(capacity, fp_rate);
        let (mut next, mut hits) = (0, 0);
        for _ in 0..rounds {
            filter.clear();
            filter.insert_batch(&keys(next..next + capacity));
            let absent = next + capacity..next + capacity + probes / rounds;
            next = absent.end;
            hits += count_hits(&filter, absent);
        }
        let allowed = self.allowed_hits();
        assert!(
            hits as f64 <= allowed,
            "{capacity} keys at {fp_rate}: {hits} hits in {probes}, over the {allowed:.0} allowed"
        );
    }
}

/// Full filters meet rates of 10%, 1% and 0.01%.
pub fn ordinary_rates_are_met<F: Filter>(subject: &Subject<F>) {
    for (fp_rate, probes) in [(0.1, 100_000), (0.01, 500_000), (1e-4, 2_000_000)] {
        Trial::new(100_000, fp_rate, probes).run(subject);
    }
}

/// Keys that differ only in their high bits, or after a long prefix, do no worse than others.
pub fn patterned_keys_meet_the_rate<F: Filter>(subject: &Subject<F>) {
    let trial = || Trial::new(40_000, 0.01, 120_000);
    trial().run_on(subject, &|number| number << 32);
    trial().run_on(subject, &|number| number.reverse_bits());
    let prefix = "https://example.com/a/long/shared/prefix".repeat(3);
    trial().run_on(subject, &|number| match number {
        0 => String::new(),
        _ => format!("{prefix}{number}"),
    });
}

/// Runs, strides of powers of two and of ten, timestamps and packed pairs all meet the rate.
pub fn patterned_integers_meet_the_rate<F: Filter>(subject: &Subject<F>) {
    assert_rate_on_patterned_integers(0.01, |keys| {
        subject.holding(keys.len() as u64, keys.iter().copied())
    });
}

/// [`patterned_integers_meet_the_rate`], for any rate and for a filter that cannot insert.
/// `holding` makes a filter of exactly the keys that it is given.
pub fn assert_rate_on_patterned_integers<F: Lookup>(fp_rate: f64, holding: impl Fn(&[u64]) -> F) {
    const KEYS: u64 = 40_000;
    const PROBES: u64 = 60_000;
    let allowed = Trial::new(KEYS, fp_rate, PROBES).allowed_hits();
    for patterns::Pattern { name, key } in patterns::all() {
        let filter = holding(&keys_of(0..KEYS, &*key));
        let hits = count_hits_of(&filter, KEYS..KEYS + PROBES, &*key);
        assert!(hits as f64 <= allowed, "{name}: {hits} hits, over the {allowed:.0} allowed");
    }
}

/// Filters for 1, 2, 10 and 100 keys meet their rate, where the textbook size does not.
pub fn tiny_filters_meet_the_rate<F: Filter>(subject: &Subject<F>) {
    for capacity in [1, 2, 10, 100] {
        Trial::new(capacity, 1e-3, 800_000).run(subject);
    }
}

/// Rates of 50%, 90% and 99% give a working filter.
pub fn loose_rates_work<F: Filter>(subject: &Subject<F>) {
    for fp_rate in [0.5, 0.9, 0.99] {
        let mut filter = subject.empty(3, fp_rate);
        assert!(!filter.contains(1));
        filter.insert_batch(&[1, 2, 3]);
        assert_holds(&filter, [1, 2, 3]);
        Trial::new(3, fp_rate, 80_000).run(subject);
    }
}

/// At any fill, the stats give the measured rate, and say whether the target still holds.
pub fn stats_tell_the_real_rate<F: Filter>(subject: &Subject<F>) {
    const PROBES: u64 = 200_000;
    for keys in [2_500, 5_000, 7_500, 20_000, 200_000] {
        let filter = subject.holding(5_000, 0..keys);
        let stats = filter.stats();
        let hits = count_hits(&filter, keys..keys + PROBES) as f64;
        let expected = stats.current_fp_rate * PROBES as f64;
        assert!((hits - expected).abs() <= 4.0 * expected.sqrt() + 1.0, "{hits} hits for\n{stats}");
        if stats.target_fp_rate.is_some() {
            let within = hits <= Trial::new(5_000, 0.01, PROBES).allowed_hits();
            assert_eq!(stats.meets_target, keys <= 5_000 || within, "{hits} hits for\n{stats}");
        }
    }
}

/// Full filters meet rates of 1e-4 and 1e-6, over enough probes to show a small excess.
pub fn long_low_rates_are_met<F: Filter>(subject: &Subject<F>) {
    Trial::new(1_000_000, 1e-4, 30_000_000).run(subject);
    Trial::new(100_000, 1e-6, 100_000_000).run(subject);
}

/// Filters for 1, 2, 10 and 100 keys meet a rate of 1e-7.
pub fn long_tiny_filters_meet_a_low_rate<F: Filter>(subject: &Subject<F>) {
    for capacity in [1, 2, 10, 100] {
        Trial::new(capacity, 1e-7, 60_000_000).run(subject);
    }
}
