//! The kinds that a test runs on. Each list names those that it leaves out, so a new kind is in all.

use maybeset::{AnyFilter, Config, Kind};

pub fn inserting() -> impl Iterator<Item = Kind> {
    Kind::KNOWN.iter().copied().filter(|kind| !matches!(kind, Kind::Static | Kind::StaticMap))
}

pub fn inserting_but<const N: usize>(exceptions: [Kind; N]) -> impl Iterator<Item = Kind> {
    inserting().filter(move |kind| !exceptions.contains(kind))
}

/// An empty filter of about `bits` bits or slots. A window takes no shape, so that is its capacity.
pub fn of_shape(kind: Kind, bits: u64, hashes: u32) -> AnyFilter {
    let config = match kind {
        Kind::Window => Config::new(bits, 0.01),
        Kind::Cuckoo => Config::with_shape(bits, hashes.max(7)),
        _ => Config::with_shape(bits, hashes),
    };
    config.build(kind).unwrap()
}

/// Those that insert, and are one array of a fixed size.
pub fn merging() -> impl Iterator<Item = Kind> {
    inserting_but([Kind::Scalable, Kind::Window, Kind::Cuckoo, Kind::Elastic])
}
