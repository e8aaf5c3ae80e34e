//! The top of a CSV file: its delimiter, and which row is the header.
//!
//! Taking a record for the header loses its key. So a row is skipped only if it has every sign of a
//! title, and a choice that is still open to doubt is reported by [`Ambiguity`].

use super::ambiguity::{Ambiguity, SAMPLE};
use super::lookahead::{Lookahead, Row, SniffError};
use super::stray_quote::{self, QuoteDoubt};
use super::{cell_kind, delimiter};
use crate::input::bytes::buffer::Buffer;
use crate::input::records::cells::Findings;
use crate::input::records::csv::columns;
use crate::input::records::csv::options::{CsvOptions, DELIMITERS, Header, NO_DELIMITER};

const MOST_TITLES: usize = 8;
/// How far into a file the rows lie that can show its first row to be no title.
const SAMPLE_BYTES: usize = 64 << 10;

#[derive(Default)]
pub struct Table {
    pub delimiter: u8,
    /// The header's number of cells, or 0 if there is none.
    pub width: usize,
    /// The chosen columns.
    pub places: Vec<usize>,
    /// Where the first record starts, and on which line.
    pub len: usize,
    pub next_line: u64,
    /// For the first rows to carry.
    pub findings: Findings,
    pub ambiguity: Option<Ambiguity>,
}

pub fn sniff(buffer: &mut Buffer, options: &CsvOptions, line_end: u8) -> Result<Table, String> {
    let known = options.delimiter.or(options.usual_delimiter);
    let sniffer = Sniffer {
        lookahead: Lookahead { buffer, options, line_end },
        options,
        delimiters: known.map_or(DELIMITERS.to_vec(), |known| vec![known]),
        is_delimiter_stated: options.delimiter.is_some(),
        doubts: Vec::new(),
    };
    sniffer.run()
}

struct Sniffer<'a> {
    lookahead: Lookahead<'a>,
    options: &'a CsvOptions,
    /// Those that the file may have.
    delimiters: Vec<u8>,
    /// By `-d`, or by the file itself.
    is_delimiter_stated: bool,
    doubts: Vec<String>,
}

impl Sniffer<'_> {
    fn run(mut self) -> Result<Table, String> {
        let mut start = self.skip_delimiter_hint()?;
        if let Header::OnLine(line) = self.options.header {
            start = start.max(self.lookahead.start_of_line(line)?);
        }
        let Some(first) = self.row(start)? else { return self.without_rows() };
        let mut rows = match self.options.header {
            Header::Absent => return self.without_header(first),
            Header::OnLine(_) => vec![first],
            Header::Detected => self.titles_and_header(first)?,
        };
        let header = rows.pop().expect("the header is among the rows");
        self.with_header(rows, header)
    }

    /// Obeys a first line such as `sep=;`, and says where the rows start.
    fn skip_delimiter_hint(&mut self) -> Result<usize, String> {
        let Some((start, line)) = self.lookahead.filled_line(0)? else { return Ok(0) };
        let Some(hinted) = delimiter::hinted(line) else { return Ok(0) };
        let known = self.options.delimiter.or(self.options.usual_delimiter);
        self.delimiters = vec![known.unwrap_or(hinted)];
        self.is_delimiter_stated = true;
        Ok(start + line.len())
    }

    fn row(&mut self, start: usize) -> Result<Option<Row>, SniffError> {
        let refuses_ties = self.options.header == Header::Absent;
        delimiter::best_row(&mut self.lookahead, start, &self.delimiters, refuses_ties)
    }

    /// The rows from `first` down to the header.
    fn titles_and_header(&mut self, first: Row) -> Result<Vec<Row>, String> {
        // A name shows which row is the header and how it is split.
        let has_name = columns::by_number(&self.options.fields).is_err();
        let mut rows = vec![first];
        while rows.len() <= MOST_TITLES {
            let row = &rows[rows.len() - 1];
            if has_name && self.names_the_fields(row) && ends_below_titles(&rows) {
                let real_header = self.header_below(row)?;
                rows.extend(real_header);
                return Ok(rows);
            }
            let next = match self.row(row.end) {
                // The rows above look like a table, so the first fault is that they lack the name.
                Err(SniffError::OpenQuote { .. })
                    if has_name && rows.iter().any(could_be_names) =>
                {
                    None
                }
                next => next?,
            };
            let Some(next) = next else { break };
            // Under `id,tags`, the row `1,a|b|c` is a record, though bars would give it more cells.
            if !has_name && next.delimiter != row.delimiter && self.heads_table(row, &next) {
                break;
            }
            let table_has_begun = row.filled() > 1 && next.filled() <= row.filled();
            rows.push(next);
            if table_has_begun && !has_name {
                break;
            }
        }
        let header = (1..rows.len()).find(|&at| has_shape_of_header(&rows, at)).unwrap_or(0);
        rows.truncate(header + 1);
        if !has_name && self.names_the_fields(&rows[0]) && self.skips_more_than_it_keeps(&rows) {
            rows.truncate(1);
        }
        Ok(rows)
    }

    /// Whether the titles outnumber the header, which is the last of `rows`, and the rows below it.
    /// The file is then more likely a list, in which some lines happen to have a delimiter.
    fn skips_more_than_it_keeps(&mut self, rows: &[Row]) -> bool {
        let Some((header, titles)) = rows.split_last() else { return false };
        let mut start = header.end;
        for kept in 1..titles.len() {
            match self.lookahead.row(start, header.delimiter) {
                Ok(Some(record)) => start = record.end,
                // The error is met again when the record is read.
                Err(_) => return false,
                Ok(None) => {
                    if kept > 1 {
                        self.doubts.push(doubt_of_short_table(&titles[0], header));
                    }
                    return true;
                }
            }
        }
        false
    }

    /// Whether `row` has only names, and its own delimiter splits the rows from `next` on into as
    /// many cells. Stored filters depend on exactly which rows count.
    fn heads_table(&mut self, row: &Row, next: &Row) -> bool {
        let is_sentence = delimiter::is_punctuation(row.delimiter, &row.raw);
        if !could_be_names(row) || row.filled() < row.width() || is_sentence {
            return false;
        }
        let had_ended = self.lookahead.buffer.has_ended();
        let mut start = row.end;
        for _ in 0..SAMPLE {
            let Ok(Some(record)) = self.lookahead.row(start, row.delimiter) else { break };
            let lacks_line_end = self.lookahead.buffer.has_ended() && !had_ended;
            if lacks_line_end || record.end > next.end.max(SAMPLE_BYTES) {
                break;
            } else if record.width() != row.width() || !record.has_sound_quotes {
                return false;
            }
            start = record.end;
        }
        true
    }

    fn names_the_fields(&self, row: &Row) -> bool {
        columns::in_header(&self.options.fields, &row.cells).is_ok()
    }

    /// The real header, if `row` is only a title that happens to be a column's name. In a list headed
    /// `name`, the row `name, John` is a record, so a header needs a record of its own width below it.
    fn header_below(&mut self, row: &Row) -> Result<Option<Row>, String> {
        if row.filled() != 1 {
            return Ok(None);
        }
        let Some(below) = self.row(row.end)? else { return Ok(None) };
        if !could_be_names(&below) || !self.names_the_fields(&below) {
            return Ok(None);
        }
        match self.lookahead.row(below.end, below.delimiter)? {
            None => Ok(None),
            Some(record) if record.width() == below.width() => Ok(Some(below)),
            Some(_) => Err(format!(
                "line {} could be the header or a record; --header-line says which line is the header",
                below.line
            )),
        }
    }

    fn with_header(&self, titles: Vec<Row>, header: Row) -> Result<Table, String> {
        let places = columns::in_header(&self.options.fields, &header.cells)?;
        let has_stray_quote = !self.options.trusts_quotes
            && stray_quote::swallows_rows(
                &header.raw,
                header.delimiter,
                self.lookahead.line_end,
                header.width(),
            );
        let mut doubts = self.doubts.clone();
        doubts.extend(has_stray_quote.then(|| QuoteDoubt::Joined.in_line(header.line)));
        Ok(Table {
            delimiter: header.delimiter,
            findings: Findings { header: Some(header.raw.clone()), doubts, ..Findings::default() },
            width: header.width(),
            len: header.end,
            next_line: self.lookahead.line_at(header.end),
            ambiguity: self.ambiguity(titles, header, &places).filter(|_| !has_stray_quote),
            places,
        })
    }

    fn without_header(&self, mut first: Row) -> Result<Table, String> {
        if first.delimiter == NO_DELIMITER {
            first.delimiter = b',';
        }
        let places = columns::by_number(&self.options.fields)?;
        Ok(Table {
            delimiter: first.delimiter,
            len: first.start,
            next_line: first.line,
            ambiguity: self.ambiguity(Vec::new(), first, &places),
            places,
            ..Table::default()
        })
    }

    fn without_rows(&self) -> Result<Table, String> {
        let len = self.lookahead.bytes_read();
        match self.options.header {
            Header::OnLine(line @ 2..) if len > 0 => {
                Err(format!("it ends before the header that --header-line {line} promises"))
            }
            _ => Ok(Table { delimiter: b',', len, next_line: 1, ..Table::default() }),
        }
    }

    /// What is open to doubt in taking `first` for the header, or for the first record.
    fn ambiguity(&self, mut titles: Vec<Row>, first: Row, places: &[usize]) -> Option<Ambiguity> {
        let is_by_name = columns::by_number(&self.options.fields).as_deref() != Ok(places);
        let title_lines = titles.iter().map(|title| title.line).collect();
        // A name that was found vouches for its row, unless the title above has that name too.
        if is_by_name {
            titles = vec![titles.pop().filter(|title| self.names_the_fields(title))?];
        }
        Some(Ambiguity {
            titles,
            title_lines,
            first,
            records: Vec::new(),
            places: places.to_vec(),
            is_by_name,
            header: self.options.header,
            is_delimiter_stated: self.is_delimiter_stated,
        })
    }
}

fn doubt_of_short_table(taken: &Row, other: &Row) -> String {
    format!(
        "line {0} was taken for the header, but line {1} could head a short table under titles; \
         pass --header-line {1} if it does, or else --header-line {0}",
        taken.line, other.line
    )
}

fn could_be_names(row: &Row) -> bool {
    row.filled() > 1 && !row.cells.iter().any(|cell| cell_kind::is_number(cell))
}

/// Whether all rows but the last are titles: they start at the left, and have fewer cells filled.
fn ends_below_titles(rows: &[Row]) -> bool {
    let Some((last, above)) = rows.split_last() else { return false };
    above.iter().all(|row| !row.cell(0).is_empty() && row.filled() < last.filled().max(2))
}

fn has_shape_of_header(rows: &[Row], at: usize) -> bool {
    let first = &rows[0];
    let row = &rows[at];
    let fits_next = rows.get(at + 1).is_none_or(|next| next.width() == row.width());
    // A first row of the full width with several names is a header with gaps.
    let first_is_no_header = first.width() < row.width() || first.filled() == 1;
    could_be_names(row) && ends_below_titles(&rows[..=at]) && fits_next && first_is_no_header
}
