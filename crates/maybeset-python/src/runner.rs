//! Handing any collection of keys to a filter, a bounded number at a time.

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};

use crate::errors::located;
use crate::fork::between_forks;
use crate::keys::{KeyRules, NanPolicy};
use crate::readers::{BATCH, Batch, BatchBuilder, Collection, ReadKeys, collection_of};

/// Keys between two looks at Python's signals. Taking the GIL back can cost milliseconds.
const KEYS_BETWEEN_SIGNAL_CHECKS: usize = 128 * BATCH;

/// It gets the GIL's token if that is held, and appends any answers. If it fails after doing its work,
/// those answers are kept.
type Work<'a> = dyn FnMut(Option<Python<'_>>, Batch<'_>, &mut Vec<u8>) -> PyResult<()> + Send + 'a;

/// `width` bytes for each value so far, and zeros for a null.
pub struct Answers<'py> {
    bytes: Bound<'py, PyByteArray>,
    width: usize,
}

impl<'py> Answers<'py> {
    pub fn new(py: Python<'py>, width: usize) -> Self {
        Self { bytes: PyByteArray::new(py, b""), width }
    }

    pub fn none(py: Python<'py>) -> Self {
        Self::new(py, 0)
    }

    pub fn are_wanted(&self) -> bool {
        self.width > 0
    }

    /// A NumPy array over the bytes, which are not copied.
    pub fn into_array(self, dtype: &str) -> PyResult<Bound<'py, PyAny>> {
        self.bytes.py().import("numpy")?.call_method1("frombuffer", (self.bytes, dtype))
    }

    fn take_from(&self, recent: &mut Vec<u8>) -> PyResult<()> {
        if !recent.is_empty() {
            self.bytes.call_method1("extend", (PyBytes::new(self.bytes.py(), recent),))?;
            recent.clear();
        }
        Ok(())
    }
}

/// Gives `work` the keys. After an error it has had those before the bad one, as in a loop, and
/// `answers` has their answers: a generator cannot give them again.
pub fn run(
    keys: &Bound<'_, PyAny>,
    rules: KeyRules,
    answers: &Answers<'_>,
    work: &mut Work<'_>,
) -> PyResult<()> {
    let mut runner = Runner { work, rules, width: answers.width, recent: Vec::new(), done: 0 };
    let outcome = match collection_of(keys)? {
        Collection::Objects(values) => runner.run_objects(&values, answers),
        Collection::Column(mut chunks) => {
            chunks.try_for_each(|chunk| runner.run_piece(&chunk?, answers))
        }
        Collection::Table(mut pieces) => {
            pieces.try_for_each(|rows| runner.run_piece(&rows?, answers))
        }
    };
    outcome.and(answers.take_from(&mut runner.recent))
}

struct Runner<'a, 'b> {
    work: &'a mut Work<'b>,
    rules: KeyRules,
    width: usize,
    /// Answers that wait for the GIL.
    recent: Vec<u8>,
    /// The values that have been handed over.
    done: usize,
}

impl Runner<'_, '_> {
    fn run_objects(&mut self, values: &Bound<'_, PyAny>, answers: &Answers<'_>) -> PyResult<()> {
        let py = values.py();
        let mut values = values.try_iter()?;
        let mut builder = BatchBuilder::new(self.rules, NanPolicy::InColumn);
        loop {
            builder.clear();
            let has_ended = gather_objects(&mut values, self.done, &mut builder);
            self.run_batch(Some(py), builder.batch(&mut Vec::new()), builder.nulls())?;
            if has_ended? {
                return Ok(());
            }
            answers.take_from(&mut self.recent)?;
            py.check_signals()?;
        }
    }

    fn run_piece(&mut self, piece: &dyn ReadKeys, answers: &Answers<'_>) -> PyResult<()> {
        let py = answers.bytes.py();
        let earlier = self.done;
        let rules = self.rules;
        for start in (0..piece.len()).step_by(KEYS_BETWEEN_SIGNAL_CHECKS) {
            let range = start..piece.len().min(start + KEYS_BETWEEN_SIGNAL_CHECKS);
            py.detach(|| {
                piece.read(range, earlier, rules, &mut |batch, nulls| {
                    between_forks(|| self.run_batch(None, batch, nulls))
                })
            })?;
            answers.take_from(&mut self.recent)?;
            py.check_signals()?;
        }
        Ok(())
    }

    fn run_batch(
        &mut self,
        py: Option<Python<'_>>,
        batch: Batch<'_>,
        nulls: &[usize],
    ) -> PyResult<()> {
        let start = self.recent.len();
        let outcome = (self.work)(py, batch, &mut self.recent);
        let was_answered = self.recent.len() - start == batch.len() * self.width;
        if was_answered && self.width > 0 && !nulls.is_empty() {
            self.answer_nulls(start, nulls);
        }
        self.done += batch.len() + nulls.len();
        outcome
    }

    /// Puts zeros for the nulls among the answers from `start` on.
    fn answer_nulls(&mut self, start: usize, nulls: &[usize]) {
        let given = self.recent.split_off(start);
        let mut taken = 0;
        for (earlier_nulls, &at) in nulls.iter().enumerate() {
            let upto = (at - earlier_nulls) * self.width;
            self.recent.extend_from_slice(&given[taken..upto]);
            self.recent.resize(self.recent.len() + self.width, 0);
            taken = upto;
        }
        self.recent.extend_from_slice(&given[taken..]);
    }
}

/// Gathers one batch, and returns whether the values have ended.
fn gather_objects<'py>(
    values: &mut impl Iterator<Item = PyResult<Bound<'py, PyAny>>>,
    earlier: usize,
    builder: &mut BatchBuilder<'_>,
) -> PyResult<bool> {
    for at in earlier..earlier + BATCH {
        let Some(value) = values.next().transpose()? else { return Ok(true) };
        builder.push_object(&value).map_err(|error| located(error, format!("item {at}")))?;
        if builder.is_full() {
            break;
        }
    }
    Ok(false)
}

/// Appends the answers that `fill` writes.
pub fn append_answers<T>(
    answers: &mut Vec<u8>,
    count: usize,
    fill: impl FnOnce(&mut [bool]) -> T,
) -> T {
    let found = &mut [false; BATCH][..count];
    let outcome = fill(found);
    answers.extend(found.iter().map(|&found| u8::from(found)));
    outcome
}
