//! Choosing fields from the records below the header.

use std::mem::take;

use maybeset_frontend::frame;

use super::options::{CsvOptions, OPEN_QUOTE};
use super::parser::RecordParser;
use super::sniff::Row;
use super::sniff::ambiguity::{self, SAMPLE};
use super::sniff::header::{self, Table};
use super::sniff::line_end::lines_end_in_cr;
use crate::input::bytes::buffer::Buffer;
use crate::input::records::cells::{Cells, Note, Rows};
use crate::input::records::spans::{
    BYTE_ORDER_MARK, LONGEST_RECORD, Span, is_comment, malformed, nul_error, too_long,
};

pub struct CsvReader {
    buffer: Buffer,
    options: CsvOptions,
    table: Table,
    line_end: u8,
    record: RecordParser,
    /// How much of the record at the buffer's start the parser has had.
    fed: usize,
    next_line: u64,
    quoted_lengths: Vec<Option<usize>>,
    /// Whether a quote that joins lines may yet be a stray one.
    doubts_quotes: bool,
    /// Whether the buffer has bytes that have not been looked at.
    is_fresh: bool,
    is_done: bool,
    /// Held back until the rows before it have been handed over.
    error: Option<String>,
}

/// What is wrong with the next record.
enum Fault {
    /// Its end is unknown, as a quote may have run on into sound records. Its first line is to blame.
    FirstLine(String),
    Record {
        cause: &'static str,
        len: usize,
    },
    /// It cannot be skipped.
    Fatal(String),
}

impl CsvReader {
    pub fn new(mut buffer: Buffer, options: CsvOptions) -> Result<Self, String> {
        let line_end =
            if lines_end_in_cr(&mut buffer, options.has_quotes)? { b'\r' } else { b'\n' };
        let table = header::sniff(&mut buffer, &options, line_end)?;
        buffer.discard(table.len);
        Ok(Self {
            record: RecordParser::new(table.delimiter, line_end, options.has_quotes),
            next_line: table.next_line,
            doubts_quotes: !options.trusts_quotes,
            buffer,
            options,
            table,
            line_end,
            fed: 0,
            quoted_lengths: Vec::new(),
            is_fresh: true,
            is_done: false,
            error: None,
        })
    }

    pub fn next_rows(&mut self) -> Result<Option<Rows>, String> {
        self.error.take().map_or(Ok(()), Err)?;
        if self.is_done {
            return Ok(None);
        } else if !take(&mut self.is_fresh) {
            self.buffer.read(self.next_line)?;
        }
        self.is_done = self.buffer.has_ended() && self.buffer.bytes().is_empty();
        let first_nul = match memchr::memchr(0, &self.buffer.bytes()[self.fed..]) {
            Some(at) if !self.options.allows_nul => self.fed + at,
            _ => usize::MAX,
        };
        // With no field chosen, the whole record is one.
        let (width, notices) = (self.table.places.len().max(1), take(&mut self.table.notices));
        let mut rows = Rows { first_line: self.next_line, width, notices, ..Rows::default() };
        let mut used = 0;
        while self.error.is_none()
            && let Err(fault) = self.parse(&mut rows, &mut used, first_nul)
        {
            self.error = self.skip(fault, &mut rows, &mut used).err();
        }
        rows.block = self.buffer.bytes()[..used].to_vec();
        self.buffer.discard(used);
        rows.notices.doubt = rows.notices.doubt.or_else(|| self.judge_top());
        Ok(Some(rows))
    }

    /// Judges the guesses again as records arrive, until one is doubted or enough have come.
    fn judge_top(&mut self) -> Option<String> {
        let is_last = self.is_done || self.error.is_some();
        let ambiguity = self.table.ambiguity.take_if(|it| is_last || !it.records.is_empty())?;
        let warning = ambiguity.warning();
        if warning.is_none() && ambiguity.records.len() < SAMPLE {
            self.table.ambiguity = Some(ambiguity);
        }
        warning
    }

    /// Takes the records from `used` on, until one is incomplete or has a fault.
    fn parse(&mut self, rows: &mut Rows, used: &mut usize, first_nul: usize) -> Result<(), Fault> {
        let (block, has_ended) = (self.buffer.bytes(), self.buffer.has_ended());
        while *used < block.len() {
            let (rest, line) = (&block[*used..], self.next_line);
            let fault = |cause| Fault::FirstLine(format!("line {line}: {cause}"));
            // The parser would skip empty lines without counting them, and knows no other comments.
            let may_skip = self.options.comment.is_some()
                || [self.line_end, BYTE_ORDER_MARK[0]].contains(&rest[0]);
            if self.fed == 0 && may_skip {
                let len = memchr::memchr(self.line_end, rest).map(|at| at + 1);
                let Some(len) = len.or(has_ended.then_some(rest.len())) else { break };
                if rest.starts_with(BYTE_ORDER_MARK) {
                    *used += BYTE_ORDER_MARK.len();
                    continue;
                } else if rest[0] == self.line_end
                    || is_comment(&rest[..len], self.options.comment.as_deref())
                {
                    (*used, self.next_line) = (*used + len, line + 1);
                    continue;
                }
            }
            let taken = self.record.feed(&rest[self.fed..]);
            if taken.is_err() && !has_ended && !rest.contains(&self.line_end) {
                // Only a whole line can be skipped.
                self.record.abandon();
                self.fed = 0;
                break;
            }
            let (len, raw) = match taken.map_err(fault)? {
                Some(taken) => (self.fed + taken, &rest[..self.fed + taken - 1]),
                None if has_ended => {
                    let end = self.record.feed(&[self.line_end]);
                    end.and_then(|end| end.ok_or(OPEN_QUOTE)).map_err(fault)?;
                    (rest.len(), rest)
                }
                None if first_nul < block.len() => return Err(Fault::Fatal(nul_error(line))),
                None => {
                    self.fed = rest.len();
                    break;
                }
            };
            if first_nul < *used + len {
                return Err(Fault::Fatal(nul_error(line)));
            } else if raw.len() > LONGEST_RECORD {
                return Err(Fault::FirstLine(too_long(line)));
            }

            self.quoted_lengths.clear();
            let mut line_breaks = 0;
            if self.options.has_quotes && memchr::memchr(b'"', raw).is_some() {
                self.record.quoted_lengths(raw, &mut self.quoted_lengths).map_err(fault)?;
                line_breaks = memchr::memchr_iter(self.line_end, raw).count() as u64;
                if line_breaks > 0 && self.doubts_quotes {
                    self.doubts_quotes = self.judge_quote(raw, rows);
                }
            }
            if let Some(ambiguity) = &mut self.table.ambiguity
                && ambiguity.records.len() < SAMPLE
            {
                ambiguity.note(Row::new(&self.record, self.table.delimiter, raw, line));
            }
            if self.choose(&mut rows.cells).map_err(|cause| Fault::Record { cause, len })? {
                let end = (*used + raw.strip_suffix(b"\r").unwrap_or(raw).len()) as u32;
                let line = (line - rows.first_line) as u32;
                rows.spans.push(Span { start: *used as u32, trimmed_end: end, end, line });
            }
            self.record.start_over();
            (*used, self.fed, self.next_line) = (*used + len, 0, line + line_breaks + 1);
        }
        if block.len() - *used > LONGEST_RECORD {
            return Err(Fault::FirstLine(format!("{}, or {OPEN_QUOTE}", too_long(self.next_line))));
        }
        Ok(())
    }

    /// Steps over a malformed record if that is wanted, and otherwise gives the error.
    #[cold]
    fn skip(&mut self, fault: Fault, rows: &mut Rows, used: &mut usize) -> Result<(), String> {
        let rest = &self.buffer.bytes()[*used..];
        let (message, len) = match fault {
            Fault::Fatal(message) => return Err(message),
            Fault::Record { cause, len } => (format!("line {}: {cause}", self.next_line), len),
            Fault::FirstLine(message) => match memchr::memchr(self.line_end, rest) {
                Some(at) => (message, at + 1),
                None if self.buffer.has_ended() => (message, rest.len()),
                None => return Err(message),
            },
        };
        if !self.options.skips_malformed {
            return Err(malformed(message));
        }
        rows.notices.skip(message);
        self.next_line += memchr::memchr_iter(self.line_end, &rest[..len]).count() as u64;
        self.record.abandon();
        self.fed = 0;
        *used += len;
        Ok(())
    }

    /// Reports a record of several lines that looks like several records. Returns whether later ones
    /// are still to be doubted: one real line break in quotes shows that a CSV file's writer quotes.
    #[cold]
    fn judge_quote(&self, raw: &[u8], rows: &mut Rows) -> bool {
        let width = self.table.width.max(self.record.width());
        if ambiguity::swallows_rows(raw, self.table.delimiter, self.line_end, width) {
            rows.notices.doubt = Some(ambiguity::doubt_of_quote(self.next_line));
            return false;
        }
        self.table.delimiter == b'\t'
    }

    /// Adds the record's cells, and returns `true`, unless the whole row is empty.
    fn choose(&self, cells: &mut Cells) -> Result<bool, &'static str> {
        let is_filled = |place| !self.record.trimmed(place).is_empty();
        let Some(last) = (0..self.record.width()).rfind(|&place| is_filled(place)) else {
            return Ok(false);
        };
        if self.table.width > 0 && last >= self.table.width {
            return Err("it has more fields than the header, so the columns cannot be trusted");
        }
        let is_one_cell = self.table.places.is_empty() && last == 0;
        let places = if is_one_cell { &[0] } else { &self.table.places[..] };
        for &place in places {
            if place > last || self.options.keeps_padding {
                self.note(place, cells);
            }
            self.append(place, &mut cells.bytes);
            cells.push(b"");
        }
        if places.is_empty() {
            // Stored filters have these keys, in which an empty cell is empty text and not `None`.
            let mut field = Vec::new();
            for place in 0..=last {
                field.clear();
                self.append(place, &mut field);
                frame(&field, &mut cells.bytes);
            }
            cells.push(b"");
        }
        Ok(true)
    }

    fn note(&self, place: usize, cells: &mut Cells) {
        let is_quoted = matches!(self.quoted_lengths.get(place), Some(Some(_)));
        if place >= self.record.width().max(self.table.width) {
            cells.note(Note::Missing);
        } else if self.options.keeps_padding && !is_quoted {
            let field = self.record.field(place);
            cells.note_padding(
                field.strip_suffix(b"\r").unwrap_or(field),
                self.record.trimmed(place),
            );
        }
    }

    /// Quotes keep a field's outer spaces. A line break in it is LF, however the file was saved.
    #[inline]
    fn append(&self, place: usize, bytes: &mut Vec<u8>) {
        let Some(&Some(len)) = self.quoted_lengths.get(place) else {
            return bytes.extend_from_slice(self.record.trimmed(place));
        };
        let mut pieces = self.record.field(place)[..len].split(|&byte| byte == b'\r');
        bytes.extend_from_slice(pieces.next().unwrap_or_default());
        for piece in pieces {
            bytes.push(b'\n');
            bytes.extend_from_slice(piece.strip_prefix(b"\n").unwrap_or(piece));
        }
    }
}
