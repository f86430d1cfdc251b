//! What pmbound's solvers share about Lagrangian prices: the one dual [`ascent`], the [`Problem`]
//! as the relaxations see it, and what prices prove in [`integer`]s.
//!
//! `pmbound-lagrangian` has the bounds that are built from these parts.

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
