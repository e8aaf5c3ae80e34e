//! From what the other stages saw to messages. Nothing here changes a key.

pub mod misreading;
pub mod missing_keys;
mod retyping;
pub mod spelling_watch;
