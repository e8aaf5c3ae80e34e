//! Cutting a CSV file into the rows below its header.
//!
//! Where a row starts depends on every quote before it, so this runs on one core at a time. It only
//! finds where rows end, and leaves their cells to [`CsvFields`], which runs on all.

use std::mem::take;

use super::fields::CsvFields;
use super::options::CsvOptions;
use super::search::find;
use super::sniff::ambiguity::{Ambiguity, SAMPLE};
use super::sniff::line_end::lines_end_in_cr;
use super::sniff::stray_quote::{self, QuoteDoubt};
use super::sniff::{Row, header};
use super::syntax::{CsvError, Dialect, EndSearch, ReadAs, RecordEnd, SplitRecord};
use crate::input::bytes::buffer::Buffer;
use crate::input::records::cells::Findings;
use crate::input::records::reader::{Cutter, FULL_BLOCK};
use crate::input::records::spans::{
    BYTE_ORDER_MARK, LONGEST_RECORD, Records, Span, is_comment, malformed, nul_error, too_long,
};

pub struct RowCutter {
    buffer: Buffer,
    options: CsvOptions,
    dialect: Dialect,
    /// The header's number of cells, or 0 if there is none.
    header_width: usize,
    /// The rows that have been cut from the first `used` bytes of the buffer.
    spans: Vec<Span>,
    used: usize,
    findings: Findings,
    first_line: u64,
    next_line: u64,
    search: EndSearch,
    /// For the few rows whose cells are needed here.
    record: SplitRecord,
    /// The guesses about the top of the file, until they have been judged.
    ambiguity: Option<Ambiguity>,
    /// Whether a quote that joins lines may yet be a stray one.
    doubts_quotes: bool,
    next_step: Step,
}

enum Step {
    /// The buffer has bytes that have not been looked at.
    Cut,
    Read,
    /// The error waits until the rows before it have been handed over.
    Fail(String),
    End,
}

/// Reads the top of the file, which says how to cut the rest and where the fields are.
pub fn open(mut buffer: Buffer, options: CsvOptions) -> Result<(RowCutter, CsvFields), String> {
    let line_end = if lines_end_in_cr(&mut buffer, options.has_quotes)? { b'\r' } else { b'\n' };
    let table = header::sniff(&mut buffer, &options, line_end)?;
    let dialect = Dialect { delimiter: table.delimiter, line_end, has_quotes: options.has_quotes };
    let fields = CsvFields {
        dialect,
        header_width: table.width,
        places: table.places,
        keeps_padding: options.keeps_padding,
    };
    let cutter = RowCutter {
        doubts_quotes: !options.trusts_quotes,
        buffer,
        options,
        dialect,
        header_width: table.width,
        spans: Vec::new(),
        used: table.len,
        findings: table.findings,
        first_line: table.next_line,
        next_line: table.next_line,
        search: EndSearch::default(),
        record: SplitRecord::default(),
        ambiguity: table.ambiguity,
        next_step: Step::Cut,
    };
    Ok((cutter, fields))
}

impl Cutter for RowCutter {
    fn advance(&mut self) -> Result<Option<Findings>, String> {
        self.buffer.discard(take(&mut self.used));
        self.spans.clear();
        self.first_line = self.next_line;
        match &self.next_step {
            Step::Cut => {}
            Step::Read => self.buffer.read(self.next_line)?,
            Step::Fail(error) => return Err(error.clone()),
            Step::End => return Ok(None),
        }
        self.next_step = self.cut_block();
        if !self.options.allows_nul {
            self.stop_at_nul();
        }
        self.judge_top();
        Ok(Some(take(&mut self.findings)))
    }

    fn records(&self) -> Records<'_> {
        let block = &self.buffer.bytes()[..self.used];
        Records { block, spans: &self.spans, first_line: self.first_line }
    }
}

impl RowCutter {
    fn rest(&self) -> &[u8] {
        &self.buffer.bytes()[self.used..]
    }

    fn cut_block(&mut self) -> Step {
        while !self.rest().is_empty() {
            if self.used >= FULL_BLOCK {
                return Step::Cut;
            }
            let error = match self.cut_next() {
                Ok(true) => continue,
                Ok(false) if self.rest().len() <= LONGEST_RECORD => break,
                Ok(false) => format!("{}, or {}", too_long(self.next_line), CsvError::OpenQuote),
                Err(error) => error,
            };
            if let Err(error) = self.skip_line(error) {
                return Step::Fail(error);
            }
        }
        if self.buffer.has_ended() { Step::End } else { Step::Read }
    }

    /// Takes a row, or something that lies between rows. `false` if more bytes must come first.
    #[inline]
    fn cut_next(&mut self) -> Result<bool, String> {
        let has_ended = self.buffer.has_ended();
        let rest = &self.buffer.bytes()[self.used..];
        let may_be_no_row = self.options.comment.is_some() || rest[0] == BYTE_ORDER_MARK[0];
        if may_be_no_row && !self.search.has_begun() {
            let Some(line) = self.next_whole_line() else { return Ok(false) };
            if line.starts_with(BYTE_ORDER_MARK) {
                self.used += BYTE_ORDER_MARK.len();
                return Ok(true);
            } else if is_comment(line, self.options.comment.as_deref()) {
                self.used += line.len();
                self.next_line += 1;
                return Ok(true);
            }
        }
        match self.search.record_end(rest, ReadAs::Rows(self.dialect), has_ended) {
            RecordEnd::NotYet => Ok(false),
            RecordEnd::Never => Err(self.at_this_line(CsvError::OpenQuote)),
            RecordEnd::After { len, .. } if len > LONGEST_RECORD => Err(too_long(self.next_line)),
            RecordEnd::After { len, has_quoted_cell } => {
                let line_end = self.dialect.line_end;
                let spans_lines = has_quoted_cell && find([line_end], &rest[..len]).is_some();
                let line_breaks = if spans_lines {
                    memchr::memchr_iter(line_end, &rest[..len]).count()
                } else {
                    0
                };
                self.take_row(len, line_breaks as u64)?;
                Ok(true)
            }
        }
    }

    #[inline]
    fn take_row(&mut self, len: usize, line_breaks: u64) -> Result<(), String> {
        // Of a malformed row only the first line is skipped, which changes where the next starts.
        let may_be_cut_wrongly = self.doubts_quotes || self.options.skips_malformed;
        if self.ambiguity.is_some() || (line_breaks > 0 && may_be_cut_wrongly) {
            self.inspect_row(len, line_breaks)?;
        }
        let rest = self.rest();
        let end = (self.used + len - usize::from(rest[..len].ends_with(b"\r"))) as u32;
        let len_with_line_end = rest.len().min(len + 1);
        let line = (self.next_line - self.first_line) as u32;
        self.spans.push(Span { start: self.used as u32, trimmed_end: end, end, line });
        self.used += len_with_line_end;
        self.next_line += line_breaks + 1;
        Ok(())
    }

    /// Checks the row's quotes, and shows it to the guesses that are still open.
    fn inspect_row(&mut self, len: usize, line_breaks: u64) -> Result<(), String> {
        let Dialect { delimiter, line_end, .. } = self.dialect;
        let raw = &self.buffer.bytes()[self.used..][..len];
        self.record.split(raw, self.dialect).map_err(|error| self.at_this_line(error))?;
        if line_breaks > 0 && self.doubts_quotes {
            let width = self.header_width.max(self.record.width());
            let is_stray = stray_quote::swallows_rows(raw, delimiter, line_end, width);
            if is_stray {
                self.findings.doubts.push(QuoteDoubt::Joined.in_line(self.next_line));
            }
            // One real line break in quotes shows that the writer quotes, unless it is of TSV.
            self.doubts_quotes = !is_stray && delimiter == b'\t';
        }
        if let Some(ambiguity) = &mut self.ambiguity
            && ambiguity.records.len() < SAMPLE
        {
            ambiguity.add_record(Row::new(&self.record, delimiter, raw, self.next_line));
        }
        Ok(())
    }

    /// Steps over the first line of a malformed row if that is wanted, and otherwise gives the
    /// error. The row's end is unknown, as a quote may have run on into sound rows.
    #[cold]
    fn skip_line(&mut self, error: String) -> Result<(), String> {
        let Some(len) = self.next_whole_line().map(<[u8]>::len) else { return Err(error) };
        if !self.options.skips_malformed {
            return Err(malformed(error));
        }
        self.findings.skipped.add(self.next_line, error);
        self.search = EndSearch::default();
        self.used += len;
        self.next_line += 1;
        Ok(())
    }

    /// With its line end.
    fn next_whole_line(&self) -> Option<&[u8]> {
        let rest = self.rest();
        match memchr::memchr(self.dialect.line_end, rest) {
            Some(end) => Some(&rest[..=end]),
            None => self.buffer.has_ended().then_some(rest),
        }
    }

    fn at_this_line(&self, error: CsvError) -> String {
        format!("line {}: {error}", self.next_line)
    }

    /// A NUL shows that the file is no text, so its row cannot be skipped like a malformed one.
    fn stop_at_nul(&mut self) {
        let seen = match self.next_step {
            Step::Read => self.buffer.bytes().len(),
            Step::Cut | Step::Fail(_) | Step::End => self.used,
        };
        let Some(nul) = self.buffer.first_nul(seen) else { return };
        let lines = memchr::memchr_iter(self.dialect.line_end, &self.buffer.bytes()[..nul]).count();
        self.spans.retain(|span| span.end as usize <= nul);
        self.next_step = Step::Fail(nul_error(self.first_line + lines as u64));
    }

    /// Judges the guesses again as rows arrive, until one is doubted or enough have come.
    fn judge_top(&mut self) {
        let Some(ambiguity) = &self.ambiguity else { return };
        let is_last_block = matches!(self.next_step, Step::Fail(_) | Step::End);
        if ambiguity.records.is_empty() && !is_last_block {
            return;
        }
        let warning = ambiguity.warning();
        if warning.is_some() || ambiguity.records.len() >= SAMPLE {
            self.ambiguity = None;
        }
        self.findings.doubts.extend(warning);
    }
}
