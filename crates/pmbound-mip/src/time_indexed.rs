//! `t-lp` (§5.1), `t-mip` ((7)–(11)), and `t-mip` on the start times that a caller has left.
//!
//! A step is one slice of the LP or one round of the search. Each slice gives a proven bound.

use pmbound_model::{Bound, Budget, Error, Instance, Limits, Objective, Schedule};

use crate::{
    cbc::{Slice, Solver, failure, wrongly_infeasible},
    network::{Network, all_starts, check_size, cost_unit},
    worker::{self, Reached, Stop, Worker},
};

/// For a search, the most by which the cost to beat may pass [`Instance::least_cost`], in
/// multiples of the weights' greatest common divisor.
pub const MAX_COST_RANGE: i64 = 100_000_000;

const SEARCH_SETTINGS: &[(&str, &str)] = &[];

/// The result of [`t_lp`].
#[derive(Clone, Debug)]
pub struct LpBound {
    bound: Bound,
}

impl LpBound {
    /// The bound.
    pub fn bound(&self) -> Bound {
        self.bound
    }
}

/// The result of [`t_mip`] or [`t_mip_within`].
#[derive(Clone, Debug)]
pub struct MipBound {
    bound: Bound,
    best: Option<(Schedule, i64)>,
}

impl MipBound {
    /// The proven bound: at a limit too, it is not the cost of the schedule.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// The best schedule found, which is feasible. [`t_mip`] always has one.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.best.as_ref().map(|best| &best.0)
    }

    /// The cost of that schedule, from [`Schedule::cost`].
    pub fn cost(&self) -> Option<i64> {
        self.best.as_ref().map(|best| best.1)
    }
}

#[derive(Clone)]
struct State {
    /// At most `below`.
    bound: i64,
    /// The cost to beat.
    below: i64,
    /// A schedule of that cost.
    schedule: Option<Schedule>,
}

impl State {
    fn raise(&mut self, bound: i64) {
        self.bound = self.bound.max(bound).min(self.below);
    }

    fn is_closed(&self) -> bool {
        self.bound == self.below
    }
}

impl Reached for State {
    fn lower_bound(&self) -> i64 {
        self.bound
    }

    fn upper_bound(&self) -> Option<i64> {
        self.schedule.as_ref().map(|_| self.below)
    }
}

/// `t-lp`: the linear relaxation of the time-indexed model, proven in integers from its duals.
///
/// # Errors
/// [`Error::TooLarge`] above [`MAX_STARTS`](crate::MAX_STARTS) starts.
pub fn t_lp(instance: &Instance, objective: Objective, limits: &Limits) -> Result<LpBound, Error> {
    let budget = limits.start();
    let starts = all_starts(instance, "t-lp")?;
    let first = State { bound: instance.least_cost(objective), below: i64::MAX, schedule: None };
    let instance = instance.clone();
    let (_, bound) = worker::run(&budget, first, move |worker| {
        if instance.jobs().is_empty() {
            return Ok(());
        }
        worker.proceed()?;
        match relax(&Network::new(&instance, objective, &starts, i64::MAX), worker)? {
            Some(_) => Ok(()),
            None => Err(wrongly_infeasible()),
        }
    })?;
    Ok(LpBound { bound })
}

/// `t-mip`: the optimum with its schedule, or at a limit the bound that is proven by then.
///
/// # Errors
/// [`Error::TooLarge`] above [`MAX_STARTS`](crate::MAX_STARTS) starts, or if running the jobs in
/// order of release passes [`MAX_COST_RANGE`].
pub fn t_mip(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<MipBound, Error> {
    let budget = limits.start();
    let starts = all_starts(instance, "t-mip")?;
    let jobs = instance.jobs_for(objective);
    let mut order: Vec<_> = (0..jobs.len()).collect();
    order.sort_by_key(|&j| (jobs[j].release(), jobs[j].processing(), jobs[j].due()));
    let schedule = Schedule::from_order(instance, order);
    let below = schedule.cost(instance, objective)?;
    solve(instance, objective, starts, below, Some(schedule), &budget)
}

/// `t-mip` among the schedules that cost less than `below` and start each job j at one of
/// `starts[j]`. The bound is `below` if there is none, and never more.
///
/// It bounds *all* schedules only if the starts that were left out are in no optimal schedule
/// under `below`. A schedule that is returned costs less than `below`; its jobs are moved to the
/// left, so they may start at other times than those given.
///
/// # Errors
/// [`Error::InvalidSetting`] unless there is one list for each job, and each start is from 0 to
/// [`Instance::latest_end`] less the job's length. [`Error::TooLarge`] above
/// [`MAX_STARTS`](crate::MAX_STARTS) starts, or if `below` passes [`MAX_COST_RANGE`].
pub fn t_mip_within(
    instance: &Instance,
    objective: Objective,
    starts: &[Vec<i64>],
    below: i64,
    limits: &Limits,
) -> Result<MipBound, Error> {
    let budget = limits.start();
    let (lists, count, latest) = (starts.len(), instance.jobs().len(), instance.latest_end());
    if lists != count {
        let message = format!("there are {lists} lists of start times, but {count} jobs");
        return Err(Error::InvalidSetting(message));
    }
    check_size(starts.iter().map(|own| own.len() as i128).sum(), "t-mip")?;
    for ((job, own), number) in instance.jobs().iter().zip(starts).zip(1..) {
        let last = latest - job.processing();
        if let Some(start) = own.iter().find(|start| !(0..=last).contains(start)) {
            let message = format!("job {number}: a start is {start}, but must be from 0 to {last}");
            return Err(Error::InvalidSetting(message));
        }
    }
    solve(instance, objective, starts.to_vec(), below.max(0), None, &budget)
}

fn solve(
    instance: &Instance,
    objective: Objective,
    starts: Vec<Vec<i64>>,
    below: i64,
    schedule: Option<Schedule>,
    budget: &Budget,
) -> Result<MipBound, Error> {
    let least = instance.least_cost(objective);
    let range = (below - least) / cost_unit(&instance.jobs_for(objective));
    if range > MAX_COST_RANGE {
        let reason = format!(
            "its costs range over {range} units, but CBC's search in floating point is trusted \
             only up to {MAX_COST_RANGE}"
        );
        return Err(Error::TooLarge { method: "t-mip", reason });
    }
    let mut first = State { bound: least.min(below), below, schedule };
    if instance.jobs().is_empty() && below > 0 {
        first = State { bound: 0, below: 0, schedule: Some(Schedule::default()) };
    }
    let instance = instance.clone();
    let (State { below, schedule, .. }, bound) = worker::run(budget, first, move |worker| {
        let mut round = 0;
        while !worker.best.is_closed() && !search(&instance, objective, &starts, round, worker)? {
            round += 1;
        }
        Ok(())
    })?;
    Ok(MipBound { bound, best: schedule.map(|schedule| (schedule, below)) })
}

/// Solves the LP, raising the bound on the way. `None` if no solution is under the cost to beat.
fn relax(network: &Network, worker: &mut Worker<State>) -> Result<Option<Solver>, Stop> {
    let mut solver = Solver::load(&network.excess_program());
    loop {
        worker.proceed()?;
        let slice = solver.slice()?;
        if slice == Slice::Infeasible {
            return Ok(None);
        }
        worker.best.raise(network.prove(solver.reduced_costs()));
        worker.publish()?;
        if worker.best.is_closed() {
            return Ok(None);
        } else if slice == Slice::Optimal {
            return Ok(Some(solver));
        }
    }
}

/// One round of the search, and whether it was the last.
fn search(
    instance: &Instance,
    objective: Objective,
    starts: &[Vec<i64>],
    round: u32,
    worker: &mut Worker<State>,
) -> Result<bool, Stop> {
    worker.proceed()?;
    let below = worker.best.below;
    let network = Network::new(instance, objective, starts, below);
    let solver = if network.has_every_job() { relax(&network, worker)? } else { None };
    let Some(solver) = solver else {
        worker.best.raise(below);
        return worker.publish().map(|()| true);
    };
    let found = solver.search(network.excess_of(below), round, SEARCH_SETTINGS, worker)?;
    if let Some(chosen) = &found.chosen {
        let schedule = network.schedule(instance, chosen);
        let cost = schedule.cost(instance, objective);
        let cost = cost.map_err(|error| failure(format!("CBC's solution is wrong: {error}")))?;
        if cost < below {
            (worker.best.below, worker.best.schedule) = (cost, Some(schedule));
        }
    }
    worker.best.raise(network.cost_of(found.bound));
    worker.publish()?;
    Ok(worker.best.is_closed() || found.is_final()?)
}
