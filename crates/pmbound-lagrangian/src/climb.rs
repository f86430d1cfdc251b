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
/// The coarse prices of a cold start cut the mean job into this many steps, and get one evaluation
/// a job up to this many: past either, the job prices gain more in the same time.
const START_STEPS_A_JOB: f64 = 10.0;
const MAX_START_EVALUATIONS: usize = 500;
/// A cancellation cuts short a pass in integers that is longer than this. Such a table is therefore
/// proved on the way too: first after the work of so many passes, and then whenever the work doubles.
const LONG_PASS: Duration = Duration::from_millis(20);
const PASSES_BEFORE_A_PROOF: u32 = 4;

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
            AscentBudget::with_scale(budget, costs.problem.constant, costs.typical_cost());
        (ascent.tolerance, ascent.reserve) = (settings.tolerance, costs.pass_time());
        let first_proof = (PASSES_BEFORE_A_PROOF * ascent.reserve).as_nanos() as u64;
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
            self.next_proof = dual.work().saturating_mul(2);
            // If the budget cuts this short, it also ends the ascent.
            let _ = self.proved.offer(self.costs, self.repeats, &best.point, self.ascent.budget);
        }
    }

    fn time_prices(&mut self, warm: Option<Vec<f64>>) -> (Vec<f64>, Status) {
        let mut relaxation = MachineRelaxation::new(self.costs, 1, self.ascent.budget);
        let (nearness, steps) = (if warm.is_some() { NEAR } else { 1.0 }, relaxation.steps());
        let mut best =
            BestDual { point: warm.unwrap_or_else(|| self.fluid_prices(1, steps)), value: 0.0 };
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
        let phases: &[_] = match repeats {
            _ if warm.is_some() => &[(repeats, NEAR)],
            Repeats::Allowed => &[(repeats, 1.0)],
            // Going on from where `t-lag-occ` ends makes sure that the bound is no lower.
            Repeats::Banned => &[(Repeats::Allowed, 1.0), (repeats, NEAR)],
        };
        let mut best =
            BestDual { point: warm.unwrap_or_else(|| self.first_job_prices()), value: 0.0 };
        let (mut dual, sizes) =
            (WorkingSet::new(self.costs, buffers, self.ascent.budget), self.costs.sizes());
        for &(repeats, nearness) in phases {
            dual.restart(repeats, nearness);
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
        let mut best = BestDual { point: self.fluid_prices(width, relaxation.steps()), value: 0.0 };
        self.ascent.quota = problem.tasks.len().min(MAX_START_EVALUATIONS) as u64;
        let mut rule = relaxation.momentum(1.0);
        // A limit that ends this climb ends the next one too.
        self.ascent.run(&mut relaxation, &mut rule, &mut best);
        self.ascent.quota = u64::MAX;
        relaxation.job_prices(&best.point)
    }

    /// The mean-busy-time prices on so many steps of one width.
    fn fluid_prices(&self, width: i64, steps: usize) -> Vec<f64> {
        let fluid = Fluid::new(&self.costs.problem, FLUID_ROUNDS, self.ascent.budget);
        let mut prices = fluid.mean_prices(width, steps);
        prices.iter_mut().for_each(|price| *price *= self.costs.weight_unit);
        prices
    }
}
