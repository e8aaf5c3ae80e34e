//! Draws each variant's measured false positive rate against the predicted one, as it fills.
//!
//! `cargo run --release --features charts --example analysis [FILE.svg]`

use std::error::Error;
use std::path::PathBuf;

use maybeset::prelude::*;
use plotters::prelude::*;

const CAPACITY: u64 = 50_000;
const TARGET: f64 = 0.01;
const STEP: u64 = CAPACITY / 10;

/// The keys so far, and the rate in percent that the stats predict and that lookups measure.
fn fill(kind: Kind, absent: &[u64]) -> Result<Vec<(f64, f64, f64)>, maybeset::Error> {
    let first_capacity = if kind == Kind::Scalable { CAPACITY / 50 } else { CAPACITY };
    let mut filter = Config::new(first_capacity, TARGET).build(kind)?;
    let mut found = vec![false; absent.len()];
    let step = |start: u64| {
        filter.extend(start..start + STEP);
        filter.contains_batch(absent, &mut found);
        let measured = found.iter().filter(|&&found| found).count() as f64 / found.len() as f64;
        ((start + STEP) as f64, filter.stats().current_fp_rate * 100.0, measured * 100.0)
    };
    Ok((0..CAPACITY * 3 / 2).step_by(STEP as usize).map(step).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let default = || std::env::temp_dir().join("false-positives.svg");
    let path = std::env::args_os().nth(1).map_or_else(default, PathBuf::from);
    let absent: Vec<u64> = (1 << 40..).take(500_000).collect();

    let page = SVGBackend::new(&path, (900, 520)).into_drawing_area();
    page.fill(&WHITE)?;
    let title = "False positives, asked for 1%: predicted (line) and measured (dots)";
    let panels = page.titled(title, ("sans-serif", 20))?.split_evenly((2, 3));
    for (&kind, panel) in Kind::ALL.iter().zip(&panels) {
        let points = fill(kind, &absent)?;
        let sized = if kind == Kind::Scalable { "from 1,000 keys" } else { "for 50,000 keys" };
        let mut chart = ChartBuilder::on(panel)
            .caption(format!("{kind}, {sized}"), ("sans-serif", 16))
            .margin(12)
            .x_label_area_size(36)
            .y_label_area_size(30)
            .build_cartesian_2d(0.0..80_000.0, 0.0..7.0)?;
        (chart.configure_mesh().max_light_lines(0).label_style(("sans-serif", 13)))
            .x_labels(5)
            .x_label_formatter(&|keys| format!("{:.0}k", keys / 1e3))
            .y_label_formatter(&|percent| format!("{percent:.0}%"))
            .x_desc("keys inserted")
            .draw()?;
        chart.draw_series(LineSeries::new(
            [0.0, 80_000.0].map(|keys| (keys, TARGET * 100.0)),
            BLACK,
        ))?;
        chart.draw_series(LineSeries::new(points.iter().map(|point| (point.0, point.1)), BLUE))?;
        chart.draw_series(
            points.iter().map(|point| Circle::new((point.0, point.2), 3, RED.filled())),
        )?;

        let (keys, predicted, measured) = points[9];
        println!("{kind:<12} at {keys} keys: predicted {predicted:.3}%, measured {measured:.3}%");
    }
    page.present()?;
    println!("drew {}", path.display());
    Ok(())
}
