//! The strongest bounds of pmbound, which are Lagrangian relaxations of the time-indexed model (§5.2
//! and §5.3 of the paper).
//!
//! ```
//! use pmbound_lagrangian::t_lag_occ;
//! use pmbound_model::{Instance, Job, Limits, Objective};
//!
//! let jobs = [(0, 6, 1), (1, 4, 4), (3, 3, 1), (4, 1, 2), (5, 4, 3)]
//!     .map(|(r, p, w)| Job::new(p).with_release(r).with_weight(w));
//! let instance = Instance::new(2, jobs.to_vec())?;
//! let outcome = t_lag_occ(&instance, Objective::WeightedCompletion, &Limits::none())?;
//! assert_eq!(outcome.bound().value(), 77);
//! # Ok::<(), pmbound_model::Error>(())
//! ```
//!
//! | function | multipliers | reaches |
//! | --- | --- | --- |
//! | [`t_lag_occ`] | a price for each job | the time-indexed LP |
//! | [`t_lag_ltd_occ`] | a price for each job, and no job follows itself | the LP or more |
//! | [`t_lag_mach`] | a price for each unit of time | nearly the LP |
//! | [`t_lag_steps`] | prices of time on steps | nearly the LP, for a horizon of any length |
//!
//! Floats only guide the ascent. The reported value is what the final multipliers prove in integers.
//!
//! For a search of your own, a [`Solver`] adds settings, warm starts and reused buffers. It bounds
//! a partial schedule with [`Solver::bound_node`]. A [`CostTable`] holds any cost of a job's end and
//! any restriction of its starts; [`Solver::bound_table`] bounds that, with reduced costs and a
//! fractional solution, and [`recheck`] confirms the bound. A [`Relaxation`] is the dual function
//! alone, for those who bring their own ascent.
//!
//! The feature `serde` lets [`Multipliers`] be stored. The default feature `reduction` re-exports
//! `pmbound_exact::Reduction`.

mod climb;
mod costs;
mod machine_time;
mod outcome;
mod own;
mod paths;
mod prove;
mod relaxation;
mod row;
mod settings;
mod solver;
mod steps;

pub use outcome::Outcome;
pub use own::{outcome::TableOutcome, recheck::recheck, table::CostTable};
pub use pmbound_dual::{MAX_CELLS, MAX_DATES, Multipliers, ascent::Ascent};
#[cfg(feature = "reduction")]
pub use pmbound_exact::Reduction;
pub use relaxation::{Relaxation, time_price_bound, time_prices};
pub use settings::{Method, Settings};
pub use solver::{Solver, t_lag_ltd_occ, t_lag_mach, t_lag_occ, table_pass_time};
pub use steps::t_lag_steps;
