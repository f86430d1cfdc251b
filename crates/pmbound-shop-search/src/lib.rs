//! The search for instances with any rules and any objective.
//!
//! This crate is a part of `pmbound-search`, and its interface may change in any release. Depend on
//! that crate, which re-exports [`ShopSearch`].
//!
//! ```
//! use pmbound_model::{Limits, Objective, Scheme};
//! use pmbound_shop_search::ShopSearch;
//!
//! let plant = Scheme::Plant.generate(20, 3, 1)?;
//! let mut search = ShopSearch::new(&plant, Objective::WeightedTardiness, 1);
//! search.run(&Limits::none().with_iterations(50_000));
//! let plan = search.best().expect("a plant has no deadlines");
//! assert_eq!(Some(plan.cost(&plant, Objective::WeightedTardiness)?), search.cost());
//! # Ok::<(), pmbound_model::Error>(())
//! ```
//!
//! A plan is a sequence for each machine (`lane.rs`), whose times follow from it (`timing.rs`).
//! Rounds of simulated annealing (`round.rs`, `anneal.rs`), each longer than the last, reheat the
//! best plan as `plan.rs` and `heat.rs` say. `moves.rs` draws the moves, and `edit.rs` rejects
//! most of them in O(1). A missed deadline or fixed start is fined, so the search can begin
//! without a schedule. Where precedences or resources tie the lanes together, `linked.rs` times a
//! move across all of them.

mod anneal;
mod clock;
mod construct;
mod dispatch;
mod edit;
mod heat;
mod lane;
mod linked;
mod moves;
mod plan;
mod problem;
mod punctual;
mod round;
mod search;
mod serial;
mod setups;
#[cfg(test)]
mod tests;
mod timing;
mod usage;

pub use search::ShopSearch;
