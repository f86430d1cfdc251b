//! The crate's integration tests, in one binary.

mod format;
mod linked;
mod parts;
mod searches;
mod shop;
mod soundness;
mod tree;
mod work;
