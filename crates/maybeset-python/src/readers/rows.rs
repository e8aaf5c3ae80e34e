//! The rows of a table, each encoded as the tuple of its values.

use std::ops::Range;

use maybeset_frontend::{KeyValue, frame};
use pyo3::PyResult;

use super::batch_builder::{BATCH, Batch, BatchBuilder};
use super::column::{Chunk, ReadKeys, Take};
use crate::errors::located;
use crate::keys::{KeyRules, NULL_PART, NanPolicy};

/// Rows go to the filter once they take this much, so that they are hashed while still in cache.
const ENCODED_BYTES: usize = 24 << 10;

/// Rows that lie within one chunk of every column.
pub struct Rows {
    pub parts: Vec<ColumnSlice>,
    pub len: usize,
    pub nan_policy: NanPolicy,
}

#[derive(Clone)]
pub struct ColumnSlice {
    pub name: String,
    pub chunk: Chunk,
    /// Where the first row is in the chunk.
    pub start: usize,
}

impl ReadKeys for Rows {
    fn len(&self) -> usize {
        self.len
    }

    fn read(
        &self,
        Range { mut start, end }: Range<usize>,
        earlier: usize,
        rules: KeyRules,
        take: &mut Take<'_>,
    ) -> PyResult<()> {
        let most_rows = (4 * BATCH / self.parts.len()).clamp(1, BATCH);
        let mut columns =
            Vec::from_iter(self.parts.iter().map(|_| BatchBuilder::new(rules, self.nan_policy)));
        let mut tuples = Tuples::default();
        while start < end {
            // The batch ends where the first column does: at a bad value, or at its limit of bytes.
            let mut count = most_rows.min(end - start);
            let mut failure = None;
            for (part, builder) in self.parts.iter().zip(&mut columns) {
                builder.clear();
                let first = part.start + start;
                let outcome = part.chunk.gather(first..first + count, builder);
                if builder.len() < count {
                    count = builder.len();
                    failure = outcome.err().map(|error| (error, &part.name));
                }
            }
            tuples.hand_over(&columns, count, take)?;
            start += count;
            if let Some((error, name)) = failure {
                return Err(located(error, format!("column '{name}', row {}", earlier + start)));
            }
        }
        Ok(())
    }
}

/// The keys of a batch of rows, end to end.
#[derive(Default)]
struct Tuples {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// The rows that have only nulls, and so no key.
    nulls: Vec<usize>,
}

impl Tuples {
    /// Encodes the first `count` rows of the columns, and gives them to `take` a few at a time.
    fn hand_over(
        &mut self,
        columns: &[BatchBuilder<'_>],
        count: usize,
        take: &mut Take<'_>,
    ) -> PyResult<()> {
        let mut spares = vec![Vec::new(); columns.len()];
        let mut cursors = Vec::from_iter(columns.iter().zip(&mut spares).map(|(column, spare)| {
            Cursor { keys: column.batch(spare), nulls: column.nulls(), nulls_passed: 0 }
        }));
        for row in 0..count {
            self.push(&mut cursors, row);
            if self.bytes.len() >= ENCODED_BYTES {
                self.flush(take)?;
            }
        }
        self.flush(take)
    }

    #[inline(always)]
    fn push(&mut self, cursors: &mut [Cursor<'_>], row: usize) {
        let start = self.bytes.len();
        let mut has_value = false;
        for cursor in cursors {
            match cursor.advance_to(row) {
                Some(key) => {
                    frame(key, &mut self.bytes);
                    has_value = true;
                }
                None => frame(NULL_PART, &mut self.bytes),
            }
        }
        if has_value {
            self.ends.push(self.bytes.len());
        } else {
            self.bytes.truncate(start);
            self.nulls.push(self.ends.len() + self.nulls.len());
        }
    }

    fn flush(&mut self, take: &mut Take<'_>) -> PyResult<()> {
        let mut start = 0;
        let next_key = |&end| {
            let key = KeyValue::Bytes(&self.bytes[start..end]);
            start = end;
            key
        };
        let keys: Vec<_> = self.ends.iter().map(next_key).collect();
        let outcome = take(Batch::Mixed(&keys), &self.nulls);
        self.bytes.clear();
        self.ends.clear();
        self.nulls.clear();
        outcome
    }
}

/// Walks a gathered column, whose keys and nulls are kept apart.
struct Cursor<'a> {
    keys: Batch<'a>,
    nulls: &'a [usize],
    nulls_passed: usize,
}

impl<'a> Cursor<'a> {
    /// The key in `row`, or `None` for a null. Every row must be asked for, in order.
    #[inline(always)]
    fn advance_to(&mut self, row: usize) -> Option<KeyValue<'a>> {
        if self.nulls.get(self.nulls_passed) == Some(&row) {
            self.nulls_passed += 1;
            return None;
        }
        self.keys.get(row - self.nulls_passed)
    }
}
