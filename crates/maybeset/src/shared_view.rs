use maybeset_core::Error;
use maybeset_core::engine::{SharedBytes, format};

use crate::read_only::{ReadOnly, view_methods};

/// A read-only filter of any variant that owns its stored bytes, and so has no lifetime. The owner
/// may be a `Vec<u8>`, an `Arc<[u8]>`, a `Bytes` or a memory map. Nothing is copied, and a clone
/// shares the bytes.
///
/// ```
/// use maybeset::SharedView;
/// use maybeset::prelude::*;
///
/// let bytes = BlockedFilter::from_keys(["apple", "pear"], 0.01)?.to_bytes();
/// let view = SharedView::new(bytes)?;
/// let cached = view.clone();
/// assert!(std::thread::spawn(move || cached.contains("pear")).join().unwrap());
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// The owner is asked for its bytes once. As for a [`FilterView`](crate::FilterView), they may have
/// any alignment.
///
#[doc = maybeset_core::everyday_methods!(answers)]
#[derive(Clone, Debug)]
pub struct SharedView(ReadOnly<SharedBytes>, SharedBytes);

maybeset_core::forward!(SharedView: Lookup);

impl SharedView {
    /// Opens the filter that `bytes` hold, and reads all of them to verify the checksum.
    ///
    /// # Errors
    /// As [`Persist::from_bytes`](crate::Persist::from_bytes).
    pub fn new(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        Self::open(SharedBytes::new(bytes), true)
    }

    /// Opens the filter at once, whatever its size. **Damage to the arrays goes unnoticed**, and
    /// can lose keys.
    ///
    /// # Errors
    /// As [`Persist::from_bytes`](crate::Persist::from_bytes).
    pub fn new_unverified(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        Self::open(SharedBytes::new(bytes), false)
    }

    fn open(bytes: SharedBytes, verify: bool) -> Result<Self, Error> {
        Ok(Self(format::shared_view(&bytes, verify)?, bytes))
    }

    /// The stored form that it was opened from.
    pub fn as_bytes(&self) -> &[u8] {
        self.1.as_ref()
    }

    view_methods!();
}
