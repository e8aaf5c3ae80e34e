//! The foreign formats against the conformance suite, the real systems' files, and damage.

mod conformance;
mod damage;
mod fixtures;
mod full_set;
mod keys;
mod uneven;
