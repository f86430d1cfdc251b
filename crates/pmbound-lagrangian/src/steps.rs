//! `t-lag-steps`: §5.2 for any horizon and any number of jobs, with prices on ever finer steps.
//!
//! The method is [`StepBound`], which `auto` and `solve` also use. Only its prices are coarse: the
//! bound is what they prove, in integers, for the instance as it is.
//!
//! On a small table, its steps would end up one unit wide, and such prices are slow to climb. The
//! best ones are then found by way of the job prices, which Proposition 5.1 maps to them.

use std::time::Duration;

use pmbound_dual::{Problem, steps::StepBound};
use pmbound_model::{Budget, Coverage, Error, Instance, Limits, Objective, Proof};

use crate::{
    Method, Multipliers, Outcome, Settings,
    climb::Climb,
    costs::Costs,
    prove::{self, Proved},
};

const COVERAGE: Coverage = Coverage::plain("t-lag-steps");
/// A table is small if a pass over it in integers takes no longer than this, and if a time limit
/// holds this many passes. Beyond that, steps come close to the top sooner.
const SMALL_PASS: Duration = Duration::from_millis(5);
const LEAST_PASSES: u32 = 20;
/// Mapping the prices and proving them anew takes about this many passes.
const MAPPING_PASSES: u32 = 4;

/// Returns a bound from prices of machine time on steps, for an instance of any size.
///
/// It ends within a few hundredths of a percent of the time-indexed LP when steps get well under
/// the processing times. With up to about a million pairs of a job and a start, it climbs the job
/// prices instead and maps them to steps of one unit, which is quicker there and reaches the LP.
///
/// An iteration is one evaluation. The multipliers are job prices, so they can start
/// [`Method::Occurrences`] or its limited form.
///
/// # Errors
/// If the problem goes beyond the paper's model.
pub fn t_lag_steps(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<Outcome, Error> {
    let budget = limits.start();
    COVERAGE.require(instance, objective)?;
    let costs = Costs::linear(Problem::new(instance, objective));
    let most = limits.time().map_or(SMALL_PASS, |time| SMALL_PASS.min(time / LEAST_PASSES));
    if costs.problem.require_table(COVERAGE.name()).is_ok() && costs.pass_time() <= most {
        return by_job_prices(&costs, &budget);
    }
    let mut steps = StepBound::new(costs.problem, limits.time());
    let status = steps.run(&budget, |_| false);
    let multipliers = steps.job_prices(&budget);
    let bound = prove::finish(&budget, steps.value(), status, steps.evaluations());
    Ok(Outcome { bound, multipliers, proof: Proof::Time(steps.proof()) })
}

fn by_job_prices(costs: &Costs, budget: &Budget) -> Result<Outcome, Error> {
    let mut climb = Climb::new(costs, Method::Occurrences.repeats(), Settings::default(), budget)?;
    climb.reserve_passes(MAPPING_PASSES);
    let summit = climb.run(None, &mut Default::default(), &mut Default::default());
    let (problem, mut proved) = (&costs.problem, Proved::least_cost(&costs.problem));
    if let Some(prices) = &summit.proved.prices {
        proved.offer_exact(
            costs,
            None,
            prove::time_prices_of(problem, prices),
            &Limits::none().start(),
        );
    }
    Ok(Outcome {
        bound: prove::finish(budget, proved.value, summit.status, summit.evaluations),
        multipliers: Multipliers::from_point(problem, summit.point, false),
        proof: proved.into_proof(problem, true),
    })
}
