//! The crate's integration tests, in one binary.

mod builder;
mod plain;
#[cfg(feature = "serde")]
mod serialize;
mod shop;
mod workloads;
