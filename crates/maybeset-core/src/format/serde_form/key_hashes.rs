//! The serde form of `KeyHashes`: the hasher, the little-endian hashes as one byte string, and a
//! checksum. Logs keep it, so it never changes.

use alloc::vec::Vec;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::byte_string::ByteString;
use crate::cpu::AlignedBytes;
use crate::error::{Error, out_of_memory};
use crate::filter::KeyHashes;
use crate::format::inconsistent;
use crate::key::KeyHasher;
use crate::table::words;

#[derive(Serialize, Deserialize)]
#[serde(rename = "KeyHashes", deny_unknown_fields)]
struct Form<H> {
    #[serde(with = "super::hasher")]
    hasher: KeyHasher,
    hashes: H,
    checksum: u32,
}

/// The hash of a fixed key stands for the hasher, with its seed or secret.
fn checksum(hasher: KeyHasher, hashes: &[u8]) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    crc.update(&hasher.hash(0).to_le_bytes());
    crc.update(hashes);
    crc.finalize()
}

fn to_bytes(list: &KeyHashes) -> Result<AlignedBytes, Error> {
    let hashes = list.complete_hashes()?;
    let mut bytes = AlignedBytes::zeroed(size_of_val(hashes) as u64)?;
    for (word, hash) in bytes.as_mut().as_chunks_mut().0.iter_mut().zip(hashes) {
        *word = hash.to_le_bytes();
    }
    Ok(bytes)
}

fn open(form: Form<ByteString<AlignedBytes>>) -> Result<KeyHashes, Error> {
    let bytes = form.hashes.0.as_ref();
    if checksum(form.hasher, bytes) != form.checksum {
        return Err(Error::Checksum);
    }
    if !bytes.len().is_multiple_of(8) {
        return Err(inconsistent("the last hash has fewer than 8 bytes"));
    }
    let mut hashes = Vec::new();
    hashes.try_reserve_exact(bytes.len() / 8).map_err(|_| out_of_memory(bytes.len() as u64))?;
    hashes.extend(words(bytes));
    Ok(KeyHashes::of(form.hasher, hashes))
}

impl Serialize for KeyHashes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let bytes = to_bytes(self).map_err(ser::Error::custom)?;
        let checksum = checksum(self.hasher, bytes.as_ref());
        Form { hasher: self.hasher, hashes: ByteString(bytes.as_ref()), checksum }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for KeyHashes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        open(Form::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}
