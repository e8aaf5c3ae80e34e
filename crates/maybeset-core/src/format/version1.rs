//! What format 1 can say. A header is always stored in the oldest version that can hold it, so that
//! old readers go on reading.

use super::Header;
use crate::key::KeyHasher;

const VARIANTS: [&str; 5] = ["classic", "partitioned", "blocked", "counting", "scalable"];

/// A header's parameters, as format 1 names them.
pub struct Parameters<'a> {
    pub counter_bits: u8,
    /// The bits and the hashes of each. The hashes fit 32 bits.
    pub layers: &'a [[u64; 2]],
    pub growth: Option<Growth>,
}

pub struct Growth {
    pub factor: u32,
    pub tightening: f64,
    pub max_memory: Option<u64>,
    pub room: u64,
}

/// Whether format 1 has the header's variant and hasher, and needs no label.
#[inline]
pub fn knows(header: &Header) -> bool {
    header.label.is_none()
        && header.hasher != KeyHasher::quick()
        && VARIANTS.iter().any(|&name| header.variant == name)
}

impl<'a> Parameters<'a> {
    /// `None` if format 1 cannot say all that `header` does.
    #[inline]
    pub fn of(header: &'a Header) -> Option<Self> {
        if knows(header) { Self::parse(header) } else { None }
    }

    /// `None` if the parameters and lengths are not laid out as format 1's are.
    #[inline]
    pub fn parse(header: &'a Header) -> Option<Self> {
        let (&counter_bits, rest) = header.parameters.split_first()?;
        let (layers, rest) = rest.split_at_checked(2 * header.lengths.len())?;
        let layers = layers.as_chunks().0;
        let fits = |(&[bits, hashes], &len): (&[u64; 2], &u64)| {
            u32::try_from(hashes).is_ok() && array_len(bits, counter_bits) == len
        };
        if !layers.iter().zip(&header.lengths).all(fits) {
            return None;
        }
        let growth = match *rest {
            [] => None,
            [factor, tightening, room, ref cap @ ..] if cap.len() <= 1 => Some(Growth {
                factor: factor.try_into().ok()?,
                tightening: f64::from_bits(tightening),
                max_memory: cap.first().copied(),
                room,
            }),
            _ => return None,
        };
        Some(Self { counter_bits: counter_bits.try_into().ok()?, layers, growth })
    }
}

/// Appends a layer to a header whose first parameter is `counter_bits`.
#[inline]
pub fn push_layer(header: &mut Header, bits: u64, hashes: u32) {
    header.lengths.push(array_len(bits, header.parameters[0]));
    header.parameters.push(bits);
    header.parameters.push(hashes.into());
}

pub fn push_growth(header: &mut Header, Growth { factor, tightening, max_memory, room }: Growth) {
    header.parameters.extend([factor.into(), tightening.to_bits(), room]);
    header.parameters.extend(max_memory);
}

#[inline]
fn array_len(bits: u64, counter_bits: u64) -> u64 {
    bits.saturating_mul(counter_bits).div_ceil(64) * 8
}
