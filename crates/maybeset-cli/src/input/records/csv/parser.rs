//! One CSV record, which may arrive in pieces.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder, Terminator};

use super::options::TEXT_AFTER_QUOTE;
use crate::input::records::spans::trim_end;

/// More than any spreadsheet or database has, and it bounds the memory for a line of commas.
const MOST_FIELDS: usize = 1 << 16;

pub struct RecordParser {
    parser: Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    written: usize,
    fields: usize,
}

impl RecordParser {
    pub fn new(delimiter: u8, line_end: u8, has_quotes: bool) -> Self {
        let parser = ReaderBuilder::new()
            .delimiter(delimiter)
            .terminator(Terminator::Any(line_end))
            .quoting(has_quotes)
            .build();
        Self { parser, bytes: vec![0; 1_024], ends: vec![0; 64], written: 0, fields: 0 }
    }

    pub fn start_over(&mut self) {
        (self.written, self.fields) = (0, 0);
    }

    /// As [`start_over`](Self::start_over), for a record that may not have ended.
    pub fn abandon(&mut self) {
        self.parser.reset();
        self.start_over();
    }

    /// Takes more of the record. If that ends it, says how much of `input` it took.
    #[inline]
    pub fn feed(&mut self, input: &[u8]) -> Result<Option<usize>, &'static str> {
        let mut taken = 0;
        // No input at all would tell the parser that the file has ended.
        while taken < input.len() {
            let (outcome, read, written, fields) = self.parser.read_record(
                &input[taken..],
                &mut self.bytes[self.written..],
                &mut self.ends[self.fields..],
            );
            (taken, self.written, self.fields) =
                (taken + read, self.written + written, self.fields + fields);
            match outcome {
                ReadRecordResult::Record => return Ok(Some(taken)),
                ReadRecordResult::OutputFull => self.bytes.resize(self.bytes.len() / 2 * 3, 0),
                ReadRecordResult::OutputEndsFull if self.fields >= MOST_FIELDS => {
                    return Err("it has over 65,536 fields");
                }
                ReadRecordResult::OutputEndsFull => self.ends.resize(2 * self.ends.len(), 0),
                ReadRecordResult::InputEmpty | ReadRecordResult::End => {}
            }
        }
        Ok(None)
    }

    pub fn width(&self) -> usize {
        self.fields
    }

    /// A field that is not there is empty.
    #[inline]
    pub fn field(&self, place: usize) -> &[u8] {
        let ends = &self.ends[..self.fields];
        let Some(&end) = ends.get(place) else { return &[] };
        &self.bytes[place.checked_sub(1).map_or(0, |before| ends[before])..end]
    }

    #[inline]
    pub fn trimmed(&self, place: usize) -> &[u8] {
        trim_end(self.field(place).trim_ascii_start())
    }

    /// Lays the fields over `raw`, the record as it came, and gives each one's length if it was in
    /// quotes. The parser accepts anything, so this is what finds a quote that was left open and
    /// then met another.
    pub fn quoted_lengths(
        &self,
        mut raw: &[u8],
        lengths: &mut Vec<Option<usize>>,
    ) -> Result<(), &'static str> {
        for field in (0..self.fields).map(|place| self.field(place)) {
            let is_quoted = raw.starts_with(b"\"");
            let mut len = field.len();
            if is_quoted {
                len += 2 + memchr::memchr_iter(b'"', field).count();
                let quoted = raw.get(..len).unwrap_or_default().trim_ascii_end();
                if quoted.len() < 2 || !quoted.ends_with(b"\"") {
                    return Err(TEXT_AFTER_QUOTE);
                }
                lengths.push(Some(field.len().saturating_sub(len - quoted.len())));
            } else {
                lengths.push(None);
            }
            raw = raw.get(len + 1..).unwrap_or_default();
        }
        Ok(())
    }
}
