//! Good schedules for jobs on parallel machines: the upper side of a gap.
//!
//! - [`dispatch`] and [`best_dispatch`] build a schedule by a priority rule, in O(n log n).
//! - [`from_prices`] builds one from the prices of machine time that prove a lower bound.
//! - [`Search`] improves a schedule for as long as it is allowed to, and can be resumed.
//! - [`ShopSearch`] does so under any rules and objective.
//!
//! ```
//! use pmbound_model::{Instance, Job, Limits, Objective};
//! use pmbound_search::Search;
//!
//! let jobs = [(0, 6, 1), (1, 4, 4), (3, 3, 1), (4, 1, 2), (5, 4, 3)]
//!     .map(|(r, p, w)| Job::new(p).with_release(r).with_weight(w));
//! let instance = Instance::new(2, jobs.to_vec())?;
//! let mut search = Search::new(&instance, Objective::WeightedCompletion, 1);
//! search.run(&Limits::none().with_iterations(10_000));
//! assert_eq!(search.cost(), 77);
//! assert_eq!(search.best().cost(&instance, Objective::WeightedCompletion)?, 77);
//! # Ok::<(), pmbound_model::Error>(())
//! ```

mod anneal;
mod beam;
mod beam_state;
mod construct;
mod dispatch;
mod grid;
mod moves;
mod plain;
mod plan;
mod prices;
mod rolling;
mod search;
mod sequence;
mod sweep;
mod tail;

pub use construct::{best_dispatch, dispatch, from_prices};
pub use dispatch::Rule;
pub use pmbound_shop_search::ShopSearch;
pub use search::Search;
