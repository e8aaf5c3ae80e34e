use alloc::vec::Vec;
use core::convert::Infallible;
#[cfg(feature = "std")]
use std::{fs::File, io::Read, io::Write, path::Path};

use super::source::Copied;
#[cfg(feature = "std")]
use super::{DEFAULT_READ_LIMIT, Stream, file, load_whole};
use super::{Stored, container};
use crate::cpu::AlignedBytes;
use crate::error::Error;
use crate::filter::Label;

/// Storing a filter, or sending it to another process, CPU or release.
///
/// Equal filters give equal bytes, and a loaded filter goes on exactly as the original would.
/// **The bytes of a keyed filter contain its secret.** Only maybeset's own filters implement this.
pub trait Persist: Stored<Array = AlignedBytes> {
    /// Records how the keys were spelled, such as `int64` or `text,fold-case`, for programs that
    /// read keys as text; `None` removes the label.
    ///
    /// The library only carries a label: through storing, clearing, copying and merging. Filters
    /// with different labels do not merge, and one without takes the other's. A labelled filter is
    /// stored in format 2, which readers of format 1 refuse.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] unless the label is 1 to 48 bytes long.
    fn set_key_label(&mut self, key_label: Option<&str>) -> Result<(), Error> {
        *self.label_mut() = Label::new(key_label)?;
        Ok(())
    }

    /// The stored form. It is a copy of the whole filter, which `write_to` and `save` avoid.
    fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(container::stored_len(self));
        let Ok(()) = container::encode(self, |chunk| {
            bytes.extend_from_slice(chunk);
            Ok::<(), Infallible>(())
        });
        bytes
    }

    /// Copies a filter out of `bytes`, which must hold one and nothing more.
    ///
    /// # Errors
    /// [`Error::NotAFilter`], [`Error::NewerVersion`], [`Error::Truncated`], [`Error::Checksum`],
    /// [`Error::Inconsistent`], [`Error::WrongVariant`] or [`Error::OutOfMemory`].
    fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        container::decode(Copied::new(bytes))
    }

    /// Writes the stored form in large pieces, and flushes `writer`.
    ///
    /// # Errors
    /// [`Error::Io`].
    #[cfg(feature = "std")]
    fn write_to(&self, mut writer: impl Write) -> Result<(), Error> {
        container::encode(self, |chunk| writer.write_all(chunk))?;
        Ok(writer.flush()?)
    }

    /// Reads one filter of up to 4 GiB, and no byte past its end.
    ///
    /// # Errors
    /// As [`read_from_limited`](Self::read_from_limited).
    #[cfg(feature = "std")]
    fn read_from(reader: impl Read) -> Result<Self, Error> {
        Self::read_from_limited(reader, DEFAULT_READ_LIMIT)
    }

    /// Reads one filter whose arrays take at most `max_bytes`. Memory is taken as the bytes
    /// arrive, so a header that lies costs little.
    ///
    /// # Errors
    /// Those of [`from_bytes`](Self::from_bytes), [`Error::MemoryLimit`] and [`Error::Io`].
    #[cfg(feature = "std")]
    fn read_from_limited(reader: impl Read, max_bytes: u64) -> Result<Self, Error> {
        container::decode(Stream::new(reader, max_bytes))
    }

    /// Replaces the file at `path`, atomically and durably: after a kill or a full disk it is the
    /// old file or the new, whole. A kill can leave a hidden temporary file beside it, which the
    /// next save removes. A device, a pipe or `/dev/stdout` is written to, and not replaced.
    ///
    /// Nobody gains access: an existing file keeps its permissions and access list, or gets less
    /// where they cannot be kept. A file that gets its first secret is for its owner only.
    ///
    /// # Errors
    /// [`Error::Io`], and the file is as it was.
    #[cfg(feature = "std")]
    fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let write = |file: &mut File| container::encode(self, |chunk| file.write_all(chunk));
        Ok(file::save_atomically(path.as_ref(), self.header().hasher.is_keyed(), write)?)
    }

    /// Reads a file of any size that holds one filter and nothing more.
    ///
    /// # Errors
    /// Those of [`from_bytes`](Self::from_bytes), and [`Error::Io`].
    #[cfg(feature = "std")]
    fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        load_whole(path.as_ref(), |file| container::decode(file))
    }
}
