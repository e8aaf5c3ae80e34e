//! Reading the first rows of a CSV file, by any delimiter and any number of times.
//!
//! Nothing leaves the buffer, so a position is a byte offset from the start of the file. More is read
//! only when a row that was asked for is incomplete, so a slow stream is not held up.

use std::ops::Range;

use crate::input::bytes::buffer::Buffer;
use crate::input::records::csv::options::{CsvOptions, OPEN_QUOTE};
use crate::input::records::csv::parser::RecordParser;
use crate::input::records::spans::{
    BYTE_ORDER_MARK, LONGEST_RECORD, is_comment, malformed, nul_error, too_long,
};

/// A row as one delimiter would split it.
#[derive(Clone, Default)]
pub struct Row {
    pub delimiter: u8,
    /// Another delimiter that would do as well.
    pub rival: Option<u8>,
    pub cells: Vec<String>,
    /// Whether each quoted cell ends at its closing quote.
    pub has_sound_quotes: bool,
    /// The row as it came, without its line end.
    pub raw: Vec<u8>,
    pub line: u64,
    pub start: usize,
    pub end: usize,
}

impl Row {
    /// The row that `record` has parsed from `raw`, wherever that is.
    pub fn new(record: &RecordParser, delimiter: u8, raw: &[u8], line: u64) -> Self {
        let cell = |place| String::from_utf8_lossy(record.trimmed(place)).into_owned();
        let cells = (0..record.width()).map(cell).collect();
        let raw = raw.strip_suffix(b"\r").unwrap_or(raw).to_vec();
        Self { delimiter, cells, raw, line, ..Self::default() }
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// A cell that is not there is empty.
    pub fn cell(&self, place: usize) -> &str {
        self.cells.get(place).map_or("", String::as_str)
    }
}

#[derive(Debug)]
pub enum Fault {
    /// The wrong delimiter can cause this, so another may still read the row.
    OpenQuote {
        line: u64,
    },
    Other(String),
}

impl From<Fault> for String {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::OpenQuote { line } => malformed(format_args!("line {line}: {OPEN_QUOTE}")),
            Fault::Other(message) => message,
        }
    }
}

pub struct Lookahead<'a> {
    pub buffer: &'a mut Buffer,
    pub options: &'a CsvOptions,
    pub line_end: u8,
}

impl Lookahead<'_> {
    pub fn bytes_read(&self) -> usize {
        self.buffer.bytes().len()
    }

    /// The number, from 1, of the line that `position` is in.
    pub fn line_at(&self, position: usize) -> u64 {
        memchr::memchr_iter(self.line_end, &self.buffer.bytes()[..position]).count() as u64 + 1
    }

    /// Where a line starts, or where the file ends if it has fewer.
    pub fn start_of_line(&mut self, line: u64) -> Result<usize, Fault> {
        let mut start = 0;
        for _ in 1..line {
            match self.line_len(start)? {
                0 => break,
                len => start += len,
            }
        }
        Ok(start)
    }

    /// The first line from `start` on that is no comment and has more than delimiters in it, and
    /// where it starts.
    pub fn filled_line(&mut self, mut start: usize) -> Result<Option<(usize, &[u8])>, Fault> {
        let is_filler = |byte: &u8| byte.is_ascii_whitespace() || b",;|\"".contains(byte);
        loop {
            let end = start + self.line_len(start)?;
            if end == start {
                return Ok(None);
            }
            if self.buffer.bytes()[start..end].starts_with(BYTE_ORDER_MARK) {
                start += BYTE_ORDER_MARK.len();
            }
            let line = &self.buffer.bytes()[start..end];
            self.refuse_nul(start..end)?;
            if !line.iter().all(is_filler) && !is_comment(line, self.options.comment.as_deref()) {
                return Ok(Some((start, &self.buffer.bytes()[start..end])));
            }
            start = end;
        }
    }

    /// The first row from `start` on.
    pub fn row(&mut self, start: usize, delimiter: u8) -> Result<Option<Row>, Fault> {
        let Some((start, _)) = self.filled_line(start)? else { return Ok(None) };
        match self.parse(start, delimiter, self.options.has_quotes) {
            // The line will be skipped later. Until then it must not hide the rows below it.
            Err(Fault::OpenQuote { .. }) if self.options.skips_malformed => {
                self.parse(start, delimiter, false).map(Some)
            }
            outcome => outcome.map(Some),
        }
    }

    fn parse(&mut self, start: usize, delimiter: u8, has_quotes: bool) -> Result<Row, Fault> {
        let mut record = RecordParser::new(delimiter, self.line_end, has_quotes);
        let end = self.feed(&mut record, start)?;
        self.refuse_nul(start..end)?;
        let raw = &self.buffer.bytes()[start..end];
        let raw = raw.strip_suffix(&[self.line_end]).unwrap_or(raw);
        let has_sound_quotes = !has_quotes || record.quoted_lengths(raw, &mut Vec::new()).is_ok();
        let row = Row::new(&record, delimiter, raw, self.line_at(start));
        Ok(Row { has_sound_quotes, start, end, ..row })
    }

    /// Gives `record` the whole row at `start`, and says where that ends.
    fn feed(&mut self, record: &mut RecordParser, start: usize) -> Result<usize, Fault> {
        let line = self.line_at(start);
        let other = |cause| Fault::Other(format!("line {line}: {cause}"));
        let mut fed = start;
        loop {
            if let Some(taken) = record.feed(&self.buffer.bytes()[fed..]).map_err(other)? {
                return Ok(fed + taken);
            }
            fed = self.bytes_read();
            if self.buffer.has_ended() {
                let end = record.feed(&[self.line_end]).map_err(other)?;
                return end.map(|_| fed).ok_or(Fault::OpenQuote { line });
            }
            // The row's first line is whole, so only a quote can have made it this long.
            if fed > LONGEST_RECORD && self.options.skips_malformed {
                return Err(Fault::OpenQuote { line });
            }
            self.read_more(start)?;
        }
    }

    /// With its line end. It is 0 only at the end of the file.
    fn line_len(&mut self, start: usize) -> Result<usize, Fault> {
        loop {
            let rest = &self.buffer.bytes()[start..];
            match memchr::memchr(self.line_end, rest) {
                Some(at) => return Ok(at + 1),
                None if self.buffer.has_ended() => return Ok(rest.len()),
                None => self.read_more(start)?,
            }
        }
    }

    /// An error names the line of `row_start`.
    fn read_more(&mut self, row_start: usize) -> Result<(), Fault> {
        self.refuse_nul(row_start..self.bytes_read())?;
        let line = self.line_at(row_start);
        if self.bytes_read() > LONGEST_RECORD {
            return Err(Fault::Other(format!("{}, or {OPEN_QUOTE}", too_long(line))));
        }
        self.buffer.read(line).map_err(Fault::Other)
    }

    fn refuse_nul(&self, row: Range<usize>) -> Result<(), Fault> {
        if !self.options.allows_nul
            && memchr::memchr(0, &self.buffer.bytes()[row.clone()]).is_some()
        {
            return Err(Fault::Other(nul_error(self.line_at(row.start))));
        }
        Ok(())
    }
}
