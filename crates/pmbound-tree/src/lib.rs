//! Branch-and-bound for any rules, on a graph of the runs that a better schedule could have. A run is
//! one job on one class of machines at one start.
//!
//! This crate is a part of `pmbound-exact`, and its interface may change in any release. Depend on
//! that crate, which re-exports [`TreeProver`].
//!
//! ```
//! use pmbound_model::{Instance, Job, Limits, Objective};
//! use pmbound_tree::TreeProver;
//!
//! let jobs = [(0, 6, 1), (1, 4, 4), (3, 3, 1), (4, 1, 2), (5, 4, 3)]
//!     .map(|(r, p, w)| Job::new(p).with_release(r).with_weight(w));
//! let instance = Instance::new(2, jobs.to_vec())?;
//! let mut tree = TreeProver::new(&instance, Objective::WeightedCompletion).expect("it is small");
//! assert_eq!(tree.tighten(None, 1, &Limits::none()).value(), 77);
//! # Ok::<(), pmbound_model::Error>(())
//! ```
//!
//! `network` has all runs, and says which may follow which. Reduced-cost fixing cuts it down to a
//! `graph`, on which an `explorer` improves the job prices, removes more arcs, and tracks jobs or
//! branches. A `beam` looks for schedules on that graph. Floating point only guides: every removal
//! and every bound is worked out in integers, and goes into the proof.
//!
//! With set-ups the graph is often too large to list. `batches` then climbs the root's prices on the
//! network itself.

mod ascents;
mod batches;
mod beam;
mod branch;
mod explorer;
mod frontier;
mod graph;
mod growth;
mod kernel;
mod network;
mod prices;
mod program;
mod prover;
mod regrets;
mod root;
mod root_ascent;
mod rounding;
mod search_tree;
pub mod sets;
mod split;
mod strong_branching;
mod successors;
#[cfg(test)]
mod tests;
mod units;

pub use batches::BatchAscent;
pub use prover::TreeProver;
