//! The rate. It is a program of its own, so that its long tests can be optimised without the rest.

use maybeset_classic::ClassicFilter;
use maybeset_conformance::{Subject, conformance};

conformance!(Subject::<ClassicFilter>::built(); rate);
