//! `auto`: the strongest bound that fits the time limit, for any instance, always with a proof.
//!
//! Each stage runs if it can pay, and the best proof is kept:
//!
//! 1. the cheap prices of `flow-sharp`;
//! 2. `t-lag-steps`, until it has all but converged;
//! 3. `t-lag-ltd-occ`, if its table is affordable. A small one starts cold, and a tiny one at once;
//! 4. `t-lag-steps` again, if the table did not beat it.

use std::time::Duration;

use pmbound_dual::{
    Problem,
    steps::{StepBound, StepPrices},
};
use pmbound_lagrangian::{self as lagrangian, Solver};
use pmbound_model::{Bound, Budget, Error, Instance, Limits, Objective, Proof, Status, TimePrices};

/// A table is tiny, or small, if one pass over it in integers takes no longer than this. A tiny one
/// converges before the other stages would.
const TINY_PASS: Duration = Duration::from_millis(5);
const SMALL_PASS: Duration = Duration::from_millis(20);
/// A time limit must hold this many passes for a cold start, or for one from the step prices.
const COLD_PASSES: u32 = 40;
const WARM_PASSES: u32 = 12;
/// Where a pass takes at most this for each pair of jobs, the dates are so few that steps save little.
/// A cold start then needs only a pass for each so many pairs, and at least two.
const SHORT_PASS_A_PAIR: Duration = Duration::from_nanos(300);
const PAIRS_A_PASS: u32 = 2500;
/// The most jobs for the flow, whose network has the square of that in arcs, and its share of the time.
const MAX_FLOW_JOBS: usize = 3000;
const FLOW_SHARE: f64 = 0.12;
/// Before a table, the steps get at most this share of the time, and stop once this share of their
/// bound is in doubt.
const STEPS_SHARE: f64 = 0.4;
const STEPS_DOUBT: f64 = 2e-4;
/// Dispatching is tried if it takes at most a twentieth of the time, at 2 µs a job.
const DISPATCH_LIMIT_A_JOB: Duration = Duration::from_micros(40);

pub(crate) struct Found {
    pub bound: Bound,
    pub proof: Proof,
}

pub(crate) fn auto(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<Found, Error> {
    let budget = crate::start_timed(limits);
    let time = budget.limits().time().unwrap_or(Duration::MAX);
    let value = instance.least_cost(objective);
    let mut best = Best { budget, value, proof: Proof::Time(TimePrices::free()), iterations: 0 };
    if dispatching_is_optimal(instance, objective, time) {
        return Ok(best.finish(Status::Complete));
    }
    let pass = lagrangian::table_pass_time(instance, objective);
    let cold_within = |most: Duration| {
        pass.is_some_and(|pass| pass <= most.min(time / cold_passes(instance, pass)))
    };
    let mut table = Solver::new(lagrangian::Method::LimitedOccurrences);
    if cold_within(TINY_PASS) {
        let found = table.bound(instance, objective, None, &best.limits(1.0))?;
        best.take(found.bound(), found.proof());
        return Ok(best.finish(found.bound().status()));
    }

    let mut steps = StepBound::new(Problem::new(instance, objective), Some(time));
    if instance.jobs().len() <= MAX_FLOW_JOBS && limits.iterations().is_none() {
        let limits = crate::share_of(&best.budget, FLOW_SHARE);
        // Whole jobs pay more for these prices than the flow's pieces do.
        if let Ok(flow) = pmbound_flow::flow_sharp(instance, objective, &limits) {
            steps.offer(StepPrices::exact(steps.problem(), &flow.time_prices()), &best.budget);
        }
    }
    if pass.is_none_or(|pass| pass > time / WARM_PASSES) {
        let status = best.ascend(&mut steps, 1.0, 0.0);
        return Ok(best.finish(status));
    }
    best.ascend(&mut steps, STEPS_SHARE, STEPS_DOUBT);
    let warm = (!cold_within(SMALL_PASS)).then(|| steps.job_prices(&best.budget));
    let found = table.bound(instance, objective, warm.as_ref(), &best.limits(1.0))?;
    best.take(found.bound(), found.proof());
    let mut status = found.bound().status();
    if status == Status::Complete && (best.value as f64) < steps.value() as f64 + steps.doubt() {
        status = best.ascend(&mut steps, 1.0, STEPS_DOUBT);
    }
    Ok(best.finish(status))
}

/// The passes over the table that a time limit must hold for a cold start.
fn cold_passes(instance: &Instance, pass: Duration) -> u32 {
    let pairs = u32::try_from(instance.jobs().len()).unwrap_or(u32::MAX).saturating_pow(2);
    let has_few_dates = pass <= SHORT_PASS_A_PAIR * pairs;
    if has_few_dates { (pairs / PAIRS_A_PASS).clamp(2, COLD_PASSES) } else { COLD_PASSES }
}

/// Whether a quick schedule has every job at its least cost, as with loose due dates. An ascent
/// takes long to find out that it can gain nothing.
fn dispatching_is_optimal(instance: &Instance, objective: Objective, time: Duration) -> bool {
    let affordable = time >= DISPATCH_LIMIT_A_JOB * instance.jobs().len() as u32;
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

    /// Runs the steps for a share of the time, or until only a share of their bound is in doubt.
    fn ascend(&mut self, steps: &mut StepBound, share: f64, doubt: f64) -> Status {
        // The steps count their evaluations from their first run.
        self.iterations -= steps.evaluations();
        let (budget, constant) = (self.limits(share).start(), steps.problem().constant);
        let status = steps
            .run(&budget, |steps| steps.doubt() < doubt * (steps.estimate() - constant) as f64);
        self.take(
            budget.finish(steps.value(), status, steps.evaluations()),
            &Proof::Time(steps.proof()),
        );
        status
    }

    fn take(&mut self, bound: Bound, proof: &Proof) {
        self.iterations += bound.iterations();
        if bound.value() >= self.value {
            (self.value, self.proof) = (bound.value(), proof.clone());
        }
    }

    fn finish(self, status: Status) -> Found {
        let cut_off = self.budget.limits().cutoff().is_some_and(|cutoff| self.value >= cutoff);
        let status = if cut_off { Status::Cutoff } else { status };
        self.budget.report(self.iterations, self.value, None);
        Found { bound: self.budget.finish(self.value, status, self.iterations), proof: self.proof }
    }
}
