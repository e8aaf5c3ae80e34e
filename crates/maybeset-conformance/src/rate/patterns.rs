//! Integers with the patterns that real ones have. A hash that mixes too little crowds some of these
//! sets into a small part of a filter.
//!
//! The benchmarks compile this file too, to try the peers on the same sets.

/// A key for each number. The keys of the numbers below 2^20 are distinct.
pub struct Pattern {
    pub name: String,
    pub key: Box<dyn Fn(u64) -> u64>,
}

fn pattern(name: impl Into<String>, key: impl Fn(u64) -> u64 + 'static) -> Pattern {
    Pattern { name: name.into(), key: Box::new(key) }
}

fn spaced(name: String, first: u64, step: u64) -> Pattern {
    pattern(name, move |number| first.wrapping_add(number.wrapping_mul(step)))
}

pub fn all() -> Vec<Pattern> {
    let mut all = vec![
        pattern("a run", |number| number),
        pattern("a run of negative numbers", u64::wrapping_neg),
        pattern("a run with its bits reversed", u64::reverse_bits),
        pattern("a run, big-endian", u64::swap_bytes),
        pattern("a run of floats", |number| (number as f64).to_bits()),
        pattern("eight decimal digits", |number| {
            let digit = |at: usize| b'0' + (number / 10u64.pow(7 - at as u32) % 10) as u8;
            u64::from_le_bytes(std::array::from_fn(digit))
        }),
    ];
    for power in 1..=44 {
        all.push(spaced(format!("multiples of 2^{power}"), 0, 1 << power));
    }
    for power in 1..=13 {
        all.push(spaced(format!("multiples of 10^{power}"), 0, 10u64.pow(power)));
    }
    for (unit, per_second) in [("s", 1), ("ms", 1_000), ("µs", 1_000_000), ("ns", 1_000_000_000)] {
        for (every, seconds) in [("second", 1), ("minute", 60), ("hour", 3_600), ("day", 86_400)] {
            let name = format!("a time in {unit} every {every}");
            all.push(spaced(name, 1_700_006_400 * per_second, seconds * per_second));
        }
    }
    for (columns, shift) in [(2, 32), (16, 20), (256, 32), (1_000, 32), (1_000, 40)] {
        let name = |order| format!("pairs {order} of {columns} columns, {shift} bits apart");
        all.push(pattern(name("(row, column)"), move |at| {
            (at / columns) << shift | (at % columns)
        }));
        all.push(pattern(name("(column, row)"), move |at| {
            (at % columns) << shift | (at / columns)
        }));
    }
    all
}
