//! From the files named on the command line to batches of keys.
//!
//! Bytes flow through [`decompress`] and [`decode`]; then [`lines`], with [`fields`], or [`csv`];
//! then [`speller`]. [`inputs`] drives them, and [`doubts`], [`gaps`] and [`spelling_watch`] warn.

mod background;
mod batch;
mod buffer;
mod cells;
mod controls;
mod csv;
mod decode;
pub mod decompress;
mod doubts;
mod fields;
mod gaps;
mod inputs;
mod json;
mod keys;
mod layout;
mod lines;
mod options;
mod place;
mod progress;
mod records;
mod retyping;
mod signature;
mod source;
mod speller;
mod spelling_watch;

pub use batch::Batch;
pub use inputs::Inputs;
pub use keys::KeyOptions;
pub use options::InputOptions;
pub use speller::Speller;
pub use spelling_watch::SpellingWatch;
