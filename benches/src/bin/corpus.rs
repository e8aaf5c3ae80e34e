//! Times the `maybeset` command on 800 MB of JSON lines with long texts, plain and gzipped, and on
//! 500 MB of CSV, beside `igzip` (Debian's `isal`) and DuckDB. Those, `gzip` and GNU `time` must be on
//! the path, DuckDB as a module of `python3`.
//!
//! The first argument is a directory for the files, which are kept for the next run. The second, if
//! there is one, is an earlier release of the command to compare with. Any others choose among the jobs.

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use maybeset_benches::{median, push_url};

const RECORDS: u64 = 260_000;
const TEXT_BYTES: usize = 3_000;
const VISITS: u64 = 11_000_000;
const TURNS: usize = 5;

/// It reads the texts and counts the distinct ones, but prints no records, as `dedup` must.
const DUCKDB: &str = r#"python3 -c "import duckdb; duckdb.sql('FROM read_json(\'FILE\') SELECT count(DISTINCT hash(text))').fetchall()""#;
const DUCKDB_CSV: &str = r#"python3 -c "import duckdb; duckdb.sql('FROM read_csv(\'FILE\') SELECT count(DISTINCT hash(url))').fetchall()""#;

/// The name, the file, our arguments, and the peer.
const JOBS: [(&str, &str, &str, &str); 5] = [
    ("JSON", "corpus.jsonl", "dedup -f text", DUCKDB),
    ("gzipped JSON", "corpus.jsonl.gz", "dedup -f text", DUCKDB),
    ("gzipped lines", "corpus.jsonl.gz", "dedup", "igzip -dc FILE"),
    ("CSV", "visits.csv", "dedup -f url", DUCKDB_CSV),
    ("quoted CSV", "quoted.csv", "dedup -f url", DUCKDB_CSV),
];

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let directory = arguments.next().ok_or("usage: corpus DIRECTORY [EARLIER_COMMAND [JOB...]]")?;
    let directory = Path::new(&directory);
    let earlier = arguments.next();
    let wanted = Vec::from_iter(arguments);
    let is_wanted = |job: &str| wanted.is_empty() || wanted.iter().any(|name| name == job);
    fs::create_dir_all(directory)?;

    println!("| Job | Command | seconds | CPU seconds | peak MiB |\n|---|---|--:|--:|--:|");
    for (job, file, options, peer) in JOBS.into_iter().filter(|(job, ..)| is_wanted(job)) {
        write_if_missing(directory, file)?;
        let releases = ["maybeset"].into_iter().chain(earlier.as_deref());
        let mut commands = Vec::from_iter(releases.map(|it| format!("{it} {options} {file}")));
        commands.push(peer.replace("FILE", file));
        let turn = || commands.iter().map(|command| run(directory, command)).collect();
        let turns: Vec<Vec<Cost>> = (0..TURNS).map(|_| turn()).collect::<Result<_, _>>()?;
        for (at, command) in commands.iter().enumerate() {
            let typical = |part: fn(&Cost) -> f64| median(turns.iter().map(|turn| part(&turn[at])));
            println!(
                "| {job} | `{}` | {:.2} | {:.2} | {:.0} |",
                if command.contains("duckdb") { "DuckDB" } else { command },
                typical(|cost| cost.seconds),
                typical(|cost| cost.cpu_seconds),
                typical(|cost| cost.peak_mib),
            );
        }
    }
    Ok(())
}

/// A file gets its name only once it is whole.
fn write_if_missing(directory: &Path, file: &str) -> Result<(), Box<dyn Error>> {
    if directory.join(file).exists() {
        return Ok(());
    }
    let part = directory.join("part");
    match file {
        "corpus.jsonl" => write_corpus(&part)?,
        "visits.csv" => write_visits(&part, "")?,
        "quoted.csv" => write_visits(&part, "\"")?,
        _ => {
            write_if_missing(directory, "corpus.jsonl")?;
            run(directory, "(gzip -c corpus.jsonl > part)")?;
        }
    }
    Ok(fs::rename(part, directory.join(file))?)
}

/// Each URL lies between two of `quote`. About a fifth repeat an earlier one.
fn write_visits(path: &Path, quote: &str) -> io::Result<()> {
    let mut random = Rng::with_seed(1);
    let mut file = BufWriter::new(File::create(path)?);
    let mut url = String::new();
    writeln!(file, "id,url,status")?;
    for id in 0..VISITS {
        url.clear();
        push_url(random.u64(..2 * VISITS), &mut url);
        writeln!(file, "{id},{quote}{url}{quote},200")?;
    }
    file.into_inner()?.sync_all()
}

/// About a fifth of the records repeat an earlier text.
fn write_corpus(path: &Path) -> io::Result<()> {
    let mut random = Rng::with_seed(1);
    let mut word = || String::from_iter((0..random.usize(2..10)).map(|_| random.lowercase()));
    let words = Vec::from_iter((0..30_000).map(|_| word()));
    let mut file = BufWriter::new(File::create(path)?);
    for id in 0..RECORDS {
        let text = text(&words, Rng::with_seed(random.u64(..2 * RECORDS)));
        writeln!(file, r#"{{"id": {id}, "text": "{text}", "url": "https://ex.com/{id}"}}"#)?;
    }
    file.into_inner()?.sync_all()
}

/// Prose as Python's `json` writes it, with an escape in about every 75 bytes.
fn text(words: &[String], mut random: Rng) -> String {
    let mut text = String::new();
    while text.len() < TEXT_BYTES {
        // Zipf's law, so that it compresses about as well as real text.
        let rank = (words.len() as f64).powf(random.f64()) as usize;
        text += &words[rank - 1];
        text += match random.u8(..100) {
            0..4 => r".\n",
            4..6 => r#" \""#,
            6..8 => r"\u2019s ",
            8 => r"\u00e9 ",
            9..16 => ", ",
            _ => " ",
        };
    }
    text
}

struct Cost {
    seconds: f64,
    cpu_seconds: f64,
    peak_mib: f64,
}

/// Runs a shell command, and throws its output away.
fn run(directory: &Path, command: &str) -> Result<Cost, Box<dyn Error>> {
    let mut shell = Command::new("time");
    shell.args(["-f", "%e %U %S %M", "-o", "cost", "sh", "-c", &format!("{command} > /dev/null")]);
    if !shell.current_dir(directory).status()?.success() {
        return Err(format!("`{command}` failed").into());
    }
    let report = fs::read_to_string(directory.join("cost"))?;
    let figures: Vec<f64> = report.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let [seconds, user, system, peak_kib] = figures[..] else {
        return Err("`time` is not GNU's".into());
    };
    Ok(Cost { seconds, cpu_seconds: user + system, peak_mib: peak_kib / 1024.0 })
}
