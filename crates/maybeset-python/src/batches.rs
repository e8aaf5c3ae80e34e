//! Handing any collection of keys to a filter, a bounded number at a time.

use maybeset_frontend::{KeyList, Spelled};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};

use crate::columns::{self, Column, Gathered, Source};
use crate::keys::Rules;

/// Keys in one call to the filter, and so under one hold of its lock.
const BATCH: usize = 4_096;
/// Bytes of keys that end a batch early.
pub const HEAVY: usize = 1 << 20;
/// Keys between two looks at Python's signals. Taking the GIL back can cost milliseconds.
const STRETCH: usize = 128 * BATCH;

#[derive(Clone, Copy)]
pub enum Batch<'a> {
    Integers(&'a [i64]),
    Mixed(&'a [Spelled<'a>]),
}

/// Evaluates the body with the batch's slice, whichever type its keys have.
macro_rules! with_keys {
    ($batch:expr, |$keys:ident| $body:expr) => {
        match $batch {
            $crate::batches::Batch::Integers($keys) => $body,
            $crate::batches::Batch::Mixed($keys) => $body,
        }
    };
}
pub(crate) use with_keys;

/// It gets the GIL's token if that is held, and appends any answers.
type Work<'a> = dyn FnMut(Option<Python<'_>>, Batch<'_>, &mut Vec<u8>) -> PyResult<()> + Send + 'a;

/// Gives `work` the keys, and returns its answers: `width` bytes for each value, zeros for a null.
pub fn run<'py>(
    keys: &Bound<'py, PyAny>,
    rules: Rules,
    width: usize,
    work: &mut Work<'_>,
) -> PyResult<Bound<'py, PyByteArray>> {
    let (py, all) = (keys.py(), PyByteArray::new(keys.py(), b""));
    let mut runner = Runner { work, width, rules, answers: Vec::new() };
    match columns::source(keys)? {
        Source::Objects(values) => runner.objects(values.try_iter()?, &all)?,
        Source::Columns(columns) => {
            for column in columns {
                let column = column?;
                for start in (0..column.len()).step_by(STRETCH) {
                    py.detach(|| runner.stretch(&*column, start))?;
                    runner.hand_over(&all)?;
                }
            }
        }
    }
    Ok(all)
}

struct Runner<'a, 'b> {
    work: &'a mut Work<'b>,
    width: usize,
    rules: Rules,
    answers: Vec<u8>,
}

impl Runner<'_, '_> {
    fn objects<'py>(
        &mut self,
        mut values: impl Iterator<Item = PyResult<Bound<'py, PyAny>>>,
        all: &Bound<'py, PyByteArray>,
    ) -> PyResult<()> {
        let (mut list, mut buffer, mut nulls, rules) =
            (KeyList::default(), Vec::new(), Vec::new(), self.rules);
        // Keys stay here, to be hashed in vector registers, until one comes that is no integer.
        let (mut integers, mut has_ended) = (Vec::new(), false);
        while !has_ended {
            let mut gather = || -> PyResult<bool> {
                for at in 0..BATCH {
                    let Some(value) = values.next().transpose()? else { return Ok(true) };
                    let key = match rules.usual_key(&value) {
                        Some(Spelled::Signed(integer)) if list.keys().len() == 0 => {
                            integers.push(integer);
                            continue;
                        }
                        Some(key) => key,
                        None if rules.is_null(&value)? => {
                            nulls.push(at);
                            continue;
                        }
                        None => rules.key(&value, &mut buffer)?,
                    };
                    if !integers.is_empty() {
                        integers.drain(..).for_each(|integer| list.push(integer));
                    }
                    list.push(key);
                    if list.weight() > HEAVY {
                        break;
                    }
                }
                Ok(false)
            };
            // The keys before a bad one still count, as in a loop: a generator cannot give them again.
            let outcome = gather();
            let mixed = Vec::from_iter(list.keys());
            let batch =
                if mixed.is_empty() { Batch::Integers(&integers) } else { Batch::Mixed(&mixed) };
            self.call(Some(all.py()), batch, &nulls)?;
            has_ended = outcome?;
            self.hand_over(all)?;
            integers.clear();
            list.clear();
            nulls.clear();
        }
        Ok(())
    }

    fn stretch(&mut self, column: &dyn Column, mut start: usize) -> PyResult<()> {
        let (end, mut gathered) = (column.len().min(start + STRETCH), Gathered::new(self.rules));
        while start < end {
            let outcome = column.gather(start..end.min(start + BATCH), &mut gathered);
            start += gathered.len();
            gathered.drain(|batch, nulls| self.call(None, batch, nulls))?;
            outcome?;
        }
        Ok(())
    }

    fn call(&mut self, py: Option<Python<'_>>, batch: Batch<'_>, nulls: &[usize]) -> PyResult<()> {
        let (start, width) = (self.answers.len(), self.width);
        (self.work)(py, batch, &mut self.answers)?;
        if width > 0 && !nulls.is_empty() {
            let (given, mut taken) = (self.answers.split_off(start), 0);
            for (earlier_nulls, &at) in nulls.iter().enumerate() {
                let upto = (at - earlier_nulls) * width;
                self.answers.extend_from_slice(&given[taken..upto]);
                self.answers.resize(self.answers.len() + width, 0);
                taken = upto;
            }
            self.answers.extend_from_slice(&given[taken..]);
        }
        Ok(())
    }

    fn hand_over(&mut self, all: &Bound<'_, PyByteArray>) -> PyResult<()> {
        if !self.answers.is_empty() {
            all.call_method1("extend", (PyBytes::new(all.py(), &self.answers),))?;
            self.answers.clear();
        }
        all.py().check_signals()
    }
}

/// Appends the answers that `fill` writes.
pub fn append_answers(answers: &mut Vec<u8>, count: usize, fill: impl FnOnce(&mut [bool])) {
    let found = &mut [false; BATCH][..count];
    fill(found);
    answers.extend(found.iter().map(|&found| u8::from(found)));
}

/// A NumPy array over the bytes, which are not copied.
pub fn array<'py>(bytes: Bound<'py, PyByteArray>, dtype: &str) -> PyResult<Bound<'py, PyAny>> {
    bytes.py().import("numpy")?.call_method1("frombuffer", (bytes, dtype))
}
