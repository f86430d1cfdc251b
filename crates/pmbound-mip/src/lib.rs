//! The linear and integer programs of the paper, solved by CBC: Horn's (§4.4, §4.4.1) and the
//! time-indexed one (§5, §5.1).
//!
//! The value of a linear program is proven again in integers from its duals, and so is every node
//! of `t-mip`'s search. Only `horn-mip` rests on floating point: [`TOLERANCE`] is taken off, and
//! numbers too large for that are refused. CBC runs on a thread of its own, so that a call returns
//! on time whatever CBC is doing.
//!
//! ```
//! use pmbound_model::{Instance, Job, Limits, Objective};
//!
//! let jobs = [(0, 6), (1, 4), (3, 3), (4, 1), (5, 4)].map(|(r, p)| Job::new(p).with_release(r));
//! let instance = Instance::new(2, jobs.to_vec())?;
//! let horn = pmbound_mip::horn_mip(&instance, Objective::Completion, &Limits::none())?;
//! assert_eq!(horn.times(), [5, 5, 6, 8, 10]);
//!
//! let exact = pmbound_mip::t_mip(&instance, Objective::Completion, &Limits::none())?;
//! assert_eq!(exact.bound().value(), 36);
//! assert_eq!(exact.cost(), Some(36));
//! # Ok::<(), pmbound_model::Error>(())
//! ```

// Nothing is called in this crate: it builds and links CBC.
use cbc_src as _;

mod cbc;
mod horn;
mod horn_model;
mod network;
mod program;
mod time_indexed;
mod windows;
mod worker;

pub use cbc::TOLERANCE;
pub use horn::{HornBound, MAX_HORN_SPAN, horn_lp, horn_lp_raised, horn_mip};
pub use horn_model::{MAX_HORN_JOBS, horn_program};
pub use network::{MAX_STARTS, time_indexed_program};
pub use program::Program;
pub use time_indexed::{LpBound, MAX_COST_RANGE, MipBound, t_lp, t_mip, t_mip_within};
