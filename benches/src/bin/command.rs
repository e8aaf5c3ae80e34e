//! Times the `maybeset` command beside `poppy`, DCSO's `bloom`, `huniq`, `runiq`, `awk` and `jq`,
//! and measures its memory on ten times the input. Those and GNU `time` must be on the path.
//! Arguments choose among the jobs and `memory`.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use maybeset_benches::{median, nanoseconds, push_url};

const LINES: u64 = 10_000_000;
const TURNS: usize = 3;

/// Ours come first in each job, and speed-ups are over the fastest of the others.
const JOBS: [(&str, &[&str]); 6] = [
    (
        "build",
        &[
            "maybeset build --capacity 10M -o ours urls",
            "maybeset build -o ours urls",
            "cat urls | maybeset build -o ours",
            "poppy create -c 10000000 poppy && poppy insert poppy urls",
            "bloom create -n 10000000 dcso < urls",
        ],
    ),
    (
        "check",
        &["maybeset check ours mixed", "poppy check poppy mixed", "bloom check dcso < mixed"],
    ),
    ("dedup", &["maybeset dedup urls", "huniq < urls", "runiq urls", "runiq -f compact urls"]),
    ("CSV", &["maybeset dedup --field url visits.csv", "awk -F, '!s[$2]++' visits.csv"]),
    (
        "JSON",
        &["maybeset dedup --field url visits.jsonl", "jq -r .url visits.jsonl | awk '!s[$0]++'"],
    ),
    ("read", &["wc -l urls"]),
];

/// Each command leaves or reads the filter `large`.
const LARGE_JOBS: [&str; 8] = [
    "@ build -o large urls",
    "cat urls | @ build --capacity 100M -o large",
    "cat urls | @ build -o large",
    "@ check large urls",
    "@ add large urls",
    "rm large; @ dedup --state large urls",
    "rm large; @ dedup --state large --field url visits.csv",
    "rm large; @ dedup --state large --field url visits.jsonl",
];

fn main() -> Result<(), Box<dyn Error>> {
    let directory = tempfile::tempdir()?;
    let directory = directory.path();
    let mut random = fastrand::Rng::with_seed(1);
    write_urls(&directory.join("urls"), 0..LINES)?;
    write_urls(&directory.join("mixed"), (0..LINES).map(|_| random.u64(..2 * LINES)))?;

    write_records(directory, LINES, &mut random)?;
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let is_wanted = |job: &str| wanted.is_empty() || wanted.iter().any(|name| name == job);

    println!("| Job | Command | seconds | speed-up | peak MiB |\n|---|---|--:|--:|--:|");
    for (job, commands) in JOBS.into_iter().filter(|(job, _)| is_wanted(job)) {
        let turn = || commands.iter().map(|command| run(directory, command)).collect();
        let turns: Vec<Vec<Cost>> = (0..TURNS).map(|_| turn()).collect::<Result<_, _>>()?;
        let seconds = |at: usize| median(turns.iter().map(|turn| turn[at].seconds));
        let ours = commands.iter().take_while(|command| command.contains("maybeset")).count();
        let best_peer = (ours..commands.len()).map(seconds).fold(f64::INFINITY, f64::min);
        for (at, command) in commands.iter().enumerate() {
            let speed_up =
                if at < ours { format!("{:.1}", best_peer / seconds(at)) } else { String::new() };
            println!(
                "| {job} | `{}` | {:.2} | {speed_up} | {:.0} |",
                command.replace('|', "\\|"),
                seconds(at),
                turns[0][at].peak_mib,
            );
        }
    }

    if !is_wanted("memory") {
        return Ok(());
    }
    write_urls(&directory.join("urls"), 0..10 * LINES)?;
    println!(
        "\n| 100 million URLs, or 10 million visits | filter, MiB | peak memory beyond it, MiB |\n|---|--:|--:|"
    );
    for command in LARGE_JOBS {
        let peak = run(directory, &command.replace('@', "maybeset"))?.peak_mib;
        let filter = fs::metadata(directory.join("large"))?.len() as f64 / f64::from(1 << 20);
        let shown = command.replace('@', "maybeset").replace('|', "\\|").replace("rm large; ", "");
        println!("| `{shown}` | {filter:.0} | {:.0} |", peak - filter);
    }
    Ok(())
}

fn write_urls(path: &Path, numbers: impl Iterator<Item = u64>) -> std::io::Result<()> {
    let (mut file, mut line) = (BufWriter::new(File::create(path)?), String::new());
    for number in numbers {
        line.clear();
        push_url(number, &mut line);
        writeln!(file, "{line}")?;
    }
    // Otherwise the first command to sync a file would pay for this one.
    file.into_inner()?.sync_all()
}

/// The same visits as CSV and as JSON lines. About a fifth repeat an earlier URL.
fn write_records(directory: &Path, count: u64, random: &mut fastrand::Rng) -> std::io::Result<()> {
    let create = |name| File::create(directory.join(name)).map(BufWriter::new);
    let (mut csv, mut json, mut url) =
        (create("visits.csv")?, create("visits.jsonl")?, String::new());
    writeln!(csv, "id,url,status")?;
    for id in 0..count {
        url.clear();
        push_url(random.u64(..2 * count), &mut url);
        writeln!(csv, "{id},{url},200")?;
        writeln!(json, r#"{{"id":{id},"url":"{url}","status":200}}"#)?;
    }
    csv.into_inner()?.sync_all().and(json.into_inner()?.sync_all())
}

struct Cost {
    seconds: f64,
    /// Of the largest process, if the command has several.
    peak_mib: f64,
}

/// Runs a shell command, and throws its output away.
fn run(directory: &Path, command: &str) -> Result<Cost, Box<dyn Error>> {
    let mut shell = Command::new("time");
    shell.args(["-f", "%M", "-o", "peak", "sh"]);
    shell.args(["-c", &format!("{command} > /dev/null")]).current_dir(directory);
    let mut status = None;
    let seconds = nanoseconds(|| status = shell.status().ok()) / 1e9;
    if status.is_some_and(|status| status.success()) {
        let peak_kib: f64 = fs::read_to_string(directory.join("peak"))?.trim().parse()?;
        Ok(Cost { seconds, peak_mib: peak_kib / 1024.0 })
    } else {
        Err(format!("`{command}` failed").into())
    }
}
