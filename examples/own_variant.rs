//! A variant of your own: a key sets one bit in each quarter of a single 64-bit word.
//!
//! `cargo test --example own_variant` puts it through the conformance suite.

use maybeset::prelude::*;
use maybeset::{EncodedKey, Error, Stats, textbook};

struct OneWord {
    words: Vec<u64>,
    hasher: KeyHasher,
}

impl OneWord {
    fn new(capacity: u64, fp_rate: f64, hasher: KeyHasher) -> Result<Self, Error> {
        textbook::optimal_bits(capacity, fp_rate)?; // for its checks of the parameters
        // The expected rate, over a Poisson number of keys in a word.
        let rate = |load: f64| {
            let mut chance = (-load).exp();
            (1..300).fold(0.0, |rate, keys| {
                chance *= load / f64::from(keys);
                rate + chance * (1.0 - (15.0f64 / 16.0).powi(keys)).powi(4)
            })
        };
        let mut load = 32.0;
        while rate(load) > fp_rate {
            load *= 0.95;
        }
        Ok(Self { words: vec![0; (capacity as f64 / load).ceil() as usize], hasher })
    }

    /// The word comes from the hash's high bits, and the mask from its low ones.
    fn locate(&self, key: EncodedKey<'_>) -> (usize, u64) {
        let hash = self.hasher.hash(key);
        let word = (u128::from(hash) * self.words.len() as u128) >> 64;
        (
            word as usize,
            (0..4).map(|quarter| 1 << (16 * quarter + (hash >> (4 * quarter) & 15))).sum(),
        )
    }
}

impl Lookup for OneWord {
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        let (word, mask) = self.locate(key);
        self.words[word] & mask == mask
    }

    fn stats(&self) -> Stats {
        let bits_set = self.words.iter().map(|word| u64::from(word.count_ones())).sum();
        let mut stats = Stats::from_fill("one-word", 64 * self.words.len() as u64, 4, bits_set);
        let fill = |word: u64, quarter: u32| {
            f64::from(((word >> (16 * quarter)) as u16).count_ones()) / 16.0
        };
        let rates = self.words.iter().map(|&word| (0..4).map(|at| fill(word, at)).product::<f64>());
        stats.current_fp_rate = rates.sum::<f64>() / self.words.len() as f64;
        stats
    }
}

impl Filter for OneWord {
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        let (word, mask) = self.locate(key);
        let before = self.words[word];
        self.words[word] |= mask;
        before & mask != mask
    }

    fn clear(&mut self) {
        self.words.fill(0);
    }
}

impl std::fmt::Debug for OneWord {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "OneWord({} words)", self.words.len())
    }
}

maybeset_conformance::conformance!(
    maybeset_conformance::Subject::new(OneWord::new);
    membership, rate, parameters
);

fn main() -> Result<(), Error> {
    // Batches, trait objects and every key type come with the traits.
    let mut filter: Box<dyn Filter> = Box::new(OneWord::new(10_000, 0.01, KeyHasher::default())?);
    filter.extend(0..10_000);
    assert!(filter.contains(7u8));
    println!("{}", filter.stats());
    Ok(())
}
