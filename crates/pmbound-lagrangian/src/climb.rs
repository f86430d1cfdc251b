//! Puts a relaxation, an ascent and the final evaluation in integers together.

use std::time::Duration;

use pmbound_dual::{
    FLUID_ROUNDS, Fluid, Repeats,
    ascent::{AscentBudget, BestDual, DualFunction, Shor, StepRule, Subgradient},
};
use pmbound_model::{Budget, Error, Status};

use crate::{
    Ascent, Settings,
    costs::Costs,
    machine_time::MachineRelaxation,
    paths::working_set::{Buffers, WorkingSet},
    prove::Proved,
};

/// How far the first steps go from a warm start, beside those from a cold one.
const NEAR: f64 = 0.1;
/// Shor's first steps from a cold start and from a warm one are shorter. It lengthens short steps
/// within a line search, but needs a dilation in every dimension to shorten long ones.
const SHOR_STRIDES: (f64, f64) = (0.12, 0.018);
/// The coarse prices of a cold start cut the mean job into this many steps. They get so many rounds
/// of the mean-busy-time relaxation, and one evaluation for each so many jobs up to a limit. Past
/// any of these, the job prices gain more in the same time.
const START_STEPS_A_JOB: f64 = 14.0;
const START_FLUID_ROUNDS: u32 = 20;
const JOBS_A_START_EVALUATION: usize = 2;
const MAX_START_EVALUATIONS: usize = 500;
/// A cancellation cuts short a pass in integers that is longer than this. Such a table is therefore
/// proved on the way too: first after half the work of a pass, and then whenever the work has grown
/// by this factor.
const LONG_PASS: Duration = Duration::from_millis(20);
const WORK_GROWTH_A_PROOF: u64 = 3;

/// Where an ascent ended.
pub(crate) struct Summit {
    pub point: Vec<f64>,
    pub proved: Proved,
    pub status: Status,
    pub evaluations: u64,
}

/// One ascent of one problem.
pub(crate) struct Climb<'a> {
    costs: &'a Costs,
    /// The rule for paths, or `None` for prices of time.
    repeats: Option<Repeats>,
    rule: Ascent,
    ascent: AscentBudget<'a>,
    /// The counted work at which the iteration limit is met, and at which the next proof is due.
    max_work: u64,
    next_proof: u64,
    proved: Proved,
}

impl<'a> Climb<'a> {
    pub fn new(
        costs: &'a Costs,
        repeats: Option<Repeats>,
        settings: Settings,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        if repeats.is_none() && settings.ascent == Ascent::Shor {
            let message = "Shor's ascent is for job prices; t-lag-mach has too many multipliers";
            return Err(Error::InvalidSetting(message.to_owned()));
        }
        let mut ascent =
            AscentBudget::with_scale(budget, costs.problem.constant, costs.typical_cost);
        (ascent.tolerance, ascent.reserve) = (settings.tolerance, costs.pass_time());
        let first_proof = (ascent.reserve / 2).as_nanos() as u64;
        let micros = settings.max_micros.filter(|_| repeats.is_some());
        Ok(Self {
            costs,
            repeats,
            rule: settings.ascent,
            max_work: micros.map_or(u64::MAX, |micros| micros.saturating_mul(1000)),
            next_proof: if ascent.reserve > LONG_PASS { first_proof } else { u64::MAX },
            ascent,
            proved: Proved::least_cost(&costs.problem),
        })
    }

    /// Leaves time for so many more passes in integers after the ascent.
    pub fn reserve_passes(&mut self, passes: u32) {
        self.ascent.reserve *= 1 + passes;
    }

    pub fn run(mut self, warm: Option<Vec<f64>>, buffers: &mut Buffers, shor: &mut Shor) -> Summit {
        let (problem, budget) = (&self.costs.problem, self.ascent.budget);
        // With no iterations allowed, the multipliers at the start are still worth evaluating.
        let stopped =
            self.ascent.limit_met(problem.constant).filter(|&met| met != Status::IterationLimit);
        if problem.tasks.is_empty() || stopped.is_some() {
            let size =
                if self.repeats.is_none() { problem.horizon as usize } else { problem.tasks.len() };
            let (point, status) =
                (warm.unwrap_or_else(|| vec![0.0; size]), stopped.unwrap_or(Status::Complete));
            return Summit { point, proved: self.proved, status, evaluations: 0 };
        }
        let (point, mut status) = match self.repeats {
            Some(repeats) => self.job_prices(repeats, warm, buffers, shor),
            None => self.time_prices(warm),
        };
        if self.proved.offer(self.costs, self.repeats, &point, budget).is_none() {
            status = budget.interrupted().unwrap_or(status);
        }
        Summit { point, proved: self.proved, status, evaluations: self.ascent.evaluations }
    }

    /// Runs the ascent, and pauses it whenever a proof is due.
    fn ascend(
        &mut self,
        dual: &mut impl DualFunction,
        rule: &mut dyn StepRule,
        best: &mut BestDual,
    ) -> Status {
        let mut position = None;
        loop {
            self.ascent.max_work = self.max_work.min(self.next_proof);
            let status = self.ascent.resume(dual, rule, best, &mut position);
            if status != Status::IterationLimit
                || !(self.next_proof..self.max_work).contains(&dual.work())
            {
                return status;
            }
            self.next_proof = dual.work().saturating_mul(WORK_GROWTH_A_PROOF);
            // If the budget cuts this short, it also ends the ascent.
            let _ = self.proved.offer(self.costs, self.repeats, &best.point, self.ascent.budget);
        }
    }

    fn time_prices(&mut self, warm: Option<Vec<f64>>) -> (Vec<f64>, Status) {
        let mut relaxation = MachineRelaxation::new(self.costs, 1, self.ascent.budget);
        let (nearness, steps) = (if warm.is_some() { NEAR } else { 1.0 }, relaxation.steps());
        let mut best = BestDual {
            point: warm.unwrap_or_else(|| self.fluid_prices(FLUID_ROUNDS, 1, steps)),
            value: 0.0,
        };
        let rule: &mut dyn StepRule = match self.rule {
            Ascent::Subgradient => {
                &mut Subgradient::new(nearness * relaxation.scale() * steps as f64, 0.0)
            }
            _ => &mut relaxation.momentum(nearness),
        };
        let status = self.ascend(&mut relaxation, rule, &mut best);
        (best.point, status)
    }

    fn job_prices(
        &mut self,
        repeats: Repeats,
        warm: Option<Vec<f64>>,
        buffers: &mut Buffers,
        shor: &mut Shor,
    ) -> (Vec<f64>, Status) {
        let sizes = self.costs.sizes();
        let is_shor = sizes.takes_shor(self.rule);
        let (cold, near) = if is_shor { SHOR_STRIDES } else { (1.0, NEAR) };
        let phases: &[_] = match repeats {
            _ if warm.is_some() => &[(repeats, near)],
            Repeats::Allowed => &[(repeats, cold)],
            // Going on from where `t-lag-occ` ends makes sure that the bound is no lower.
            Repeats::Banned => &[(Repeats::Allowed, cold), (repeats, near)],
        };
        let mut best =
            BestDual { point: warm.unwrap_or_else(|| self.first_job_prices()), value: 0.0 };
        let mut dual = WorkingSet::new(self.costs, buffers, self.ascent.budget);
        if is_shor {
            self.ascent.judge_closely();
        }
        for &(repeats, nearness) in phases {
            dual.restart(repeats);
            let mut rule = sizes.rule_in(self.rule, nearness, &best.point, shor);
            let status = self.ascend(&mut dual, rule.as_mut(), &mut best);
            if status != Status::Complete {
                return (best.point, status);
            }
        }
        (best.point, Status::Complete)
    }

    /// A cold start: what jobs pay under the mean-busy-time prices, after a short climb of those on
    /// coarse steps. Such evaluations are cheap, and they settle how the prices of many jobs move
    /// together, which is what job prices are slowest to learn.
    fn first_job_prices(&mut self) -> Vec<f64> {
        let problem = &self.costs.problem;
        let width = (problem.mean_weight_and_length().1 / START_STEPS_A_JOB).ceil() as i64;
        let mut relaxation = MachineRelaxation::new(self.costs, width, self.ascent.budget);
        let mut best = BestDual {
            point: self.fluid_prices(START_FLUID_ROUNDS, width, relaxation.steps()),
            value: 0.0,
        };
        self.ascent.quota =
            (problem.tasks.len() / JOBS_A_START_EVALUATION).min(MAX_START_EVALUATIONS) as u64;
        let mut rule = relaxation.momentum(1.0);
        // A limit that ends this climb ends the next one too.
        self.ascent.run(&mut relaxation, &mut rule, &mut best);
        self.ascent.quota = u64::MAX;
        relaxation.job_prices(&best.point)
    }

    /// The mean-busy-time prices on so many steps of one width.
    fn fluid_prices(&self, rounds: u32, width: i64, steps: usize) -> Vec<f64> {
        let fluid = Fluid::new(&self.costs.problem, rounds, self.ascent.budget);
        let mut prices = fluid.mean_prices(width, steps);
        prices.iter_mut().for_each(|price| *price *= self.costs.weight_unit);
        prices
    }
}
