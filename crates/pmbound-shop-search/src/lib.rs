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
//! A plan is a sequence for each machine (`lane.rs`), whose times follow from it (`timing.rs`), and
//! `first.rs` builds the first. Rounds of simulated annealing (`round.rs`, `anneal.rs`), each longer
//! than the last, reheat the best plan as `plan.rs` and `heat.rs` say, or as `finale.rs` says once
//! the end of the run is known. `mix.rs` picks a kind of move and `focus.rs` a job, `moves.rs` and
//! `batches.rs` draw the move, and `edit.rs` rejects most moves in O(1). Where precedences or
//! resources tie the lanes together, `linked.rs` times the others across all lanes. A missed
//! deadline or fixed start and a forbidden set-up are fined, so the search can begin without a schedule.

mod anneal;
mod batches;
mod bits;
mod clock;
mod construct;
mod dispatch;
mod edit;
mod finale;
mod first;
mod focus;
mod heat;
mod lane;
mod linked;
mod mix;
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
mod trades;
mod usage;

pub use search::ShopSearch;
