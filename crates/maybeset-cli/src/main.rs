//! The `maybeset` command.

mod commands;
mod filter_file;
mod input;
mod inserting;
mod lock;
mod numbers;
#[cfg(feature = "parquet")]
mod parquet;
mod report;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use commands::{build, check, dedup, info, merge, plan, shrink, update};
use report::{Failure, Outcome};

/// Build and query Bloom filters: compact sets of lines that may wrongly say "present", at a rate
/// that you choose, and never wrongly say "absent".
#[derive(Parser)]
#[command(
    name = "maybeset",
    version,
    after_help = "\
Examples:
  maybeset build -o seen.filter urls.txt
  maybeset check -v seen.filter more-urls.txt    # the lines that are certainly new
  tail -f events.log | maybeset dedup

Exit status: 0 on success, 1 if check selects no line or info --check finds the rate lost, 2 on any error."
)]
enum Command {
    Build(build::Options),
    /// Add lines to a filter
    #[command(after_help = "Example:\n  maybeset add seen.filter today.txt")]
    Add(update::Options),
    /// Remove lines from a cuckoo or counting filter. Removing a line that was never added can lose others
    #[command(after_help = "Example:\n  echo alice | maybeset remove sessions.filter")]
    Remove(update::Options),
    Check(check::Options),
    Dedup(dedup::Options),
    Merge(merge::Options),
    Shrink(shrink::Options),
    Info(info::Options),
    Plan(plan::Options),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(maybeset completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    match run(Command::parse()) {
        Ok(status) => status,
        Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Error(message)) => {
            report::say(message);
            ExitCode::from(2)
        }
    }
}

fn run(command: Command) -> Outcome<ExitCode> {
    match command {
        Command::Build(options) => build::run(options)?,
        Command::Add(options) => update::add(options)?,
        Command::Remove(options) => update::remove(options)?,
        Command::Check(options) => return check::run(options).map(status_of),
        Command::Dedup(options) => dedup::run(options)?,
        Command::Merge(options) => merge::run(options)?,
        Command::Shrink(options) => shrink::run(options)?,
        Command::Info(options) => return info::run(options).map(status_of),
        Command::Plan(options) => plan::run(options)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "maybeset", &mut script);
            report::print(script)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn status_of(answer: bool) -> ExitCode {
    if answer { ExitCode::SUCCESS } else { ExitCode::from(1) }
}
