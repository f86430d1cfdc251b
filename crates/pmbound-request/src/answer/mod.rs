//! The work between reading and writing, and its answers in the user's terms.

pub mod bound;
pub mod certify;
pub mod check;
pub mod common;
pub mod solve;
