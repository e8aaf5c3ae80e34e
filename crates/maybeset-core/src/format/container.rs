//! The byte container: a framed header, the arrays, and a checksum.

use alloc::vec::Vec;

use crc32fast::Hasher as Crc;

use super::framing::{self, CRC_LEN, PREFIX_LEN};
use super::source::Source;
use super::{Header, Stored};
use crate::error::Error;

pub fn stored_len(filter: &impl Stored) -> usize {
    let header = filter.header();
    let frame = framing::encode(header.oldest_version(), &header);
    frame.len() + CRC_LEN + header.payload_len() as usize + CRC_LEN
}

pub fn encode<E>(
    filter: &impl Stored,
    mut emit: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let header = filter.header();
    let mut frame = framing::encode(header.oldest_version(), &header);
    let mut crc = Crc::new();
    crc.update(&frame);
    frame.extend(crc.clone().finalize().to_le_bytes());
    emit(&frame)?;
    for array in filter.arrays() {
        array.for_each_chunk(|chunk| {
            crc.update(chunk);
            emit(chunk)
        })?;
    }
    emit(&crc.finalize().to_le_bytes())
}

pub fn decode<F: Stored, S: Source<Array = F::Array>>(mut source: S) -> Result<F, Error> {
    decode_after(&read_frame(&mut source)?, source)
}

/// Decodes the filter of which `frame` has already been taken from `source`. With one array it
/// allocates nothing of its own, since a storage engine may open a filter for every lookup.
#[inline]
pub fn decode_after<F, S>(frame: &[u8], mut source: S) -> Result<F, Error>
where
    F: Stored,
    S: Source<Array = F::Array>,
{
    let mut header = Header::blank();
    let version = framing::decode(frame, &mut header)?;
    header.check()?;
    if let [len] = header.lengths[..] {
        return F::from_one_array(&header, &mut || {
            let mut crc = begin_arrays(frame, &header, version, &source)?;
            let array = source.array(len, &mut crc)?;
            read_checksum(&mut source, crc)?;
            Ok(array)
        });
    }
    F::check(&header)?;
    let mut crc = begin_arrays(frame, &header, version, &source)?;
    let arrays = header.lengths.iter().map(|&len| source.array(len, &mut crc));
    let arrays = arrays.collect::<Result<Vec<_>, _>>()?;
    read_checksum(&mut source, crc)?;
    match source.verifies_arrays() {
        true => F::assemble(&header, arrays),
        false => F::assemble_unverified(&header, arrays),
    }
}

/// The last checks before any array is read. Gives the final checksum so far.
#[inline(always)]
fn begin_arrays(
    frame: &[u8],
    header: &Header,
    version: u32,
    source: &impl Source,
) -> Result<Crc, Error> {
    header.require_version(version)?;
    source.expect(header.payload_len(), CRC_LEN as u64)?;
    let mut crc = Crc::new();
    if source.verifies_arrays() {
        crc.update(&frame[..frame.len() - CRC_LEN]);
    }
    Ok(crc)
}

/// The verified header at the start of `source`.
#[cfg(feature = "std")]
pub(super) fn read_header(mut source: impl Source) -> Result<Header, Error> {
    let mut header = Header::blank();
    framing::decode(&read_frame(&mut source)?, &mut header)?;
    Ok(header)
}

fn read_frame(source: &mut impl Source) -> Result<Vec<u8>, Error> {
    let mut frame = alloc::vec![0; PREFIX_LEN];
    let arrived = source.read_up_to(&mut frame)?;
    frame.resize(framing::len(&frame[..arrived])?, 0);
    read_exact(source, &mut frame[PREFIX_LEN..])?;
    Ok(frame)
}

#[inline]
fn read_checksum(source: &mut impl Source, crc: Crc) -> Result<(), Error> {
    let mut stored = [0; CRC_LEN];
    read_exact(source, &mut stored)?;
    if source.verifies_arrays() && u32::from_le_bytes(stored) != crc.finalize() {
        return Err(Error::Checksum);
    }
    Ok(())
}

#[inline]
fn read_exact(source: &mut impl Source, buffer: &mut [u8]) -> Result<(), Error> {
    if source.read_up_to(buffer)? == buffer.len() { Ok(()) } else { Err(Error::Truncated) }
}
