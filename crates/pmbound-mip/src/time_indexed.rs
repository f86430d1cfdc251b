//! `t-lp` (§5.1), `t-mip` ((7)–(11)), and `t-mip` on the start times that a caller has left.
//!
//! A step is one slice of an LP. Most nodes of the search take one.

use pmbound_model::{Bound, Budget, Error, Instance, Limits, Objective, Schedule};

use crate::{
    cbc::{Slice, Solver, wrongly_infeasible},
    network::{Network, all_starts, check_size, cost_unit},
    windows::{Host, Search},
    worker::{self, Reached, Stop, Worker},
};

/// For a search, the most by which the cost to beat may pass [`Instance::least_cost`], in
/// multiples of the weights' greatest common divisor. Beyond it an LP's duals are too coarse to
/// tell neighbouring costs apart, and the search would have to try nearly every schedule.
pub const MAX_COST_RANGE: i64 = 100_000_000;

/// The result of [`t_lp`].
#[derive(Clone, Debug)]
pub struct LpBound {
    bound: Bound,
}

impl LpBound {
    /// Returns the bound.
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
    /// Returns the proven bound: at a limit too, it is not the cost of the schedule.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// Returns the best schedule found, which is feasible. [`t_mip`] always has one.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.best.as_ref().map(|best| &best.0)
    }

    /// Returns the cost of that schedule, from [`Schedule::cost`].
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

/// Computes the bound `t-lp`, the linear relaxation of the time-indexed model. It is proven in
/// integers from the duals.
///
/// # Errors
/// Fails with [`Error::TooLarge`] above [`MAX_STARTS`](crate::MAX_STARTS) starts.
pub fn t_lp(instance: &Instance, objective: Objective, limits: &Limits) -> Result<LpBound, Error> {
    let budget = limits.start();
    instance.require_plain("t-lp", objective)?;
    let starts = all_starts(instance, "t-lp")?;
    let first = State { bound: instance.least_cost(objective), below: i64::MAX, schedule: None };
    let instance = instance.clone();
    let (_, bound) = worker::run(&budget, first, move |worker| {
        if instance.jobs().is_empty() {
            return Ok(());
        }
        worker.proceed()?;
        let network = Network::new(&instance, objective, &starts, i64::MAX);
        let mut solver = Solver::load(&network.excess_program());
        loop {
            worker.proceed()?;
            let slice = solver.slice()?;
            worker.best.raise(network.price(solver.reduced_costs(), |_| true).bound());
            worker.publish()?;
            match slice {
                Slice::Unfinished => {}
                Slice::Optimal => return Ok(()),
                Slice::Infeasible => return Err(wrongly_infeasible()),
            }
        }
    })?;
    Ok(LpBound { bound })
}

/// Solves the time-indexed model, as the method `t-mip`. It returns the optimum with its schedule,
/// or at a limit the bound that is proven by then.
///
/// # Errors
/// Fails with [`Error::TooLarge`] above [`MAX_STARTS`](crate::MAX_STARTS) starts, or if running the
/// jobs in order of release passes [`MAX_COST_RANGE`].
pub fn t_mip(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<MipBound, Error> {
    let budget = limits.start();
    instance.require_plain("t-mip", objective)?;
    let starts = all_starts(instance, "t-mip")?;
    let jobs = instance.jobs_for(objective);
    let mut order: Vec<_> = (0..jobs.len()).collect();
    order.sort_by_key(|&j| (jobs[j].release(), jobs[j].processing(), jobs[j].due()));
    let schedule = Schedule::from_order(instance, order);
    let below = schedule.cost(instance, objective)?;
    solve(instance, objective, starts, below, Some(schedule), &budget)
}

/// Runs [`t_mip`] on the schedules that cost less than `below` and start each job j at one of
/// `starts[j]`. The bound is `below` if there is no such schedule, and is never more than that.
///
/// It bounds *all* schedules only if the starts that were left out are in no optimal schedule
/// under `below`. A schedule that is returned costs less than `below`, and the bound is then at
/// most its cost. It is a list schedule, so its jobs may start at other times than those given.
///
/// # Errors
/// Fails with [`Error::InvalidSetting`] unless there is one list for each job, and each start is
/// from 0 to [`Instance::latest_end`] less the job's length. Also fails with [`Error::TooLarge`]
/// above [`MAX_STARTS`](crate::MAX_STARTS) starts, or if `below` passes [`MAX_COST_RANGE`].
pub fn t_mip_within(
    instance: &Instance,
    objective: Objective,
    starts: &[Vec<i64>],
    below: i64,
    limits: &Limits,
) -> Result<MipBound, Error> {
    let budget = limits.start();
    instance.require_plain("t-mip", objective)?;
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
    let unit = cost_unit(&instance.jobs_for(objective));
    let range = (below - least) / unit;
    if range > MAX_COST_RANGE {
        let reason = format!(
            "its costs range over {range} units, but CBC's floating point tells costs apart only \
             up to {MAX_COST_RANGE}"
        );
        return Err(Error::TooLarge { method: "t-mip", reason });
    }
    let mut first = State { bound: least.min(below), below, schedule };
    if instance.jobs().is_empty() && below > 0 {
        first = State { bound: 0, below: 0, schedule: Some(Schedule::default()) };
    }
    let instance = instance.clone();
    let (State { below, schedule, .. }, bound) = worker::run(budget, first, move |worker| {
        if worker.best.is_closed() {
            return Ok(());
        }
        worker.proceed()?;
        let network = Network::new(&instance, objective, &starts, below);
        if network.has_every_job() {
            Search::new(&network, below).run(&mut Keeper { instance, objective, unit, worker })?;
        }
        worker.best.raise(below);
        worker.publish()
    })?;
    Ok(MipBound { bound, best: schedule.map(|schedule| (schedule, below)) })
}

/// Keeps the search's best schedule and bound.
struct Keeper<'a> {
    instance: Instance,
    objective: Objective,
    unit: i64,
    worker: &'a mut Worker<State>,
}

impl Host for Keeper<'_> {
    fn below(&self) -> i64 {
        // Every cost is a multiple of the unit.
        (self.worker.best.below - 1).div_euclid(self.unit) * self.unit + 1
    }

    fn offer(&mut self, order: &[usize]) -> Result<(), Stop> {
        let schedule = Schedule::from_order(&self.instance, order.iter().copied());
        let cost = schedule.cost(&self.instance, self.objective).map_err(Stop::Failed)?;
        let best = &mut self.worker.best;
        if cost < best.below {
            *best = State { bound: best.bound.min(cost), below: cost, schedule: Some(schedule) };
        }
        Ok(())
    }

    fn step(&mut self, bound: i64) -> Result<(), Stop> {
        self.worker.best.raise(bound);
        self.worker.publish_or_stop()
    }
}
