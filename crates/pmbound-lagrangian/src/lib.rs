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
//! the function alone. The default feature `reduction` re-exports `pmbound_exact::Reduction`.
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
