//! The real binary, end to end.

mod commands;
mod files_as_saved;
mod foreign;
#[cfg(unix)]
mod nothing_lost;
mod shell;
mod streams;
