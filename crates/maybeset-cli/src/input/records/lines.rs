//! Cutting a stream into lines.

use std::ops::Range;

use super::control_bytes::ControlBytes;
use super::csv::OPEN_QUOTE;
use super::csv::sniff::as_lines::skip_quoted_cells;
use super::spans::{
    BYTE_ORDER_MARK, LONGEST_RECORD, Records, Span, is_comment, nul_error, too_long, trim_end,
};
use crate::input::bytes::buffer::Buffer;

pub struct LineStyle {
    /// LF, or NUL.
    pub end: u8,
    pub cr_ends_lines: bool,
    /// Whether a line loses its byte order mark, and its key the white space at its end.
    pub cleans: bool,
    pub keeps_empty: bool,
    /// Whether a line end inside a quoted cell of CSV is part of its record.
    pub joins_quoted: bool,
    pub allows_nul: bool,
    pub comment: Option<String>,
}

pub struct LineSplitter {
    buffer: Buffer,
    style: LineStyle,
    spans: Vec<Span>,
    /// How much of the buffer has been handed over, and how much has been searched for line ends.
    used: usize,
    scanned: usize,
    /// Whether the buffer has bytes that have not been looked at.
    is_fresh: bool,
    /// The last line ended in CR, so an LF that follows ends no line.
    after_cr: bool,
    next_line: u64,
    first_lone_cr: Option<u64>,
    has_lf: bool,
}

impl LineSplitter {
    pub fn new(buffer: Buffer, style: LineStyle) -> Self {
        Self {
            is_fresh: !buffer.bytes().is_empty(),
            buffer,
            style,
            spans: Vec::new(),
            used: 0,
            scanned: 0,
            after_cr: false,
            next_line: 1,
            first_lone_cr: None,
            has_lf: false,
        }
    }

    /// The lines that the next read completes, which may be none; and the first line that a CR
    /// alone has ended, if others end in LF. `None` is the end of the input.
    pub fn next_lines(&mut self) -> Result<Option<(Records<'_>, Option<u64>)>, String> {
        let LineStyle { end, cr_ends_lines, cleans, keeps_empty, joins_quoted, .. } = self.style;
        match (end, cr_ends_lines, cleans, keeps_empty, joins_quoted) {
            // Apart, so that plain lines have a loop that is compiled for their style.
            (b'\n', true, true, false, false) => self.split(b'\n', true, true, false, false),
            _ => self.split(end, cr_ends_lines, cleans, keeps_empty, joins_quoted),
        }
    }

    #[inline(always)]
    fn split(
        &mut self,
        line_end: u8,
        cr_ends_lines: bool,
        cleans: bool,
        keeps_empty: bool,
        joins_quoted: bool,
    ) -> Result<Option<(Records<'_>, Option<u64>)>, String> {
        self.buffer.discard(self.used);
        self.scanned -= self.used;
        if !std::mem::take(&mut self.is_fresh) {
            self.buffer.read(self.next_line)?;
        }
        let (block, mut start) = (self.buffer.bytes(), 0);
        if block.is_empty() {
            self.used = 0;
            return Ok(None);
        }
        let (first_line, mut line, mut after_cr) = (self.next_line, 0u32, self.after_cr);
        let (has_ended, comment) = (self.buffer.has_ended(), self.style.comment.as_deref());
        let (mut past_quotes, mut inner_lines) = (0, 0);
        self.spans.clear();

        // The end of the input ends its last line.
        let at_end = has_ended && block.last() != Some(&line_end);
        for end in ControlBytes::new(block, self.scanned).chain(at_end.then_some(block.len())) {
            let byte = block.get(end).copied().unwrap_or(line_end);
            if byte != line_end && !(cr_ends_lines && byte == b'\r') {
                if byte == 0 && !self.style.allows_nul {
                    return Err(nul_error(first_line + u64::from(line)));
                }
                continue;
            } else if end - start > LONGEST_RECORD {
                return Err(too_long(first_line + u64::from(line)));
            }
            if joins_quoted && !is_comment(&block[clean(block, start..end).0], comment) {
                match skip_quoted_cells(block, past_quotes.max(start), end, has_ended) {
                    Some(past) => past_quotes = past,
                    None => break,
                }
                if past_quotes > end {
                    inner_lines += u32::from(!block[end..].starts_with(b"\r\n"));
                    continue;
                }
            }
            let completes_crlf = after_cr && end == start && byte == b'\n';
            if after_cr && !completes_crlf {
                self.first_lone_cr.get_or_insert(first_line + u64::from(line) - 1);
            }
            self.has_lf |= byte == b'\n' && end < block.len();

            let (key, shown_end) =
                if cleans { clean(block, start..end) } else { (start..end, end) };
            if keeps_empty || !key.is_empty() {
                let (start, trimmed_end) = (key.start as u32, key.end as u32);
                self.spans.push(Span { start, trimmed_end, end: shown_end as u32, line });
            }
            line += u32::from(!completes_crlf) + std::mem::take(&mut inner_lines);
            (start, after_cr) = (block.len().min(end + 1), byte == b'\r');
        }
        (self.next_line, self.after_cr) = (first_line + u64::from(line), after_cr);
        if block.len() - start > LONGEST_RECORD {
            let error = too_long(self.next_line);
            return Err(if joins_quoted { format!("{error}, or {OPEN_QUOTE}") } else { error });
        }
        if comment.is_some() {
            let text = |span: &Span| &block[span.start as usize..span.end as usize];
            self.spans.retain(|span| !is_comment(text(span), comment));
        }
        // Which line ends are inside quotes is known only from the start of the record.
        (self.used, self.scanned) = (start, if joins_quoted { start } else { block.len() });
        let records = Records { block: &block[..start], spans: &self.spans, first_line };
        Ok(Some((records, self.first_lone_cr.filter(|_| self.has_lf))))
    }
}

/// The key, and where the line ends without a CR. `cat` can leave a byte order mark on any line.
#[inline(always)]
fn clean(block: &[u8], line: Range<usize>) -> (Range<usize>, usize) {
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
