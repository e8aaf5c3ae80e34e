//! The rate. It is a program of its own, so that its long tests can be optimised without the rest.

use maybeset_conformance::{Subject, conformance};
use maybeset_register::RegisterFilter;

conformance!(Subject::<RegisterFilter>::built(); rate);
