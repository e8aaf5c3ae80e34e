//! Reading the first rows of a CSV file, by any delimiter and any number of times.
//!
//! Nothing leaves the buffer, so a position is a byte offset from the start of the file. More is read
//! only when a row that was asked for is incomplete, so a slow stream is not held up.

use std::ops::Range;

use crate::input::bytes::buffer::Buffer;
use crate::input::records::csv::options::{CsvOptions, DELIMITERS};
use crate::input::records::csv::syntax::{
    CsvError, Dialect, EndSearch, ReadAs, RecordEnd, SplitRecord,
};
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
    /// The other delimiters that its quoted cells hold.
    pub quoted_delimiters: Vec<u8>,
    /// The row as it came, without its line end.
    pub raw: Vec<u8>,
    pub line: u64,
    pub start: usize,
    pub end: usize,
}

impl Row {
    /// The row that `record` was split from `raw`, wherever that is.
    pub fn new(record: &SplitRecord, delimiter: u8, raw: &[u8], line: u64) -> Self {
        let cell = |place| String::from_utf8_lossy(record.trimmed(place)).into_owned();
        let cells = (0..record.width()).map(cell).collect();
        let raw = raw.strip_suffix(b"\r").unwrap_or(raw).to_vec();
        let is_quoted = |other: &u8| {
            let mut quoted = (0..record.width()).filter_map(|place| record.quoted(place));
            *other != delimiter && quoted.any(|text| text.contains(other))
        };
        let quoted_delimiters = DELIMITERS.into_iter().filter(is_quoted).collect();
        Self { delimiter, cells, quoted_delimiters, raw, line, ..Self::default() }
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
pub enum SniffError {
    /// The wrong delimiter can cause this, so another may still read the row.
    OpenQuote {
        line: u64,
    },
    Other(String),
}

impl From<SniffError> for String {
    fn from(error: SniffError) -> Self {
        match error {
            SniffError::OpenQuote { line } => {
                malformed(format_args!("line {line}: {}", CsvError::OpenQuote))
            }
            SniffError::Other(message) => message,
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
    pub fn start_of_line(&mut self, line: u64) -> Result<usize, SniffError> {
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
    pub fn filled_line(&mut self, mut start: usize) -> Result<Option<(usize, &[u8])>, SniffError> {
        let is_filler = |byte: &u8| byte.is_ascii_whitespace() || b",;|\"".contains(byte);
        loop {
            let end = start + self.line_len(start)?;
            if end == start {
                return Ok(None);
            }
            if self.buffer.bytes()[start..end].starts_with(BYTE_ORDER_MARK) {
                start += BYTE_ORDER_MARK.len();
            }
            self.refuse_nul(start..end)?;
            let line = &self.buffer.bytes()[start..end];
            if !line.iter().all(is_filler) && !is_comment(line, self.options.comment.as_deref()) {
                return Ok(Some((start, &self.buffer.bytes()[start..end])));
            }
            start = end;
        }
    }

    /// The first row from `start` on.
    pub fn row(&mut self, start: usize, delimiter: u8) -> Result<Option<Row>, SniffError> {
        let Some((start, _)) = self.filled_line(start)? else { return Ok(None) };
        let has_quotes = self.options.has_quotes;
        let dialect = Dialect { delimiter, line_end: self.line_end, has_quotes };
        match self.parse(start, dialect) {
            // The line will be skipped later. Until then it must not hide the rows below it.
            Err(SniffError::OpenQuote { .. }) if self.options.skips_malformed => {
                self.parse(start, Dialect { has_quotes: false, ..dialect }).map(Some)
            }
            outcome => outcome.map(Some),
        }
    }

    fn parse(&mut self, start: usize, dialect: Dialect) -> Result<Row, SniffError> {
        // A file that was saved twice may have a second mark.
        let has_mark = self.buffer.bytes()[start..].starts_with(BYTE_ORDER_MARK);
        let cells_start = start + if has_mark { BYTE_ORDER_MARK.len() } else { 0 };
        let cells_end = self.row_end(cells_start, dialect)?;
        self.refuse_nul(start..cells_end)?;

        let bytes = self.buffer.bytes();
        let line = self.line_at(start);
        let mut record = SplitRecord::default();
        let has_sound_quotes = match record.split(&bytes[cells_start..cells_end], dialect) {
            Ok(()) => true,
            Err(CsvError::TextAfterQuote) => false,
            Err(error) => return Err(SniffError::Other(format!("line {line}: {error}"))),
        };
        let row = Row::new(&record, dialect.delimiter, &bytes[start..cells_end], line);
        Ok(Row { has_sound_quotes, start, end: bytes.len().min(cells_end + 1), ..row })
    }

    /// Where the row at `start` ends, before its line end.
    fn row_end(&mut self, start: usize, dialect: Dialect) -> Result<usize, SniffError> {
        let open_quote = SniffError::OpenQuote { line: self.line_at(start) };
        let mut search = EndSearch::default();
        loop {
            let rest = &self.buffer.bytes()[start..];
            match search.record_end(rest, ReadAs::Rows(dialect), self.buffer.has_ended()) {
                RecordEnd::After { len, .. } => return Ok(start + len),
                RecordEnd::Never => return Err(open_quote),
                RecordEnd::NotYet => {}
            }
            // The row's first line is whole, so only a quote can have made it this long.
            if self.bytes_read() > LONGEST_RECORD && self.options.skips_malformed {
                return Err(open_quote);
            }
            self.read_more(start)?;
        }
    }

    /// With its line end. It is 0 only at the end of the file.
    fn line_len(&mut self, start: usize) -> Result<usize, SniffError> {
        let mut searched = start;
        loop {
            if let Some(at) = memchr::memchr(self.line_end, &self.buffer.bytes()[searched..]) {
                return Ok(searched + at + 1 - start);
            }
            searched = self.bytes_read();
            if self.buffer.has_ended() {
                return Ok(searched - start);
            }
            self.read_more(start)?;
        }
    }

    /// An error names the line of `row_start`.
    fn read_more(&mut self, row_start: usize) -> Result<(), SniffError> {
        self.refuse_nul(row_start..self.bytes_read())?;
        let line = self.line_at(row_start);
        if self.bytes_read() > LONGEST_RECORD {
            return Err(SniffError::Other(format!(
                "{}, or {}",
                too_long(line),
                CsvError::OpenQuote
            )));
        }
        self.buffer.read(line).map_err(SniffError::Other)
    }

    fn refuse_nul(&mut self, row: Range<usize>) -> Result<(), SniffError> {
        // The buffer remembers its search, so a long row that has none takes linear time.
        if self.options.allows_nul || self.buffer.first_nul(row.end).is_none() {
            return Ok(());
        }
        match memchr::memchr(0, &self.buffer.bytes()[row.clone()]) {
            Some(_) => Err(SniffError::Other(nul_error(self.line_at(row.start)))),
            None => Ok(()),
        }
    }
}
