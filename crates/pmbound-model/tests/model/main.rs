//! The crate's integration tests, in one binary.

mod builder;
mod linked;
mod plain;
#[cfg(feature = "serde")]
mod serialize;
mod shop;
mod workloads;
