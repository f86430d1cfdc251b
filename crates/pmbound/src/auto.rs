//! `auto`: the strongest bound that fits the time limit, for any instance, always with a proof.
//!
//! | the table of jobs by dates is | stages |
//! | --- | --- |
//! | small | `t-lag-ltd-occ`, which itself starts from cheaper prices |
//! | affordable | `t-lag-steps`, whose prices then start `t-lag-ltd-occ` |
//! | too large for the time or for memory | the flow if there are few jobs, then `t-lag-steps` |

use std::time::Duration;

use pmbound_lagrangian::{self as lagrangian, Multipliers, Solver};
use pmbound_model::{Bound, Budget, Error, Instance, Limits, Objective, Proof, Status, TimePrices};

/// A table is small if one pass over it in integers takes no longer than this.
const SMALL_PASS: Duration = Duration::from_millis(20);
/// The most jobs for which the flow is worth its time. Its intervals follow the dates, which makes
/// up for uniform steps where lengths differ by orders of magnitude.
const MAX_FLOW_JOBS: usize = 300;

const DISPATCH_TIME_A_JOB: Duration = Duration::from_micros(2);

pub(crate) struct Found {
    pub bound: Bound,
    pub proof: Proof,
    /// Job prices, from the last stage.
    pub multipliers: Multipliers,
}

pub(crate) fn auto(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<Found, Error> {
    let budget = crate::start_timed(limits);
    let time = budget.remaining().unwrap_or(Duration::MAX);
    if dispatching_is_optimal(instance, objective, time) {
        let jobs = instance.jobs_for(objective);
        let multipliers =
            Multipliers::for_jobs(jobs.iter().map(|job| job.least_cost() as f64).collect());
        let bound = budget.finish(instance.least_cost(objective), Status::Complete, 0);
        return Ok(Found { bound, proof: Proof::Time(TimePrices::free()), multipliers });
    }
    let pass = lagrangian::table_pass_time(instance, objective);
    let small = pass.is_some_and(|pass| pass <= SMALL_PASS && pass <= time / 40);
    let affordable =
        pass.is_some_and(|pass| pass <= time / 40 || (pass > SMALL_PASS && pass <= time / 8));
    let mut best = Best { budget, value: 0, proof: Proof::Time(TimePrices::free()), iterations: 0 };
    let mut table = Solver::new(lagrangian::Method::LimitedOccurrences);

    if pass.is_none_or(|pass| pass > SMALL_PASS)
        && !affordable
        && instance.jobs().len() <= MAX_FLOW_JOBS
    {
        let limits = best.budget.for_step().with_time(time / 5);
        let prices = pmbound_flow::flow_sharp(instance, objective, &limits)?.time_prices();
        // Whole jobs pay more for these prices than the flow's pieces do.
        if let Ok(value) = lagrangian::time_price_bound(instance, objective, &prices) {
            (best.value, best.proof) = (value, Proof::Time(prices));
        }
    }
    let last = if small {
        table.bound(instance, objective, None, &best.limits(1.0))?
    } else if affordable {
        let steps = lagrangian::t_lag_steps(instance, objective, &best.limits(0.4))?;
        best.take(&steps);
        table.bound(instance, objective, Some(steps.multipliers()), &best.limits(1.0))?
    } else {
        lagrangian::t_lag_steps(instance, objective, &best.limits(1.0))?
    };
    best.take(&last);

    let cut_off = limits.cutoff().is_some_and(|cutoff| best.value >= cutoff);
    let status = match last.bound().status() {
        _ if cut_off => Status::Cutoff,
        // More time would have bought the table.
        Status::Complete if pass.is_some() && !affordable => Status::TimeLimit,
        status => status,
    };
    let bound = best.budget.finish(best.value, status, best.iterations);
    Ok(Found { bound, proof: best.proof, multipliers: last.multipliers().clone() })
}

/// Whether a quick schedule has every job at its least cost, as with loose due dates. An ascent
/// takes long to find out that it can gain nothing.
fn dispatching_is_optimal(instance: &Instance, objective: Objective, time: Duration) -> bool {
    let affordable = time >= DISPATCH_TIME_A_JOB * 20 * instance.jobs().len() as u32;
    let cost = || pmbound_search::best_dispatch(instance, objective).cost(instance, objective);
    objective.uses_due_dates() && affordable && cost() == Ok(instance.least_cost(objective))
}

/// The best of the stages so far.
struct Best {
    budget: Budget,
    value: i64,
    proof: Proof,
    iterations: u64,
}

impl Best {
    /// Limits for a stage that may take this share of the time that is left.
    fn limits(&self, share: f64) -> Limits {
        let (budget, value, used) = (self.budget.clone(), self.value, self.iterations);
        let mut limits = crate::share_of(&budget, share);
        if let Some(iterations) = budget.limits().iterations() {
            limits = limits.with_iterations(iterations.saturating_sub(used));
        }
        if let Some(cutoff) = budget.limits().cutoff() {
            limits = limits.with_cutoff(if value >= cutoff { 0 } else { cutoff });
        }
        limits.with_progress(move |stage| {
            budget.report(used + stage.iterations, stage.lower_bound.max(value), None);
        })
    }

    fn take(&mut self, stage: &lagrangian::Outcome) {
        self.iterations += stage.bound().iterations();
        if stage.bound().value() >= self.value {
            (self.value, self.proof) = (stage.bound().value(), stage.proof().clone());
        }
    }
}
