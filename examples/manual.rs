//! Runs the Rust snippets of the README and the manual as doctests.

#![cfg_attr(doctest, doc = include_str!("../README.md"))]
#![cfg_attr(doctest, doc = include_str!("../docs/choosing.md"))]
#![cfg_attr(doctest, doc = include_str!("../docs/using.md"))]
#![cfg_attr(doctest, doc = include_str!("../docs/how-it-works.md"))]
#![cfg_attr(doctest, doc = include_str!("../docs/architecture.md"))]
#![cfg_attr(doctest, doc = include_str!("../docs/interop.md"))]
#![cfg_attr(doctest, doc = include_str!("../docs/reference/keys.md"))]
