//! One request for each command, from its inputs to its outputs.

pub mod bound;
pub mod check;
pub mod generate;
#[cfg(feature = "table")]
pub mod inspect;
pub mod solve;
