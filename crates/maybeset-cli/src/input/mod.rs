//! From the files named on the command line to batches of keys.
//!
//! Bytes flow through [`decode`], then [`lines`], then [`keys`].

mod controls;
mod decode;
mod keys;
mod lines;
mod progress;
mod source;

use std::io::Read;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
pub use keys::{KeyOptions, LineKey, parse_hex};
use lines::{Lines, Splitter};
pub use progress::Progress;
use source::Source;

use crate::report::{About, Outcome, fail};

#[derive(clap::Args)]
pub struct InputOptions {
    /// Files with one key per line, plain or gzipped. None, or `-`, is standard input
    #[arg(value_name = "INPUT")]
    paths: Vec<PathBuf>,
    /// Take exactly the bytes between line feeds, empty lines included
    #[arg(long, help_heading = "Input")]
    raw: bool,
    /// The encoding of input that has no byte order mark, such as utf-16le or shift_jis. As in
    /// browsers, latin1 and ascii mean windows-1252
    #[arg(long, value_name = "NAME", value_parser = parse_encoding, conflicts_with = "raw", help_heading = "Input")]
    encoding: Option<&'static Encoding>,
    #[command(flatten)]
    pub keys: KeyOptions,
}

fn parse_encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected an encoding such as utf-8, utf-16le, latin1 or shift_jis")
}

/// The lines that have arrived so far, and their keys.
pub struct Batch<'a> {
    pub lines: &'a Lines<'a>,
    pub keys: &'a [LineKey<'a>],
    pub progress: &'a Progress,
}

pub struct Inputs<'a> {
    options: &'a InputOptions,
    sources: Vec<Source>,
    /// Whether the command prints lines, which a progress bar must not be mixed with.
    prints: bool,
}

impl<'a> Inputs<'a> {
    /// Fails at once if a file is missing, not after the files before it.
    pub fn open(options: &'a InputOptions, prints: bool) -> Outcome<Self> {
        let standard_input = [PathBuf::from("-")];
        let paths = if options.paths.is_empty() { &standard_input[..] } else { &options.paths };
        let sources = paths.iter().map(|path| Source::new(path)).collect::<Outcome<_>>()?;
        Ok(Self { options, sources, prints })
    }

    pub fn refuse_to_overwrite(&self, output: &Path) -> Outcome {
        if output != "-" && self.sources.iter().any(|source| source.is(output)) {
            return fail(format_args!("{}: the output would replace an input", output.display()));
        }
        Ok(())
    }

    /// Counts the keys, repeats included, and leaves them to be read again.
    pub fn count(&mut self) -> Outcome<u64> {
        let progress = Progress::new("counting", self.total_bytes(), self.prints);
        let mut count = 0;
        for source in &mut self.sources {
            let name = source.name().to_owned();
            source.read_and_keep(|reader| {
                let mut splitter = self.options.splitter(reader, &progress).about(&name)?;
                while let Some(lines) = splitter.next_lines().about(&name)? {
                    count += lines.iter().len() as u64;
                }
                Ok(())
            })?;
        }
        Ok(count)
    }

    pub fn for_each(self, mut handle: impl FnMut(Batch<'_>) -> Outcome) -> Outcome {
        self.until(|batch| handle(batch).map(ControlFlow::Continue))
    }

    /// Calls `handle` with each batch, until it breaks. Lines before a bad one are handled first.
    pub fn until(self, mut handle: impl FnMut(Batch<'_>) -> Outcome<ControlFlow<()>>) -> Outcome {
        let progress = &Progress::new("reading", self.total_bytes(), self.prints);
        for source in self.sources {
            let name = source.name().to_owned();
            let mut splitter = self.options.splitter(source.open()?, progress).about(&name)?;
            let mut check_utf8 = !self.options.raw;
            while let Some(lines) = splitter.next_lines().about(&name)? {
                if check_utf8 && let Some(number) = lines.first_invalid_utf8() {
                    check_utf8 = false;
                    progress.say(format_args!(
                        "warning: {name}: line {number} is not UTF-8, so its bytes are used as \
                         they are; --encoding can name the real encoding"
                    ));
                }
                let mut scratch = Vec::new();
                let (keys, parsed) = self.options.keys.parse(&lines, &mut scratch);
                if handle(Batch { lines: &lines, keys: &keys, progress })?.is_break() {
                    return Ok(());
                }
                parsed.about(&name)?;
            }
        }
        Ok(())
    }

    fn total_bytes(&self) -> Option<u64> {
        self.sources.iter().map(Source::len).sum()
    }
}

impl InputOptions {
    fn splitter<'a>(
        &self,
        reader: impl Read + 'a,
        progress: &'a Progress,
    ) -> std::io::Result<Splitter<Box<dyn Read + 'a>>> {
        let reader = Box::new(progress.watch(reader));
        Ok(match self.raw {
            true => Splitter::raw(reader),
            false => {
                Splitter::text(decode::to_utf8(reader, self.encoding)?, self.encoding.is_some())
            }
        })
    }
}
