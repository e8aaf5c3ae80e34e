//! Choosing fields from records that are single lines.

use std::io;
use std::ops::Range;

use super::lines::{Splitter, trim_end};
use super::records::{Cells, Records, Rows};
use super::{background, json};

/// The place, from 0, that a field's number stands for. `None` for a name.
pub fn place(field: &str) -> Option<usize> {
    field
        .parse::<usize>()
        .ok()
        .filter(|_| field.starts_with(|first: char| first.is_ascii_digit()))?
        .checked_sub(1)
}

#[derive(Clone)]
pub enum Chooser {
    /// At runs of white space, as awk does.
    Words(Vec<usize>),
    /// At each delimiter, as cut does.
    Delimited {
        places: Vec<usize>,
        delimiter: Box<memchr::memmem::Finder<'static>>,
        trims: bool,
    },
    Json(Vec<String>),
}

impl Chooser {
    /// A malformed record is dropped, with all after it.
    fn choose_in(&self, rows: &mut Rows, indices: Range<usize>) -> Result<(), String> {
        let records =
            Records { block: &rows.block, spans: &rows.spans, first_line: rows.first_line };
        for index in indices {
            if let Err(fault) = self.choose(records.whole(index), &mut rows.cells) {
                let line = records.line(index);
                rows.spans.truncate(index);
                return Err(format!("line {line}: {fault}"));
            }
        }
        Ok(())
    }

    fn choose(&self, line: &[u8], cells: &mut Cells) -> Result<(), String> {
        match self {
            Self::Words(places) => {
                let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
                places.iter().for_each(|&place| {
                    cells.push(trim_end(words.clone().nth(place).unwrap_or_default()))
                });
            }
            Self::Delimited { places, delimiter, trims } => {
                for &place in places {
                    let skipped = place.checked_sub(1).map_or(Some(0), |before| {
                        Some(delimiter.find_iter(line).nth(before)? + delimiter.needle().len())
                    });
                    let rest = &line[skipped.unwrap_or(line.len())..];
                    let field = &rest[..delimiter.find(rest).unwrap_or(rest.len())];
                    cells.push(if *trims { trim_end(field) } else { field });
                }
            }
            Self::Json(paths) => json::choose(line, paths, cells)?,
        }
        Ok(())
    }
}

/// The rows of `lines`, with an error after those before it. The second core reads them and chooses
/// the first of their fields, and the first core the rest.
pub fn rows(
    mut lines: Splitter,
    chooser: Chooser,
) -> io::Result<impl Iterator<Item = Result<Rows, String>>> {
    // Parsing JSON takes twice as long as all else, so this share keeps both cores busy.
    let quarters = if matches!(chooser, Chooser::Json(_)) { 3 } else { 4 };
    let (chooser, its_chooser) = (chooser.clone(), chooser);
    let begun = background::ahead(move || {
        let Some((lines, _)) = lines.next_lines()? else { return Ok(None) };
        let (block, spans) = (lines.block.to_vec(), lines.spans.to_vec());
        let mut rows = Rows { block, spans, first_line: lines.first_line, cells: Cells::default() };
        let share = lines.spans.len() * quarters / 4;
        let fault = its_chooser.choose_in(&mut rows, 0..share).err();
        Ok(Some((rows, share, fault)))
    })?;
    Ok(begun
        .flat_map(move |begun| match begun {
            Ok((mut rows, share, fault)) => {
                let rest = share..rows.spans.len();
                let fault = fault.or_else(|| chooser.choose_in(&mut rows, rest).err());
                [Some(Ok(rows)), fault.map(Err)]
            }
            Err(error) => [Some(Err(error)), None],
        })
        .flatten())
}
