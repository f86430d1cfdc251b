//! Each page of the manual is the documentation of a module here, which makes its Rust samples
//! doctests. A block that names no language counts as Rust.

#[cfg(doctest)]
include!(concat!(env!("OUT_DIR"), "/pages.rs"));
