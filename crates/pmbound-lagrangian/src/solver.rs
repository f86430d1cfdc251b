//! The solver, which bounds an instance, a node of a search, or a table of costs.

use std::time::Duration;

use pmbound_model::{Budget, Error, Instance, Limits, Objective, PartialSchedule, Status};

use pmbound_dual::{Problem, ascent::Shor};

use crate::{
    CostTable, Method, Multipliers, Outcome, Settings, TableOutcome,
    climb::{Climb, Summit},
    costs::Costs,
    own::outcome::Dual,
    paths::working_set::Buffers,
    prove,
};

/// Runs `t-lag-mach` (§5.2) with the default settings.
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

/// Runs `t-lag-occ` (§5.3) with the default settings.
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

/// Runs `t-lag-ltd-occ` (§5.3.1) with the default settings.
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

/// Returns the time that a [`Solver`] sets aside for its last pass over the table, in integers, or
/// `None` if it would refuse the instance. With a shorter time limit it returns the least cost at
/// once.
pub fn table_pass_time(instance: &Instance, objective: Objective) -> Option<Duration> {
    Method::Occurrences.coverage().require(instance, objective).ok()?;
    let problem = Problem::new(instance, objective);
    problem.require_table("").ok().map(|()| Costs::linear(problem).pass_time())
}

/// Computes one method's bound again and again, reusing its tables. It can be sent between threads.
pub struct Solver {
    method: Method,
    settings: Settings,
    buffers: Buffers,
    shor: Shor,
}

impl Solver {
    /// Creates a solver with the default settings.
    pub fn new(method: Method) -> Self {
        Self::with_settings(method, Settings::default())
    }

    /// Creates a solver with the given settings.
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
        self.method.coverage().require(instance, objective)?;
        let problem = Problem::new(instance, objective);
        self.solve(problem, warm_start, &budget)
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
        self.method.coverage().require(node.instance(), node.objective())?;
        let (left, count) = (node.jobs_left(), node.instance().jobs().len());
        let mut problem = Problem::new(&node.remaining(), node.objective());
        problem.constant += node.cost();
        let warm_start = parent.map(|parent| parent.of_jobs(left, count)).transpose()?;
        let mut outcome = self.solve(problem, warm_start.as_ref(), &budget)?;
        outcome.multipliers.spread(left, count);
        Ok(outcome)
    }

    /// Bounds the cost of every schedule that uses only the starts that `table` allows. `parent`
    /// holds the multipliers of any other table of the same jobs, or those of [`bound`](Self::bound).
    ///
    /// # Errors
    /// If the method is [`Method::MachineTime`], or `parent` does not have a price for each job.
    pub fn bound_table(
        &mut self,
        table: &CostTable,
        parent: Option<&Multipliers>,
        limits: &Limits,
    ) -> Result<TableOutcome, Error> {
        let budget = limits.start();
        let Some(repeats) = self.method.repeats() else {
            let message = "a cost table needs t-lag-occ or t-lag-ltd-occ, not t-lag-mach";
            return Err(Error::InvalidSetting(message.to_owned()));
        };
        if parent.is_some_and(|parent| parent.first_date().is_some()) {
            return Err(Error::InvalidSetting(
                "a cost table needs prices of jobs, not of time".to_owned(),
            ));
        }
        let (jobs, count): (Vec<_>, _) = (table.jobs().collect(), table.width());
        let warm_start = parent.map(|parent| parent.of_jobs(&jobs, count)).transpose()?;
        // A removed job keeps its parent's price, for a node that has it again.
        let mut multipliers = parent.map_or_else(|| vec![0.0; count], |all| all.values().to_vec());
        let (mut prices, mut dual) = (vec![0; count], None);
        let (mut value, mut status, mut evaluations) = (i64::MAX, Status::Complete, 0);
        if let Some(costs) = table.costs() {
            let summit = self.climb(&costs, warm_start.as_ref(), &budget)?;
            let problem = &costs.problem;
            let net = summit.proved.prices.unwrap_or_else(|| vec![0; jobs.len()]);
            let found = Multipliers::from_point(problem, summit.point, false);
            for ((&job, price), &multiplier) in
                jobs.iter().zip(prove::gross(problem, &net)).zip(found.values())
            {
                (prices[job], multipliers[job]) = (price, multiplier);
            }
            evaluations = summit.evaluations;
            if costs.out_of_reach().is_none_or(|cost| summit.proved.value - problem.constant < cost)
            {
                (value, status) = (summit.proved.value, summit.status);
                dual = Some(Dual::new(costs, repeats, jobs, net));
            }
        }
        Ok(TableOutcome {
            bound: prove::finish(&budget, value, status, evaluations),
            multipliers: Multipliers::for_jobs(multipliers),
            prices: prove::job_prices(prices),
            table: table.clone(),
            dual,
        })
    }

    fn solve(
        &mut self,
        problem: Problem,
        warm_start: Option<&Multipliers>,
        budget: &Budget,
    ) -> Result<Outcome, Error> {
        problem.require_table(self.method.name())?;
        let (costs, by_time) = (Costs::linear(problem), self.method.repeats().is_none());
        let Summit { point, proved, status, evaluations } =
            self.climb(&costs, warm_start, budget)?;
        let (value, proof) = (proved.value, proved.into_proof(&costs.problem, by_time));
        let multipliers = Multipliers::from_point(&costs.problem, point, by_time);
        Ok(Outcome { bound: prove::finish(budget, value, status, evaluations), multipliers, proof })
    }

    fn climb(
        &mut self,
        costs: &Costs,
        warm_start: Option<&Multipliers>,
        budget: &Budget,
    ) -> Result<Summit, Error> {
        let climb = Climb::new(costs, self.method.repeats(), self.settings, budget)?;
        let by_time = self.method.repeats().is_none();
        let warm = warm_start.map(|start| start.to_point(&costs.problem, by_time)).transpose()?;
        Ok(climb.run(warm, &mut self.buffers, &mut self.shor))
    }
}
