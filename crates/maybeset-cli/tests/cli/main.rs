//! The real binary, end to end.

mod commands;
mod files_as_saved;
mod foreign;
mod nothing_lost;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod other_systems;
#[cfg(target_os = "linux")]
mod saving;
mod shell;
mod streams;
