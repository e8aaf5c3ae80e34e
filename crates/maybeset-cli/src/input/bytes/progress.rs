//! A progress bar that appears only on a terminal, and only once the work proves long.

use std::io::{self, IsTerminal, Read};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::magic::ByteStream;
use crate::report;

const DELAY: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct Progress {
    bar: ProgressBar,
    allowed: bool,
}

impl Progress {
    pub fn new(activity: &'static str, total_bytes: Option<u64>, prints: bool) -> Self {
        let template = match total_bytes {
            Some(_) => "{msg} {wide_bar} {bytes}/{total_bytes} {eta}",
            None => "{msg} {bytes} {bytes_per_sec}",
        };
        let bar = ProgressBar::with_draw_target(total_bytes, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_message(activity)
            .with_finish(ProgressFinish::AndClear);
        // Lines that are printed to the terminal, or typed at it, would collide with the bar.
        let busy = (prints && io::stdout().is_terminal())
            || (total_bytes.is_none() && io::stdin().is_terminal());
        report::keep_clear_of(&bar);
        Self { bar, allowed: io::stderr().is_terminal() && !busy }
    }

    pub fn watch(&self, reader: ByteStream) -> ByteStream {
        Box::new(Watched(reader, self.clone()))
    }
}

struct Watched(ByteStream, Progress);

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        let Progress { bar, allowed } = &self.1;
        if *allowed && bar.is_hidden() && bar.elapsed() > DELAY {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.inc(count as u64);
        Ok(count)
    }
}
