mod checkpoint;
mod output;
mod signals;
mod start;
mod state;
mod stream;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Duration;

use checkpoint::Checkpoints;
use maybeset::Lookup;
use state::{State, hold};
use stream::Stream;

use super::hashing::HashOptions;
use crate::input::{InputOptions, Inputs, KeyParser, Reader, RecordUse};
use crate::lock::Lock;
use crate::report::{self, Outcome};
use crate::{filter_file, numbers};

/// Print each line the first time that it appears, in a few bytes of memory per line
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tail -f events.log | maybeset dedup --max-memory 512MiB
  tail -f alerts.log | maybeset dedup --ttl 1h
  find-links | maybeset dedup --ttl 7d --no-renew --state recent.filter
  maybeset dedup --field text corpus.jsonl.zst
  maybeset dedup --state seen.filter today.txt    # only what no earlier run has printed")]
pub struct Options {
    /// Print the repeats instead: the lines that would be dropped
    #[arg(short = 'v', long)]
    invert_match: bool,
    /// Say at the end how many records were read, printed and dropped, as it does on a terminal
    #[arg(long)]
    summary: bool,
    /// The chance of dropping a new line by mistake. A repeat is never printed [default: 1e-6]
    #[arg(long, value_name = "P", value_parser = numbers::rate)]
    fp_rate: Option<f64>,
    /// The distinct lines to make room for at first. It grows past that as needed [default: 250k]
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    capacity: Option<u64>,
    /// Remember only the last N lines, such as 10M, in a fixed amount of memory. A repeat renews a line
    #[arg(long, value_name = "N", value_parser = numbers::count, conflicts_with_all = ["capacity", "ttl"])]
    window: Option<u64>,
    /// Remember a line for this long after it was last seen, such as 1h, and up to a quarter longer
    #[arg(long, value_name = "TIME", value_parser = numbers::duration)]
    ttl: Option<Duration>,
    /// Count --ttl or --window from when a line was printed, so that one that keeps coming is
    /// printed again each time that it expires. A state does not record this: give it on every run
    #[arg(long)]
    no_renew: bool,
    /// Resume from this filter, if it exists, and save to it once all the input has been printed
    #[arg(long, value_name = "FILTER")]
    state: Option<PathBuf>,
    /// Also save the state this often, such as 60s, and on SIGTERM or SIGINT
    #[arg(long, value_name = "TIME", value_parser = numbers::duration, requires = "state")]
    checkpoint: Option<Duration>,
    /// Set a timed state's clock to the system's, if it was once given a time far ahead. Its lines
    /// keep the time that they had left
    #[arg(long, requires = "state")]
    reset_clock: bool,
    /// Stop growing at this size, such as 512MiB. From then on, more new lines are dropped
    #[arg(long, value_name = "SIZE", value_parser = numbers::size)]
    max_memory: Option<u64>,
    /// Do not record --key-type or -i in the filter
    #[arg(long)]
    no_label: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    hashing: HashOptions,
}

pub fn run(options: Options) -> Outcome {
    let inputs = Inputs::new(&options.input, RecordUse::PrintWholeRows)?;
    let lock =
        options.state.as_deref().map_or(Ok(Lock::default()), filter_file::lock_for_update)?;
    let (filter, key_type) = start::starting_filter(&options)?;
    if options.no_renew && !filter.forgets() {
        return report::fail("--no-renew is for a filter that forgets; pass --ttl or --window");
    }
    let state = Mutex::new(State::new(filter, lock));
    let checkpoints = match options.state.as_deref().zip(options.checkpoint) {
        Some((path, interval)) => Some(Checkpoints::new(&state, path, interval)?),
        None => None,
    };
    let reader = Reader::open(inputs, KeyParser::Labelled(key_type));
    let stream = Stream::new(&state, &options, checkpoints.as_ref());
    match &checkpoints {
        Some(checkpoints) => {
            checkpoints.during(|| print_and_save(reader, stream, &state, &options))
        }
        None => print_and_save(reader, stream, &state, &options),
    }
}

fn print_and_save(
    mut reader: Reader<'_>,
    mut stream: Stream<'_>,
    state: &Mutex<State>,
    options: &Options,
) -> Outcome {
    while let Some(batch) = reader.next_batch()? {
        report::print_header(batch.header.as_deref())?;
        report::warn_all(&batch.warnings);
        stream.print_new(&batch)?;
    }
    report::warn_all(&reader.finish());
    finish(&mut hold(state), options)?;
    if options.summary || io::stderr().is_terminal() {
        report::say(stream.summary());
    }
    Ok(())
}

fn finish(state: &mut State, options: &Options) -> Outcome {
    let mut name = "the filter".to_owned();
    if let Some(path) = &options.state {
        state.save(path)?;
        name = path.display().to_string();
    }
    report::warn_if_overfull(name, state.filter.stats());
    Ok(())
}
