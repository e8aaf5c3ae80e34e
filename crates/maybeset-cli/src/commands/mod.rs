pub mod build;
pub mod check;
pub mod dedup;
mod hashing;
pub mod info;
pub mod merge;
pub mod plan;
pub mod update;
