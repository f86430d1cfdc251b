//! The strongest bounds of pmbound: Lagrangian relaxations of the time-indexed model (§5.2, §5.3).
//!
//! | function | multipliers | reaches |
//! | --- | --- | --- |
//! | [`t_lag_occ`] | a price for each job | the time-indexed LP |
//! | [`t_lag_ltd_occ`] | likewise; no job follows itself | the LP or more |
//! | [`t_lag_mach`] | a price for each unit of time | nearly the LP |
//! | [`t_lag_steps`] | prices of time on steps | nearly the LP, with no table over the horizon |
//!
//! Floats guide the ascent. The value reported is what the final multipliers prove in integers.
//! A [`Solver`] adds settings, warm starts, search nodes and reused buffers; a [`Relaxation`] is
//! the function alone; a [`Reduction`] discards start times, given a schedule.
//!
//! ```
//! use pmbound_model::{Instance, Job, Limits, Objective};
//!
//! let jobs = [(0, 6, 1), (1, 4, 4), (3, 3, 1), (4, 1, 2), (5, 4, 3)]
//!     .map(|(r, p, w)| Job::new(p).with_release(r).with_weight(w));
//! let instance = Instance::new(2, jobs.to_vec())?;
//! let outcome =
//!     pmbound_lagrangian::t_lag_occ(&instance, Objective::WeightedCompletion, &Limits::none())?;
//! assert_eq!(outcome.bound().value(), 77);
//! # Ok::<(), pmbound_model::Error>(())
//! ```

mod ascent;
mod exact;
mod fluid;
mod machine_time;
mod outcome;
mod paths;
mod problem;
mod prove;
mod reduction;
mod relaxation;
mod settings;
mod solver;
mod steps;
mod timeline;
mod vector;

pub use outcome::{Multipliers, Outcome};
pub(crate) use paths::Repeats;
pub use problem::{MAX_CELLS, MAX_DATES};
pub use reduction::Reduction;
pub use relaxation::{Relaxation, time_price_bound, time_prices};
pub use settings::{Ascent, Method, Settings};
pub use solver::{Solver, t_lag_ltd_occ, t_lag_mach, t_lag_occ, table_pass_time};
pub use steps::t_lag_steps;
