//! The rules of an elastic filter, and contents that the library would not write.

use maybeset::KeyHasher;
use maybeset_core::engine::remix;

use super::rules::Rules;
use crate::forge::Parts;

const SEGMENTS: usize = 8;
const BUCKET_BYTES: usize = 64;

/// One empty bucket in each segment.
fn elastic(width: u64) -> Parts {
    let segments = [8 * (64 / width), 0, 0].repeat(SEGMENTS);
    Parts::new("elastic", 2 * SEGMENTS, &[&[width], &segments[..]].concat())
}

fn with_length(parts: &Parts, array: usize, length: u64) -> Parts {
    parts.with(|parts| {
        parts.lengths[array] = length;
        parts.fit_payload();
    })
}

pub fn header(rules: &mut Rules<'_>) {
    let parts = elastic(16).with(|parts| parts.parameters.push(0));
    let (slots, doublings, used) = (22, 23, 24);
    for width in [8, 20, 22, 63] {
        rules.inconsistent(&format!("width is {width}"), &elastic(width));
    }
    for width in [0, (1 << 32) + 16] {
        let changed = parts.with(|parts| parts.parameters[0] = width);
        rules.inconsistent(&format!("width is {width}"), &changed);
    }
    rules.parameter("the last segment's slots", &parts, slots, &[96], &[0, 33]);
    let six_buckets = parts.set(&[(slots, 6 * 32)]);
    rules.parameter("doublings", &six_buckets, doublings, &[1], &[2, 33, 65, 1 << 32]);
    rules.parameter("used", &parts, used, &[u64::MAX], &[]);
    rules.accepts("no target", &parts.with(|parts| parts.target = None));
    rules.inconsistent("more buckets than slots", &with_length(&parts, 7, 128));
    rules.inconsistent("half an entry", &with_length(&parts, 15, 4));
    rules.inconsistent("15 arrays", &parts.with(|parts| _ = parts.lengths.pop()));
    rules.counts(&parts, 1);
    let huge = parts.set(&[(slots, 32 << 53), (doublings, 53)]);
    rules.refuses("An elastic segment of 2^59 bytes", &huge.file(), "Truncated");
}

pub fn contents(rules: &mut Rules<'_>) {
    for width in [16, 21, 32, 64] {
        let void = 1 << (width - 1);
        let last_shift = (64 / width - 1) * width;
        let with_word = |word: usize, value: u64| {
            elastic(width).with(|parts| {
                // Only in every other segment, so that the answers show which one was asked.
                for bucket in parts.payload.chunks_mut(2 * BUCKET_BYTES) {
                    bucket[8 * word..][..8].copy_from_slice(&value.to_le_bytes());
                }
            })
        };
        let what = |what| format!("{width}-bit slots, {what}");
        rules.accepts(&what("a void one after empty ones"), &with_word(5, void << last_shift));
        rules.accepts(&what("one with two bits left"), &with_word(0, void | void >> 2));
        let full = with_overflow(with_word(7, 1 << last_shift));
        rules.accepts(&what("a last one in use, and an overflow with no free entry"), &full);
        if width == 21 {
            rules.accepts(&what("and a top bit"), &with_overflow(with_word(7, 1 << 63)));
        }
    }
}

/// Fills each segment's overflow with its share of the keys from 0 to 23, in that order.
fn with_overflow(mut parts: Parts) -> Parts {
    let digests = (0..24u64).map(|key| KeyHasher::seeded(0).hash(key));
    let mixed: Vec<u64> = digests.map(|digest| remix(digest ^ digest >> 32, 1)).collect();
    for segment in 0..SEGMENTS {
        for hash in mixed.iter().filter(|&hash| hash >> 61 == segment as u64) {
            parts.payload.extend((hash << 3 | 1).to_le_bytes());
            parts.lengths[SEGMENTS + segment] += 8;
        }
    }
    parts
}
