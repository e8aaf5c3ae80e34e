//! Cutting a stream into lines.

use std::mem::take;
use std::ops::Range;

use super::cells::Findings;
use super::control_bytes::ControlBytes;
use super::reader::Cutter;
use super::spans::{
    BYTE_ORDER_MARK, LONGEST_RECORD, Records, Span, is_comment, nul_error, too_long, trim_end,
};
use crate::input::bytes::buffer::Buffer;

#[derive(Clone, Copy, PartialEq)]
pub struct LineStyle {
    /// LF, or NUL.
    pub end: u8,
    pub cr_ends_lines: bool,
    /// Whether a line loses its byte order mark, and its key the white space at its end.
    pub trims: bool,
    pub keeps_empty: bool,
}

impl LineStyle {
    pub const PLAIN: Self =
        Self { end: b'\n', cr_ends_lines: true, trims: true, keeps_empty: false };
}

pub struct LineOptions {
    pub allows_nul: bool,
    pub comment: Option<String>,
}

pub struct LineCutter {
    buffer: Buffer,
    style: LineStyle,
    options: LineOptions,
    lines: LineList,
    /// How much of the buffer has been searched for line ends.
    searched: usize,
}

impl Cutter for LineCutter {
    fn advance(&mut self) -> Result<Option<Findings>, String> {
        let used = self.lines.start_block();
        self.buffer.discard(used);
        self.searched -= used;
        if self.searched == self.buffer.bytes().len() {
            self.buffer.read(self.lines.next_line())?;
        }
        if self.buffer.bytes().is_empty() {
            return Ok(None);
        }
        if self.style == LineStyle::PLAIN {
            // Apart, so that plain lines have a loop that is compiled for their style.
            self.cut(LineStyle::PLAIN)?;
        } else {
            self.cut(self.style)?;
        }
        self.lines.drop_comments(self.buffer.bytes(), self.options.comment.as_deref());
        Ok(Some(Findings { stray_cr: self.lines.stray_cr(), ..Findings::default() }))
    }

    fn records(&self) -> Records<'_> {
        self.lines.records(self.buffer.bytes())
    }
}

impl LineCutter {
    pub fn new(buffer: Buffer, style: LineStyle, options: LineOptions) -> Self {
        Self { buffer, style, options, lines: LineList::new(), searched: 0 }
    }

    #[inline(always)]
    fn cut(&mut self, style: LineStyle) -> Result<(), String> {
        let block = self.buffer.bytes();
        // This is the quicker way through a line that takes many reads.
        let first = memchr::memchr3(b'\n', b'\r', 0, &block[self.searched..]);
        for at in ControlBytes::new(block, first.map_or(block.len(), |at| self.searched + at)) {
            let byte = block[at];
            if byte == style.end || (style.cr_ends_lines && byte == b'\r') {
                self.lines.push(block, at, style)?;
            } else if byte == 0 && !self.options.allows_nul {
                return Err(nul_error(self.lines.next_line()));
            }
        }
        self.searched = block.len();
        let unended = block.len() - self.lines.used();
        if unended > LONGEST_RECORD {
            return Err(too_long(self.lines.next_line()));
        }
        if unended > 0 && self.buffer.has_ended() {
            self.lines.push(block, block.len(), style)?;
        }
        Ok(())
    }
}

/// The lines that have been cut from a block, and their numbers.
#[derive(Default)]
pub struct LineList {
    spans: Vec<Span>,
    /// The bytes that they take, and so where the next line starts.
    used: usize,
    first_line: u64,
    /// Blank lines count too.
    lines_in_block: u32,
    /// The last line ended in CR, so an LF that follows ends no line.
    is_after_cr: bool,
    first_lone_cr: Option<u64>,
    has_lf: bool,
}

impl LineList {
    pub fn new() -> Self {
        Self { first_line: 1, ..Self::default() }
    }

    /// Forgets the lines, and says how many bytes they took.
    pub fn start_block(&mut self) -> usize {
        self.first_line += u64::from(take(&mut self.lines_in_block));
        self.spans.clear();
        take(&mut self.used)
    }

    #[inline]
    pub fn used(&self) -> usize {
        self.used
    }

    #[inline]
    pub fn next_line(&self) -> u64 {
        self.first_line + u64::from(self.lines_in_block)
    }

    /// Adds the line whose line end is at `end`, or which ends with the input there.
    #[inline(always)]
    pub fn push(&mut self, block: &[u8], end: usize, style: LineStyle) -> Result<(), String> {
        let line = self.used..end;
        if line.len() > LONGEST_RECORD {
            return Err(too_long(self.next_line()));
        }
        let line_end = block.get(end).copied();
        self.used = block.len().min(end + 1);
        self.has_lf |= line_end == Some(b'\n');
        if std::mem::replace(&mut self.is_after_cr, line_end == Some(b'\r')) {
            if line.is_empty() && line_end == Some(b'\n') {
                return Ok(());
            }
            self.first_lone_cr.get_or_insert(self.next_line() - 1);
        }
        let (key, shown_end) = if style.trims { trim(block, line) } else { (line, end) };
        if style.keeps_empty || !key.is_empty() {
            self.spans.push(Span {
                start: key.start as u32,
                trimmed_end: key.end as u32,
                end: shown_end as u32,
                line: self.lines_in_block,
            });
        }
        self.lines_in_block += 1;
        Ok(())
    }

    /// For a record that had line breaks in it.
    pub fn count_inner_lines(&mut self, count: u32) {
        self.lines_in_block += count;
    }

    pub fn drop_comments(&mut self, block: &[u8], prefix: Option<&str>) {
        if prefix.is_some() {
            let text = |span: &Span| &block[span.start as usize..span.end as usize];
            self.spans.retain(|span| !is_comment(text(span), prefix));
        }
    }

    /// The first line that a CR alone has ended, if others end in LF.
    pub fn stray_cr(&self) -> Option<u64> {
        self.first_lone_cr.filter(|_| self.has_lf)
    }

    pub fn records<'a>(&'a self, block: &'a [u8]) -> Records<'a> {
        Records { block: &block[..self.used], spans: &self.spans, first_line: self.first_line }
    }
}

/// The key, and where the line ends without a CR. `cat` can leave a byte order mark on any line.
#[inline(always)]
fn trim(block: &[u8], line: Range<usize>) -> (Range<usize>, usize) {
    let text = &block[line.clone()];
    let start =
        line.start + if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    match text.last() {
        Some(&last) if !last.is_ascii_graphic() => (
            start..start + trim_end(&block[start..line.end]).len(),
            line.end - usize::from(last == b'\r'),
        ),
        _ => (start..line.end, line.end),
    }
}
