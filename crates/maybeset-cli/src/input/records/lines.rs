//! Cutting a stream into lines.

use std::ops::Range;

use super::control_bytes::ControlBytes;
use super::spans::{
    BYTE_ORDER_MARK, LONGEST_RECORD, Records, Span, is_comment, nul_error, too_long,
};
use crate::input::bytes::buffer::Buffer;

#[derive(Clone)]
pub struct LineStyle {
    /// LF, or NUL.
    pub end: u8,
    pub cr_ends_lines: bool,
    /// Whether a line loses its byte order mark, and its key the white space at its end.
    pub cleans: bool,
    pub keeps_empty: bool,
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
    /// The last line ended in CR, so an LF that follows ends no line.
    after_cr: bool,
    next_line: u64,
    first_lone_cr: Option<u64>,
    has_lf: bool,
}

impl LineSplitter {
    pub fn new(buffer: Buffer, style: LineStyle) -> Self {
        Self {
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
        match self.style {
            // Apart, so that plain lines have a loop that is compiled for their style.
            LineStyle {
                end: b'\n', cr_ends_lines: true, cleans: true, keeps_empty: false, ..
            } => self.split(b'\n', true, true, false),
            LineStyle { end, cr_ends_lines, cleans, keeps_empty, .. } => {
                self.split(end, cr_ends_lines, cleans, keeps_empty)
            }
        }
    }

    #[inline(always)]
    fn split(
        &mut self,
        line_end: u8,
        cr_ends_lines: bool,
        cleans: bool,
        keeps_empty: bool,
    ) -> Result<Option<(Records<'_>, Option<u64>)>, String> {
        self.buffer.discard(self.used);
        self.scanned -= self.used;
        if self.scanned == self.buffer.bytes().len() {
            self.buffer.read(self.next_line)?;
        }
        let (block, mut start) = (self.buffer.bytes(), 0);
        if block.is_empty() {
            self.used = 0;
            return Ok(None);
        }
        let (first_line, mut line, mut after_cr) = (self.next_line, 0u32, self.after_cr);
        self.spans.clear();

        // The end of the input ends its last line.
        let at_end = self.buffer.has_ended() && block.last() != Some(&line_end);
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
            line += u32::from(!completes_crlf);
            (start, after_cr) = (block.len().min(end + 1), byte == b'\r');
        }
        (self.next_line, self.after_cr) = (first_line + u64::from(line), after_cr);
        if block.len() - start > LONGEST_RECORD {
            return Err(too_long(self.next_line));
        }
        if let Some(prefix) = &self.style.comment {
            let text = |span: &Span| &block[span.start as usize..span.end as usize];
            self.spans.retain(|span| !is_comment(text(span), Some(prefix)));
        }
        (self.used, self.scanned) = (start, block.len());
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

/// As `str::trim_end`, for bytes that need not be UTF-8.
#[inline]
pub fn trim_end(mut line: &[u8]) -> &[u8] {
    if line.last().is_some_and(u8::is_ascii_graphic) {
        return line;
    }
    let is_space = |tail: &[u8]| str::from_utf8(tail).is_ok_and(|tail| tail.trim_end().is_empty());
    // White space is one to three bytes long.
    while let Some(start) =
        (line.len().saturating_sub(3)..line.len()).rfind(|&start| is_space(&line[start..]))
    {
        line = &line[..start];
    }
    line
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn where_reads_end_makes_no_difference() {
        let text = "\u{feff}a \r\n\r\nb\u{a0}\t\rc\n\n\ré\u{3000}\r\nlast".as_bytes();
        for cut in 0..text.len() {
            for second_cut in cut..text.len() {
                let reader = text[..cut].chain(&text[cut..second_cut]).chain(&text[second_cut..]);
                let style = LineStyle {
                    end: b'\n',
                    cr_ends_lines: true,
                    cleans: true,
                    keeps_empty: false,
                    allows_nul: false,
                    comment: None,
                };
                let mut splitter = LineSplitter::new(Buffer::new(Box::new(reader)), style);
                let mut seen = Vec::new();
                while let Some((lines, stray_cr)) = splitter.next_lines().unwrap() {
                    assert!(stray_cr.is_none_or(|line| line == 3));
                    seen.extend(lines.trimmed().enumerate().map(|(index, line)| {
                        format!("{}:{}", lines.line(index), line.escape_ascii())
                    }));
                }
                assert_eq!(seen, ["1:a", "3:b", "4:c", "7:\\xc3\\xa9", "8:last"]);
            }
        }
    }
}
