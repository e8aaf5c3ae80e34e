//! Feeds a scalable filter two thousand times its first capacity, and measures its rate on the way.

use maybeset::prelude::*;

const TARGET: f64 = 0.01;
const PROBES: u64 = 200_000;

fn main() -> Result<(), maybeset::Error> {
    let mut seen = ScalableFilter::new(1_000, TARGET)?;
    let mut events = 0u64..;
    println!("   events  layers      bytes  measured (target {}%)", TARGET * 100.0);
    for doubling in 0..11 {
        seen.extend(events.by_ref().take(1_000 << doubling));

        let hits = (0..PROBES).filter(|probe| seen.contains(("never sent", probe))).count();
        let (measured, stats) = (hits as f64 / PROBES as f64, seen.stats());
        let layers = stats.layers.unwrap_or(1);
        println!(
            "{:>9} {layers:>7} {:>10} {:>8.3}%",
            events.start,
            stats.memory_bytes,
            measured * 100.0
        );
        assert!(measured < TARGET);
    }
    Ok(())
}
