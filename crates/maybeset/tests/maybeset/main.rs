//! Tests that span the variants. They are one program, so that they link once.

mod allocation;
mod any_filter;
mod api_sample;
mod claims;
mod conformance;
mod everyday;
mod golden;
mod key_hashes;
mod keys;
mod kinds;
mod labels;
mod loading;
mod messages;
mod shards;
mod shared_views;
mod sizing;
mod threads;
mod views;
