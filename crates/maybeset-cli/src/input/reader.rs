//! Reading the inputs one after another, a batch at a time. Nothing here prints.
//!
//! ```ignore
//! let mut reader = Reader::open(inputs, parser);
//! while let Some(batch) = reader.next_batch()? {
//!     report::warn_all(&batch.warnings);
//!     filter.insert_batch(&batch.keys);
//! }
//! report::warn_all(&reader.finish());
//! ```

use std::mem::take;

use maybeset_frontend::KeyList;

use super::bytes::progress::Progress;
use super::bytes::source::Bookmark;
use super::format::ReadSettings;
use super::inputs::{Input, Inputs, RecordUse};
use super::keys::batch::{Batch, KeySource};
use super::keys::parser::KeyParser;
use super::records::cells::Findings;
use super::records::reader::RecordReader;
use super::warnings::misreading::{Misreadings, Suspicions};
use super::warnings::missing_keys::MissingKeys;
use crate::report::{About, Outcome, Warning, fail};

pub struct Reader<'a> {
    inputs: Inputs<'a>,
    parser: KeyParser,
    settings: ReadSettings,
    /// The parts of `--field`.
    fields: Vec<String>,
    pass: Pass,
    progress: Option<Progress>,
    /// The place of the input that is open, or is the next to be.
    place: usize,
    open: Option<OpenInput>,
    next_step: Step,
    /// Holds the bytes of the keys that are not the text of their records.
    key_list: KeyList,
    missing: MissingKeys,
    first_header: Option<Vec<u8>>,
    /// What the next batch will carry.
    new_header: Option<Vec<u8>>,
    warnings: Vec<Warning>,
    has_warned_of_index: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Only,
    Counting,
    /// It repeats no warning about an input.
    AfterCounting,
}

struct OpenInput {
    name: String,
    is_live: bool,
    key_source: KeySource,
    records: RecordReader,
    misreadings: Misreadings,
    /// While the keys are counted.
    bookmark: Option<Bookmark>,
}

/// A record whose key does not parse ends a batch, so that those before it are handled first.
#[derive(Default)]
enum Step {
    #[default]
    NextBlock,
    /// Skip the record at this index of the block, for this error, and go on after it.
    Skip(usize, String),
    Fail(String),
}

/// The keys in a block of records, repeats included.
pub struct Count {
    pub keys: u64,
    pub warnings: Vec<Warning>,
}

impl<'a> Reader<'a> {
    pub fn open(inputs: Inputs<'a>, parser: KeyParser) -> Self {
        let by_field = parser.key_type(0).and_then(|text| inputs.options.keys.by_field(text));
        let parser = by_field.map_or(parser, KeyParser::ByField);
        let fields: Vec<_> = inputs.options.parts().map(String::from).collect();
        Self {
            settings: ReadSettings {
                keeps_padding: parser.wants_padding(),
                keeps_rows_whole: inputs.record_use == RecordUse::PrintWholeRows,
                workers: std::thread::available_parallelism().map_or(1, usize::from),
            },
            missing: MissingKeys::new(fields.clone()),
            inputs,
            parser,
            fields,
            pass: Pass::Only,
            progress: None,
            place: 0,
            open: None,
            next_step: Step::NextBlock,
            key_list: KeyList::default(),
            first_header: None,
            new_header: None,
            warnings: Vec::new(),
            has_warned_of_index: false,
        }
    }

    /// The records that have arrived, which may be none, and their keys. `None` is the end.
    pub fn next_batch(&mut self) -> Outcome<Option<Batch<'_>>> {
        let Some(start) = self.start_of_batch()? else { return Ok(None) };
        let open = self.open.as_ref().expect("a batch has an input");
        let block = open.records.texts();
        let texts = block.slice(start..block.len());
        let parsed = self.parser.keys(texts, &self.fields, &mut self.key_list);
        let len = parsed.record_count();
        if let Some(error) = parsed.error {
            self.next_step = match self.inputs.options.skip_malformed {
                true => Step::Skip(start + len, error),
                false => {
                    Step::Fail(format!("{}: {}", open.name, self.parser.advise(error, texts, len)))
                }
            };
        }
        let texts = texts.slice(0..len);
        self.missing.count(&open.name, texts, len - parsed.keys.len());
        if open.is_live {
            self.warnings.extend(self.missing.warnings_so_far());
        }
        Ok(Some(Batch {
            keys: parsed.keys,
            header: self.new_header.take(),
            warnings: take(&mut self.warnings),
            texts,
            has_key: parsed.has_key,
            record_end: self.inputs.options.record_end(),
            name: &open.name,
            key_source: open.key_source,
            fields: &self.fields,
            parser: &self.parser,
        }))
    }

    /// Counts the keys of the next block, without making them. After `None`, batches start from
    /// the first input again. No batch may have been taken before.
    pub fn next_count(&mut self) -> Outcome<Option<Count>> {
        self.pass = Pass::Counting;
        if !self.next_block()? {
            self.pass = Pass::AfterCounting;
            self.progress = None;
            self.place = 0;
            self.missing.start_over();
            return Ok(None);
        }
        let open = self.open.as_ref().expect("a block has an input");
        let texts = open.records.texts();
        let keys = (0..texts.len()).filter(|&index| texts.has_key(index)).count();
        self.missing.count(&open.name, texts, texts.len() - keys);
        if open.is_live {
            self.warnings.extend(self.missing.warnings_so_far());
        }
        Ok(Some(Count { keys: keys as u64, warnings: take(&mut self.warnings) }))
    }

    /// What is left to say of all the records that were read.
    pub fn finish(&mut self) -> Vec<Warning> {
        self.progress = None;
        self.open = None;
        self.missing.final_warnings()
    }

    /// Whether no record gave a key, for a reason that may be a wrong flag.
    pub fn found_only_faults(&self) -> bool {
        self.missing.has_only_faults()
    }

    /// Where in the open block the next batch starts.
    fn start_of_batch(&mut self) -> Outcome<Option<usize>> {
        match take(&mut self.next_step) {
            Step::NextBlock => Ok(self.next_block()?.then_some(0)),
            Step::Skip(index, error) => {
                let name = self.inputs.list[self.place].source.name();
                self.missing.count_skipped(name, 1, Some(&error));
                Ok(Some(index + 1))
            }
            Step::Fail(error) => fail(error),
        }
    }

    /// Moves on to the next block of records, in this input or a later one, if there is any.
    fn next_block(&mut self) -> Outcome<bool> {
        while self.place < self.inputs.list.len() {
            let mut open = match self.open.take() {
                Some(open) => open,
                None => self.open_input()?,
            };
            if let Some(findings) = open.records.advance().about(&open.name)? {
                self.take_findings(&mut open, findings);
                self.open = Some(open);
                return Ok(true);
            }
            if let Some(bookmark) = open.bookmark {
                self.inputs.list[self.place].source.return_to(bookmark)?;
            }
            self.place += 1;
        }
        Ok(false)
    }

    fn open_input(&mut self) -> Outcome<OpenInput> {
        let options = self.inputs.options;
        let Input { source, format } = &self.inputs.list[self.place];
        let name = source.name();
        let prints = self.inputs.record_use != RecordUse::KeysOnly;
        let (bytes, bookmark) = match self.pass {
            Pass::Counting => source.open_with_bookmark().map(|(bytes, at)| (bytes, Some(at)))?,
            Pass::Only | Pass::AfterCounting => (source.open()?, None),
        };
        let activity = if self.pass == Pass::Counting { "counting" } else { "reading" };
        let progress = self
            .progress
            .get_or_insert_with(|| Progress::new(activity, self.inputs.total_bytes(), prints));
        let text = options.decode(progress.watch(bytes)).about(name)?;
        let misreadings = Misreadings::new(Suspicions {
            of_format: format.suspect(options, self.settings),
            expects_utf8: !options.raw,
            was_utf16: text.was_utf16,
            prints_records: prints,
        });
        Ok(OpenInput {
            name: name.into(),
            is_live: source.is_live(),
            key_source: format.key_source(options),
            records: format.records(text.utf8, options, self.settings).about(name)?,
            misreadings,
            bookmark,
        })
    }

    /// Turns what was met in a block into the header and the warnings of its first batch.
    fn take_findings(&mut self, open: &mut OpenInput, mut findings: Findings) {
        let skipped = &findings.skipped;
        self.missing.count_skipped(&open.name, skipped.count, skipped.first_error());
        if self.pass == Pass::AfterCounting {
            return;
        }
        // This one is about the flags, so it is not said again for each input.
        findings.indexed_from_one &= !self.has_warned_of_index;
        self.has_warned_of_index |= findings.indexed_from_one;

        let mut doubts = Vec::new();
        if let Some(header) = findings.header.take()
            && self.inputs.record_use != RecordUse::KeysOnly
        {
            doubts.extend(self.take_header(header));
        }
        doubts.extend(open.misreadings.inspect(open.records.texts(), findings));
        self.warnings.extend(doubts.iter().map(|doubt| Warning::about(&open.name, doubt)));
    }

    /// Only the first header is handed on. Another that differs is a cause for doubt.
    fn take_header(&mut self, header: Vec<u8>) -> Option<String> {
        let Some(first) = &self.first_header else {
            self.first_header = Some(header.clone());
            self.new_header = Some(header);
            return None;
        };
        let doubt = "its header is not the one that was printed, so its columns may not line up";
        (!header.eq_ignore_ascii_case(first)).then(|| doubt.into())
    }
}
