//! Tests that span the variants. They are one program, so that they link once.

mod allocation;
mod any_filter;
mod api_sample;
mod keys;
mod sizing;
mod threads;
