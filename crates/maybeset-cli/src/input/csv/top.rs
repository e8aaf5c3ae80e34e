//! The top of a CSV file: its delimiter, and which line is the header.

use maybeset_frontend::fold_case;

use super::record::Record;
use crate::input::buffer::Buffer;
use crate::input::fields::place;
use crate::input::records::{BYTE_ORDER_MARK, LONGEST_RECORD, is_comment, nul_error, too_long};

/// In the order that breaks a tie.
const DELIMITERS: [u8; 4] = *b"\t,;|";
/// For a table of one column, in which a comma is just text. It is never in UTF-8.
const NO_DELIMITER: u8 = 0xff;
const MOST_TITLE_LINES: usize = 8;

/// What the command line says of CSV files.
#[derive(Clone)]
pub struct Wanted {
    pub fields: Vec<String>,
    pub delimiter: Option<u8>,
    pub has_header: bool,
    pub comment: Option<String>,
    pub allows_nul: bool,
}

#[derive(Default)]
pub struct Top {
    pub delimiter: u8,
    pub names: Vec<String>,
    /// The header as it came.
    pub header: Option<Vec<u8>>,
    /// The bytes and lines before the first record.
    pub len: usize,
    pub lines: u64,
    pub places: Vec<usize>,
}

/// A row as one delimiter would split it.
#[derive(Clone)]
struct Reading {
    delimiter: u8,
    cells: Vec<String>,
    start: usize,
    end: usize,
}

impl Reading {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    fn could_be_names(&self) -> bool {
        self.filled() > 1 && !self.cells.iter().any(|cell| is_number(cell))
    }
}

pub fn is_number(cell: &str) -> bool {
    cell.contains(|digit: char| digit.is_ascii_digit())
        && cell.replace(',', ".").parse::<f64>().is_ok()
}

/// Reads only as far as each decision needs, so that a slow stream is not held up.
pub struct Survey<'a> {
    pub buffer: &'a mut Buffer,
    pub wanted: &'a Wanted,
    pub line_end: u8,
}

impl Survey<'_> {
    pub fn run(mut self) -> Result<Top, String> {
        let mut delimiters = self.wanted.delimiter.map_or(DELIMITERS.to_vec(), |given| vec![given]);
        let Some((mut start, first_line)) = self.next_line(0)? else { return Ok(self.nothing()) };
        let hint = first_line.trim_ascii_end().to_ascii_lowercase();
        if let [b's', b'e', b'p', b'=', hinted, ..] | [b'"', b's', b'e', b'p', b'=', hinted, b'"'] =
            first_line[..]
            && hint.len() <= 7
            && !hinted.is_ascii_alphanumeric()
        {
            delimiters = vec![self.wanted.delimiter.unwrap_or(hinted)];
            start += first_line.len();
        }
        let Some(first) = self.best(start, &delimiters)? else { return Ok(self.nothing()) };
        if !self.wanted.has_header {
            let places = places(&self.wanted.fields, None)?;
            let delimiter = if first.delimiter == NO_DELIMITER { b',' } else { first.delimiter };
            return Ok(Top { delimiter, places, ..self.up_to(first.start) });
        }

        let (fields, mut rows) = (&self.wanted.fields, vec![first]);
        let is_named =
            fields.iter().any(|field| field.split(',').any(|part| place(part).is_none()));
        while rows.len() <= MOST_TITLE_LINES {
            let row = &rows[rows.len() - 1];
            if is_named && self.names_the_fields(row) && has_only_titles_above(&rows) {
                let header = self.header_below(row, &delimiters)?;
                return self.headed_by(header.as_ref().unwrap_or(row));
            }
            let Some(next) = self.best(row.end, &delimiters)? else { break };
            let table_has_begun = row.filled() > 1 && next.filled() <= row.filled();
            rows.push(next);
            if table_has_begun && !is_named {
                break;
            }
        }
        // Mistaking a record for the header would lose a key, so a title needs every sign of one.
        let is_header = |&at: &usize| {
            rows[at].could_be_names()
                && has_only_titles_above(&rows[..=at])
                && rows.get(at + 1).is_none_or(|next| next.cells.len() == rows[at].cells.len())
                && (rows[0].cells.len() < rows[at].cells.len() || rows[0].filled() == 1)
        };
        self.headed_by(&rows[(1..rows.len()).find(is_header).unwrap_or(0)])
    }

    fn names_the_fields(&self, row: &Reading) -> bool {
        places(&self.wanted.fields, Some(&row.cells)).is_ok()
    }

    /// A table may have a column's name for a title. But in a list headed `name`, `name, John` is a
    /// record, so only a row of the same width below it makes it the header.
    fn header_below(
        &mut self,
        title: &Reading,
        delimiters: &[u8],
    ) -> Result<Option<Reading>, String> {
        let below = if title.filled() == 1 { self.best(title.end, delimiters)? } else { None };
        let Some(header) = below.filter(|row| row.could_be_names() && self.names_the_fields(row))
        else {
            return Ok(None);
        };
        match self.reading(header.end, header.delimiter)? {
            None => Ok(None),
            Some(record) if record.cells.len() == header.cells.len() => Ok(Some(header)),
            Some(_) => Err(format!(
                "line {} could be the header or a record; quote it, or remove the title above it",
                self.up_to(header.start).lines + 1
            )),
        }
    }

    fn headed_by(&self, row: &Reading) -> Result<Top, String> {
        let raw = &self.buffer.bytes()[row.start..row.end];
        let raw = raw.strip_suffix(&[self.line_end]).unwrap_or(raw);
        Ok(Top {
            delimiter: row.delimiter,
            places: places(&self.wanted.fields, Some(&row.cells))?,
            names: row.cells.clone(),
            header: Some(raw.strip_suffix(b"\r").unwrap_or(raw).to_vec()),
            ..self.up_to(row.end)
        })
    }

    fn nothing(&self) -> Top {
        Top { delimiter: b',', ..self.up_to(self.buffer.bytes().len()) }
    }

    fn up_to(&self, len: usize) -> Top {
        let lines = memchr::memchr_iter(self.line_end, &self.buffer.bytes()[..len]).count();
        Top { len, lines: lines as u64, ..Top::default() }
    }

    fn read_more(&mut self, from: usize) -> Result<(), String> {
        let (line, len) = (self.up_to(from).lines + 1, self.buffer.bytes().len());
        if len > LONGEST_RECORD {
            return Err(too_long(line) + ", or a quote in it is never closed");
        }
        self.buffer.read(line)?;
        match memchr::memchr(0, &self.buffer.bytes()[len..]).filter(|_| !self.wanted.allows_nul) {
            Some(at) => Err(nul_error(self.up_to(len + at).lines + 1)),
            None => Ok(()),
        }
    }

    /// The next line with anything in it, and where it starts.
    fn next_line(&mut self, mut start: usize) -> Result<Option<(usize, Vec<u8>)>, String> {
        loop {
            let rest = &self.buffer.bytes()[start..];
            let len = memchr::memchr(self.line_end, rest).map(|at| at + 1);
            let Some(len) = len.or(self.buffer.has_ended().then_some(rest.len())) else {
                self.read_more(start)?;
                continue;
            };
            let line = rest[..len].strip_prefix(BYTE_ORDER_MARK).unwrap_or(&rest[..len]);
            let is_filler = |byte: &u8| byte.is_ascii_whitespace() || b",;|\"".contains(byte);
            if len == 0 {
                return Ok(None);
            } else if line.contains(&0) && !self.wanted.allows_nul {
                return Err(nul_error(self.up_to(start).lines + 1));
            } else if !line.iter().all(is_filler)
                && !is_comment(line, self.wanted.comment.as_deref())
            {
                return Ok(Some((start + len - line.len(), line.to_vec())));
            }
            start += len;
        }
    }

    fn reading(&mut self, start: usize, delimiter: u8) -> Result<Option<Reading>, String> {
        let Some((start, _)) = self.next_line(start)? else { return Ok(None) };
        let (mut record, mut end) = (Record::new(delimiter, self.line_end), start);
        loop {
            let fault = |fault| format!("line {}: {fault}", self.up_to(start).lines + 1);
            if let Some(taken) = record.feed(&self.buffer.bytes()[end..]).map_err(fault)? {
                end += taken;
                break;
            }
            end = self.buffer.bytes().len();
            if self.buffer.has_ended() {
                record
                    .feed(&[self.line_end])
                    .and_then(|end| end.ok_or("a quote is never closed"))
                    .map_err(fault)?;
                break;
            }
            self.read_more(start)?;
        }
        let cells =
            (0..record.width()).map(|place| String::from_utf8_lossy(record.trimmed(place)).into());
        Ok(Some(Reading { delimiter, cells: cells.collect(), start, end }))
    }

    /// The row at `start`, by the delimiter that splits it and the next row alike into most cells.
    fn best(&mut self, start: usize, delimiters: &[u8]) -> Result<Option<Reading>, String> {
        if let [only] = *delimiters {
            return self.reading(start, only);
        }
        let (mut readings, mut fault) = (Vec::new(), None);
        for &delimiter in delimiters {
            // The wrong delimiter can make a quote look open.
            match self.reading(start, delimiter) {
                Ok(reading) => {
                    readings.extend(reading.filter(|it| it.cells.len() > 1 && self.is_sound(it)))
                }
                Err(error) if self.buffer.has_ended() && error.ends_with("never closed") => {
                    fault = Some(error)
                }
                Err(error) => return Err(error),
            }
        }
        if readings.len() <= 1 {
            return match (readings.pop(), fault) {
                (None, None) => self.reading(start, NO_DELIMITER),
                (None, Some(error)) => Err(error),
                (found, _) => Ok(found),
            };
        }
        let mut ranked = Vec::new();
        for reading in readings {
            let next = self.reading(reading.end, reading.delimiter).ok().flatten();
            let agrees = next.is_none_or(|next| next.cells.len() == reading.cells.len());
            ranked.push(((agrees, reading.cells.len()), reading));
        }
        ranked.sort_by_key(|&(rank, _)| std::cmp::Reverse(rank));
        if ranked[0].0 == ranked[1].0 && !self.wanted.has_header {
            let [one, other] = [0, 1].map(|at| char::from(ranked[at].1.delimiter));
            return Err(format!("its delimiter could be {one:?} or {other:?}; -d says which"));
        }
        Ok(Some(ranked.swap_remove(0).1))
    }

    /// A delimiter inside another one's quotes leaves a quote in the middle of a cell.
    fn is_sound(&self, reading: &Reading) -> bool {
        let raw = &self.buffer.bytes()[reading.start..reading.end];
        let mut record = Record::new(reading.delimiter, self.line_end);
        let _ = record.feed(raw).map(|end| end.is_some() || record.feed(&[self.line_end]).is_ok());
        record.quoted_lengths(raw, &mut Vec::new()).is_ok()
    }
}

/// A title starts at the left, and has fewer cells than the last of `rows`.
fn has_only_titles_above(rows: &[Reading]) -> bool {
    rows.split_last().is_some_and(|(last, above)| {
        above.iter().all(|row| !row.cells[0].is_empty() && row.filled() < last.filled().max(2))
    })
}

/// A name that has commas in it, or is a number past the last column, is still a name.
fn places(fields: &[String], names: Option<&[String]>) -> Result<Vec<usize>, String> {
    let Some(names) = names else {
        let parts = fields.iter().flat_map(|field| field.split(','));
        return parts
            .map(|part| place(part).ok_or(format!("with --no-header, no column is named {part:?}")))
            .collect();
    };
    let folded = |name: &str| fold_case(name.trim().as_bytes(), &mut Vec::new()).to_vec();
    let by_name = |wanted: &str| {
        let exact: Vec<_> = (0..names.len()).filter(|&at| names[at] == wanted.trim()).collect();
        let alike: Vec<_> =
            (0..names.len()).filter(|&at| folded(&names[at]) == folded(wanted)).collect();
        match (&exact[..], &alike[..]) {
            (&[at], _) | ([], &[at]) => Ok(at),
            (_, []) => Err(format!("there is no column {wanted:?}; the columns are {names:?}")),
            _ => Err(format!("several columns are named {wanted:?}; give a number")),
        }
    };
    let mut places = Vec::new();
    for field in fields {
        let whole = field.contains(',') && by_name(field).is_ok();
        for part in field.splitn(if whole { 1 } else { usize::MAX }, ',') {
            places.push(
                place(part).filter(|&at| at < names.len()).map_or_else(|| by_name(part), Ok)?,
            );
        }
    }
    Ok(places)
}
