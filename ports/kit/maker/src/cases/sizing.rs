//! The shapes of new filters, and the functions that decide them.

use std::f64::consts::LN_2;

use maybeset::prelude::*;

use crate::forge::noise;
use crate::notation::double;
use crate::script::Script;

const VARIANTS: [Kind; 3] = [Kind::Blocked, Kind::Counting, Kind::Scalable];
/// For these, fdlibm's `log1p(-1 / cells)` differs from ours. Java, Go and V8 have that one.
const RARE_CELLS: [u64; 3] = [539_811_846, 681_429_043, 907_723_804];

pub fn shapes(script: &mut Script) {
    functions(script);
    usual_targets(script);
    knife_edges(script);
    bad_targets(script);
}

fn plan(script: &mut Script, kind: Kind, capacity: u64, rate: f64) -> String {
    script.ask(format!("plan\t{kind}\t{capacity}\t{rate:?}"))
}

/// A number from 0 to 1.
fn fraction(stream: u64, index: u64) -> f64 {
    (noise(stream, index) >> 11) as f64 / (1u64 << 53) as f64
}

fn functions(script: &mut Script) {
    let mut ask = |function: &str, x: f64| script.ask(format!("math\t{function}\t{}", double(x)));
    let branches =
        [5.6e-17, 3.725293851175593e-9, 0.3465735912322998, 1.5 * LN_2, 38.81622314453125];
    let around_branches = branches.into_iter().flat_map(|x: f64| [x.next_down(), x, x.next_up()]);
    let spread = (0..100)
        .map(|index| fraction(0, index) * [1e-4, 0.35, 1.1, 40.0, 555.0][index as usize % 5]);
    for x in around_branches.chain([1e-18, 0.5 * LN_2]).chain(spread) {
        ask("exp", -x);
        ask("expm1", -x);
    }
    ask("expm1", f64::NEG_INFINITY);
    let sizes = (0..110).map(|index| (noise(1, index) | 1 << 63) >> (4 + index / 2));
    for cells in (1..=20).chain(RARE_CELLS).chain(sizes) {
        ask("log1p", -1.0 / cells as f64);
    }
}

fn usual_targets(script: &mut Script) {
    let capacities = [1, 2, 10, 100, 1_000, 12_345, 1_000_000, 300_000_000, 100_000_000_000];
    let rates = [0.999_999, 0.9, 0.5, 0.1, 0.01, 0.007_812_5, 1e-3, 1e-4, 1e-6, 1e-9, 1e-13, 1e-18];
    for kind in VARIANTS {
        script.comment(format_args!("Usual targets: {kind}"));
        for capacity in capacities {
            rates.into_iter().for_each(|rate| _ = plan(script, kind, capacity, rate));
        }
    }
}

/// A shape's own rate is the lowest that it meets, so an error in the model's last bit gives
/// another shape at that rate or at the one below it.
fn knife_edges(script: &mut Script) {
    for (kind, count) in [(Kind::Blocked, 120), (Kind::Counting, 120), (Kind::Scalable, 15)] {
        script.comment(format_args!("Pairs of rates that are one bit apart: {kind}"));
        for index in 0..count {
            let capacity = (noise(2, index) | 1 << 63) >> (63 - noise(3, index) % 36);
            let usual_rate = [0.3, 0.02, 1e-3, 1e-5, 1e-7][index as usize % 5];
            plan_at_edge(script, kind, capacity, usual_rate * (1.0 + fraction(4, index)));
        }
    }
    script.comment("The same, where the number of lines makes `log1p` differ between libraries");
    for lines in RARE_CELLS {
        for keys_per_line in [30, 40, 50] {
            let capacity = lines * keys_per_line;
            let plan = Config::with_budget(capacity, 64 * lines).plan(Kind::Blocked);
            let rate = plan.ok().and_then(|plan| plan.target_fp_rate).expect("a rate");
            plan_at_edge(script, Kind::Blocked, capacity, rate);
        }
    }
}

fn plan_at_edge(script: &mut Script, kind: Kind, capacity: u64, near: f64) {
    let rate = lowest_rate_of_shape(kind, capacity, near);
    let shapes = [rate, rate.next_down()].map(|rate| plan(script, kind, capacity, rate));
    assert_ne!(shapes[0], shapes[1], "{kind}, {capacity} keys at {rate:?}");
}

/// The lowest rate that gives the same shape as `rate`.
fn lowest_rate_of_shape(kind: Kind, capacity: u64, rate: f64) -> f64 {
    let shape = |rate: u64| {
        let plan = Config::new(capacity, f64::from_bits(rate)).plan(kind).ok();
        plan.map(|plan| (plan.bits, plan.hashes))
    };
    let mut other = 0;
    let mut same = rate.to_bits();
    let wanted = shape(rate.to_bits());
    while same - other > 1 {
        let middle = other.midpoint(same);
        if shape(middle) == wanted { same = middle } else { other = middle }
    }
    f64::from_bits(same)
}

fn bad_targets(script: &mut Script) {
    let floor = 1024.0 / u64::MAX as f64;
    for kind in VARIANTS {
        script.comment(format_args!("Targets at and past the limits: {kind}"));
        script.expect(format!("new\t{kind}\t0\t0.01"), "InvalidParameter");
        for rate in ["0", "1", "-0.5", "1.5", "NaN"] {
            script.expect(format!("new\t{kind}\t100\t{rate}"), "InvalidParameter");
        }
        script.expect(format!("new\t{kind}\t1024\t{floor:?}"), "BelowCollisionFloor");
        script.expect(format!("new\t{kind}\t{}\t1e-4", 1u64 << 53), "BelowCollisionFloor");
        // A scalable filter's first layer has 0.15 of the rate, and is sized for a few more keys.
        for rate in [floor.next_up(), 1.001 * floor, 6.6 * floor, 6.7 * floor] {
            plan(script, kind, 1024, rate);
        }
        plan(script, kind, 1, 1.0f64.next_down());
    }
}
