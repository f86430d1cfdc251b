//! Puts a relaxation, an ascent and the final evaluation in integers together.

use std::time::Duration;

use pmbound_model::{Budget, Error, Instance, Limits, Objective, PartialSchedule, Status};

use pmbound_dual::{
    FLUID_ROUNDS, Fluid, Problem, Repeats,
    ascent::{AscentBudget, BestDual, Shor, StepRule, Subgradient, job_price_rule},
    integer,
};

use crate::{
    Ascent, Method, Multipliers, Outcome, Settings,
    machine_time::MachineRelaxation,
    paths::working_set::{Buffers, WorkingSet},
    prove,
};

/// How far the first steps go from a warm start, beside those from a cold one.
const NEAR: f64 = 0.1;
/// The coarse prices of a cold start cut the mean job into this many steps, and get one evaluation
/// a job up to this many: past either, the job prices gain more in the same time.
const START_STEPS_A_JOB: f64 = 10.0;
const MAX_START_EVALUATIONS: usize = 500;
/// A cautious guess of the time for one cell of a table in integers.
const SECONDS_PER_CELL: f64 = 4e-9;

/// `t-lag-mach` (§5.2) with the default settings.
///
/// # Errors
/// If the horizon is too long for a table.
pub fn t_lag_mach(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<Outcome, Error> {
    Solver::new(Method::MachineTime).bound(instance, objective, None, limits)
}

/// `t-lag-occ` (§5.3) with the default settings.
///
/// # Errors
/// If the horizon is too long for a table.
pub fn t_lag_occ(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<Outcome, Error> {
    Solver::new(Method::Occurrences).bound(instance, objective, None, limits)
}

/// `t-lag-ltd-occ` (§5.3.1) with the default settings.
///
/// # Errors
/// If the horizon is too long for a table.
pub fn t_lag_ltd_occ(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<Outcome, Error> {
    Solver::new(Method::LimitedOccurrences).bound(instance, objective, None, limits)
}

/// The time that a [`Solver`] sets aside for its last pass over the table, in integers, or `None`
/// if it would refuse the instance. With a shorter time limit it returns the least cost at once.
pub fn table_pass_time(instance: &Instance, objective: Objective) -> Option<Duration> {
    instance.require_plain("", objective).ok()?;
    let problem = Problem::new(instance, objective);
    problem.require_table("").ok().map(|()| pass_time(&problem))
}

fn pass_time(problem: &Problem) -> Duration {
    Duration::from_secs_f64((problem.cells() + 20.0 * problem.horizon as f64) * SECONDS_PER_CELL)
}

/// Computes one method's bound again and again, reusing its tables. It can be sent between threads.
pub struct Solver {
    method: Method,
    settings: Settings,
    buffers: Buffers,
    shor: Shor,
}

impl Solver {
    /// A solver with the default settings.
    pub fn new(method: Method) -> Self {
        Self::with_settings(method, Settings::default())
    }

    /// A solver with the given settings.
    pub fn with_settings(method: Method, settings: Settings) -> Self {
        Self { method, settings, buffers: Buffers::default(), shor: Shor::default() }
    }

    /// Bounds an instance, from `warm_start` if there is one. An iteration is one evaluation.
    ///
    /// # Errors
    /// If the horizon is too long for a table, or the warm start is not this method's kind or size.
    pub fn bound(
        &mut self,
        instance: &Instance,
        objective: Objective,
        warm_start: Option<&Multipliers>,
        limits: &Limits,
    ) -> Result<Outcome, Error> {
        let budget = limits.start();
        instance.require_plain(self.method.name(), objective)?;
        let problem = Problem::new(instance, objective);
        self.solve(&problem, warm_start, &budget)
    }

    /// Bounds the cost of every schedule that completes `node`, its placed jobs included; so does a
    /// cutoff. `parent` holds the multipliers of any other node of the same instance, and those
    /// that come back serve this node's children. The proof is for [`PartialSchedule::remaining`].
    ///
    /// # Errors
    /// As for [`bound`](Self::bound).
    pub fn bound_node(
        &mut self,
        node: &PartialSchedule<'_>,
        parent: Option<&Multipliers>,
        limits: &Limits,
    ) -> Result<Outcome, Error> {
        let budget = limits.start();
        node.instance().require_plain(self.method.name(), node.objective())?;
        let (left, count) = (node.jobs_left(), node.instance().jobs().len());
        let mut problem = Problem::new(&node.remaining(), node.objective());
        problem.constant += node.cost();
        let warm_start = parent.map(|parent| parent.of_jobs(left, count)).transpose()?;
        let mut outcome = self.solve(&problem, warm_start.as_ref(), &budget)?;
        outcome.multipliers.spread(left, count);
        Ok(outcome)
    }

    fn solve(
        &mut self,
        problem: &Problem,
        warm_start: Option<&Multipliers>,
        budget: &Budget,
    ) -> Result<Outcome, Error> {
        problem.require_table(self.method.name())?;
        let repeats = self.method.repeats();
        let by_time = repeats.is_none();
        if by_time && self.settings.ascent == Ascent::Shor {
            let message = "Shor's ascent is for job prices; t-lag-mach has too many multipliers";
            return Err(Error::InvalidSetting(message.to_owned()));
        }
        let warm = warm_start.map(|start| start.to_point(problem, by_time)).transpose()?;
        let mut ascent = AscentBudget::new(budget, problem, self.settings.tolerance);
        ascent.reserve = pass_time(problem);
        ascent.max_work =
            self.settings.max_micros.map_or(u64::MAX, |micros| micros.saturating_mul(1000));

        // With no iterations allowed, the multipliers at the start are still worth evaluating.
        let stopped =
            ascent.limit_met(problem.constant).filter(|&met| met != Status::IterationLimit);
        let ((value, proof), point, status) = if problem.tasks.is_empty() || stopped.is_some() {
            let size = if by_time { problem.horizon as usize } else { problem.tasks.len() };
            let point = warm.unwrap_or_else(|| vec![0.0; size]);
            (prove::least_cost(problem), point, stopped.unwrap_or(Status::Complete))
        } else if let Some(repeats) = repeats {
            let (point, status) = self.ascend_job_prices(problem, repeats, warm, &mut ascent);
            (prove::job_prices(problem, &point, repeats), point, status)
        } else {
            let (point, status) = self.ascend_time_prices(problem, warm, &mut ascent);
            let prices = prove::unit_steps(problem, integer::to_integers(&point));
            (prove::steps(problem, prices), point, status)
        };
        let bound = prove::finish(budget, value, status, ascent.evaluations);
        Ok(Outcome { bound, multipliers: Multipliers::from_point(problem, point, by_time), proof })
    }

    fn ascend_time_prices(
        &self,
        problem: &Problem,
        warm: Option<Vec<f64>>,
        ascent: &mut AscentBudget<'_>,
    ) -> (Vec<f64>, Status) {
        let mut relaxation = MachineRelaxation::new(problem, 1);
        let (nearness, steps) = (if warm.is_some() { NEAR } else { 1.0 }, relaxation.steps());
        let cold = || Fluid::new(problem, FLUID_ROUNDS, ascent.budget).mean_prices(1, steps);
        let mut best = BestDual { point: warm.unwrap_or_else(cold), value: 0.0 };
        let rule: &mut dyn StepRule = match self.settings.ascent {
            Ascent::Subgradient => {
                &mut Subgradient::new(nearness * relaxation.scale() * steps as f64, 0.0)
            }
            _ => &mut relaxation.momentum(nearness),
        };
        let status = ascent.run(&mut relaxation, rule, &mut best);
        (best.point, status)
    }

    fn ascend_job_prices(
        &mut self,
        problem: &Problem,
        repeats: Repeats,
        warm: Option<Vec<f64>>,
        ascent: &mut AscentBudget<'_>,
    ) -> (Vec<f64>, Status) {
        let phases: &[_] = match repeats {
            _ if warm.is_some() => &[(repeats, NEAR)],
            Repeats::Allowed => &[(repeats, 1.0)],
            // Going on from where `t-lag-occ` ends makes sure that the bound is no lower.
            Repeats::Banned => &[(Repeats::Allowed, 1.0), (repeats, NEAR)],
        };
        let point = warm.unwrap_or_else(|| first_job_prices(problem, ascent));
        let mut best = BestDual { point, value: 0.0 };
        let mut dual = WorkingSet::new(problem, &mut self.buffers);
        for &(repeats, nearness) in phases {
            dual.restart(repeats, nearness);
            let mut rule = job_price_rule(
                problem,
                self.settings.ascent,
                nearness,
                &best.point,
                &mut self.shor,
            );
            let status = ascent.run(&mut dual, rule.as_mut(), &mut best);
            if status != Status::Complete {
                return (best.point, status);
            }
        }
        (best.point, Status::Complete)
    }
}

/// A cold start: what jobs pay under the mean-busy-time prices, after a short climb of those on
/// coarse steps. Such evaluations are cheap, and they settle how the prices of many jobs move
/// together, which is what job prices are slowest to learn.
fn first_job_prices(problem: &Problem, ascent: &mut AscentBudget<'_>) -> Vec<f64> {
    let width = (problem.mean_weight_and_length().1 / START_STEPS_A_JOB).ceil() as i64;
    let mut relaxation = MachineRelaxation::new(problem, width);
    let point =
        Fluid::new(problem, FLUID_ROUNDS, ascent.budget).mean_prices(width, relaxation.steps());
    let mut best = BestDual { point, value: 0.0 };
    ascent.quota = problem.tasks.len().min(MAX_START_EVALUATIONS) as u64;
    let mut rule = relaxation.momentum(1.0);
    // A limit that ends this climb ends the next one too.
    ascent.run(&mut relaxation, &mut rule, &mut best);
    ascent.quota = u64::MAX;
    relaxation.job_prices(&best.point)
}
