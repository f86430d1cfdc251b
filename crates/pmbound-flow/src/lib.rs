//! Lower bounds from minimum-cost flows (§3).
//!
//! Each job is cut into unit pieces that share its weight, and time into intervals. A piece pays as
//! if it ran first in its interval, so the cheapest way to fit all pieces costs no more than any
//! schedule. [`flow`], [`flow_refined`] and [`flow_capped`] differ only in their intervals;
//! [`flow_sharp`] charges late pieces more than the paper does, and is the one for tardiness. Each
//! returns the network, its optimal flow, and the prices that prove the bound.
//!
//! ```
//! use pmbound_model::{Instance, Job, Limits, Objective};
//!
//! let jobs = [(0, 6), (1, 4), (3, 3), (4, 1), (5, 4)].map(|(r, p)| Job::new(p).with_release(r));
//! let instance = Instance::new(2, jobs.to_vec())?;
//! let flow = pmbound_flow::flow(&instance, Objective::Completion, &Limits::none())?;
//! assert_eq!(flow.bound().value(), 30);
//! assert_eq!(flow.network().dates(), [0, 1, 3, 4, 5, 17]);
//! assert_eq!(flow.units(4, 4), 4); // the last job runs wholly in the last interval
//! # Ok::<(), pmbound_model::Error>(())
//! ```

mod basis;
mod dates;
mod dual;
mod export;
mod greedy;
mod methods;
mod network;
mod rates;
mod sharp;
mod simplex;
mod solution;
mod tree;

pub use dates::{MAX_ARCS, MAX_INTERVALS};
pub use export::{Arc, Node};
pub use methods::{DEFAULT_CAP, flow, flow_capped, flow_refined, flow_sharp};
pub use network::Network;
pub use solution::{Flow, Share};
