//! Reading one input a block of records at a time.
//!
//! A [`Cutter`] finds where records end, which only one core can do at a time. A [`FieldChooser`]
//! then takes their fields, on every core.

use std::io;
use std::mem::take;
use std::sync::mpsc::{self, Sender};

use super::cells::{Cells, Findings, KeyTexts, Rows};
use super::spans::{Records, malformed};
use crate::input::threads;

/// A cutter that has read far ahead for a closing quote hands over about this much at a time.
pub const FULL_BLOCK: usize = 512 << 10;

pub trait Cutter: Send + 'static {
    /// Moves on to the records that the next read completes, which may be none. `None` is the end
    /// of the input.
    fn advance(&mut self) -> Result<Option<Findings>, String>;

    fn records(&self) -> Records<'_>;
}

pub trait FieldChooser: Send + Sync + 'static {
    /// Buffers that serve one record after another.
    type Scratch: Default;

    /// The number of cells that each record gives.
    fn width(&self) -> usize;

    /// Adds the record's cells, or none if it is blank or malformed.
    fn choose(
        &self,
        record: &[u8],
        scratch: &mut Self::Scratch,
        cells: &mut Cells,
    ) -> Result<Choice, String>;

    /// Adds what it has met in the records so far.
    fn add_findings(&self, _findings: &mut Findings) {}
}

#[derive(PartialEq)]
pub enum Choice {
    Fields,
    /// It is left out, as a blank line is.
    BlankRecord,
}

#[derive(Clone, Copy)]
pub struct Workers {
    pub count: usize,
    pub skip_malformed: bool,
}

pub enum RecordReader {
    /// Each record is its own key.
    Whole(Box<dyn Cutter>),
    Fields(Box<FieldReader>),
}

pub struct FieldReader {
    blocks: Box<dyn Iterator<Item = Result<Rows, String>>>,
    current: Rows,
    /// Spent rows go back to the workers. The system would otherwise take their pages away and clear
    /// new ones, which costs more than parsing a long text.
    spent: Sender<Rows>,
}

impl RecordReader {
    pub fn whole(cutter: impl Cutter) -> Self {
        Self::Whole(Box::new(cutter))
    }

    pub fn fields(
        mut cutter: impl Cutter,
        chooser: impl FieldChooser,
        workers: Workers,
    ) -> io::Result<Self> {
        let (spent, reusable) = mpsc::channel::<Rows>();
        let cut = move || {
            let Some(findings) = cutter.advance()? else { return Ok(None) };
            let mut rows = reusable.try_recv().unwrap_or_default();
            rows.refill(cutter.records(), findings);
            Ok(Some(rows))
        };
        let choose = move |rows| choose_fields(rows, &chooser, workers);
        let blocks = Box::new(threads::in_order(workers.count, cut, choose)?);
        Ok(Self::Fields(Box::new(FieldReader { blocks, current: Rows::default(), spent })))
    }

    /// Moves on to the next block, and says what was met in it. `None` is the end of the input.
    pub fn advance(&mut self) -> Result<Option<Findings>, String> {
        match self {
            Self::Whole(cutter) => cutter.advance(),
            Self::Fields(reader) => reader.advance(),
        }
    }

    pub fn texts(&self) -> KeyTexts<'_> {
        match self {
            Self::Whole(cutter) => KeyTexts { records: cutter.records(), chosen: None },
            Self::Fields(reader) => reader.current.texts(),
        }
    }
}

impl FieldReader {
    fn advance(&mut self) -> Result<Option<Findings>, String> {
        if let Some(error) = self.current.error.take() {
            return Err(error);
        }
        // The workers are gone once the input has ended.
        _ = self.spent.send(take(&mut self.current));
        let Some(rows) = self.blocks.next() else { return Ok(None) };
        self.current = rows?;
        Ok(Some(take(&mut self.current.findings)))
    }
}

/// Fills the cells of `rows`, and keeps only the records that have them.
fn choose_fields(mut rows: Rows, chooser: &impl FieldChooser, workers: Workers) -> Rows {
    let mut scratch = Default::default();
    let mut kept = 0;
    for index in 0..rows.spans.len() {
        let span = rows.spans[index];
        let record = &rows.block[span.start as usize..span.end as usize];
        match chooser.choose(record, &mut scratch, &mut rows.cells) {
            Ok(Choice::Fields) => {
                rows.spans[kept] = span;
                kept += 1;
            }
            Ok(Choice::BlankRecord) => {}
            Err(cause) => {
                let line = rows.first_line + u64::from(span.line);
                let error = format!("line {line}: {cause}");
                if !workers.skip_malformed {
                    rows.error = Some(malformed(error));
                    break;
                }
                rows.findings.skipped.add(line, error);
            }
        }
    }
    rows.spans.truncate(kept);
    rows.width = chooser.width();
    chooser.add_findings(&mut rows.findings);
    rows
}
