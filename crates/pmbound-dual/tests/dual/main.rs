//! The tests of the shared price machinery, in one binary.

mod limits;
mod steps;
