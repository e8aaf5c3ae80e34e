//! Cutting a CSV file into lines, but not inside a quoted cell. This is how `dedup` reads one when
//! no field is chosen: it would corrupt the file by dropping a line from the middle of a row.

use std::mem::take;

use super::search::find;
use super::sniff::stray_quote::{self, JoinedLines, QuoteDoubt};
use super::syntax::{EndSearch, ReadAs, RecordEnd};
use crate::input::bytes::buffer::Buffer;
use crate::input::records::cells::Findings;
use crate::input::records::lines::{LineList, LineOptions, LineStyle};
use crate::input::records::reader::{Cutter, FULL_BLOCK};
use crate::input::records::spans::{
    BYTE_ORDER_MARK, LONGEST_RECORD, Records, is_comment, nul_error, too_long,
};

pub struct WholeRowCutter {
    buffer: Buffer,
    options: LineOptions,
    lines: LineList,
    search: EndSearch,
    /// Up to here, stray quotes enclose lines that are records of their own.
    text_until: usize,
    /// Whether a quote that joins lines may yet be a stray one.
    doubts_quotes: bool,
    /// The last record of the block before, which shows what a row looks like.
    earlier_record: Vec<u8>,
    findings: Findings,
    /// Each is said once.
    warned_of: Vec<QuoteDoubt>,
    /// Whether the buffer has bytes that have not been looked at.
    has_uncut_bytes: bool,
}

impl Cutter for WholeRowCutter {
    fn advance(&mut self) -> Result<Option<Findings>, String> {
        if self.doubts_quotes && self.lines.used() > 0 {
            self.earlier_record = self.last_record().to_vec();
        }
        let used = self.lines.start_block();
        self.buffer.discard(used);
        self.text_until = self.text_until.saturating_sub(used);
        if !self.has_uncut_bytes {
            self.buffer.read(self.lines.next_line())?;
        }
        if self.buffer.bytes().is_empty() && self.buffer.has_ended() {
            return Ok(None);
        }
        while self.lines.used() < FULL_BLOCK && self.cut_next()? {}
        self.has_uncut_bytes = self.lines.used() >= FULL_BLOCK;
        if !self.options.allows_nul {
            self.refuse_nul()?;
        }
        self.lines.drop_comments(self.buffer.bytes(), self.options.comment.as_deref());
        Ok(Some(Findings { stray_cr: self.lines.stray_cr(), ..take(&mut self.findings) }))
    }

    fn records(&self) -> Records<'_> {
        self.lines.records(self.buffer.bytes())
    }
}

impl WholeRowCutter {
    /// With `trusts_quotes`, no quote is suspected of being a stray one.
    pub fn new(buffer: Buffer, options: LineOptions, trusts_quotes: bool) -> Self {
        Self {
            buffer,
            options,
            lines: LineList::new(),
            search: EndSearch::default(),
            text_until: 0,
            doubts_quotes: !trusts_quotes,
            earlier_record: Vec::new(),
            findings: Findings::default(),
            warned_of: Vec::new(),
            has_uncut_bytes: false,
        }
    }

    /// Makes a step through the buffer. `false` if more bytes must come first.
    #[inline]
    fn cut_next(&mut self) -> Result<bool, String> {
        let start = self.lines.used();
        let rest = &self.buffer.bytes()[start..];
        if rest.is_empty() {
            return Ok(false);
        }
        let may_be_plain = start < self.text_until || self.options.comment.is_some();
        if may_be_plain && !self.search.has_begun() {
            let line_end = find(*b"\r\n", rest);
            let Some(len) = line_end.or(self.buffer.has_ended().then_some(rest.len())) else {
                return self.wait_for_more();
            };
            if start < self.text_until || self.is_comment(&rest[..len]) {
                self.take(len)?;
                return Ok(true);
            }
        }
        match self.search.record_end(rest, ReadAs::Lines, self.buffer.has_ended()) {
            RecordEnd::NotYet | RecordEnd::Never => return self.wait_for_more(),
            RecordEnd::After { len, has_quoted_cell } => {
                if has_quoted_cell && find(*b"\r\n", &rest[..len]).is_some() {
                    self.take_joined_lines(len)?;
                } else {
                    self.take(len)?;
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn take(&mut self, len: usize) -> Result<(), String> {
        self.lines.push(self.buffer.bytes(), self.lines.used() + len, LineStyle::PLAIN)
    }

    /// Takes lines that quotes join as one record, unless they look like records of their own.
    fn take_joined_lines(&mut self, len: usize) -> Result<(), String> {
        let start = self.lines.used();
        let line = self.lines.next_line();
        let joined = &self.buffer.bytes()[start..start + len];
        let inner_lines = count_line_breaks(joined);
        if self.doubts_quotes {
            match stray_quote::judge(joined, self.last_record()) {
                JoinedLines::Rows => {
                    self.warn_once(QuoteDoubt::NotJoined, line);
                    self.text_until = start + len;
                    return Ok(());
                }
                JoinedLines::Unclear => self.warn_once(QuoteDoubt::Joined, line),
                // The writer quotes, unless it has left a stray quote before.
                JoinedLines::OneRow => {
                    self.doubts_quotes = self.warned_of.contains(&QuoteDoubt::NotJoined)
                }
            }
        }
        self.take(len)?;
        self.lines.count_inner_lines(inner_lines);
        Ok(())
    }

    /// `false`, unless the record has grown too long to wait for its closing quote.
    #[cold]
    fn wait_for_more(&mut self) -> Result<bool, String> {
        let line = self.lines.next_line();
        if self.buffer.bytes().len() - self.lines.used() <= LONGEST_RECORD {
            return Ok(false);
        } else if !self.search.take_quote_for_text() {
            return Err(too_long(line));
        }
        self.warn_once(QuoteDoubt::NotClosed, line);
        Ok(true)
    }

    /// The latest that is no comment. It is empty at the top of the file.
    fn last_record(&self) -> &[u8] {
        let records = self.records();
        let mut latest_first = (0..records.spans.len()).rev().map(|index| records.whole(index));
        latest_first.find(|record| !self.is_comment(record)).unwrap_or(&self.earlier_record)
    }

    fn is_comment(&self, line: &[u8]) -> bool {
        let line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
        is_comment(line, self.options.comment.as_deref())
    }

    fn warn_once(&mut self, doubt: QuoteDoubt, line: u64) {
        if !self.warned_of.contains(&doubt) {
            self.warned_of.push(doubt);
            self.findings.doubts.push(doubt.in_line(line));
        }
    }

    fn refuse_nul(&mut self) -> Result<(), String> {
        let seen = if self.has_uncut_bytes { self.lines.used() } else { self.buffer.bytes().len() };
        let Some(nul) = self.buffer.first_nul(seen) else { return Ok(()) };
        let records = self.records();
        let index = records.spans.iter().position(|span| nul < span.end as usize);
        Err(nul_error(index.map_or(self.lines.next_line(), |index| records.line(index))))
    }
}

/// CRLF is one.
fn count_line_breaks(text: &[u8]) -> u32 {
    let breaks = memchr::memchr2_iter(b'\n', b'\r', text);
    breaks.filter(|&at| !text[at..].starts_with(b"\r\n")).count() as u32
}
