//! The exact methods for the paper's model, against enumeration and the checker.

mod blocking;
mod linked;
mod lists;
mod proofs;
