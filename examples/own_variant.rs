//! A variant of your own: a key sets one bit in each quarter of a single 64-bit word.
//!
//! `cargo test --example own_variant` puts it through the conformance suite.

use maybeset::prelude::*;
use maybeset::{EncodedKey, Error, Plan, Stats, textbook};

struct OneWord {
    words: Vec<u64>,
    hasher: KeyHasher,
}

/// The expected rate, over a Poisson number of keys in a word.
fn rate_at(keys_per_word: f64) -> f64 {
    let mut chance = (-keys_per_word).exp();
    let mut rate = 0.0;
    for keys in 1..300 {
        chance *= keys_per_word / f64::from(keys);
        rate += chance * (1.0 - (15.0f64 / 16.0).powi(keys)).powi(4);
    }
    rate
}

impl Build for OneWord {
    fn plan(config: Config) -> Result<Plan, Error> {
        let (Some(capacity), Some(fp_rate)) = (config.capacity(), config.fp_rate()) else {
            return Err(Error::Unsupported("a one-word filter is sized by its rate".into()));
        };
        textbook::optimal_bits(capacity, fp_rate)?; // for its checks of the parameters
        let mut keys_per_word = 32.0;
        while rate_at(keys_per_word) > fp_rate {
            keys_per_word *= 0.95;
        }
        let bits = 64.0 * (capacity as f64 / keys_per_word).ceil();
        let plan = Plan::new(bits as u64, 4, Some(fp_rate));
        config.check_max_memory(plan.memory_bytes)?;
        Ok(plan)
    }

    fn with_config(config: Config) -> Result<Self, Error> {
        let words = vec![0; Self::plan(config)?.memory_bytes as usize / 8];
        Ok(Self { words, hasher: config.key_hasher() })
    }

    fn empty_like(&self) -> Result<Self, Error> {
        Ok(Self { words: vec![0; self.words.len()], hasher: self.hasher })
    }
}

impl OneWord {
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
    maybeset_conformance::Subject::<OneWord>::built();
    membership, rate, parameters
);

fn main() -> Result<(), Error> {
    // Batches, trait objects and every key type come with the traits.
    let mut filter: Box<dyn Filter> = Box::new(OneWord::new(10_000, 0.01)?);
    filter.extend(0..10_000);
    assert!(filter.contains(7u8));
    println!("{}", filter.stats());
    Ok(())
}
