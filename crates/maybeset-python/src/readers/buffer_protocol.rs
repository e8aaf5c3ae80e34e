//! NumPy arrays, and anything else with the buffer protocol.

#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::Arc;

use maybeset_frontend::KeyValue;
use pyo3::buffer::PyUntypedBuffer;
use pyo3::prelude::*;

use super::batch_builder::{BatchBuilder, Value};
use super::column::{Chunk, Column, Masked};
use crate::errors::wrong_value;
use crate::keys::{Instant, TimeUnit};

#[derive(Clone, Copy, PartialEq)]
enum Item {
    Signed,
    Unsigned,
    Bool,
    Float,
    /// NumPy's `datetime64`.
    Instant(TimeUnit),
    /// NumPy's `S` and `U`: bytes, or UTF-32, padded with zeros.
    PaddedBytes,
    PaddedText,
    /// NumPy's `V`, of which every byte counts.
    Bytes,
}

struct Buffer {
    view: PyUntypedBuffer,
    item: Item,
    is_swapped: bool,
}

/// `None` unless it has a buffer of numbers. What padding means is known only for NumPy.
pub fn of_numbers(keys: &Bound<'_, PyAny>) -> PyResult<Option<Chunk>> {
    let buffer = open(keys)?.filter(Buffer::has_numbers);
    Ok(buffer.map(|buffer| Arc::new(buffer) as Chunk))
}

/// The column of a NumPy array, with nulls where `mask` is true. `None` for a rare type.
pub fn of_array(
    array: &Bound<'_, PyAny>,
    mask: Option<&Bound<'_, PyAny>>,
) -> PyResult<Option<Chunk>> {
    let Some(values) = open_array(array)? else { return Ok(None) };
    let Some(mask) = mask else { return Ok(Some(Arc::new(values))) };
    let fits = |mask: &Buffer| mask.item == Item::Bool && mask.len() == values.len();
    let Some(mask) = open(mask)?.filter(fits) else { return Ok(None) };
    let is_null = move |index| {
        let mut flag = [0];
        mask.reader()(index, &mut flag);
        flag != [0]
    };
    Ok(Some(Arc::new(Masked { values: Arc::new(values), is_null })))
}

pub fn require_one_dimension(dimensions: usize) -> PyResult<()> {
    if dimensions != 1 {
        return wrong_value(format!("expected an array of one dimension, but it has {dimensions}"));
    }
    Ok(())
}

/// NumPy gives no buffer of times, but does of the integers that they are.
fn open_array(array: &Bound<'_, PyAny>) -> PyResult<Option<Buffer>> {
    let dtype = array.getattr("dtype")?;
    if dtype.getattr("kind")?.ne("M")? {
        return open(array);
    }
    let Some(unit) = TimeUnit::of_numpy(&dtype)? else { return Ok(None) };
    let ticks = array.call_method1("view", (format!("{}i8", dtype.getattr("byteorder")?),))?;
    Ok(open(&ticks)?.map(|ticks| Buffer { item: Item::Instant(unit), ..ticks }))
}

fn open(keys: &Bound<'_, PyAny>) -> PyResult<Option<Buffer>> {
    let Ok(view) = PyUntypedBuffer::get(keys) else { return Ok(None) };
    require_one_dimension(view.dimensions())?;
    let format = view.format().to_bytes();
    let Some((code, prefix)) = format.split_last() else { return Ok(None) };
    if !prefix.iter().all(|byte| b"@=<>!0123456789".contains(byte)) || view.suboffsets().is_some() {
        return Ok(None);
    }
    let item = match (code, view.item_size()) {
        (b'b' | b'h' | b'i' | b'l' | b'q' | b'n', 1 | 2 | 4 | 8) => Item::Signed,
        (b'B' | b'H' | b'I' | b'L' | b'Q' | b'N', 1 | 2 | 4 | 8) => Item::Unsigned,
        (b'?', 1) => Item::Bool,
        (b'f', 4) | (b'd', 8) => Item::Float,
        (b's', _) => Item::PaddedBytes,
        (b'w', _) => Item::PaddedText,
        (b'x', _) => Item::Bytes,
        _ => return Ok(None),
    };
    let is_swapped = match format[0] {
        b'<' => cfg!(target_endian = "big"),
        b'>' | b'!' => cfg!(target_endian = "little"),
        _ => false,
    };
    Ok(Some(Buffer { view, item, is_swapped }))
}

impl Buffer {
    fn has_numbers(&self) -> bool {
        !matches!(self.item, Item::PaddedBytes | Item::PaddedText | Item::Bytes)
    }

    /// Copies an item, so that no reference is held to memory that another thread could write.
    #[inline(always)]
    fn reader(&self) -> impl Fn(usize, &mut [u8]) {
        let start = self.view.buf_ptr().cast::<u8>();
        let stride = self.view.strides()[0];
        let len = self.len();
        let size = self.view.item_size();
        move |index, item| {
            assert!(index < len && item.len() == size);
            // SAFETY: the exporter keeps `len` items of `size` bytes, `stride` apart, in place for
            // as long as the view lives.
            unsafe {
                start
                    .offset(index as isize * stride)
                    .copy_to_nonoverlapping(item.as_mut_ptr(), item.len())
            }
        }
    }

    /// Each item's bits, with a signed one's sign extended.
    #[inline(always)]
    fn words<const SIZE: usize>(&self, range: Range<usize>, words: &mut Vec<i64>) {
        let read = self.reader();
        let sign_bits = if self.item == Item::Signed { 64 - 8 * SIZE } else { 0 };
        let is_big_endian = self.is_swapped != cfg!(target_endian = "big");
        words.extend(range.map(|index| {
            let mut word = [0; 8];
            read(index, &mut word[..SIZE]);
            if is_big_endian {
                word[..SIZE].reverse();
            }
            (i64::from_le_bytes(word) << sign_bits) >> sign_bits
        }));
    }

    /// For items of 8 bytes that lie end to end.
    fn copy_words(&self, range: Range<usize>, words: &mut Vec<i64>) {
        assert!(
            range.end <= self.len() && self.view.item_size() == 8 && self.view.strides()[0] == 8
        );
        let count = range.len();
        words.reserve(count);
        let start = self.view.buf_ptr().cast::<u8>().wrapping_add(8 * range.start);
        // SAFETY: as in `reader`, for a run of items. They fill the room just reserved, and any bytes
        // make an `i64`.
        unsafe {
            start.copy_to_nonoverlapping(words.spare_capacity_mut().as_mut_ptr().cast(), 8 * count);
            words.set_len(words.len() + count);
        }
    }

    fn numbers(&self, range: Range<usize>, builder: &mut BatchBuilder<'_>) -> PyResult<()> {
        let earlier = builder.integers.len();
        match self.view.item_size() {
            8 if self.view.strides()[0] == 8 && !self.is_swapped => {
                self.copy_words(range, &mut builder.integers)
            }
            1 => self.words::<1>(range, &mut builder.integers),
            2 => self.words::<2>(range, &mut builder.integers),
            4 => self.words::<4>(range, &mut builder.integers),
            _ => self.words::<8>(range, &mut builder.integers),
        }
        if self.item == Item::Bool {
            // NumPy takes any byte but 0 as true.
            builder.integers[earlier..].iter_mut().for_each(|word| *word = (*word != 0).into());
        }
        if matches!(self.item, Item::Float | Item::Instant(_)) || builder.rules.wants_floats() {
            for word in std::mem::take(&mut builder.integers) {
                builder.copy(self.value_of(word))?;
            }
        }
        Ok(())
    }

    fn value_of(&self, word: i64) -> Value<'static> {
        Value::Other(match (self.item, self.view.item_size()) {
            (Item::Instant(unit), _) => {
                return Instant::from_numpy_ticks(word, unit).map_or(Value::Null, Value::Instant);
            }
            (Item::Float, 4) => KeyValue::Float(f32::from_bits(word as u32).into()),
            (Item::Float, _) => KeyValue::Float(f64::from_bits(word as u64)),
            (Item::Signed, _) => KeyValue::Signed(word),
            _ => KeyValue::Unsigned(word as u64),
        })
    }

    fn strings(&self, range: Range<usize>, builder: &mut BatchBuilder<'_>) -> PyResult<()> {
        let read = self.reader();
        let mut item = vec![0; self.view.item_size()];
        let mut text = String::new();
        for index in range {
            read(index, &mut item);
            builder.copy(match self.item {
                Item::Bytes => Value::Other(KeyValue::Bytes(&item)),
                Item::PaddedBytes => Value::Other(KeyValue::Bytes(&item[..unpadded_len(&item)])),
                _ => Value::Text(self.decode_utf32(&item, &mut text)?),
            })?;
            if builder.is_full() {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    fn decode_utf32<'a>(&self, padded: &[u8], text: &'a mut String) -> PyResult<&'a [u8]> {
        text.clear();
        let (units, _) = padded.as_chunks();
        for &unit in &units[..unpadded_len(padded).div_ceil(4).min(units.len())] {
            let unit = u32::from_ne_bytes(unit);
            let unit = if self.is_swapped { unit.swap_bytes() } else { unit };
            let Some(code) = char::from_u32(unit) else {
                return wrong_value("UTF-8 cannot encode a lone surrogate");
            };
            text.push(code);
        }
        Ok(text.as_bytes())
    }
}

fn unpadded_len(item: &[u8]) -> usize {
    item.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)
}

impl Column for Buffer {
    fn len(&self) -> usize {
        self.view.shape()[0]
    }

    fn gather<'a>(&'a self, range: Range<usize>, builder: &mut BatchBuilder<'a>) -> PyResult<()> {
        if self.has_numbers() { self.numbers(range, builder) } else { self.strings(range, builder) }
    }
}
