//! What pmbound's solvers share about Lagrangian prices: the one dual [`ascent`], the [`Problem`]
//! as the relaxations see it, and what prices prove in [`integer`]s.
//!
//! `pmbound-lagrangian` has the bounds that are built from these parts.

pub mod ascent;
mod fluid;
pub mod integer;
mod label;
mod multipliers;
mod problem;
pub mod vector;

pub use fluid::{FLUID_ROUNDS, Fluid};
pub use label::{Label, NO_JOB, Repeats, Start};
pub use multipliers::Multipliers;
pub use problem::{Group, MAX_CELLS, MAX_DATES, Problem, Task};
