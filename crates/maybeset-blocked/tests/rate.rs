//! The rate. It is a program of its own, so that its long tests can be optimised without the rest.

use maybeset_blocked::BlockedFilter;
use maybeset_conformance::{Subject, conformance};

conformance!(Subject::<BlockedFilter>::built(); rate);
