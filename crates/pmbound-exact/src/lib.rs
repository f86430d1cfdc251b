//! Closes the gap between a lower bound and a schedule's cost, by reduced-cost fixing, dominance and
//! branching. Give it the cost of a schedule of your own, and it proves that cost optimal or finds a
//! cheaper schedule.
//!
//! ```
//! use pmbound_exact::ShopProver;
//! use pmbound_model::{Instance, Job, Limits, Objective};
//!
//! let jobs = [(0, 6, 1), (1, 4, 4), (3, 3, 1), (4, 1, 2), (5, 4, 3)]
//!     .map(|(r, p, w)| Job::new(p).with_release(r).with_weight(w));
//! let instance = Instance::new(2, jobs.to_vec())?;
//! let mut prover = ShopProver::new(&instance, Objective::WeightedCompletion);
//! prover.advance(Some(77), &Limits::none());
//! assert_eq!(prover.lower_bound(), 77);
//! # Ok::<(), pmbound_model::Error>(())
//! ```
//!
//! [`ShopProver`] takes any rules and finds its own prices. [`TreeProver`] is its branch-and-bound,
//! which needs a table of all dates, and [`Reduction`] starts that from your prices. [`ListProof`]
//! and [`BlockingBound`] are for the paper's model in any unit of time. Each can hand over a proof
//! for a certificate.

mod blocking;
mod lists;
mod reduction;
mod sequences;
mod shop;
#[doc(hidden)]
pub mod stages;
mod starts;

pub use blocking::BlockingBound;
pub use lists::{ListProof, MAX_LIST_JOBS};
pub use pmbound_tree::TreeProver;
pub use reduction::Reduction;
pub use shop::ShopProver;
