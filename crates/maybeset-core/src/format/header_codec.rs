//! The header's fields as bytes. Their order is the format, and never changes.
//!
//! The container stores these bytes, and the serde form's checksum covers them. They are the same as
//! postcard's encoding of the serde form's header, but reading them allocates nothing, refuses every
//! encoding but the shortest, and needs no serde.

use alloc::vec::Vec;

use super::version1::{self, Growth, Parameters};
use super::{Header, MAX_ARRAYS, MAX_PARAMETERS, Numbers};
use crate::filter::Label;
use crate::key::{Algorithm, KeyHasher};
use crate::table::Target;

const XXH3: u64 = 0;
const SIPHASH13: u64 = 1;
const QUICK: u64 = 2;

/// The fields of `header` in `version`, which is its oldest or the one that it was read from.
pub fn write(version: u32, header: &Header) -> Vec<u8> {
    let mut to = Writer(Vec::with_capacity(64));
    to.text(&header.variant.text());
    to.hasher(header.hasher);
    to.optional(header.target, |to, target| {
        to.number(target.capacity);
        to.double(target.fp_rate);
    });
    match (version, Parameters::parse(header)) {
        (1, Some(parameters)) => write_rest_of_version1(&mut to, parameters),
        _ => write_rest_of_version2(&mut to, header),
    }
    to.0
}

fn write_rest_of_version1(to: &mut Writer, parameters: Parameters<'_>) {
    let Parameters { counter_bits, layers, growth } = parameters;
    to.0.push(counter_bits);
    to.number(layers.len() as u64);
    for &number in layers.as_flattened() {
        to.number(number);
    }
    to.optional(growth, |to, growth| {
        to.number(growth.factor.into());
        to.double(growth.tightening);
        to.optional(growth.max_memory, Writer::number);
        to.number(growth.room);
    });
}

fn write_rest_of_version2(to: &mut Writer, header: &Header) {
    to.optional(header.label.get(), Writer::text);
    to.numbers(&header.lengths);
    to.numbers(&header.parameters);
}

/// Fills a blank `header`. `None` if `fields` are malformed, or have bytes to spare.
#[inline]
pub fn read(version: u32, fields: &[u8], header: &mut Header) -> Option<()> {
    let mut from = Reader(fields);
    header.variant.set(from.text()?);
    header.hasher = from.hasher()?;
    if from.is_some()? {
        header.target = Some(Target { capacity: from.number()?, fp_rate: from.double()? });
    }
    match version {
        1 => read_rest_of_version1(&mut from, header)?,
        _ => read_rest_of_version2(&mut from, header)?,
    }
    from.0.is_empty().then_some(())
}

#[inline]
fn read_rest_of_version1(from: &mut Reader<'_>, header: &mut Header) -> Option<()> {
    let [counter_bits] = from.bytes()?;
    header.parameters.push(counter_bits.into());
    for _ in 0..from.count(MAX_ARRAYS)? {
        version1::push_layer(header, from.number()?, from.number()?.try_into().ok()?);
    }
    if from.is_some()? {
        let growth = Growth {
            factor: from.number()?.try_into().ok()?,
            tightening: from.double()?,
            max_memory: if from.is_some()? { Some(from.number()?) } else { None },
            room: from.number()?,
        };
        version1::push_growth(header, growth);
    }
    Some(())
}

#[inline]
fn read_rest_of_version2(from: &mut Reader<'_>, header: &mut Header) -> Option<()> {
    if from.is_some()? {
        header.label = Label::new(Some(str::from_utf8(from.text()?).ok()?)).ok()?;
    }
    from.numbers(MAX_ARRAYS, &mut header.lengths)?;
    from.numbers(MAX_PARAMETERS, &mut header.parameters)
}

struct Writer(Vec<u8>);

impl Writer {
    /// Seven bits to a byte, the lowest first. The top bit says that more follow.
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    fn numbers(&mut self, numbers: &[u64]) {
        self.number(numbers.len() as u64);
        for &number in numbers {
            self.number(number);
        }
    }

    fn double(&mut self, double: f64) {
        self.0.extend(double.to_le_bytes());
    }

    fn text(&mut self, text: &str) {
        self.number(text.len() as u64);
        self.0.extend(text.as_bytes());
    }

    fn optional<T>(&mut self, value: Option<T>, write: impl FnOnce(&mut Self, T)) {
        self.0.push(value.is_some().into());
        if let Some(value) = value {
            write(self, value);
        }
    }

    fn hasher(&mut self, hasher: KeyHasher) {
        match hasher.0 {
            Algorithm::Xxh3 => {
                self.number(XXH3);
                self.number(0);
            }
            Algorithm::SeededXxh3 { seed } => {
                self.number(XXH3);
                self.number(seed);
            }
            Algorithm::SipHash13 { secret } => {
                self.number(SIPHASH13);
                self.0.extend(secret);
            }
            Algorithm::Quick => self.number(QUICK),
        }
    }
}

/// The bytes that are left. Each method undoes the `Writer`'s, and gives `None` for anything that
/// it would not have written.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    #[inline(always)]
    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (&bytes, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(bytes)
    }

    #[inline(always)]
    fn number(&mut self) -> Option<u64> {
        let [first] = self.bytes()?;
        let mut number = u64::from(first & 0x7f);
        if first < 0x80 {
            return Some(number);
        }
        for place in 1..10 {
            let [byte] = self.bytes()?;
            number |= u64::from(byte & 0x7f) << (7 * place);
            if byte < 0x80 {
                let is_needless = byte == 0;
                let overflows = place == 9 && byte > 1;
                return (!is_needless && !overflows).then_some(number);
            }
        }
        None
    }

    #[inline(always)]
    fn count(&mut self, most: usize) -> Option<usize> {
        usize::try_from(self.number()?).ok().filter(|&count| count <= most)
    }

    #[inline(always)]
    fn numbers(&mut self, most: usize, numbers: &mut Numbers) -> Option<()> {
        for _ in 0..self.count(most)? {
            numbers.push(self.number()?);
        }
        Some(())
    }

    #[inline(always)]
    fn double(&mut self) -> Option<f64> {
        self.bytes().map(f64::from_le_bytes)
    }

    #[inline(always)]
    fn text(&mut self) -> Option<&'a [u8]> {
        let len = self.count(usize::MAX)?;
        self.0.split_off(..len)
    }

    /// Whether an optional value follows.
    #[inline(always)]
    fn is_some(&mut self) -> Option<bool> {
        match self.bytes()? {
            [0] => Some(false),
            [1] => Some(true),
            _ => None,
        }
    }

    #[inline(always)]
    fn hasher(&mut self) -> Option<KeyHasher> {
        match self.number()? {
            XXH3 => self.number().map(KeyHasher::seeded),
            SIPHASH13 => self.bytes().map(KeyHasher::keyed),
            QUICK => Some(KeyHasher::quick()),
            _ => None,
        }
    }
}
