//! The bound and the search, each on its own, against enumeration and the checker.

mod bound;
mod search;
mod shapes;
