//! Signs that an input does not give the keys that its owner expects. Each is said once.

use encoding_rs::Encoding;

use crate::input::bytes::decode::hides_8_bit_lines;
use crate::input::records::cells::{Findings, KeyTexts};
use crate::input::records::csv::options::DELIMITERS;
use crate::input::records::csv::sniff::ambiguity::SAMPLE;
use crate::input::records::csv::syntax::{EndSearch, ReadAs, RecordEnd, is_one_quoted_cell};
use crate::input::records::spans::{Records, Span};

/// How a format may be the wrong one for a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Suspect {
    /// A CSV file is read as lines, and may have quotes.
    QuotesInLines,
    /// Lines are split at white space, and may be CSV.
    TableAsWords,
}

/// What is still to be looked for.
pub struct Suspicions {
    pub of_format: Option<Suspect>,
    pub expects_utf8: bool,
    pub was_utf16: bool,
    pub prints_records: bool,
}

pub struct Misreadings {
    suspicions: Suspicions,
    /// The first lines, while they are suspected of being a table.
    first_lines: Vec<Vec<u8>>,
    has_warned_of_cr: bool,
}

impl Misreadings {
    pub fn new(suspicions: Suspicions) -> Self {
        Self { suspicions, first_lines: Vec::new(), has_warned_of_cr: false }
    }

    /// What is doubtful about a block of records.
    pub fn inspect(&mut self, texts: KeyTexts<'_>, findings: Findings) -> Vec<String> {
        let mut doubts = findings.doubts;
        if texts.chosen.is_none() {
            doubts.extend(findings.stray_cr.and_then(|line| self.doubt_of_cr(line)));
        }
        if findings.indexed_from_one {
            doubts.push(
                "in --field, a.1 is the first item of the array a; to be clear, write a[0] for the \
                 first and a[1] for the second"
                    .into(),
            );
        }
        doubts.extend(self.doubt_of_utf8(texts));
        doubts.extend(self.doubt_of_utf16(texts.records));
        doubts.extend(self.doubt_of_format(texts.records));
        doubts
    }

    fn doubt_of_cr(&mut self, line: u64) -> Option<String> {
        let is_first = !std::mem::replace(&mut self.has_warned_of_cr, true);
        is_first.then(|| {
            format!(
                "line {line} ends in a CR alone, and others in LF; if the CR is part of the line, \
                 pass --raw or --field"
            )
        })
    }

    /// Only the key matters: another column may well be in another encoding.
    fn doubt_of_utf8(&mut self, texts: KeyTexts<'_>) -> Option<String> {
        let is_utf8 = |bytes: &[u8]| Encoding::utf8_valid_up_to(bytes) == bytes.len();
        if !self.suspicions.expects_utf8
            || texts.chosen.is_some_and(|chosen| is_utf8(&chosen.cells.bytes))
            || is_utf8(texts.records.block)
        {
            return None;
        }
        let has_utf8_key = |index| (0..texts.width()).all(|part| is_utf8(texts.part(index, part)));
        let index = (0..texts.len()).find(|&index| !has_utf8_key(index))?;
        self.suspicions.expects_utf8 = false;
        Some(format!(
            "line {} is not UTF-8, so its bytes are used as they are; --encoding can name the real \
             encoding",
            texts.records.line(index)
        ))
    }

    fn doubt_of_utf16(&mut self, records: Records<'_>) -> Option<String> {
        if !self.suspicions.was_utf16 {
            return None;
        }
        let index = (0..records.spans.len()).find(|&at| hides_8_bit_lines(records.whole(at)))?;
        self.suspicions.was_utf16 = false;
        Some(format!(
            "line {} looks like 8-bit text that was appended to UTF-16, and its keys are lost; save \
             the parts in one encoding",
            records.line(index)
        ))
    }

    fn doubt_of_format(&mut self, records: Records<'_>) -> Option<String> {
        let doubt = match self.suspicions.of_format? {
            Suspect::QuotesInLines => self.doubt_of_quotes(records)?,
            Suspect::TableAsWords => self.doubt_of_words(records)?,
        };
        self.suspicions.of_format = None;
        Some(doubt)
    }

    fn doubt_of_words(&mut self, records: Records<'_>) -> Option<String> {
        let wanted = SAMPLE - self.first_lines.len();
        for (index, line) in records.trimmed().enumerate().take(wanted) {
            self.first_lines.push(line.to_vec());
            if let Some(delimiter) = delimiter_of_word(line, &self.first_lines[0]).map(char::from) {
                return Some(format!(
                    "--field splits at white space, but line {} has none, and has {delimiter:?}; \
                     pass --csv, or -d {delimiter:?}",
                    records.line(index)
                ));
            }
        }
        None
    }

    fn doubt_of_quotes(&self, records: Records<'_>) -> Option<String> {
        memchr::memchr(b'"', records.block)?;
        for (index, span) in records.spans.iter().enumerate() {
            let line = records.line(index);
            if is_one_quoted_cell(records.trimmed_at(index)) {
                return Some(format!(
                    "line {line} is in quotes, which are part of its key; pass --csv to read rows, \
                     or --no-quotes to go on reading lines"
                ));
            } else if self.suspicions.prints_records && ends_inside_quotes(records.block, span) {
                return Some(format!(
                    "line {line} ends inside quotes, so a part of its row may be printed alone, and \
                     is not found in a state of dedup, which keys such rows whole; pass --csv to \
                     both to read rows, or --no-quotes to go on reading lines"
                ));
            }
        }
        None
    }
}

fn ends_inside_quotes(block: &[u8], line: &Span) -> bool {
    let rest = &block[line.start as usize..];
    let row_end = EndSearch::default().record_end(rest, ReadAs::Lines, true);
    matches!(row_end, RecordEnd::After { len, .. } if len > (line.end - line.start) as usize)
}

/// The delimiter of a line that has no white space, and as many of them as the `first` line.
fn delimiter_of_word(line: &[u8], first: &[u8]) -> Option<u8> {
    if line.iter().any(u8::is_ascii_whitespace) {
        return None;
    }
    let count = |delimiter, text| memchr::memchr_iter(delimiter, text).count();
    DELIMITERS.into_iter().find(|&it| line.contains(&it) && count(it, line) == count(it, first))
}
