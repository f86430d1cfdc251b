//! Prices of machine time on steps (§5.2), for any unit of time and any number of jobs.
//!
//! [`StepBound`] is the whole method. It runs a [`StepAscent`], which moves [`StepPrices`].

mod ascent;
mod blocking;
mod bound;
mod curvature;
mod demand;
mod fluid;
mod payments;
mod prices;
mod separate;
mod shortcut;
mod smooth;
mod split;
mod trust;

pub use ascent::StepAscent;
pub use blocking::{BlockingCut, BlockingCuts};
pub use bound::StepBound;
pub use fluid::{FLUID_ROUNDS, Fluid};
pub use prices::{Amount, Breakpoint, Cheapest, StepPrices};
