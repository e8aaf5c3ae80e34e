//! The byte container: a head, a checksum, the arrays, and a checksum.
//!
//! The head has its own checksum so that no size or seed is believed before it is verified, even
//! by a view that skips the arrays' checksum.

use alloc::vec::Vec;

use crc32fast::Hasher as Crc;

use super::source::Source;
use super::versions::{Versioned, check_version};
use super::{Stored, inconsistent};
use crate::error::Error;

const MAGIC: [u8; 8] = *b"MAYBESET";
/// The magic, the version and the header's length.
const PREFIX_LEN: usize = 16;
const MAX_HEADER_LEN: usize = 4_096;
const CRC_LEN: usize = 4;

/// The head is padded so that, after its checksum, the arrays start on a cache line.
fn head_len(header_len: usize) -> usize {
    (PREFIX_LEN + header_len + CRC_LEN).next_multiple_of(64) - CRC_LEN
}

pub(super) fn encode_head(header: &Versioned) -> Vec<u8> {
    let fields = postcard::to_allocvec(header).expect("a header has only plain fields");
    let mut head =
        [&MAGIC[..], &header.number().to_le_bytes(), &(fields.len() as u32).to_le_bytes(), &fields]
            .concat();
    head.resize(head_len(fields.len()), 0);
    head
}

pub fn stored_len(filter: &impl Stored) -> usize {
    let header = filter.header();
    encode_head(&Versioned::of(&header)).len() + CRC_LEN + header.payload_len() as usize + CRC_LEN
}

pub fn encode<E>(
    filter: &impl Stored,
    mut emit: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let mut head = encode_head(&Versioned::of(&filter.header()));
    let mut crc = Crc::new();
    crc.update(&head);
    head.extend(crc.clone().finalize().to_le_bytes());
    emit(&head)?;
    for array in filter.arrays() {
        array.for_each_chunk(|chunk| {
            crc.update(chunk);
            emit(chunk)
        })?;
    }
    emit(&crc.finalize().to_le_bytes())
}

pub fn decode<F: Stored, S: Source<Array = F::Array>>(mut source: S) -> Result<F, Error> {
    let mut crc = Crc::new();
    let header = decode_head(&mut source, &mut crc)?.validate::<F>()?;
    source.expect(header.payload_len(), CRC_LEN as u64)?;

    let arrays = header.lengths.iter().map(|&len| source.array(len, &mut crc));
    let arrays = arrays.collect::<Result<Vec<_>, _>>()?;
    if read_u32(&mut source)? != crc.finalize() && source.verifies_arrays() {
        return Err(Error::Checksum);
    }
    F::assemble(&header, arrays)
}

/// The verified header at the start of `source`.
#[cfg(feature = "std")]
pub(super) fn read_header(mut source: impl Source) -> Result<super::Header, Error> {
    decode_head(&mut source, &mut Crc::new())?.to_header()
}

fn decode_head(source: &mut impl Source, crc: &mut Crc) -> Result<Versioned, Error> {
    let mut magic = [0; MAGIC.len()];
    let len = source.read_up_to(&mut magic)?;
    if magic[..len] != MAGIC[..len] {
        return Err(Error::NotAFilter);
    }
    let version = read_u32(source)?;
    check_version(version)?;
    let header_len = read_u32(source)?;
    if header_len as usize > if version == 1 { 1_024 } else { MAX_HEADER_LEN } {
        return Err(inconsistent(format_args!("the header claims {header_len} bytes")));
    }

    let mut head = [&MAGIC[..], &version.to_le_bytes(), &header_len.to_le_bytes()].concat();
    head.resize(head_len(header_len as usize), 0);
    read_exact(source, &mut head[PREFIX_LEN..])?;
    crc.update(&head);
    if read_u32(source)? != crc.clone().finalize() {
        return Err(Error::Checksum);
    }
    // One filter has one encoding, so spare bytes and overlong numbers are refused.
    let header = match version {
        1 => postcard::from_bytes(&head[PREFIX_LEN..]).map(Versioned::One),
        _ => postcard::from_bytes(&head[PREFIX_LEN..]).map(Versioned::Two),
    };
    header
        .ok()
        .filter(|header| encode_head(header) == head)
        .ok_or_else(|| inconsistent("the header is malformed"))
}

fn read_u32(source: &mut impl Source) -> Result<u32, Error> {
    let mut bytes = [0; 4];
    read_exact(source, &mut bytes)?;
    Ok(u32::from_le_bytes(bytes))
}

fn read_exact(source: &mut impl Source, buffer: &mut [u8]) -> Result<(), Error> {
    if source.read_up_to(buffer)? == buffer.len() { Ok(()) } else { Err(Error::Truncated) }
}
