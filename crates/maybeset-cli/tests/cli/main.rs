//! The real binary, end to end.

#[cfg(unix)]
mod checkpoints;
mod commands;
mod corpus;
mod everyday_files;
mod fields;
mod files_as_saved;
mod foreign;
mod guesses;
mod labels;
mod layers;
mod nothing_lost;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod other_systems;
#[cfg(all(unix, feature = "parquet"))]
mod parquet;
mod quotes;
mod room;
mod row_types;
#[cfg(target_os = "linux")]
mod saving;
mod shell;
mod spellings;
mod streams;
mod timed;
mod timestamps;
mod variants;
