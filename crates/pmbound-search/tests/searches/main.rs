//! The dispatching rules and the searches, against enumeration.

mod construct;
mod search;
mod shop;
