//! Closes the gap between a lower bound and a schedule's cost, by discarding what no cheaper
//! schedule can use, by dominance and by branching. It takes a cost to beat, and needs no search.
//!
//! [`TreeProver`] works under any rules, on a table of all dates. [`ListProof`] and [`BlockingBound`]
//! are for the plain problem in any unit of time. [`ShopProver`] adds the prices that the tree starts
//! from, and [`Reduction`] takes them from the caller. Each can hand over a proof for a certificate.

mod blocking;
mod lists;
mod reduction;
mod sets;
mod shop;
mod tree;

pub use blocking::BlockingBound;
pub use lists::{ListProof, MAX_LIST_JOBS};
pub use reduction::Reduction;
pub use shop::ShopProver;
pub use tree::TreeProver;
