//! From the files named on the command line to batches of keys.
//!
//! Bytes flow through [`decompress`] and [`decode`]; then [`lines`], with [`fields`], or [`csv`];
//! then [`batch`].

mod background;
mod batch;
mod buffer;
mod controls;
mod csv;
mod decode;
pub mod decompress;
mod doubts;
mod fields;
mod json;
mod keys;
mod lines;
mod options;
mod progress;
mod records;
mod signature;
mod source;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use batch::Texts;
pub use batch::{Batch, Speller};
use doubts::Doubts;
pub use keys::KeyOptions;
use maybeset_frontend::KeyList;
pub use options::InputOptions;
use options::Layout;
use progress::Progress;
use source::Source;

use crate::report::{self, About, Outcome, fail};

pub struct Inputs<'a> {
    options: &'a InputOptions,
    sources: Vec<Source>,
    /// Whether the command prints records, and so a header, which no progress bar may be mixed with.
    prints: bool,
}

impl<'a> Inputs<'a> {
    /// Fails at once if a file is missing, not after the files before it.
    pub fn open(options: &'a InputOptions, prints: bool) -> Outcome<Self> {
        let standard_input = [PathBuf::from("-")];
        let paths = if options.paths.is_empty() { &standard_input[..] } else { &options.paths };
        let sources: Vec<_> = paths.iter().map(|path| Source::new(path)).collect::<Outcome<_>>()?;
        sources.iter().try_for_each(|source| options.check(source.name()).about(source.name()))?;
        Ok(Self { options, sources, prints })
    }

    pub fn refuse_to_overwrite(&self, output: &Path) -> Outcome {
        if output != "-" && self.sources.iter().any(|source| source.is(output)) {
            return fail(format_args!("{}: the output would replace an input", output.display()));
        }
        Ok(())
    }

    pub fn refuse_to_share(&self, filter: &Path) -> Outcome {
        if filter == "-" && self.sources.iter().any(Source::is_standard_input) {
            return fail("the filter and the keys cannot both come from standard input");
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
                let (layout, _) = self.options.open(&name, progress.watch(reader)).about(&name)?;
                let counted = walk(layout, &name, |texts, _| {
                    count += (0..texts.records.spans.len()).filter(|&at| texts.has_key(at)).count();
                    Ok(ControlFlow::Continue(()))
                });
                counted.map(drop)
            })?;
        }
        Ok(count as u64)
    }

    pub fn for_each(
        self,
        speller: impl Into<Speller>,
        mut handle: impl FnMut(Batch<'_>) -> Outcome,
    ) -> Outcome {
        self.until(&speller.into(), &mut |batch| handle(batch).map(ControlFlow::Continue))
    }

    /// Calls `handle` with each batch, until it breaks. Records before a bad one are handled first.
    pub fn until(
        self,
        speller: &Speller,
        handle: &mut dyn FnMut(Batch<'_>) -> Outcome<ControlFlow<()>>,
    ) -> Outcome {
        let progress = &Progress::new("reading", self.total_bytes(), self.prints);
        let (mut list, mut first_header) = (KeyList::default(), None);
        let (mut keyless, mut first_keyless) = (0, None);
        for source in &self.sources {
            let name = source.name();
            let (layout, is_utf16) =
                self.options.open(name, progress.watch(source.open()?)).about(name)?;
            let mut doubts = Doubts {
                name,
                progress,
                expects_utf8: !self.options.raw,
                is_utf16,
                warned_of_cr: false,
            };
            self.show_header(&layout, &mut first_header, &doubts)?;
            let flow = walk(layout, name, |texts, stray_cr| {
                doubts.stray_cr(stray_cr);
                doubts.inspect(texts);
                let (keyed, records) = (speller.keys(texts, &mut list), texts.records);
                if let Some(index) = keyed.has_key.iter().position(|&has_key| !has_key) {
                    keyless += keyed.has_key.len() - keyed.keys.len();
                    first_keyless.get_or_insert((records.line(index), name));
                }
                let (keys, has_key, record_end) =
                    (&keyed.keys[..], &keyed.has_key[..], self.options.record_end());
                let flow = handle(Batch { keys, progress, records, has_key, record_end })?;
                keyed.fault.filter(|_| flow.is_continue()).map_or(Ok(flow), Err).about(name)
            })?;
            if flow.is_break() {
                break;
            }
        }
        if let Some((line, name)) = first_keyless {
            progress.say(format_args!(
                "warning: {keyless} of the records had no key, since the field was missing or \
                 empty; the first was line {line} of {name}"
            ));
        }
        Ok(())
    }

    fn show_header(
        &self,
        layout: &Layout,
        first: &mut Option<Vec<u8>>,
        doubts: &Doubts<'_>,
    ) -> Outcome {
        let Layout::Fields(fields) = layout else { return Ok(()) };
        if fields.header_looks_like_data {
            doubts.say("its header has a number for a name; if it is a record, pass --no-header");
        }
        match (fields.header.as_ref().filter(|_| self.prints), &first) {
            (Some(header), None) => {
                report::print([first.insert(header.clone()), &b"\n"[..]].concat())?
            }
            (Some(header), Some(first)) if !header.eq_ignore_ascii_case(first) => {
                doubts.say(
                    "its header is not the one that was printed, so its columns may not line up",
                );
            }
            _ => {}
        }
        Ok(())
    }

    fn total_bytes(&self) -> Option<u64> {
        self.sources.iter().map(Source::len).sum()
    }
}

/// Hands over what each read completes, and any line so far that a stray CR has ended.
fn walk(
    layout: Layout,
    name: &str,
    mut visit: impl FnMut(Texts<'_>, Option<u64>) -> Outcome<ControlFlow<()>>,
) -> Outcome<ControlFlow<()>> {
    match layout {
        Layout::Lines(mut splitter) => {
            while let Some((records, stray_cr)) = splitter.next_lines().about(name)? {
                if visit(Texts { records, cells: None }, stray_cr)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Layout::Fields(fields) => {
            for rows in fields.rows {
                let rows = rows.about(name)?;
                let texts =
                    Texts { records: rows.records(), cells: Some((&rows.cells, fields.width)) };
                if visit(texts, None)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
    }
    Ok(ControlFlow::Continue(()))
}
