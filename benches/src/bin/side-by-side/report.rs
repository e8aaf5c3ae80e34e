//! The summary, in Markdown, and the data file.

use crate::ours::LIMIT;
use crate::race::{Row, Table};

/// One of our rows, and the start of the names of its peers. The fastest of those counts.
type Comparison = (&'static str, &'static [&'static str]);

/// Those with Boost.Bloom vary more between runs, and are left to `headline.py`.
pub const COMPARISONS: &[Comparison] = &[
    ("register, one key", &["fastbloom, foldhash"]),
    ("blocked, one key", &["sbbf-rs"]),
    ("classic, batch", &["fastbloom, foldhash"]),
    ("classic, one key", &["fastbloom, foldhash"]),
    ("partitioned, batch", &["fastbloom, foldhash"]),
    ("partitioned, one key", &["fastbloom, foldhash"]),
    ("counting, batch", &["bloomcraft counting"]),
    ("counting, one key", &["bloomcraft counting"]),
    ("scalable, batch", &["growable", "bloomcraft scalable"]),
    ("scalable, one key", &["growable", "bloomcraft scalable"]),
    ("window, batch", &["two fastblooms"]),
    ("cuckoo, batch", &["qfilter"]),
    ("static, batch", &["xorf"]),
    ("static, batch", &["sux"]),
    ("blocked, batch", &["release blocked"]),
    ("classic, batch", &["release classic"]),
    ("scalable, batch", &["release scalable"]),
    ("blocked, batch", &["limit"]),
];

pub const GROWTH_COMPARISONS: &[Comparison] = &[
    ("elastic at 1%, batch", &["**scalable at 1%, batch"]),
    ("elastic at 1%, one key", &["**scalable at 1%, one key"]),
    ("elastic at 1%, batch", &["growing `HashSet`"]),
    ("elastic at 1%, one key", &["growing `HashSet`"]),
    ("elastic at 1e-6, batch", &["**scalable at 1e-6, batch"]),
    ("elastic at 1e-6, one key", &["**scalable at 1e-6, one key"]),
    ("elastic at 1e-6, batch", &["growing `HashSet`"]),
    ("elastic at 1e-6, one key", &["growing `HashSet`"]),
];

/// Times are nanoseconds per key. Names have commas, so they are quoted, and last.
pub fn data(tables: &[Table]) -> String {
    let mut text = String::from("keys,size,insert,hit,miss,mixed,rate,bits_per_key,ours,name\n");
    for Table { keys, exponent, rows } in tables {
        for Row { name, insert, hit, miss, mixed, fp_rate, bits_per_key } in rows {
            let rate = if name == LIMIT { String::new() } else { format!("{fp_rate:.4}") };
            let (ours, name) = (name.starts_with('*'), name.replace(['*', '`'], ""));
            text += &format!("{keys},1e{exponent},{insert:.2},{hit:.2},{miss:.2},{mixed:.2},");
            text += &format!("{rate},{bits_per_key:.1},{ours},\"{name}\"\n");
        }
    }
    text
}

pub fn print_speed_ups(tables: &[Table], comparisons: &[Comparison]) {
    if tables.is_empty() {
        return;
    }
    println!("### Speed-ups: mixed lookups / inserts\n");
    let heads = tables.iter().map(|table| format!(" 1e{} {} |", table.exponent, table.keys));
    println!("| Ours | Against |{}", heads.collect::<String>());
    println!("|---|---|{}", "--:|".repeat(tables.len()));
    for (ours, peers) in comparisons {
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
