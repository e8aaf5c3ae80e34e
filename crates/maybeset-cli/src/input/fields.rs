//! Choosing fields from records that are single lines.

use super::json;
use super::lines::{Splitter, trim_end};
use super::records::{Cells, Rows};

/// The place, from 0, that a field's number stands for. `None` for a name.
pub fn place(field: &str) -> Option<usize> {
    field
        .parse::<usize>()
        .ok()
        .filter(|_| field.starts_with(|first: char| first.is_ascii_digit()))?
        .checked_sub(1)
}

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

pub struct LineFields {
    lines: Splitter,
    chooser: Chooser,
    /// Held back until the rows before it have been handed over.
    error: Option<String>,
}

impl LineFields {
    pub fn new(lines: Splitter, chooser: Chooser) -> Self {
        Self { lines, chooser, error: None }
    }

    pub fn next_rows(&mut self) -> Result<Option<Rows>, String> {
        self.error.take().map_or(Ok(()), Err)?;
        let Some((lines, _)) = self.lines.next_lines()? else { return Ok(None) };
        let (block, spans) = (lines.block.to_vec(), lines.spans.to_vec());
        let mut rows = Rows { block, spans, first_line: lines.first_line, cells: Cells::default() };
        for index in 0..lines.spans.len() {
            if let Err(fault) = self.chooser.choose(lines.whole(index), &mut rows.cells) {
                self.error = Some(format!("line {}: {fault}", lines.line(index)));
                rows.spans.truncate(index);
                break;
            }
        }
        Ok(Some(rows))
    }
}
