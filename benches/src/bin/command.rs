//! Times the `maybeset` command beside `poppy`, DCSO's `bloom` and `awk`, which must be on the path,
//! and measures its memory on ten times the input with GNU `time`.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use maybeset_benches::{median, nanoseconds, push_url};

const LINES: u64 = 10_000_000;
const TURNS: usize = 3;

/// Ours come first in each job, and speed-ups are over the fastest of the others.
const JOBS: [(&str, &[&str]); 4] = [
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
    ("dedup", &["maybeset dedup urls", "awk '!s[$0]++' urls"]),
    ("read", &["wc -l urls"]),
];

/// Each command leaves or reads the filter `large`.
const LARGE_JOBS: [&str; 6] = [
    "@ build -o large urls",
    "cat urls | @ build --capacity 100M -o large",
    "cat urls | @ build -o large",
    "@ check large urls",
    "@ add large urls",
    "rm large; @ dedup --state large urls",
];

fn main() -> Result<(), Box<dyn Error>> {
    let directory = tempfile::tempdir()?;
    let directory = directory.path();
    let mut random = fastrand::Rng::with_seed(1);
    write_urls(&directory.join("urls"), 0..LINES)?;
    write_urls(&directory.join("mixed"), (0..LINES).map(|_| random.u64(..2 * LINES)))?;

    println!("| Job | Command | seconds | speed-up |\n|---|---|--:|--:|");
    for (job, commands) in JOBS {
        let turn = || commands.iter().map(|command| run(directory, command)).collect();
        let turns: Vec<Vec<f64>> = (0..TURNS).map(|_| turn()).collect::<Result<_, _>>()?;
        let seconds = |at: usize| median(turns.iter().map(|turn| turn[at]));
        let ours = commands.iter().take_while(|command| command.contains("maybeset")).count();
        let best_peer = (ours..commands.len()).map(seconds).fold(f64::INFINITY, f64::min);
        for (at, command) in commands.iter().enumerate() {
            let speed_up =
                if at < ours { format!("{:.1}", best_peer / seconds(at)) } else { String::new() };
            println!(
                "| {job} | `{}` | {:.2} | {speed_up} |",
                command.replace('|', "\\|"),
                seconds(at)
            );
        }
    }

    write_urls(&directory.join("urls"), 0..10 * LINES)?;
    println!("\n| 100 million URLs | filter, MiB | peak memory beyond it, MiB |\n|---|--:|--:|");
    for command in LARGE_JOBS {
        run(directory, &command.replace('@', "env time -f %M -o peak maybeset"))?;
        let peak = fs::read_to_string(directory.join("peak"))?.trim().parse::<f64>()? / 1024.0;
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

/// The seconds that a shell command takes. Its output is thrown away.
fn run(directory: &Path, command: &str) -> Result<f64, Box<dyn Error>> {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{command} > /dev/null")]).current_dir(directory);
    let mut status = None;
    let seconds = nanoseconds(|| status = shell.status().ok()) / 1e9;
    if status.is_some_and(|status| status.success()) {
        Ok(seconds)
    } else {
        Err(format!("`{command}` failed").into())
    }
}
