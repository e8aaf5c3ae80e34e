//! The tests of what the command and Python share, as one program.

mod mismatch;
mod room_watch;
mod timekeeper;
mod timestamp;
