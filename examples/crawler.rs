//! A crawler whose threads share one growing filter. It checkpoints while they run, and after
//! `kill -9` it resumes with any number of threads.
//!
//! `crawler STATE THREADS` crawls an imaginary site, and prints the URLs that it fetches. With no
//! arguments it runs itself, kills that run, resumes it, and checks what was fetched.

use std::collections::HashSet;
use std::error::Error;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

use maybeset::prelude::*;

const PAGES: u64 = 50_000;
const LINKS: u64 = 3 * PAGES;
const CHECKPOINT_EVERY: Duration = Duration::from_millis(20);

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    match std::env::args().collect::<Vec<_>>().as_slice() {
        [_, state, threads] => crawl(Path::new(state), threads.parse()?),
        _ => kill_and_resume(),
    }
}

fn crawl(state: &Path, threads: usize) -> Outcome {
    let seen = match state.try_exists()? {
        true => ConcurrentElasticFilter::from(ElasticFilter::load(state)?),
        false => ConcurrentElasticFilter::new(1_000, 1e-9)?,
    };
    let next_link = AtomicU64::new(0);
    let work = || {
        while let Some(url) = link(next_link.fetch_add(1, Ordering::Relaxed)) {
            // One thread wins each URL. A checkpoint may hold a URL whose fetch the kill cut short.
            if seen.insert(&url) {
                fetch(&url);
            }
        }
    };
    thread::scope(|scope| -> Outcome {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        loop {
            thread::sleep(CHECKPOINT_EVERY);
            let is_last = workers.iter().all(|worker| worker.is_finished());
            seen.check_memory()?;
            // A save is atomic, so a kill leaves this checkpoint or the one before.
            seen.snapshot()?.save(state)?;
            if is_last {
                return Ok(());
            }
        }
    })
}

/// The site's links. Three in a row lead to one page, so that threads race for it.
fn link(index: u64) -> Option<String> {
    (index < LINKS).then(|| format!("https://shop.example/item/{}", index / 3))
}

fn fetch(url: &str) {
    println!("{url}");
}

fn kill_and_resume() -> Outcome {
    let directory = tempfile::tempdir()?;
    let state = directory.path().join("seen.filter");

    // Its output is read only in part, so it cannot finish before it is killed.
    let mut first_run = start(&state, 4)?;
    let mut fetched = BufReader::new(first_run.stdout.take().ok_or("no output")?).lines();
    let a_fetched_url = fetched.nth(PAGES as usize / 3).ok_or("the first run ended early")??;
    while !ElasticFilter::load(&state).is_ok_and(|seen| seen.contains(&a_fetched_url)) {
        if first_run.try_wait()?.is_some() {
            return Err("the first run ended early".into());
        }
        thread::sleep(CHECKPOINT_EVERY);
    }
    first_run.kill()?;
    first_run.wait()?;
    let checkpoint = ElasticFilter::load(&state)?;

    let second_run = start(&state, 3)?.wait_with_output()?;
    assert!(second_run.status.success());
    let fetched: Vec<&str> = str::from_utf8(&second_run.stdout)?.lines().collect();
    let left: HashSet<String> = checkpoint.keep_absent((0..).map_while(link)).collect();
    println!("4 threads were killed with {} of {PAGES} pages left", left.len());
    println!("3 threads then fetched {}", fetched.len());
    assert!(!left.is_empty() && fetched.len() == left.len());
    assert!(fetched.into_iter().map(String::from).collect::<HashSet<_>>() == left);
    Ok(())
}

fn start(state: &Path, threads: usize) -> Outcome<Child> {
    let mut command = Command::new(std::env::current_exe()?);
    Ok(command.arg(state).arg(threads.to_string()).stdout(Stdio::piped()).spawn()?)
}
