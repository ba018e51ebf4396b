//! The library as a product uses it.

#![allow(clippy::unwrap_used)]

mod clock;
mod fixtures;
mod gates;
mod keys;
mod mangled;
mod properties;
mod pynacl;
mod requests;
mod revocations;
mod states;
mod vectors;
