//! The array that a large segment will double into.
//!
//! Most of a doubling's time goes to the operating system, which supplies each page when it is
//! first written. So the last keys before a doubling each write one page, and no insert waits for
//! them all.

use core::hint::black_box;

use maybeset_core::Error;
use maybeset_core::engine::AlignedBytes;

const PAGE_BYTES: u64 = 4_096;
/// A smaller array is supplied in a few milliseconds.
const LEAST_BYTES: u64 = 8 << 20;

/// It is no part of the filter's contents, so a clone starts without it.
#[derive(Default)]
pub struct Successor {
    array: Option<AlignedBytes>,
    pages_written: u64,
}

impl Successor {
    /// Gets an array of `bytes` ready, but for one page for each of the `keys_left` to its use.
    #[inline]
    pub fn prepare(&mut self, bytes: u64, keys_left: u64) {
        let pages_due = (bytes / PAGE_BYTES).saturating_sub(keys_left);
        if bytes < LEAST_BYTES || pages_due <= self.pages_written {
            return;
        }
        if self.array.is_none() {
            // If it is refused, the doubling asks again, and reports that.
            self.array = AlignedBytes::zeroed(bytes).ok();
        }
        let Some(array) = &mut self.array else { return };
        for page in self.pages_written..pages_due {
            array.as_mut()[(page * PAGE_BYTES) as usize] = black_box(0);
        }
        self.pages_written = pages_due;
    }

    /// `bytes` zeros: the array that was prepared, or else a new one.
    pub fn take(&mut self, bytes: u64) -> Result<AlignedBytes, Error> {
        match core::mem::take(self).array {
            Some(array) if array.as_ref().len() as u64 == bytes => Ok(array),
            _ => AlignedBytes::zeroed(bytes),
        }
    }
}

impl Clone for Successor {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[cfg(test)]
mod tests {
    use maybeset_core::{Build, Config};

    use super::*;
    use crate::table::ElasticTable;

    #[test]
    fn a_segment_doubles_alike_with_a_prepared_array_and_under_a_cap_without() {
        let config = Config::new(4_000_000, 1e-9);
        let [uncapped, capped] = [config, config.max_memory(u64::MAX)].map(|config| {
            let ElasticTable { setup, segments } = ElasticTable::with_config(config).unwrap();
            let [mut segment, ..] = *segments;
            segment.used = segment.doubles_at - 100;
            let mut random = fastrand::Rng::with_seed(1);
            for number in 0..200 {
                let key = random.u64(..) << 3;
                assert!(segment.insert_where_crowded(&setup, key, &mut |_| Ok(())));
                let is_prepared = setup.max_memory.is_none() && number < 100;
                assert_eq!(segment.successor.array.is_some(), is_prepared);
            }
            segment
        });
        assert!(uncapped == capped && capped.doublings == 1);
    }

    #[test]
    fn only_a_large_array_is_prepared_and_only_by_the_last_keys() {
        let pages = LEAST_BYTES / PAGE_BYTES;
        let mut successor = Successor::default();
        successor.prepare(LEAST_BYTES - 64, 0);
        successor.prepare(LEAST_BYTES, pages);
        assert!(successor.array.is_none());

        for (keys_left, pages_written) in [(pages - 1, 1), (10, pages - 10), (0, pages)] {
            successor.prepare(LEAST_BYTES, keys_left);
            assert_eq!(successor.pages_written, pages_written);
        }
        assert!(successor.clone().array.is_none());

        let start = successor.array.as_ref().unwrap().as_ref().as_ptr();
        let array = successor.take(LEAST_BYTES).unwrap();
        assert_eq!(array.as_ref().as_ptr(), start);
        assert!(array == AlignedBytes::zeroed(LEAST_BYTES).unwrap());
        assert!(successor.array.is_none() && successor.pages_written == 0);
    }
}
