//! The loop that climbs any relaxation, and when it stops.

use std::time::Duration;

use pmbound_model::{Budget, Status};

use super::{
    rule::StepRule,
    trend::{Judgement, Trend},
};
use crate::problem::Problem;

/// The evaluations without a gain that end an ascent: so many, and so many more for each price up
/// to that number, as Shor's ascent needs some line searches for each dimension.
const PATIENCE: u64 = 1000;
const PATIENCE_A_PRICE: u64 = 20;
/// An estimate that was too high by more than the noise makes the next steps this much longer.
const STRIDE_AFTER_ERROR: f64 = 2.0;

/// A concave function to climb, whose quick values may be too high.
///
/// An evaluation that the time limit or a cancellation cuts short returns minus infinity.
pub trait DualFunction {
    /// Returns at least the value at `point`, with a subgradient.
    fn estimate(&mut self, point: &[f64], subgradient: &mut [f64]) -> f64;

    /// Returns the true value at `point`, near which the next estimates will be asked for. `noise`
    /// is how far recent estimates lay below the best.
    fn confirm(&mut self, point: &[f64], estimate: Option<f64>, noise: f64) -> f64;

    /// Says how many estimates to make before the next confirmation.
    fn period(&self) -> u64;

    /// Returns the cost of a schedule, if one is known: no value is higher.
    fn ceiling(&self) -> i64 {
        i64::MAX
    }

    /// Returns about the nanoseconds of all evaluations so far, if the function counts them.
    fn work(&self) -> u64 {
        0
    }
}

/// The best confirmed point.
#[derive(Clone, Debug)]
pub struct BestDual {
    /// These are the multipliers.
    pub point: Vec<f64>,
    /// This is the function's value at the point.
    pub value: f64,
}

/// Where an ascent stands, for [`AscentBudget::resume`].
pub struct Position {
    point: Vec<f64>,
    trend: Trend,
    /// The count of evaluations at the last gain, and the value then.
    last_gain: (u64, f64),
}

/// Returns the bound that a float value will prove once it is worked out in integers.
pub fn rounded(value: f64) -> i64 {
    (value * (1.0 - 1e-12) - 1e-4).ceil() as i64
}

/// The limits and the count of evaluations, which may span several ascents.
pub struct AscentBudget<'a> {
    /// These are the caller's limits.
    pub budget: &'a Budget,
    /// This much time is left for the evaluation in integers.
    pub reserve: Duration,
    /// Time to leave for the estimate under way and for confirming it, going by the last confirmation.
    winding_up: Duration,
    /// Adding this to a value gives the bound.
    pub constant: i64,
    /// This is the share of the bound that may be left unclaimed.
    pub tolerance: f64,
    /// This much of the bound, in units of cost, may be left unclaimed.
    pub precision: f64,
    /// This counts the evaluations so far.
    pub evaluations: u64,
    /// This is the count of evaluations at which a stage is complete, however far it has come.
    pub quota: u64,
    /// This is the function's work at which the iteration limit counts as met.
    pub max_work: u64,
    judgement: Judgement,
}

impl<'a> AscentBudget<'a> {
    /// Creates a budget for a problem, with no evaluations yet and no quota.
    pub fn new(budget: &'a Budget, problem: &Problem, tolerance: f64) -> Self {
        let (weight, length) = problem.mean_weight_and_length();
        Self { tolerance, ..Self::with_scale(budget, problem.constant, weight * length) }
    }

    /// Creates a budget for any relaxation whose bound is `constant` plus its value, and in which
    /// `typical_cost` is about what one job's delay by another costs.
    pub fn with_scale(budget: &'a Budget, constant: i64, typical_cost: f64) -> Self {
        Self {
            budget,
            reserve: Duration::ZERO,
            winding_up: Duration::ZERO,
            constant,
            tolerance: 0.0,
            // With huge weights, floats cannot tell a hundredth.
            precision: (1e-9 * typical_cost).max(0.01),
            evaluations: 0,
            quota: u64::MAX,
            max_work: u64::MAX,
            judgement: Judgement::BROAD,
        }
    }

    /// Judges the next ascents by shorter windows and to a finer precision. That suits a rule whose
    /// values converge steadily, as Shor's do, when the last unit of the bound matters.
    pub fn judge_closely(&mut self) {
        self.judgement = Judgement::CLOSE;
    }

    /// Climbs from `best.point` until the bound can rise no more or a limit is met.
    pub fn run(
        &mut self,
        dual: &mut impl DualFunction,
        rule: &mut dyn StepRule,
        best: &mut BestDual,
    ) -> Status {
        self.resume(dual, rule, best, &mut None)
    }

    /// Goes on as [`run`](Self::run) does, from the `position` at which a limit stopped an earlier
    /// call with the same function, rule and best point. Set `evaluations` to that call's first.
    pub fn resume(
        &mut self,
        dual: &mut impl DualFunction,
        rule: &mut dyn StepRule,
        best: &mut BestDual,
        position: &mut Option<Position>,
    ) -> Status {
        if let Some(status) = self.limit_met(self.constant) {
            return status;
        }
        let passes = if rule.centre().is_some() { 3 } else { 2 };
        let Position { point, trend, last_gain } = position.get_or_insert_with(|| {
            best.value = self.timed(passes, || dual.confirm(&best.point, None, 0.0));
            let (point, last_gain) = (best.point.clone(), (self.evaluations, best.value));
            Position { trend: Trend::new(point.len(), self.judgement), point, last_gain }
        });
        let mut subgradient = vec![0.0; point.len()];
        let mut lead = best.clone();
        let mut next_check = self.evaluations + dual.period();
        let mut settled = false;
        // Rounding can keep values from ever settling, so an ascent also ends when it stops gaining.
        let patience = PATIENCE + PATIENCE_A_PRICE * PATIENCE.min(point.len() as u64);
        loop {
            let bound = self.bound(best.value);
            if settled || self.evaluations >= self.quota || rounded(best.value) >= dual.ceiling() {
                return Status::Complete;
            }
            self.budget.report(self.evaluations, bound, None);
            if let Some(status) = self.limit_met(bound) {
                return status;
            } else if dual.work() >= self.max_work {
                return Status::IterationLimit;
            }
            lead.value = f64::NEG_INFINITY;
            let (mut sum, began) = (0.0, self.evaluations);
            loop {
                let value = dual.estimate(point, &mut subgradient);
                self.evaluations += 1;
                if value == f64::NEG_INFINITY {
                    return self.budget.interrupted().unwrap_or(Status::Complete);
                }
                sum += value;
                if value > lead.value {
                    lead.value = value;
                    lead.point.copy_from_slice(point);
                }
                let top = lead.value.max(best.value);
                settled =
                    trend.record(value, best.value).is_some_and(|left| self.is_settled(top, left))
                        || subgradient.iter().all(|&slope| slope == 0.0)
                        || rule.is_spent();
                rule.step(point, value, &subgradient);
                if settled
                    || self.evaluations >= next_check.min(self.quota)
                    || dual.work() >= self.max_work
                    || rounded(value) >= dual.ceiling()
                    || self.limit_met(self.bound(value)).is_some()
                {
                    break;
                }
            }
            let noise = lead.value.max(best.value) - sum / (self.evaluations - began) as f64;
            let mut was_wrong = false;
            let centre = rule.centre().map(|centre| (centre, None));
            for (point, estimate) in centre.into_iter().chain([(&*lead.point, Some(lead.value))]) {
                let value = self.timed(passes, || dual.confirm(point, estimate, noise));
                was_wrong = estimate
                    .is_some_and(|estimate| estimate - value > noise.max(self.slack(value)));
                if value > best.value {
                    best.value = value;
                    best.point.copy_from_slice(point);
                }
            }
            if was_wrong {
                // The rule has been closing in on a false top, and the trend describes that one.
                rule.lengthen(STRIDE_AFTER_ERROR);
                *trend = Trend::new(point.len(), self.judgement);
                settled &= rule.is_spent();
            }
            settled &= rounded(best.value) >= rounded(lead.value)
                || lead.value - best.value <= self.slack(best.value);
            if best.value > last_gain.1 + self.slack(best.value) {
                *last_gain = (self.evaluations, best.value);
            }
            settled |= self.evaluations > last_gain.0 + patience;
            next_check = self.evaluations + dual.period();
        }
    }

    /// Counts a confirmation, and leaves time for as many `passes` like it.
    fn timed(&mut self, passes: u32, confirm: impl FnOnce() -> f64) -> f64 {
        let began = self.budget.elapsed();
        let value = confirm();
        self.winding_up = passes * self.budget.elapsed().saturating_sub(began);
        self.evaluations += 1;
        value
    }

    fn bound(&self, value: f64) -> i64 {
        self.constant.saturating_add(rounded(value).max(0))
    }

    /// Returns the limit that ends the ascent now, given a bound.
    pub fn limit_met(&self, bound: i64) -> Option<Status> {
        let late =
            || self.budget.remaining().is_some_and(|left| left <= self.reserve + self.winding_up);
        // An estimate is worth nothing without the one or two evaluations that confirm it.
        match self.budget.check(self.evaluations + 2, bound) {
            // The clock may have cut short the work that went before.
            Some(Status::IterationLimit) => {
                self.budget.interrupted().or(Some(Status::IterationLimit))
            }
            met => met.or_else(|| late().then_some(Status::TimeLimit)),
        }
    }

    fn slack(&self, value: f64) -> f64 {
        let relative = self.tolerance * (value + self.constant as f64);
        relative.max(1e-9 * value.abs()).max(self.judgement.precision_share * self.precision)
    }

    /// Says whether gaining `left` more would not change the rounded bound, or hardly could.
    fn is_settled(&self, value: f64, left: f64) -> bool {
        left <= self.slack(value) || rounded(value + left) <= rounded(value).max(0)
    }
}
