//! From what the other stages saw to messages. Nothing here changes a key.

pub mod mismatch;
pub mod misreading;
pub mod missing_keys;
