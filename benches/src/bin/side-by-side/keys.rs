//! The two kinds of key.

use std::hash::Hash;

use maybeset_benches::{push_url, scramble};
use xxhash_rust::xxh3::xxh3_64;

/// Keys made from numbers. They are made before any timing starts.
pub trait KeySet: 'static {
    const NAME: &'static str;
    type Key: maybeset::Key + Hash + Eq + Copy + Send + Sync + 'static;

    /// Calls `then` with the key of each number.
    fn with_keys(numbers: impl Iterator<Item = u64>, then: impl FnOnce(&[Self::Key]));

    /// For the peer that leaves hashing to its caller.
    fn xxh3(key: Self::Key) -> u64;
}

pub struct Integers;

impl KeySet for Integers {
    const NAME: &'static str = "u64";
    type Key = u64;

    fn with_keys(numbers: impl Iterator<Item = u64>, then: impl FnOnce(&[u64])) {
        then(&numbers.map(scramble).collect::<Vec<_>>());
    }

    #[inline(always)]
    fn xxh3(key: u64) -> u64 {
        xxh3_64(&key.to_le_bytes())
    }
}

pub struct Urls;

impl KeySet for Urls {
    const NAME: &'static str = "url";
    type Key = &'static str;

    /// The text is leaked, about 6 GB in a full run: some peers name the key type in their own, and
    /// `HashSet` keeps the keys, so they cannot be given a shorter life.
    fn with_keys(numbers: impl Iterator<Item = u64>, then: impl FnOnce(&[&'static str])) {
        let mut text = String::new();
        let mut ends = vec![0];
        for number in numbers {
            push_url(number, &mut text);
            ends.push(text.len());
        }
        let text: &'static str = Box::leak(text.into_boxed_str());
        then(&ends.windows(2).map(|url| &text[url[0]..url[1]]).collect::<Vec<_>>());
    }

    #[inline(always)]
    fn xxh3(key: &str) -> u64 {
        xxh3_64(key.as_bytes())
    }
}
