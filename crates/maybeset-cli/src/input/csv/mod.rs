//! Choosing fields from CSV records, which may span lines.

mod record;
mod top;

use maybeset_frontend::frame;
use record::Record;
pub use top::Wanted;
use top::{Survey, Top};

use super::buffer::Buffer;
use super::records::{
    BYTE_ORDER_MARK, Cells, LONGEST_RECORD, Rows, Span, is_comment, nul_error, too_long,
};

pub struct CsvFields {
    buffer: Buffer,
    wanted: Wanted,
    top: Top,
    line_end: u8,
    record: Record,
    /// How much of the record at the buffer's start the parser has had.
    fed: usize,
    next_line: u64,
    quoted_lengths: Vec<Option<usize>>,
    /// Whether the buffer has bytes that have not been looked at.
    is_fresh: bool,
    /// Held back until the rows before it have been handed over.
    error: Option<String>,
}

impl CsvFields {
    pub fn new(mut buffer: Buffer, wanted: Wanted) -> Result<Self, String> {
        let line_end = if buffer.lines_end_in_cr(true)? { b'\r' } else { b'\n' };
        let top = Survey { buffer: &mut buffer, wanted: &wanted, line_end }.run()?;
        buffer.discard(top.len);
        Ok(Self {
            record: Record::new(top.delimiter, line_end),
            next_line: top.lines + 1,
            buffer,
            wanted,
            top,
            line_end,
            fed: 0,
            quoted_lengths: Vec::new(),
            is_fresh: true,
            error: None,
        })
    }

    pub fn header(&self) -> Option<&[u8]> {
        self.top.header.as_deref()
    }

    /// Whether a chosen column's name is more likely a value.
    pub fn header_looks_like_data(&self) -> bool {
        let is_data = |name: &String| top::is_number(name) && !self.wanted.fields.contains(name);
        self.top.places.iter().filter_map(|&place| self.top.names.get(place)).any(is_data)
    }

    /// The cells for each record. With no field chosen, the whole record is one.
    pub fn width(&self) -> usize {
        self.top.places.len().max(1)
    }

    pub fn next_rows(&mut self) -> Result<Option<Rows>, String> {
        self.error.take().map_or(Ok(()), Err)?;
        if !std::mem::take(&mut self.is_fresh) {
            self.buffer.read(self.next_line)?;
        }
        if self.buffer.has_ended() && self.buffer.bytes().is_empty() {
            return Ok(None);
        }
        let mut rows = Rows { first_line: self.next_line, ..Rows::default() };
        let mut used = 0;
        self.error = self.parse(&mut rows, &mut used).err();
        rows.block = self.buffer.bytes()[..used].to_vec();
        self.buffer.discard(used);
        Ok(Some(rows))
    }

    fn parse(&mut self, rows: &mut Rows, used: &mut usize) -> Result<(), String> {
        let (block, has_ended) = (self.buffer.bytes(), self.buffer.has_ended());
        let first_nul = memchr::memchr(0, &block[self.fed..]).filter(|_| !self.wanted.allows_nul);
        let first_nul = first_nul.map_or(usize::MAX, |at| self.fed + at);
        while *used < block.len() {
            let (rest, line) = (&block[*used..], self.next_line);
            let fault = |fault| format!("line {line}: {fault}");
            // The parser would skip empty lines without counting them, and knows no other comments.
            let may_skip = self.wanted.comment.is_some()
                || [self.line_end, BYTE_ORDER_MARK[0]].contains(&rest[0]);
            if self.fed == 0 && may_skip {
                let len = memchr::memchr(self.line_end, rest).map(|at| at + 1);
                let Some(len) = len.or(has_ended.then_some(rest.len())) else { break };
                if rest.starts_with(BYTE_ORDER_MARK) {
                    *used += BYTE_ORDER_MARK.len();
                    continue;
                } else if rest[0] == self.line_end
                    || is_comment(&rest[..len], self.wanted.comment.as_deref())
                {
                    (*used, self.next_line) = (*used + len, line + 1);
                    continue;
                }
            }
            let (len, raw) = match self.record.feed(&rest[self.fed..]).map_err(fault)? {
                Some(taken) => (self.fed + taken, &rest[..self.fed + taken - 1]),
                None if has_ended => {
                    let end = self.record.feed(&[self.line_end]);
                    end.and_then(|end| end.ok_or("a quote is never closed")).map_err(fault)?;
                    (rest.len(), rest)
                }
                None if first_nul < block.len() => return Err(nul_error(line)),
                None => {
                    self.fed = rest.len();
                    break;
                }
            };
            if first_nul < *used + len {
                return Err(nul_error(line));
            } else if raw.len() > LONGEST_RECORD {
                return Err(too_long(line));
            }

            self.quoted_lengths.clear();
            if memchr::memchr(b'"', raw).is_some() {
                self.record.quoted_lengths(raw, &mut self.quoted_lengths).map_err(fault)?;
                self.next_line += memchr::memchr_iter(self.line_end, raw).count() as u64;
            }
            if self.choose(&mut rows.cells).map_err(fault)? {
                let end = (*used + raw.strip_suffix(b"\r").unwrap_or(raw).len()) as u32;
                let line = (line - rows.first_line) as u32;
                rows.spans.push(Span { start: *used as u32, trimmed_end: end, end, line });
            }
            self.record.start_over();
            (*used, self.fed, self.next_line) = (*used + len, 0, self.next_line + 1);
        }
        if block.len() - *used > LONGEST_RECORD {
            return Err(too_long(self.next_line) + ", or a quote in it is never closed");
        }
        Ok(())
    }

    /// Adds the record's cells, and returns `true`, unless the whole row is empty.
    fn choose(&self, cells: &mut Cells) -> Result<bool, &'static str> {
        let is_filled = |place| !self.record.trimmed(place).is_empty();
        let Some(last) = (0..self.record.width()).rfind(|&place| is_filled(place)) else {
            return Ok(false);
        };
        if self.top.header.is_some() && last >= self.top.names.len() {
            return Err("it has more fields than the header, so the columns cannot be trusted");
        }
        for &place in &self.top.places {
            self.append(place, &mut cells.bytes);
            cells.push(b"");
        }
        if self.top.places.is_empty() && last == 0 {
            self.append(0, &mut cells.bytes);
            cells.push(b"");
        } else if self.top.places.is_empty() {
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
