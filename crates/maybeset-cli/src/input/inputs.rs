//! The inputs that a command was given, checked before any is read.

use std::path::{Path, PathBuf};

use super::bytes::source::Source;
use super::format::InputFormat;
use super::options::InputOptions;
use crate::report::{About, Outcome, fail};

/// What a command does with the records, apart from taking their keys.
#[derive(Clone, Copy, PartialEq)]
pub enum RecordUse {
    KeysOnly,
    /// It prints some. Each line is a key, even in a quoted cell, since stored filters hold those.
    Print,
    /// It prints some, and keeps the lines of a CSV row together.
    PrintWholeRows,
}

pub struct Inputs<'a> {
    pub(super) options: &'a InputOptions,
    pub(super) list: Vec<Input>,
    pub(super) record_use: RecordUse,
}

pub struct Input {
    pub source: Source,
    pub format: InputFormat,
}

impl<'a> Inputs<'a> {
    /// Fails at once if a file is missing, not after the files before it.
    pub fn new(options: &'a InputOptions, record_use: RecordUse) -> Outcome<Self> {
        options.keys.check_count(options.parts().count())?;
        let standard_input = [PathBuf::from("-")];
        let paths = if options.paths.is_empty() { &standard_input[..] } else { &options.paths };
        let sources: Vec<_> = paths.iter().map(|path| Source::new(path)).collect::<Outcome<_>>()?;
        let mut list = Vec::new();
        for source in sources {
            let name = source.name();
            let format = InputFormat::resolve(options, name);
            if format.is_err() && !source.is_live() {
                // No flag would help with a file that cannot be read at all, so that is said first.
                options.decode(source.open()?).about(name)?;
            }
            let format = format.about(name)?;
            if record_use != RecordUse::KeysOnly && source.is_standard_output() {
                return fail(format_args!("{name}: this input is also the output"));
            }
            list.push(Input { source, format });
        }
        Ok(Self { options, list, record_use })
    }

    pub fn refuse_to_overwrite(&self, output: &Path) -> Outcome {
        if output != "-" && self.sources().any(|source| source.is(output)) {
            return fail(format_args!("{}: the output would replace an input", output.display()));
        }
        Ok(())
    }

    pub fn refuse_to_share(&self, filter: &Path) -> Outcome {
        if filter == "-" && self.sources().any(Source::is_standard_input) {
            return fail("the filter and the keys cannot both come from standard input");
        }
        Ok(())
    }

    pub(super) fn total_bytes(&self) -> Option<u64> {
        self.sources().map(Source::len).sum()
    }

    fn sources(&self) -> impl Iterator<Item = &Source> {
        self.list.iter().map(|input| &input.source)
    }
}
