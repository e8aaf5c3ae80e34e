//! The tests of what the command and Python share, as one program.

mod mismatch;
mod timekeeper;
mod timestamp;
