//! The relaxation of §5.3 for a problem with any rules: one graph of runs for each class of alike
//! machines, tied together by job prices.
//!
//! A *run* is a job on a class at a start. Eligibility, release dates, deadlines, fixed starts and
//! blocking stops remove runs. Pauses, earliness and late jobs change their costs, and set-ups put
//! the last family into a node. Precedences narrow the jobs' windows. The [`RunGraph`] holds that, and a [`Relaxation`] climbs the prices on
//! ever finer grids of time.
//!
//! Floats only guide: each reported bound comes from integers, with a proof that
//! `pmbound-certificate` checks. `docs/certificates.md` shows why the bound is valid.
//!
//! ```
//! use std::sync::Arc;
//!
//! use pmbound_model::{Limits, Objective, Scheme};
//! use pmbound_runs::{Relaxation, RunGraph};
//!
//! let (plant, objective) = (Scheme::Plant.generate(8, 2, 1)?, Objective::WeightedFlowTime);
//! let graph = RunGraph::new(&plant, objective).expect("the plant is small");
//! let (mut relaxation, budget) = (Relaxation::new(Arc::new(graph), objective), Limits::none().start());
//! while !relaxation.is_done() {
//!     relaxation.advance(None, 10_000, &budget);
//! }
//! assert!(relaxation.bound() > plant.least_cost(objective));
//! # Ok::<(), pmbound_model::Error>(())
//! ```

mod blocks;
mod completion;
mod gaps;
mod graph;
mod paths;
mod pools;
mod refinement;
mod side;
mod steps;
mod table;
mod uniform;

pub use completion::Completion;
pub use graph::{Class, Placement, RunGraph};
pub use refinement::{Relaxation, Rung};
pub use side::SideAscent;
