//! Closes the gap between a lower bound and a schedule's cost, by discarding what no cheaper
//! schedule can use, by dominance and by branching. It takes a cost to beat, and needs no search.
//!
//! [`Reduction`] is for the plain problem and [`ShopProver`] for any rules; they share one tree.

mod blocking;
mod lists;
mod reduction;
mod sets;
mod shop;

pub use blocking::BlockingBound;
pub use lists::{ListProof, MAX_LIST_JOBS};
pub use reduction::Reduction;
pub use shop::ShopProver;
