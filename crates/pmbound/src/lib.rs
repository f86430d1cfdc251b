//! Lower bounds, proofs and schedules for jobs on parallel machines.
//!
//! [`bound`] runs a [`Method`] by name, and [`solve`] finds a schedule with its gap. The crate of
//! each family is re-exported, for those who want its evidence. The feature `mip` adds the methods
//! that need CBC.
//!
//! ```
//! use pmbound::{Instance, Job, Limits, Method, Objective, SolveOptions};
//!
//! let jobs = [(0, 6, 1), (1, 4, 4), (3, 3, 1), (4, 1, 2), (5, 4, 3)]
//!     .map(|(r, p, w)| Job::new(p).with_release(r).with_weight(w));
//! let instance = Instance::new(2, jobs.to_vec())?;
//! let objective = Objective::WeightedCompletion;
//!
//! let outcome = pmbound::bound(&instance, objective, Method::Auto, &Limits::none())?;
//! assert_eq!(outcome.bound().value(), 77);
//!
//! let solution = pmbound::solve(&instance, objective, &SolveOptions::default(), &Limits::none())?;
//! assert_eq!((solution.upper_bound(), solution.gap()), (77, 0.0));
//! # Ok::<(), pmbound::Error>(())
//! ```

mod auto;
mod blame;
mod method;
mod run;
mod solve;
mod stages;

use std::time::Duration;

pub use method::Method;
pub use pmbound_certificate as certificate;
pub use pmbound_completion as completion;
pub use pmbound_exact as exact;
pub use pmbound_flow as flow;
pub use pmbound_lagrangian as lagrangian;
#[cfg(feature = "mip")]
pub use pmbound_mip as mip;
pub use pmbound_model::*;
pub use pmbound_search as search;
pub use run::{BoundOptions, Outcome, bound, bound_with};
pub use solve::{Solution, SolveOptions, SolveStatus, solve};

/// The time limit of [`Method::Auto`] and [`solve`] when the caller sets none.
pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

/// Starts the clock, with the default time limit unless there is one.
fn start_timed(limits: &Limits) -> Budget {
    limits.clone().with_time(limits.time().unwrap_or(DEFAULT_TIME_LIMIT)).start()
}

/// A share of a length of time, which may be the longest that there is.
fn share_of(time: Duration, share: f64) -> Duration {
    Duration::try_from_secs_f64(time.as_secs_f64() * share).unwrap_or(time)
}

/// Limits for a step that may take this share of the time that is left.
fn share_of_step(budget: &Budget, share: f64) -> Limits {
    budget.for_step().with_time(share_of(budget.remaining().unwrap_or(Duration::MAX), share))
}
