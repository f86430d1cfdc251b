//! The machinery for Lagrangian prices that pmbound's solvers share.
//!
//! It has the dual [`ascent`], the [`Problem`] as the relaxations see it, prices of machine time on
//! [`steps`], and the arithmetic that says in [`integer`]s what prices prove. For bounds that are
//! ready to use, take `pmbound-lagrangian`.
//!
//! This example climbs prices of machine time in two turns, as a portfolio of methods would.
//!
//! ```
//! use pmbound_dual::{Problem, steps::StepBound};
//! use pmbound_model::{Instance, Job, Limits, Objective};
//!
//! let jobs = [(0, 6, 1), (1, 4, 4), (3, 3, 1), (4, 1, 2), (5, 4, 3)]
//!     .map(|(r, p, w)| Job::new(p).with_release(r).with_weight(w));
//! let instance = Instance::new(2, jobs.to_vec())?;
//! let mut bound = StepBound::new(Problem::new(&instance, Objective::WeightedCompletion), None);
//!
//! bound.run(&Limits::none().with_iterations(20).start(), |_| false);
//! let early = bound.value();
//! bound.run(&Limits::none().start(), |_| false);
//! assert!(early <= bound.value());
//! assert_eq!(bound.value(), 77);
//! # Ok::<(), pmbound_model::Error>(())
//! ```

pub mod ascent;
pub mod integer;
mod label;
mod multipliers;
mod problem;
pub mod steps;
pub mod vector;
mod watch;

pub use label::{Label, NO_JOB, Repeats, Start};
pub use multipliers::Multipliers;
pub use problem::{Group, MAX_CELLS, MAX_DATES, Problem, Task};
pub use steps::{FLUID_ROUNDS, Fluid};
pub use watch::Watch;
