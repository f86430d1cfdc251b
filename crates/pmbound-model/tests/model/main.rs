//! The crate's integration tests, in one binary.

mod plain;
mod shop;
mod workloads;
