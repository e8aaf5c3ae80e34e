//! The head of a container: a prefix, the header's fields, padding, and a checksum.
//!
//! The head has its own checksum so that no size or seed is believed before it is verified, even
//! by a view that skips the arrays' checksum.

use alloc::vec::Vec;

use super::{Header, fields, inconsistent, newer_version};
use crate::error::Error;

const MAGIC: [u8; 8] = *b"MAYBESET";
const NEWEST_VERSION: u32 = 2;
/// The magic, the version and the header's length.
pub const PREFIX_LEN: usize = 16;
pub const CRC_LEN: usize = 4;
/// The CRC-32 of any bytes that are followed by their own CRC-32.
const CRC_RESIDUE: u32 = 0x2144_df1c;

/// A head is padded so that the arrays start on a cache line.
#[inline]
fn padded_len(header_len: usize) -> usize {
    (PREFIX_LEN + header_len + CRC_LEN).next_multiple_of(64)
}

/// The head of `header`, all but its checksum.
pub fn encode(header: &Header) -> Vec<u8> {
    let (version, fields) = fields::write(header);
    frame(version, &fields)
}

pub fn frame(version: u32, fields: &[u8]) -> Vec<u8> {
    let header_len = fields.len() as u32;
    let mut head = [&MAGIC[..], &version.to_le_bytes(), &header_len.to_le_bytes(), fields].concat();
    head.resize(padded_len(fields.len()) - CRC_LEN, 0);
    head
}

#[inline]
pub fn check_version(found: u32) -> Result<(), Error> {
    match found {
        0 => Err(inconsistent("there is no format version 0")),
        1..=NEWEST_VERSION => Ok(()),
        _ => Err(newer_version(found, NEWEST_VERSION)),
    }
}

/// The version and the header's length. A `start` that is cut short is judged by what it has.
#[inline(always)]
fn read_prefix(start: &[u8]) -> Result<(u32, usize), Error> {
    if !start.starts_with(&MAGIC) && !MAGIC.starts_with(start) {
        return Err(Error::NotAFilter);
    }
    let number_at = |at: usize| match start.get(at..).and_then(<[u8]>::first_chunk) {
        Some(&bytes) => Ok(u32::from_le_bytes(bytes)),
        None => Err(Error::Truncated),
    };
    let version = number_at(8)?;
    check_version(version)?;
    let header_len = number_at(12)?;
    if header_len > if version == 1 { 1_024 } else { 4_096 } {
        return Err(inconsistent(format_args!("the header claims {header_len} bytes")));
    }
    Ok((version, header_len as usize))
}

/// The length of the head that begins with `start`, with its checksum.
#[inline(always)]
pub fn len(start: &[u8]) -> Result<usize, Error> {
    read_prefix(start).map(|(_, header_len)| padded_len(header_len))
}

/// The head of a container, and the rest.
#[inline(always)]
pub fn split(bytes: &[u8]) -> Result<(&[u8], &[u8]), Error> {
    match bytes.split_at_checked(len(bytes)?) {
        Some(parts) => Ok(parts),
        None => Err(Error::Truncated),
    }
}

/// Verifies a whole head, reads it into a blank `header`, and gives the version.
#[inline]
pub fn decode(head: &[u8], header: &mut Header) -> Result<u32, Error> {
    let (version, header_len) = read_prefix(head)?;
    if crc32fast::hash(head) != CRC_RESIDUE {
        return Err(Error::Checksum);
    }
    let (fields, padding) = head[PREFIX_LEN..head.len() - CRC_LEN].split_at(header_len);
    let is_padded_with_zeros = [0; 64].starts_with(padding);
    match fields::read(version, fields, header) {
        Some(()) if is_padded_with_zeros => Ok(version),
        _ => Err(inconsistent("the header is malformed")),
    }
}
