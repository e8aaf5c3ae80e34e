//! Writes containers that the library would not, with checksums that are right.

use maybeset::{KeyHasher, Persist, StoredFilter};
use maybeset_conformance::forgery;
use maybeset_core::engine::format::Stored;

use crate::driver::WRITABLE;

pub const PREFIX_LEN: usize = 16;
/// Forged lengths may be absurd, and then the arrays are left short.
const MOST_PAYLOAD: u64 = 1 << 15;

/// A stored filter in pieces, none of which is checked.
#[derive(Clone)]
pub struct Parts {
    pub version: u32,
    pub variant: Vec<u8>,
    /// Its number and its parameter, already encoded.
    pub hasher: Vec<u8>,
    pub target: Option<(u64, f64)>,
    pub label: Option<Vec<u8>>,
    pub lengths: Vec<u64>,
    pub parameters: Vec<u64>,
    /// All the arrays.
    pub payload: Vec<u8>,
}

impl Parts {
    /// An empty filter with XXH3 and a target, in the lowest version that can hold it.
    pub fn new(variant: &str, arrays: usize, parameters: &[u64]) -> Self {
        let mut parts = Self {
            version: if WRITABLE.contains(&variant) && variant != "register" { 1 } else { 2 },
            variant: variant.into(),
            hasher: vec![0, 0],
            target: Some((10, 0.01)),
            label: None,
            lengths: vec![0; arrays],
            parameters: parameters.into(),
            payload: Vec::new(),
        };
        parts.fit_lengths();
        parts
    }

    /// The pieces of a sound file.
    pub fn of(file: &[u8]) -> Self {
        let header = StoredFilter::from_bytes(file).expect("a sound file").header();
        let variant = header.variant.text().as_bytes().to_vec();
        let hasher = &file[PREFIX_LEN + 1 + variant.len()..];
        let parameter_len = match hasher[0] {
            0 => 1 + hasher[1..].iter().take_while(|&&byte| byte >= 0x80).count(),
            1 => 16,
            _ => 0,
        };
        let (_, payload) = forgery::split(file).expect("a sound file");
        Self {
            version: file[8].into(),
            variant,
            hasher: hasher[..1 + parameter_len].to_vec(),
            target: header.target.map(|target| (target.capacity, target.fp_rate)),
            label: header.label.get().map(Vec::from),
            lengths: header.lengths.to_vec(),
            parameters: header.parameters.to_vec(),
            payload: payload.to_vec(),
        }
    }

    /// Gives the arrays the sizes that the parameters call for. An overflow keeps its own.
    pub fn fit_lengths(&mut self) {
        let parameter = |at: usize| self.parameters.get(at).copied().unwrap_or(0);
        let bytes = |at| parameter(at).saturating_mul(parameter(0)).div_ceil(64) * 8;
        let slots_per_word = 64 / parameter(0).clamp(1, 64);
        for (index, length) in self.lengths.iter_mut().enumerate() {
            *length = match (&self.variant[..], index) {
                (b"cuckoo" | b"static" | b"static-map", 0) => bytes(1) + 16,
                (b"elastic", ..8) => (parameter(1 + 3 * index) / slots_per_word).saturating_mul(8),
                (b"cuckoo" | b"elastic", _) => *length,
                _ => bytes(1 + 2 * index),
            };
        }
        self.fit_payload();
    }

    pub fn fit_payload(&mut self) {
        let total = self.lengths.iter().fold(0u64, |sum, &length| sum.saturating_add(length));
        self.payload.resize(if total <= MOST_PAYLOAD { total as usize } else { 8 }, 0);
    }

    pub fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut changed = self.clone();
        change(&mut changed);
        changed
    }

    /// With other values for some parameters, and arrays to suit.
    pub fn set(&self, changes: &[(usize, u64)]) -> Self {
        self.with(|parts| {
            changes.iter().for_each(|&(at, value)| parts.parameters[at] = value);
            parts.fit_lengths();
        })
    }

    pub fn labelled(&self, label: impl AsRef<[u8]>) -> Self {
        self.with(|parts| {
            parts.version = 2;
            parts.label = Some(label.as_ref().into());
        })
    }

    /// With each bit of the arrays set, unless all of `draws` coins say otherwise.
    pub fn filled(&self, draws: u64) -> Self {
        self.with(|parts| {
            for (byte, at) in parts.payload.iter_mut().zip(0..) {
                *byte = (0..draws).fold(0, |byte, draw| byte | noise(draw, at) as u8);
            }
        })
    }

    pub fn header(&self) -> Vec<u8> {
        let mut header = [counted(&self.variant), self.hasher.clone()].concat();
        header.extend(optional(
            self.target
                .map(|(capacity, rate)| [varint(capacity), rate.to_le_bytes().into()].concat()),
        ));
        header.extend(if self.version == 1 { self.version1_fields() } else { self.later_fields() });
        header
    }

    fn version1_fields(&self) -> Vec<u8> {
        let (&counter_bits, rest) = self.parameters.split_first().unwrap_or((&0, &[]));
        let (layers, rest) = rest.split_at(rest.len().min(2 * self.lengths.len()));
        let growth = rest.split_first_chunk().map(|(&[factor, tightening, room], cap)| {
            let cap = optional(cap.first().copied().map(varint));
            [varint(factor), tightening.to_le_bytes().into(), cap, varint(room)].concat()
        });
        let count = varint(self.lengths.len() as u64);
        [vec![counter_bits as u8], count, varints(layers), optional(growth)].concat()
    }

    fn later_fields(&self) -> Vec<u8> {
        let list = |numbers: &[u64]| [varint(numbers.len() as u64), varints(numbers)].concat();
        let label = optional(self.label.as_deref().map(counted));
        [label, list(&self.lengths), list(&self.parameters)].concat()
    }

    pub fn file(&self) -> Vec<u8> {
        self.file_with_header(|_| {})
    }

    pub fn file_with_header(&self, change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
        let mut header = self.header();
        change(&mut header);
        self.seal(&self.head(&header))
    }

    /// All that comes before the head's checksum.
    pub fn head(&self, header: &[u8]) -> Vec<u8> {
        forgery::head(self.version, header)
    }

    pub fn seal(&self, head: &[u8]) -> Vec<u8> {
        forgery::seal(head, &self.payload)
    }
}

/// Random bits that no release of any crate can change.
pub fn noise(stream: u64, index: u64) -> u64 {
    KeyHasher::seeded(stream).hash(index)
}

pub fn varint(mut number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}

fn varints(numbers: &[u64]) -> Vec<u8> {
    numbers.iter().copied().flat_map(varint).collect()
}

fn counted(bytes: &[u8]) -> Vec<u8> {
    [&varint(bytes.len() as u64), bytes].concat()
}

fn optional(value: Option<Vec<u8>>) -> Vec<u8> {
    value.map_or(vec![0], |value| [vec![1], value].concat())
}
