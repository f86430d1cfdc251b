//! The exact methods for the paper's model, against enumeration and the checker.

mod blocking;
mod lists;
mod proofs;
