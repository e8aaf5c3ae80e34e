//! Choosing fields from records that are single lines.

use std::io;
use std::sync::mpsc;

use super::cells::{Cells, Rows};
use super::json::{LongString, Paths};
use super::lines::LineSplitter;
use super::reader::RecordReader;
use super::spans::{Records, malformed, trim_end};
use crate::input::threads;

pub enum FieldChooser {
    /// At runs of white space, as awk does.
    Words(Vec<usize>),
    /// At each delimiter, as cut does.
    Delimited {
        places: Vec<usize>,
        delimiter: Box<memchr::memmem::Finder<'static>>,
        trims: bool,
        /// Whether a field that is trimmed is also kept with its spaces.
        keeps_padding: bool,
    },
    Json(Paths),
}

impl FieldChooser {
    fn choose(&self, line: &[u8], long: &mut LongString, cells: &mut Cells) -> Result<(), String> {
        match self {
            Self::Words(places) => {
                let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
                for &place in places {
                    match words.clone().nth(place) {
                        Some(word) => cells.push(trim_end(word)),
                        None => cells.push_missing(),
                    }
                }
            }
            Self::Delimited { places, delimiter, trims, keeps_padding } => {
                for &place in places {
                    let skipped = place.checked_sub(1).map_or(Some(0), |before| {
                        Some(delimiter.find_iter(line).nth(before)? + delimiter.needle().len())
                    });
                    let Some(rest) = skipped.map(|skipped| &line[skipped..]) else {
                        cells.push_missing();
                        continue;
                    };
                    let padded = &rest[..delimiter.find(rest).unwrap_or(rest.len())];
                    let field = if *trims { trim_end(padded) } else { padded };
                    if *keeps_padding {
                        cells.note_padding(padded, field);
                    }
                    cells.push(field);
                }
            }
            Self::Json(paths) => paths.choose(line, long, cells)?,
        }
        Ok(())
    }

    /// Fills the cells of `rows`. After an error, the records from the malformed one on are gone.
    fn choose_all(&self, rows: &mut Rows, skips_malformed: bool) -> Result<(), String> {
        let spans = std::mem::take(&mut rows.spans);
        let records = Records { block: &rows.block, spans: &spans, first_line: rows.first_line };
        let mut long = LongString::default();
        rows.spans.reserve(spans.len());
        for (index, &span) in spans.iter().enumerate() {
            let chosen = self.choose(records.whole(index), &mut long, &mut rows.cells);
            match chosen.map_err(|fault| format!("line {}: {fault}", records.line(index))) {
                Ok(()) => rows.spans.push(span),
                Err(fault) if skips_malformed => rows.notices.skip(fault),
                Err(fault) => return Err(malformed(fault)),
            }
        }
        Ok(())
    }

    /// The rows of `lines`, of `width` cells each, with an error after those before it.
    pub fn reader(
        self,
        mut lines: LineSplitter,
        width: usize,
        skips_malformed: bool,
        workers: usize,
    ) -> io::Result<RecordReader> {
        let (give_back, spent) = mpsc::channel();
        let read = move || {
            let Some((lines, _)) = lines.next_lines()? else { return Ok(None) };
            let mut rows = spent.try_recv().unwrap_or_else(|_| Rows { width, ..Rows::default() });
            rows.refill(lines);
            Ok(Some(rows))
        };
        let choose = move |mut rows: Rows| {
            let error = self.choose_all(&mut rows, skips_malformed).err();
            rows.notices.indexed_from_one =
                matches!(&self, Self::Json(it) if it.has_counted_from_one());
            (rows, error)
        };
        let blocks = threads::in_order(workers, read, choose)?.flat_map(|block| match block {
            Ok((rows, error)) => [Some(Ok(rows)), error.map(Err)],
            Err(error) => [Some(Err(error)), None],
        });
        Ok(RecordReader::Fields(Box::new(blocks.flatten()), Some(give_back)))
    }
}
