//! The Rust API of `pmbound-cli` and `pmbound-chart` in release 89b0b1e. A break stops this from
//! compiling, so change nothing here: a line that fails names what a released program would lose.

#![allow(dead_code, reason = "compiling is the test")]
#![allow(clippy::needless_lifetimes, reason = "signatures are spelt out as they were released")]

#[macro_use]
#[path = "../../../../../pmbound/tests/released_api/signatures.rs"]
mod signatures;

use signatures::Plain;

#[rustfmt::skip]
mod chart;
#[rustfmt::skip]
mod cli;
