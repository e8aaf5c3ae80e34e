//! The Markdown tables.

use crate::ours::LIMIT;
use crate::race::{Row, Table};

/// One of our rows, and the start of the names of its peers. The fastest of those counts.
const COMPARISONS: &[(&str, &[&str])] = &[
    ("blocked, batch", &["sbbf-rs"]),
    ("blocked, one key", &["sbbf-rs"]),
    ("classic, batch", &["fastbloom, foldhash"]),
    ("classic, one key", &["fastbloom, foldhash"]),
    ("partitioned, batch", &["fastbloom, foldhash"]),
    ("partitioned, one key", &["fastbloom, foldhash"]),
    ("counting, batch", &["bloomcraft counting"]),
    ("counting, one key", &["bloomcraft counting"]),
    ("scalable, batch", &["growable", "bloomcraft scalable"]),
    ("scalable, one key", &["growable", "bloomcraft scalable"]),
    ("blocked, batch", &["limit"]),
    ("blocked, batch, `dyn`", &["**blocked, batch**"]),
];

pub fn print_table(table: &Table) {
    println!("### 1e{} {} keys\n", table.exponent, table.keys);
    println!("| ns per key | insert | hit | miss | mixed | measured rate | bits/key |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for Row { name, insert, hit, miss, mixed, fp_rate, bits_per_key } in &table.rows {
        let rate = if name == LIMIT { "".into() } else { format!("{:.2}%", fp_rate * 100.0) };
        print!("| {name} | {insert:.1} | {hit:.1} | {miss:.1} | {mixed:.1} ");
        println!("| {rate} | {bits_per_key:.1} |");
    }
    println!();
}

pub fn print_speed_ups(tables: &[Table]) {
    if tables.is_empty() {
        return;
    }
    println!("### Speed-ups: mixed lookups / inserts\n");
    let heads = tables.iter().map(|table| format!(" 1e{} {} |", table.exponent, table.keys));
    println!("| Ours | Against |{}", heads.collect::<String>());
    println!("|---|---|{}", "--:|".repeat(tables.len()));
    for (ours, peers) in COMPARISONS {
        let cells = tables.iter().map(|table| speed_up(table, ours, peers).unwrap_or_default());
        let cells: Vec<String> = cells.collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            let peers = peers.join(" or ").replace("**", "");
            println!("| {ours} | {peers} | {} |", cells.join(" | "));
        }
    }
    println!();
}

fn speed_up(table: &Table, ours: &str, peers: &[&str]) -> Option<String> {
    let ours = table.rows.iter().find(|row| row.name.trim_matches('*') == ours)?;
    let ratio = |time: fn(&Row) -> f64| {
        let rows =
            table.rows.iter().filter(|row| peers.iter().any(|peer| row.name.starts_with(peer)));
        rows.map(time).min_by(f64::total_cmp).map(|fastest| fastest / time(ours))
    };
    Some(format!("{:.2} / {:.2}", ratio(|row| row.mixed)?, ratio(|row| row.insert)?))
}
