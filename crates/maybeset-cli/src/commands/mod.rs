pub mod build;
pub mod check;
pub mod dedup;
mod hashing;
pub mod info;
mod kinds;
pub mod merge;
pub mod plan;
pub mod update;
