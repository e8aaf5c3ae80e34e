//! Draws the manual's charts of size and speed. The speeds are read from docs/data/speed.csv.
//!
//! `cargo run --features charts --example charts [DIRECTORY]`

use std::error::Error;
use std::path::{Path, PathBuf};

use maybeset::{Config, Kind};
use plotters::prelude::*;

const OURS: RGBColor = RGBColor(31, 110, 180);
const OTHERS: RGBColor = RGBColor(160, 160, 160);

fn main() -> Result<(), Box<dyn Error>> {
    let directory = std::env::args_os().nth(1).map_or_else(std::env::temp_dir, PathBuf::from);
    bits_per_key(&directory.join("bits-per-key.svg"))?;
    speed(&directory.join("speed.svg"))?;
    println!("drew bits-per-key.svg and speed.svg in {}", directory.display());
    Ok(())
}

fn bits_per_key(path: &Path) -> Result<(), Box<dyn Error>> {
    const KEYS: u64 = 1_000_000;
    let page = SVGBackend::new(path, (760, 520)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .caption("Memory for a million keys", ("sans-serif", 22))
        .margin(20)
        .x_label_area_size(44)
        .y_label_area_size(50)
        .build_cartesian_2d(1.0..9.0, 0.0..70.0)?;
    (chart.configure_mesh().max_light_lines(0).label_style(("sans-serif", 15)))
        .x_labels(9)
        .x_label_formatter(&|exponent| format!("1e-{exponent:.0}"))
        .y_label_formatter(&|bits| format!("{bits:.0}"))
        .x_desc("false positive rate")
        .y_desc("bits per key")
        .draw()?;
    for (kind, label, colour) in [
        (Kind::Counting, "counting (4 times classic)", RGBColor(200, 80, 40)),
        (Kind::Window, "window, by count", RGBColor(140, 80, 170)),
        (Kind::Scalable, "scalable, first layer full", RGBColor(60, 150, 80)),
        (Kind::Register, "register", RGBColor(220, 90, 150)),
        (Kind::Blocked, "blocked", OURS),
        (Kind::Classic, "classic and partitioned", BLACK),
        (Kind::Cuckoo, "cuckoo", RGBColor(225, 160, 20)),
        (Kind::Static, "static", RGBColor(20, 170, 180)),
    ] {
        let mut points = Vec::new();
        for exponent in (20..=180).map(|step| f64::from(step) / 20.0) {
            let plan = Config::new(KEYS, 10f64.powf(-exponent)).plan(kind)?;
            points.push((exponent, (plan.memory_bytes * 8) as f64 / KEYS as f64));
        }
        points.retain(|&(_, bits)| bits <= 70.0);
        let style = colour.stroke_width(2);
        (chart.draw_series(LineSeries::new(points, style))?.label(label))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let (limit, style) =
        ([1.0, 9.0].map(|exponent| (exponent, exponent * 10f64.log2())), OTHERS.stroke_width(2));
    (chart
        .draw_series(DashedLineSeries::new(limit, 6, 4, style))?
        .label("the limit for any filter"))
    .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    (chart.configure_series_labels().position(SeriesLabelPosition::UpperLeft))
        .label_font(("sans-serif", 15))
        .background_style(WHITE)
        .border_style(OTHERS)
        .draw()?;
    Ok(page.present()?)
}

/// A row's name, its mixed lookup time, and whether it is ours.
fn lookup_time(row: &str) -> Option<(&str, f64, bool)> {
    let cells: Vec<&str> = row.splitn(10, ',').collect();
    let ["u64", "1e7", _, _, _, mixed, _, _, ours, name] = cells[..] else { return None };
    Some((name.trim_matches('"'), mixed.parse().ok()?, ours == "true"))
}

fn speed(path: &Path) -> Result<(), Box<dyn Error>> {
    let ours = [
        "register, batch",
        "register, one key",
        "blocked, batch",
        "blocked, keep_present",
        "blocked, one key",
        "cuckoo, batch",
        "static, batch",
    ];
    let peers = ["Boost", "sbbf", "fastbloom, fold", "xorf", "qfilter", "HashSet"];
    let mut rows: Vec<_> =
        include_str!("../docs/data/speed.csv").lines().filter_map(lookup_time).collect();
    rows.retain(|(name, ..)| {
        ours.contains(name) || peers.iter().any(|start| name.starts_with(start))
    });
    rows.sort_by(|a, b| b.1.total_cmp(&a.1));
    let slowest = rows.first().ok_or("docs/data/speed.csv has no rows for 1e7 keys")?.1;

    let page = SVGBackend::new(path, (760, 470)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .caption("Nanoseconds per lookup: 10 million keys at 1%, half present", ("sans-serif", 20))
        .margin(14)
        .build_cartesian_2d(-0.6 * slowest..1.12 * slowest, 0.0..rows.len() as f64)?;
    for ((name, time, is_ours), row) in rows.into_iter().zip((0..).map(f64::from)) {
        let (colour, owner) = if is_ours { (OURS, "maybeset ") } else { (OTHERS, "") };
        let label = |text: String, x: f64| Text::new(text, (x, row + 0.68), ("sans-serif", 17));
        chart.draw_series([Rectangle::new(
            [(0.0, row + 0.15), (time, row + 0.85)],
            colour.filled(),
        )])?;
        chart.draw_series([
            label(format!("{owner}{name}"), -0.6 * slowest),
            label(format!("{time:.1}"), time + 0.01 * slowest),
        ])?;
    }
    Ok(page.present()?)
}
