//! The bound that prices on steps prove: an ascent in floats, confirmed now and then in integers.
//!
//! It opens with the [mean-busy-time prices](crate::Fluid), which cost one scan and are nearly the
//! best where no job has slack.

use std::time::Duration;

use pmbound_model::{Budget, Status, TimePrices};

use super::{
    ascent::{MAX_VISITS, StepAscent},
    fluid::Fluid,
    payments::{JOB_NANOS, VISIT_NANOS},
    prices::StepPrices,
};
use crate::{
    integer,
    multipliers::Multipliers,
    problem::{Problem, Task},
    watch::Watch,
};

/// About the nanoseconds of one job in the sorts that come before an ascent or the mean-busy-time prices.
const SORT_NANOS: u64 = 400;
/// One scan of all jobs may take this share of a time limit.
const SCAN_SHARE: f64 = 0.1;
/// Between two confirmations, the ascent does at least this many times the work of one: the first
/// number if the gain is a large share of the bound.
const CONFIRM_RATIO: (u64, u64) = (1, 5);
const LARGE_GAIN: f64 = 0.005;
/// The time that a run leaves for its last confirmation, in confirmations. Half of it allows for a
/// slow machine.
const RESERVE: u64 = 2;
/// The opening prices have at most this many steps a job.
const OPENING_STEPS_A_JOB: usize = 2;
const MAX_OPENING_STEPS: usize = 1 << 17;
/// Their scan may take this many times the ascent's longest: little where jobs have slack, as they
/// are then far off, and more otherwise, as the ascent then adds little to them.
const OPENING_SCANS: (f64, f64) = (0.06, 2.5);
/// From this many jobs on, the ascent works on a sample of them, so its rounds take less time than
/// anything that looks at all. The opening is then left out if the mean slack is over this share of
/// the horizon, and the work of a confirmation is measured on a few jobs.
const MANY_JOBS: usize = 10_000;
const WIDE_SLACK: f64 = 0.02;

/// A resumable bound from prices of machine time, for an instance of any size.
#[derive(Clone, Debug)]
pub struct StepBound {
    problem: Problem,
    max_visits: f64,
    ascent: Option<StepAscent>,
    value: i64,
    prices: Option<StepPrices<i128>>,
    /// The work outside the ascent; and the ascent's work and value at the last confirmation.
    work: u64,
    confirmed: (u64, f64),
    /// About the visits of one confirmation.
    visits: f64,
    is_opened: bool,
}

impl StepBound {
    /// Creates a bound that so far proves only the least costs. The steps will stay few enough for
    /// `time`.
    pub fn new(problem: Problem, time: Option<Duration>) -> Self {
        let affordable = |time: Duration| SCAN_SHARE * time.as_nanos() as f64 / VISIT_NANOS;
        let max_visits = time.map_or(MAX_VISITS, affordable).min(MAX_VISITS);
        let value = problem.constant;
        Self {
            problem,
            max_visits,
            ascent: None,
            value,
            prices: None,
            work: 0,
            confirmed: (0, 0.0),
            visits: 0.0,
            is_opened: false,
        }
    }

    /// Returns the problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Returns the best bound that is confirmed in integers.
    pub fn value(&self) -> i64 {
        self.value
    }

    /// Returns the bound that a confirmation now would give, by the floats.
    pub fn estimate(&self) -> i64 {
        let net = self.ascent.as_ref().map_or(0, |ascent| crate::ascent::rounded(ascent.value()));
        self.value.max(self.problem.constant.saturating_add(net))
    }

    /// Returns the prices that prove [`value`](Self::value).
    pub fn proof(&self) -> TimePrices {
        self.prices.as_ref().map_or_else(TimePrices::free, |prices| prices.to_proof(&self.problem))
    }

    /// Returns what each job pays under those prices, as far as the budget lasts. As job prices
    /// these are worth at least as much in §5.3: one half of Proposition 5.1.
    pub fn job_prices(&self, budget: &Budget) -> Multipliers {
        let paid =
            StepPrices::from_proof(&self.problem, &self.proof()).payments(&self.problem, budget);
        Multipliers::from_point(&self.problem, paid, false)
    }

    /// Returns the ascent's evaluations so far.
    pub fn evaluations(&self) -> u64 {
        self.ascent.as_ref().map_or(0, StepAscent::evaluations)
    }

    /// Returns the ascent, once it has begun.
    pub fn ascent(&self) -> Option<&StepAscent> {
        self.ascent.as_ref()
    }

    /// Returns a count of the work so far, of which a unit takes about a nanosecond.
    pub fn work(&self) -> u64 {
        self.work + self.ascent.as_ref().map_or(0, StepAscent::work)
    }

    /// Returns the work of one confirmation.
    pub fn confirm_work(&self) -> u64 {
        self.scan_work(self.visits)
    }

    fn scan_work(&self, visits: f64) -> u64 {
        (VISIT_NANOS * visits + JOB_NANOS * self.problem.tasks.len() as f64) as u64
    }

    /// Returns a generous guess at what the ascent has left to gain.
    pub fn doubt(&self) -> f64 {
        self.ascent.as_ref().map_or(f64::INFINITY, StepAscent::doubt)
    }

    /// Says whether more work would gain next to nothing.
    pub fn is_done(&self) -> bool {
        self.problem.tasks.is_empty() || self.ascent.as_ref().is_some_and(StepAscent::is_done)
    }

    /// Goes on until it is done, or `is_enough`, or a limit is met, and confirms what it has. An
    /// iteration is one evaluation, counted from the first call.
    pub fn run(&mut self, budget: &Budget, is_enough: impl Fn(&Self) -> bool) -> Status {
        let limits = budget.limits();
        let status = loop {
            if limits.cutoff().is_some_and(|cutoff| self.estimate() >= cutoff) {
                self.confirm(budget);
            }
            let mut round =
                budget.for_step().with_iterations(limits.iterations().unwrap_or(u64::MAX));
            if let Some(left) = budget.remaining() {
                round = round.with_time(
                    left.saturating_sub(Duration::from_nanos(RESERVE * self.confirm_work())),
                );
            }
            let round = round.start();
            // A round takes two evaluations to choose its starts, and gains nothing without two more.
            let met = match budget.check(self.evaluations() + 3, self.value) {
                // The clock may have cut short the last round, which the iteration limit would hide.
                met @ (None | Some(Status::IterationLimit)) => round.interrupted().or(met),
                met => met,
            };
            match met {
                _ if self.is_done() => break Status::Complete,
                Some(status) => break status,
                None if is_enough(self) => break Status::Complete,
                None => self.advance(&round),
            }
            budget.report(self.evaluations(), self.value, None);
        };
        self.confirm(budget);
        status
    }

    /// Runs one round of the ascent, and a confirmation if one is due. The budget may interrupt it;
    /// its iterations limit the ascent's evaluations.
    pub fn advance(&mut self, budget: &Budget) {
        let Some(ascent) = &mut self.ascent else {
            self.is_opened = self.is_opened || self.open(budget).is_some();
            if self.is_opened && budget.interrupted().is_none() {
                self.work += SORT_NANOS * self.problem.tasks.len() as u64;
                let ascent = StepAscent::new_within(&self.problem, &mut Watch::new(budget));
                self.ascent = ascent.map(|ascent| ascent.with_max_visits(self.max_visits));
            }
            return;
        };
        ascent.round(budget);
        self.visits = ascent.visits();
        if self.problem.tasks.len() >= MANY_JOBS && budget.interrupted().is_none() {
            self.visits = ascent.prices().visits(&self.problem).1;
        }
        let (is_done, work) = (ascent.is_done(), ascent.work() - self.confirmed.0);
        let gain = (self.estimate() - self.value) as f64
            / (self.estimate() - self.problem.constant).max(1) as f64;
        let ratio = if gain > LARGE_GAIN { CONFIRM_RATIO.0 } else { CONFIRM_RATIO.1 };
        if is_done || work >= ratio * self.confirm_work() {
            self.confirm(budget);
        }
    }

    /// Works out in integers what the ascent's best prices prove, if they may prove more.
    pub fn confirm(&mut self, budget: &Budget) {
        let Some(ascent) = &self.ascent else { return };
        if self.estimate() > self.value && ascent.value() != self.confirmed.1 {
            self.confirmed = (ascent.work(), ascent.value());
            let prices = ascent.prices().rounded(&self.problem);
            self.work += self.confirm_work();
            self.offer(prices, budget);
        }
    }

    /// Keeps exact prices if they prove more, unless the budget is interrupted first.
    pub fn offer(&mut self, prices: Option<StepPrices<i128>>, budget: &Budget) {
        let Some(prices) = prices else { return };
        let Some(value) = prices.value_within(&self.problem, budget) else { return };
        let value = integer::to_bound(&self.problem, value, prices.scale());
        if value > self.value {
            (self.value, self.prices) = (value, Some(prices));
        }
    }

    /// Tries the mean-busy-time prices on as many steps as a scan can afford. Returns `None` if the
    /// budget is interrupted before it gets that far.
    fn open(&mut self, budget: &Budget) -> Option<()> {
        let problem = &self.problem;
        let count = problem.tasks.len();
        let slack = |task: &Task| (task.knee - task.release) as f64;
        let mean_slack = problem.tasks.iter().map(slack).sum::<f64>() / count as f64;
        if count >= MANY_JOBS && mean_slack > WIDE_SLACK * problem.horizon as f64 {
            return Some(());
        }
        let fluid = Fluid::new(problem, 1, budget);
        self.work += SORT_NANOS * count as u64;
        let share = if mean_slack > 0.0 { OPENING_SCANS.0 } else { OPENING_SCANS.1 };
        let allowed = (share * self.max_visits).min(MAX_VISITS);
        let mut steps = (OPENING_STEPS_A_JOB * count).min(MAX_OPENING_STEPS);
        while steps > 0 {
            if budget.interrupted().is_some() {
                return None;
            }
            let prices = fluid.step_prices(steps, problem.horizon);
            let (plain, quick) = prices.visits(problem);
            if plain <= allowed {
                self.work += self.scan_work(quick);
                self.offer(prices.rounded(problem), budget);
                break;
            }
            steps = (steps as f64 * (allowed / plain).min(0.9)) as usize;
        }
        Some(())
    }
}
