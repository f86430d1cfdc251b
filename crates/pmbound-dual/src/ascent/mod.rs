//! Dual ascent: the loop that climbs any relaxation, and the rules that choose its steps.

mod choice;
mod layer;
mod lbfgs;
mod momentum;
mod rule;
mod run;
mod shor;
mod subgradient;
mod trend;

pub use choice::{Ascent, JobSizes, job_price_rule};
pub use lbfgs::{Lbfgs, Region};
pub use momentum::Momentum;
pub use rule::StepRule;
pub use run::{AscentBudget, BestDual, DualFunction, Position, rounded};
pub use shor::Shor;
pub use subgradient::Subgradient;
