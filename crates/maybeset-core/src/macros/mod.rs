//! The macros that the variant crates call. They write only `impl`s of traits and rustdoc: a crate's
//! imports, types and methods are all in its own source.

mod everyday_methods;
mod forward;
