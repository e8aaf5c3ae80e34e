//! Tests that span the variants. They are one program, so that they link once.

mod allocation;
mod any_filter;
mod api_sample;
mod claims;
mod conformance;
mod everyday;
mod golden;
mod keys;
mod labels;
mod loading;
mod shards;
mod shared_views;
mod sizing;
mod threads;
mod views;
