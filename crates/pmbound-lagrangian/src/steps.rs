//! `t-lag-steps`: §5.2 for any horizon and any number of jobs, with prices on ever finer steps.
//!
//! The method is [`StepBound`], which `auto` and `solve` also use. Only its prices are
//! coarse: the bound is what they prove, in integers, for the instance as it is.

use pmbound_dual::{Problem, steps::StepBound};
use pmbound_model::{Coverage, Error, Instance, Limits, Objective, Proof};

use crate::{Outcome, prove};

/// A bound from prices of machine time on steps, for an instance of any size.
///
/// It ends within a few hundredths of a percent of the time-indexed LP when steps get well under
/// the processing times. An iteration is one evaluation. The multipliers are job prices, so they
/// can start [`Method::Occurrences`](crate::Method) or its limited form.
///
/// # Errors
/// If the problem is not plain.
pub fn t_lag_steps(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<Outcome, Error> {
    let budget = limits.start();
    Coverage::plain("t-lag-steps").require(instance, objective)?;
    let mut steps = StepBound::new(Problem::new(instance, objective), limits.time());
    let status = steps.run(&budget, |_| false);
    let multipliers = steps.job_prices(&budget);
    let bound = prove::finish(&budget, steps.value(), status, steps.evaluations());
    Ok(Outcome { bound, multipliers, proof: Proof::Time(steps.proof()) })
}
