//! The frame around a container's header: a prefix before its fields, and padding and a checksum
//! after them.
//!
//! The frame has its own checksum so that no size or seed is believed before it is verified, even
//! by a view that skips the arrays' checksum.

use alloc::vec::Vec;

use super::{Header, header_codec, inconsistent, newer_version};
use crate::error::Error;

const MAGIC: [u8; 8] = *b"MAYBESET";
const NEWEST_VERSION: u32 = 2;
/// The magic, the version and the header's length.
pub const PREFIX_LEN: usize = 16;
pub const CRC_LEN: usize = 4;
/// The CRC-32 of any bytes that are followed by their own CRC-32.
const CRC_RESIDUE: u32 = 0x2144_df1c;

/// A frame is padded so that the arrays start on a cache line.
#[inline]
fn padded_len(header_len: usize) -> usize {
    (PREFIX_LEN + header_len + CRC_LEN).next_multiple_of(64)
}

/// The framed `header`, all but its checksum.
pub fn encode(version: u32, header: &Header) -> Vec<u8> {
    let fields = &header_codec::write(version, header)[..];
    let header_len = fields.len() as u32;
    let mut frame =
        [&MAGIC[..], &version.to_le_bytes(), &header_len.to_le_bytes(), fields].concat();
    frame.resize(padded_len(fields.len()) - CRC_LEN, 0);
    frame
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

/// The length of the frame that begins with `start`, with its checksum.
#[inline(always)]
pub fn len(start: &[u8]) -> Result<usize, Error> {
    read_prefix(start).map(|(_, header_len)| padded_len(header_len))
}

/// The frame of a container, and the rest.
#[inline(always)]
pub fn split(bytes: &[u8]) -> Result<(&[u8], &[u8]), Error> {
    match bytes.split_at_checked(len(bytes)?) {
        Some(parts) => Ok(parts),
        None => Err(Error::Truncated),
    }
}

/// Verifies a whole frame, reads it into a blank `header`, and gives the version.
#[inline]
pub fn decode(frame: &[u8], header: &mut Header) -> Result<u32, Error> {
    let (version, header_len) = read_prefix(frame)?;
    if crc32fast::hash(frame) != CRC_RESIDUE {
        return Err(Error::Checksum);
    }
    let (fields, padding) = frame[PREFIX_LEN..frame.len() - CRC_LEN].split_at(header_len);
    let is_padded_with_zeros = [0; 64].starts_with(padding);
    match header_codec::read(version, fields, header) {
        Some(()) if is_padded_with_zeros => Ok(version),
        _ => Err(inconsistent("the header is malformed")),
    }
}
