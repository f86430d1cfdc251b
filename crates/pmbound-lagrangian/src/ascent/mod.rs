//! Dual ascent: the loop that climbs any relaxation, and the rules that choose its steps.

mod layer;
pub(crate) mod momentum;
pub(crate) mod shor;
pub(crate) mod subgradient;

use std::time::{Duration, Instant};

use pmbound_model::{Budget, Status};

use crate::problem::Problem;

/// A concave function to climb, whose quick values may be too high.
pub(crate) trait Landscape {
    /// At least the value at `point`, with a subgradient.
    fn estimate(&mut self, point: &[f64], subgradient: &mut [f64]) -> f64;

    /// The true value at `point`, near which the next estimates will be asked for. `noise` is how
    /// far recent estimates lay below the best.
    fn confirm(&mut self, point: &[f64], estimate: Option<f64>, noise: f64) -> f64;

    /// How many estimates to make before the next confirmation.
    fn period(&self) -> u64;

    /// The cost of a schedule, if one is known: no value is higher.
    fn ceiling(&self) -> i64 {
        i64::MAX
    }
}

/// A rule for the next point.
pub(crate) trait Stepper {
    fn step(&mut self, point: &mut [f64], value: f64, subgradient: &[f64]);

    /// The mean of the recent points, from a rule that circles the top. It evens out the noise,
    /// which costs most where many jobs are free to start at any of many dates.
    fn centre(&self) -> Option<&[f64]> {
        None
    }

    /// Whether steps have become too short to matter, for a rule whose values never settle.
    fn is_spent(&self) -> bool {
        false
    }
}

/// The best confirmed point.
#[derive(Clone, Debug)]
pub(crate) struct Peak {
    pub point: Vec<f64>,
    pub value: f64,
}

/// The bound that a float value will prove once it is worked out in integers.
pub(crate) fn rounded(value: f64) -> i64 {
    (value * (1.0 - 1e-12) - 1e-4).ceil() as i64
}

/// The limits and the count of evaluations, which may span several ascents.
pub(crate) struct Climb<'a> {
    pub budget: &'a Budget,
    /// Time to leave for the evaluation in integers.
    pub reserve: Duration,
    /// Time to leave for the estimate under way and for confirming it, going by the last confirmation.
    winding_up: Duration,
    /// What to add to a value to get the bound.
    pub constant: i64,
    /// The share of the bound that may be left unclaimed.
    pub tolerance: f64,
    /// Likewise, in units of cost.
    pub precision: f64,
    pub evaluations: u64,
    /// The count of evaluations at which a stage is complete, however far it has come.
    pub quota: u64,
}

impl<'a> Climb<'a> {
    pub fn new(budget: &'a Budget, problem: &Problem, tolerance: f64) -> Self {
        let (weight, length) = problem.mean_weight_and_length();
        Self {
            budget,
            reserve: Duration::ZERO,
            winding_up: Duration::ZERO,
            constant: problem.constant,
            tolerance,
            // With huge weights, floats cannot tell a hundredth.
            precision: (1e-9 * weight * length).max(0.01),
            evaluations: 0,
            quota: u64::MAX,
        }
    }

    /// Climbs from `peak.point` until the bound can rise no more or a limit is met.
    pub fn run(
        &mut self,
        landscape: &mut impl Landscape,
        stepper: &mut dyn Stepper,
        peak: &mut Peak,
    ) -> Status {
        if let Some(status) = self.limit_met(self.constant) {
            return status;
        }
        let passes = if stepper.centre().is_some() { 3 } else { 2 };
        peak.value = self.timed(passes, || landscape.confirm(&peak.point, None, 0.0));
        let mut point = peak.point.clone();
        let mut subgradient = vec![0.0; point.len()];
        let mut lead = peak.clone();
        let mut trend = Trend::new(point.len());
        let mut next_check = self.evaluations + landscape.period();
        let mut settled = false;
        // Rounding can keep values from ever settling, so an ascent also ends when it stops gaining.
        let patience = 1000 + 20 * point.len().min(1000) as u64;
        let mut last_gain = (self.evaluations, peak.value);
        loop {
            let bound = self.bound(peak.value);
            if settled
                || self.evaluations >= self.quota
                || rounded(peak.value) >= landscape.ceiling()
            {
                return Status::Complete;
            }
            self.budget.report(self.evaluations, bound, None);
            if let Some(status) = self.limit_met(bound) {
                return status;
            }
            lead.value = f64::NEG_INFINITY;
            let (mut sum, began) = (0.0, self.evaluations);
            loop {
                let value = landscape.estimate(&point, &mut subgradient);
                self.evaluations += 1;
                sum += value;
                if value > lead.value {
                    lead.value = value;
                    lead.point.copy_from_slice(&point);
                }
                let top = lead.value.max(peak.value);
                settled =
                    trend.record(value, peak.value).is_some_and(|left| self.is_settled(top, left))
                        || subgradient.iter().all(|&slope| slope == 0.0)
                        || stepper.is_spent();
                stepper.step(&mut point, value, &subgradient);
                if settled
                    || self.evaluations >= next_check.min(self.quota)
                    || rounded(value) >= landscape.ceiling()
                    || self.limit_met(self.bound(value)).is_some()
                {
                    break;
                }
            }
            let noise = lead.value.max(peak.value) - sum / (self.evaluations - began) as f64;
            let centre = stepper.centre().map(|centre| (centre, None));
            for (point, estimate) in centre.into_iter().chain([(&*lead.point, Some(lead.value))]) {
                let value = self.timed(passes, || landscape.confirm(point, estimate, noise));
                if value > peak.value {
                    peak.value = value;
                    peak.point.copy_from_slice(point);
                }
            }
            settled &= rounded(peak.value) >= rounded(lead.value)
                || lead.value - peak.value <= self.slack(peak.value);
            if peak.value > last_gain.1 + self.slack(peak.value) {
                last_gain = (self.evaluations, peak.value);
            }
            settled |= self.evaluations > last_gain.0 + patience;
            next_check = self.evaluations + landscape.period();
        }
    }

    /// Counts a confirmation, and leaves time for as many `passes` like it.
    fn timed(&mut self, passes: u32, confirm: impl FnOnce() -> f64) -> f64 {
        let began = Instant::now();
        let value = confirm();
        self.winding_up = passes * began.elapsed();
        self.evaluations += 1;
        value
    }

    fn bound(&self, value: f64) -> i64 {
        self.constant.saturating_add(rounded(value).max(0))
    }

    pub fn limit_met(&self, bound: i64) -> Option<Status> {
        let late =
            || self.budget.remaining().is_some_and(|left| left <= self.reserve + self.winding_up);
        // An estimate is worth nothing without the one or two evaluations that confirm it.
        self.budget
            .check(self.evaluations + 2, bound)
            .or_else(|| late().then_some(Status::TimeLimit))
    }

    fn slack(&self, value: f64) -> f64 {
        let relative = self.tolerance * (value + self.constant as f64);
        relative.max(1e-9 * value.abs()).max(self.precision)
    }

    /// Whether gaining `left` more would not change the rounded bound, or hardly could.
    fn is_settled(&self, value: f64, left: f64) -> bool {
        left <= self.slack(value) || rounded(value + left) <= rounded(value).max(0)
    }
}

/// Judges from recent values how much is left to gain: as an ascent converges, its values stop
/// rising and stop scattering.
struct Trend {
    window: u32,
    count: u32,
    sum: f64,
    top: f64,
    /// The best values of the last two windows.
    tops: [f64; 2],
}

impl Trend {
    fn new(dimension: usize) -> Self {
        let window = (dimension as f64 * 0.5).clamp(15.0, 300.0) as u32;
        let top = f64::NEG_INFINITY;
        Self { window, count: 0, sum: 0.0, top, tops: [top; 2] }
    }

    /// At the end of each window, a generous guess of what is left.
    fn record(&mut self, value: f64, confirmed: f64) -> Option<f64> {
        self.sum += value;
        self.top = self.top.max(value);
        self.count += 1;
        if self.count < self.window {
            return None;
        }
        let noise = self.top.max(confirmed) - self.sum / f64::from(self.count);
        let rise = (self.top - self.tops[0]).abs();
        (self.count, self.sum, self.tops) = (0, 0.0, [self.tops[1], self.top]);
        self.top = f64::NEG_INFINITY;
        Some(noise + rise)
    }
}
