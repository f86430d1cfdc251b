//! The relaxation of §5.3 for a problem with any rules: one graph of runs for each class of alike
//! machines, tied together by job prices.
//!
//! A *run* is a job on a class at a start. Eligibility, release dates, deadlines, fixed starts and
//! blocking stops remove runs. Pauses, earliness and late jobs change their costs, and set-ups put
//! the last family into a node. The [`RunGraph`] holds that, and a [`Relaxation`] climbs the prices on
//! ever finer grids of time.
//!
//! Floats only guide: each reported bound comes from integers, with a proof that
//! `pmbound-certificate` checks. `docs/certificates.md` shows why the bound is valid.

mod blocks;
mod completion;
mod graph;
mod ladder;
mod paths;
mod pools;
mod steps;
mod table;

pub use completion::Completion;
pub use graph::{Class, Placement, RunGraph};
pub use ladder::{Relaxation, Rung};
