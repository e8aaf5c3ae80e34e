//! Telling a quoted cell of several lines from two stray quotes with rows between them.

use super::delimiter::is_punctuation;
use crate::input::records::csv::options::DELIMITERS;
use crate::input::records::csv::syntax::{Dialect, SplitRecord};

/// What lines that quotes have joined look like, from the least suspect to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum JoinedLines {
    OneRow,
    /// Each line could be a row, but that may well be chance.
    Unclear,
    Rows,
}

/// Whether a record that quotes have spread over several lines looks like several records of `width`
/// cells.
pub fn swallows_rows(record: &[u8], delimiter: u8, line_end: u8, width: usize) -> bool {
    judge_by(record, delimiter, line_end, width) == JoinedLines::Rows
}

/// Judges a record of a file whose delimiter is not known, by each that splits the record `before`.
pub fn judge(record: &[u8], before: &[u8]) -> JoinedLines {
    let line_end = if record.contains(&b'\n') { b'\n' } else { b'\r' };
    let first_line = record.split(|&byte| byte == line_end).next().unwrap_or_default();
    let mut cells = SplitRecord::default();
    let mut width_of = |text: &[u8], dialect: Dialect| {
        // A faulty quote only ends the count early.
        _ = cells.split(text, dialect);
        cells.width()
    };
    let mut verdict = None;
    for delimiter in DELIMITERS {
        let dialect = Dialect::with_delimiter(delimiter);
        let as_text = Dialect { has_quotes: false, ..dialect };
        let width = match before {
            [] if first_line.contains(&delimiter) => width_of(first_line, as_text),
            [] => width_of(record, dialect),
            _ => width_of(before, dialect),
        };
        if width > 1 {
            verdict = verdict.max(Some(judge_by(record, delimiter, line_end, width)));
        }
    }
    // In a table of one column, any line could be a row.
    verdict.unwrap_or(JoinedLines::Unclear)
}

/// Many writers of TSV never quote, so with tabs less evidence is enough.
fn judge_by(record: &[u8], delimiter: u8, line_end: u8, width: usize) -> JoinedLines {
    let lines = record.split(|&byte| byte == line_end).filter(|line| !line.trim_ascii().is_empty());
    let cells_in = |line: &[u8]| memchr::memchr_iter(delimiter, line).count() + 1;
    let is_row = |line: &&[u8]| {
        let is_prose = delimiter != b'\t' && is_punctuation(delimiter, line);
        cells_in(line) >= width && !is_prose
    };
    let rows = lines.clone().filter(is_row).count();
    let are_equally_wide = lines.clone().map(cells_in).min() == lines.clone().map(cells_in).max();
    let lines = lines.count();
    let is_certain = if delimiter == b'\t' {
        2 * rows > lines
    } else {
        let has_escaped_quote = memchr::memmem::find(record, b"\"\"").is_some();
        rows == lines && lines * (width - 1) > 2 && !has_escaped_quote
    };
    match rows {
        2.. if is_certain => JoinedLines::Rows,
        2.. if rows == lines && are_equally_wide => JoinedLines::Unclear,
        _ => JoinedLines::OneRow,
    }
}

/// What was done about a quote that may be a stray one.
#[derive(Clone, Copy, PartialEq)]
pub enum QuoteDoubt {
    Joined,
    NotJoined,
    NotClosed,
}

impl QuoteDoubt {
    pub fn in_line(self, line: u64) -> String {
        let outcome = match self {
            Self::Joined => {
                "joins lines that look like records of their own; if quotes are text, pass \
                 --no-quotes, or else --quotes"
            }
            Self::NotJoined => {
                "was taken for text, since the lines after it look like records of their own; if \
                 they are one cell, pass --quotes, or else --no-quotes"
            }
            Self::NotClosed => {
                "is not closed within 64 MiB, so it was taken for text; --no-quotes says that all are"
            }
        };
        format!("a quote in line {line} {outcome}")
    }
}
