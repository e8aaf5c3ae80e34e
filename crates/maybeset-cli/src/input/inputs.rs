//! Reading the inputs one after another.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use maybeset_frontend::{KeyList, KeyType};

use super::bytes::magic::Reader;
use super::bytes::progress::Progress;
use super::bytes::source::Source;
use super::keys::batch::Batch;
use super::keys::parser::KeyParser;
use super::options::{InputOptions, Needs};
use super::records::cells::KeyTexts;
use super::warnings::misreading::Misreadings;
use super::warnings::missing_keys::MissingKeys;
use crate::report::{self, About, Outcome, fail};

type Flow = Outcome<ControlFlow<()>>;

pub struct Inputs<'a> {
    sources: Vec<Source>,
    needs_a_key: bool,
    reading: Reading<'a>,
}

impl<'a> Inputs<'a> {
    /// Fails at once if a file is missing, not after the files before it.
    pub fn open(options: &'a InputOptions, prints: bool) -> Outcome<Self> {
        options.keys.check_count(options.parts().count())?;
        let standard_input = [PathBuf::from("-")];
        let paths = if options.paths.is_empty() { &standard_input[..] } else { &options.paths };
        let sources: Vec<_> = paths.iter().map(|path| Source::new(path)).collect::<Outcome<_>>()?;
        for source in &sources {
            let checked = options.check(source.name());
            if checked.is_err() && !source.is_live() {
                // No flag would help with a format that cannot be read at all.
                options.decode(source.open()?).about(source.name())?;
            }
            checked.about(source.name())?;
            if prints && source.is_standard_output() {
                return fail(format_args!("{}: this input is also the output", source.name()));
            }
        }
        let workers = std::thread::available_parallelism().map_or(1, usize::from);
        let reading = Reading {
            options,
            missing: MissingKeys::new(options.parts().map(Into::into).collect()),
            needs: Needs { keeps_padding: false, keeps_rows_whole: false, workers },
            prints,
            printed_header: None,
            has_warned: false,
            warned_of_index: false,
        };
        Ok(Self { sources, needs_a_key: false, reading })
    }

    /// For `dedup`, which would corrupt a CSV file by dropping a line from inside a quoted cell.
    /// Other commands keep each line as a key, since stored filters hold those.
    pub fn keeping_rows_whole(mut self) -> Self {
        self.reading.needs.keeps_rows_whole = true;
        self
    }

    /// For `build`, where a misspelt field would put an empty filter in place of a good one.
    pub fn needing_a_key(self) -> Self {
        Self { needs_a_key: true, ..self }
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
        let progress = &Progress::new("counting", self.total_bytes(), self.reading.prints);
        let mut count = 0;
        for source in &mut self.sources {
            let (name, is_live) = (&source.name().to_owned(), source.is_live());
            let mut add = |texts: KeyTexts<'_>, missing: &mut MissingKeys| {
                let keys = (0..texts.len()).filter(|&index| texts.has_key(index)).count();
                missing.note(name, texts, texts.len() - keys);
                count += keys as u64;
                Ok(ControlFlow::Continue(()))
            };
            source.read_and_keep(|reader| {
                self.reading.read(name, reader, is_live, progress, &mut add).map(drop)
            })?;
        }
        self.reading.has_warned = true;
        self.reading.missing.start_over();
        Ok(count)
    }

    pub fn for_each(
        self,
        spelling: KeyType,
        mut handle: impl FnMut(Batch<'_>) -> Outcome,
    ) -> Outcome {
        self.until(&KeyParser::Labelled(spelling), &mut |batch| {
            handle(batch).map(ControlFlow::Continue)
        })
    }

    /// Calls `handle` with each batch, until it breaks. Records before a bad one are handled first.
    pub fn until(
        mut self,
        parser: &KeyParser,
        handle: &mut dyn FnMut(Batch<'_>) -> Flow,
    ) -> Outcome {
        let progress = &Progress::new("reading", self.total_bytes(), self.reading.prints);
        let (options, mut list) = (self.reading.options, KeyList::default());
        let fields: &Vec<_> = &options.parts().map(String::from).collect();
        let by_field = parser.spelling(0).and_then(|text| options.keys.by_field(text));
        let by_field = by_field.map(KeyParser::ByField);
        let parser = by_field.as_ref().unwrap_or(parser);
        self.reading.needs.keeps_padding = parser.wants_padding();
        for source in &self.sources {
            let name = source.name();
            let (form, record_end) = (options.form(name), options.record_end());
            // A record whose key does not parse ends one batch, and the next starts after it.
            let mut handle_all = |mut texts: KeyTexts<'_>, missing: &mut MissingKeys| loop {
                let keyed = parser.keys(texts, fields, &mut list);
                let (keys, has_key) = (&keyed.keys[..], &keyed.has_key[..]);
                let len = keys.len().max(has_key.len());
                let sound = texts.slice(0..len);
                missing.note(name, sound, len - keys.len());
                let batch = Batch {
                    keys,
                    progress,
                    texts: sound,
                    has_key,
                    record_end,
                    name,
                    form,
                    fields,
                    parser,
                };
                match (handle(batch)?, keyed.fault) {
                    (ControlFlow::Continue(()), Some(fault)) if options.skip_malformed => {
                        missing.note_skipped(name, 1, Some(&fault));
                        texts = texts.slice(len + 1..texts.len());
                    }
                    (ControlFlow::Continue(()), Some(fault)) => {
                        return Err(parser.advise(fault, texts, len)).about(name);
                    }
                    (flow, _) => return Ok(flow),
                }
            };
            let (reader, is_live) = (source.open()?, source.is_live());
            if self.reading.read(name, reader, is_live, progress, &mut handle_all)?.is_break() {
                break;
            }
        }
        self.reading.missing.warn(progress, true);
        if self.needs_a_key && self.reading.missing.has_only_faults() {
            return fail("no record gave a key, so nothing was saved");
        }
        Ok(())
    }

    fn total_bytes(&self) -> Option<u64> {
        self.sources.iter().map(Source::len).sum()
    }
}

/// What lasts from one input to the next, and from counting them to reading them.
struct Reading<'a> {
    options: &'a InputOptions,
    missing: MissingKeys,
    needs: Needs,
    /// Whether the command prints records, and so a header, which no progress bar may be mixed with.
    prints: bool,
    printed_header: Option<Vec<u8>>,
    /// While the inputs were counted.
    has_warned: bool,
    warned_of_index: bool,
}

impl Reading<'_> {
    /// Hands over the records of one input, and warns of what is doubtful about them.
    fn read(
        &mut self,
        name: &str,
        reader: Reader,
        is_live: bool,
        progress: &Progress,
        visit: &mut dyn FnMut(KeyTexts<'_>, &mut MissingKeys) -> Flow,
    ) -> Flow {
        let (text, is_utf16) = self.options.decode(progress.watch(reader)).about(name)?;
        let splits_rows = self.options.reads_csv_as_lines(name) && !self.needs.keeps_rows_whole;
        let mut misreadings = Misreadings {
            name,
            progress,
            expects_utf8: !self.options.raw,
            is_utf16,
            may_keep_quotes: splits_rows,
            may_print_part_of_a_row: splits_rows && self.prints,
            first_words: self.options.splits_at_white_space(name).then(Vec::new),
            warned_of_cr: false,
            warned_of_index: &mut self.warned_of_index,
        };
        self.options.records(name, text, self.needs)?.walk(name, |texts, notices| {
            if let Some(header) = notices.header.as_ref().filter(|_| self.prints) {
                print_once(header, &mut self.printed_header, &misreadings)?;
            }
            if !self.has_warned {
                misreadings.inspect(texts, notices);
            }
            self.missing.note_skipped(name, notices.skipped, notices.first_skipped.as_deref());
            let flow = visit(texts, &mut self.missing)?;
            if is_live {
                self.missing.warn(progress, false);
            }
            Ok(flow)
        })
    }
}

fn print_once(
    header: &[u8],
    printed: &mut Option<Vec<u8>>,
    misreadings: &Misreadings<'_>,
) -> Outcome {
    match printed {
        None => report::print([printed.insert(header.to_vec()), &b"\n"[..]].concat())?,
        Some(printed) if header.eq_ignore_ascii_case(printed) => {}
        Some(_) => misreadings
            .say("its header is not the one that was printed, so its columns may not line up"),
    }
    Ok(())
}
