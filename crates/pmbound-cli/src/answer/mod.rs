//! The commands' work and their answers.

pub mod bound;
pub mod certify;
pub mod check;
pub mod common;
pub mod solve;
