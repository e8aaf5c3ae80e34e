//! The one place that understands CSV's quotes: where a record ends, and what its cells are.
//!
//! A quote opens a cell only where the cell starts. Inside, two quotes stand for one, and a quote
//! alone closes it. Any other quote is text.

use std::fmt;
use std::ops::Range;

use super::options::DELIMITERS;
use super::search::find;
use crate::input::records::spans::{BYTE_ORDER_MARK, trim_end};

const QUOTE: u8 = b'"';
/// More than any spreadsheet or database has, and it bounds the memory for a line of commas.
const MOST_CELLS: usize = 1 << 16;

#[derive(Clone, Copy)]
pub struct Dialect {
    pub delimiter: u8,
    pub line_end: u8,
    pub has_quotes: bool,
}

impl Dialect {
    pub fn with_delimiter(delimiter: u8) -> Self {
        Self { delimiter, line_end: b'\n', has_quotes: true }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CsvError {
    OpenQuote,
    TextAfterQuote,
    TooManyCells,
    WiderThanHeader,
}

impl fmt::Display for CsvError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OpenQuote => "a quote is never closed (if quotes are text, pass --no-quotes)",
            Self::TextAfterQuote => {
                "text follows a closing quote, or a quote was left open (if quotes are text, pass \
                 --no-quotes)"
            }
            Self::TooManyCells => "it has over 65,536 fields",
            Self::WiderThanHeader => {
                "it has more fields than the header, so the columns cannot be trusted"
            }
        })
    }
}

/// How a CSV file is being read.
#[derive(Clone, Copy)]
pub enum ReadAs {
    Rows(Dialect),
    /// No delimiter has been chosen, so any of the usual ones counts, and so do both CR and LF.
    /// No line is malformed: a quote that does not close where a cell ends was only text.
    Lines,
}

impl ReadAs {
    #[inline]
    fn next_quote_or_line_end(self, bytes: &[u8]) -> Option<usize> {
        match self {
            Self::Rows(Dialect { line_end, has_quotes: true, .. }) => {
                find([QUOTE, line_end], bytes)
            }
            Self::Rows(Dialect { line_end, .. }) => find([line_end], bytes),
            Self::Lines => find([QUOTE, b'\n', b'\r'], bytes),
        }
    }

    #[inline]
    fn starts_cell_after(self, before: &[u8]) -> bool {
        let Some(last) = before.last() else { return true };
        match self {
            Self::Rows(dialect) => *last == dialect.delimiter,
            Self::Lines => is_between_cells(last) || before.ends_with(BYTE_ORDER_MARK),
        }
    }
}

fn is_between_cells(byte: &u8) -> bool {
    DELIMITERS.contains(byte) || b"\r\n".contains(byte)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RecordEnd {
    /// The record has this many bytes before its line end, or before the end of the input.
    After { len: usize, has_quoted_cell: bool },
    /// It depends on bytes that have not arrived.
    NotYet,
    /// The input ends inside quotes.
    Never,
}

/// The search for the end of one record. It goes on where it stopped when more bytes have arrived,
/// so a long record takes linear time.
#[derive(Default)]
pub struct EndSearch {
    searched: usize,
    /// Where the quoted cell opens that `searched` is in.
    open_quote: Option<usize>,
    has_quoted_cell: bool,
}

impl EndSearch {
    /// `bytes` start with the record. Once its end is found, the search is ready for the next.
    #[inline(always)]
    pub fn record_end(&mut self, bytes: &[u8], read_as: ReadAs, has_ended: bool) -> RecordEnd {
        loop {
            if self.open_quote.is_some()
                && let Err(end) = self.leave_quotes(bytes, read_as, has_ended)
            {
                return end;
            }
            let Some(offset) = read_as.next_quote_or_line_end(&bytes[self.searched..]) else {
                self.searched = bytes.len();
                return if has_ended { self.end_after(bytes.len()) } else { RecordEnd::NotYet };
            };
            let found = self.searched + offset;
            if bytes[found] != QUOTE {
                return self.end_after(found);
            }
            if read_as.starts_cell_after(&bytes[..found]) {
                self.open_quote = Some(found);
            }
            self.searched = found + 1;
        }
    }

    pub fn has_begun(&self) -> bool {
        self.searched > 0
    }

    /// Goes back to the quote that is open, and takes it for text. `false` if none is open.
    pub fn take_quote_for_text(&mut self) -> bool {
        let Some(quote) = self.open_quote.take() else { return false };
        self.searched = quote + 1;
        true
    }

    /// Steps past the closing quote, or says why the search stops inside the cell.
    #[inline]
    fn leave_quotes(
        &mut self,
        bytes: &[u8],
        read_as: ReadAs,
        has_ended: bool,
    ) -> Result<(), RecordEnd> {
        let closing = closing_quote(bytes, self.searched);
        self.searched = closing.unwrap_or(bytes.len());
        let after = bytes.get(self.searched + 1..).unwrap_or_default();
        let next = match read_as {
            ReadAs::Rows(_) => after.first(),
            ReadAs::Lines => after.iter().find(|&&byte| byte != b' '),
        };
        if next.is_none() && !has_ended {
            return Err(RecordEnd::NotYet);
        }
        match read_as {
            ReadAs::Rows(_) if closing.is_none() => return Err(RecordEnd::Never),
            ReadAs::Lines if closing.is_none() || !next.is_none_or(is_between_cells) => {
                self.take_quote_for_text();
            }
            ReadAs::Rows(_) | ReadAs::Lines => {
                self.open_quote = None;
                self.has_quoted_cell = true;
                self.searched += 1;
            }
        }
        Ok(())
    }

    #[inline]
    fn end_after(&mut self, len: usize) -> RecordEnd {
        RecordEnd::After { len, has_quoted_cell: std::mem::take(self).has_quoted_cell }
    }
}

/// `from` is inside quotes.
#[inline]
fn closing_quote(bytes: &[u8], mut from: usize) -> Option<usize> {
    loop {
        let quote = from + find([QUOTE], &bytes[from..])?;
        if bytes.get(quote + 1) != Some(&QUOTE) {
            return Some(quote);
        }
        from = quote + 2;
    }
}

pub fn is_one_quoted_cell(line: &[u8]) -> bool {
    line.first() == Some(&QUOTE) && closing_quote(line, 1) == Some(line.len() - 1)
}

/// The cells of one record. Its buffers serve one record after another.
#[derive(Default)]
pub struct SplitRecord {
    /// The record, and after it the text of each cell that had to be unescaped.
    bytes: Vec<u8>,
    cells: Vec<Cell>,
}

struct Cell {
    /// Without its quotes, but with whatever follows the closing one.
    text: Range<usize>,
    /// How much of the text was in quotes.
    quoted_len: Option<usize>,
}

impl SplitRecord {
    /// `record` has no line end. After an error the cells are still there, as far as they go.
    #[inline]
    pub fn split(&mut self, record: &[u8], dialect: Dialect) -> Result<(), CsvError> {
        record.clone_into(&mut self.bytes);
        self.cells.clear();
        let cell_end = |from: usize| {
            find([dialect.delimiter], &record[from..]).map_or(record.len(), |at| from + at)
        };
        let mut has_text_after_quote = false;
        let mut start = 0;
        while start <= record.len() {
            if self.cells.len() == MOST_CELLS {
                return Err(CsvError::TooManyCells);
            }
            let end;
            if dialect.has_quotes && record.get(start) == Some(&QUOTE) {
                let closing = closing_quote(record, start + 1).ok_or(CsvError::OpenQuote)?;
                end = cell_end(closing + 1);
                let after = &record[closing + 1..end];
                has_text_after_quote |= !after.trim_ascii().is_empty();
                self.push_quoted(record, start + 1..closing, after);
            } else {
                end = cell_end(start);
                self.cells.push(Cell { text: start..end, quoted_len: None });
            }
            start = end + 1;
        }
        if has_text_after_quote { self.allow_unescaped_quotes(record) } else { Ok(()) }
    }

    #[inline]
    fn push_quoted(&mut self, record: &[u8], inside: Range<usize>, after: &[u8]) {
        let mut rest = &record[inside.clone()];
        if after.is_empty() && find([QUOTE], rest).is_none() {
            return self.cells.push(Cell { text: inside, quoted_len: Some(rest.len()) });
        }
        let start = self.bytes.len();
        while let Some(pair) = find([QUOTE], rest) {
            self.bytes.extend_from_slice(&rest[..=pair]);
            rest = &rest[pair + 2..];
        }
        self.bytes.extend_from_slice(rest);
        let quoted_len = Some(self.bytes.len() - start);
        self.bytes.extend_from_slice(after);
        self.cells.push(Cell { text: start..self.bytes.len(), quoted_len });
    }

    /// Text after a closing quote is an error, except in a record such as `"a "b" c",""`, whose
    /// keys stored filters hold. There each quoted cell would still end at a quote, if every quote
    /// in the cells had been written twice.
    #[cold]
    fn allow_unescaped_quotes(&mut self, mut rest: &[u8]) -> Result<(), CsvError> {
        for cell in &mut self.cells {
            let text = &self.bytes[cell.text.clone()];
            let mut written_len = text.len();
            cell.quoted_len = None;
            if rest.first() == Some(&QUOTE) {
                written_len += 2 + memchr::memchr_iter(QUOTE, text).count();
                let written = rest.get(..written_len).unwrap_or_default().trim_ascii_end();
                if written.len() < 2 || written.last() != Some(&QUOTE) {
                    return Err(CsvError::TextAfterQuote);
                }
                cell.quoted_len = Some(text.len().saturating_sub(written_len - written.len()));
            }
            rest = rest.get(written_len + 1..).unwrap_or_default();
        }
        Ok(())
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// A cell that is not there is empty.
    #[inline]
    pub fn padded(&self, place: usize) -> &[u8] {
        self.cells.get(place).map_or(&[], |cell| &self.bytes[cell.text.clone()])
    }

    #[inline]
    pub fn trimmed(&self, place: usize) -> &[u8] {
        trim_end(self.padded(place).trim_ascii_start())
    }

    /// What is between a cell's quotes, if it has any.
    #[inline]
    pub fn quoted(&self, place: usize) -> Option<&[u8]> {
        let len = self.cells.get(place)?.quoted_len?;
        Some(&self.padded(place)[..len])
    }
}
