//! `horn-mip` (§4.4), `horn-lp` (§4.4.1) and `horn-lp-raised`: one program for each minimal
//! completion time.
//!
//! A step is one λ value. At a limit, the later ones keep the best value that is known for them.

use pmbound_completion::{bound_from_completion_times, horn_makespan, r_plus_p, resort};
use pmbound_model::{Bound, Budget, Error, Instance, Job, Limits, Objective, Status};

use crate::{
    cbc::Solver,
    horn_model::HornModel,
    worker::{self, Reached, Stop, Worker},
};

/// For `horn-mip`, the longest time from the first release to the horizon.
pub const MAX_HORN_SPAN: i64 = 1_000_000;

/// A bound with the λ values behind it.
#[derive(Clone, Debug)]
pub struct HornBound {
    bound: Bound,
    state: State,
}

impl HornBound {
    /// Returns the bound.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// Returns the λ values, ascending: no schedule has finished i + 1 jobs before `times()[i]`.
    pub fn times(&self) -> &[i64] {
        &self.state.times
    }

    /// Returns, for each λ value that `horn-mip` finished, the ascending indices of jobs that
    /// attain it (Table 5). Other subsets may attain it too. The list is empty for the linear
    /// relaxations.
    pub fn subsets(&self) -> &[Vec<usize>] {
        &self.state.subsets
    }
}

#[derive(Clone, Debug)]
struct State {
    value: i64,
    times: Vec<i64>,
    subsets: Vec<Vec<usize>>,
}

impl Reached for State {
    fn lower_bound(&self) -> i64 {
        self.value
    }
}

/// Computes the bound `horn-lp`. Each λ comes from the linear relaxation of Horn's program, and is
/// proven in integers from its duals.
///
/// # Errors
/// Fails with [`Error::TooLarge`] above [`MAX_HORN_JOBS`](crate::MAX_HORN_JOBS) jobs.
pub fn horn_lp(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<HornBound, Error> {
    let budget = limits.start();
    instance.require_plain("horn-lp", objective)?;
    let model = HornModel::new(instance, "horn-lp")?;
    let first = vec![0; model.order.len()];
    Steps { instance: instance.clone(), objective, model, first }.run(&budget, Steps::relax)
}

/// Computes the bound `horn-lp-raised`. Each λ of [`horn_lp`] is raised to at least that of
/// `r-plus-p`, as §4.4.2 does for `resort`. Like `r-plus-p`, it leaves out the rules of a shop, and
/// it refuses whatever that method refuses.
///
/// In the relaxation a fraction of a job brings only that fraction of its r + p, which this repairs.
/// The paper's Tables 8 to 11 most likely ran it.
///
/// # Errors
/// Fails with [`Error::TooLarge`] above [`MAX_HORN_JOBS`](crate::MAX_HORN_JOBS) jobs.
pub fn horn_lp_raised(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<HornBound, Error> {
    let budget = limits.start();
    let model = HornModel::new(instance, "horn-lp-raised")?;
    let first = r_plus_p(instance, objective, &Limits::none())?.times().to_vec();
    Steps { instance: instance.clone(), objective, model, first }.run(&budget, Steps::relax)
}

/// Computes the bound `horn-mip`. Each λ comes from the subset of jobs with the least preemptive
/// makespan.
///
/// It starts from the λ values of `resort`. Those are no higher, unless the machines' ready times
/// differ: `resort` uses all of them, and this program only the first.
///
/// # Errors
/// Fails with [`Error::TooLarge`] above [`MAX_HORN_JOBS`](crate::MAX_HORN_JOBS) jobs or
/// [`MAX_HORN_SPAN`].
pub fn horn_mip(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<HornBound, Error> {
    let budget = limits.start();
    instance.require_plain("horn-mip", objective)?;
    let model = HornModel::new(instance, "horn-mip")?.reduced();
    let span = if model.order.is_empty() { 0 } else { instance.horizon() - model.origin };
    if span > MAX_HORN_SPAN {
        let reason = format!(
            "it spans {span} units of time, but CBC's search in floating point is trusted only up \
             to {MAX_HORN_SPAN}"
        );
        return Err(Error::TooLarge { method: "horn-mip", reason });
    }
    let mut first = resort(instance, objective, &budget.for_step())?.times().to_vec();
    first.resize(model.order.len(), 0);
    Steps { instance: instance.clone(), objective, model, first }.run(&budget, |steps, worker| {
        let mut subset = Vec::new();
        for _ in 0..steps.model.order.len() {
            worker.proceed()?;
            subset = steps.best_subset(&subset, worker)?;
            worker.best.subsets.push(subset.clone());
            worker.publish()?;
        }
        Ok(())
    })
}

/// What the worker owns.
struct Steps {
    instance: Instance,
    objective: Objective,
    model: HornModel,
    /// The λ values that are known at the start.
    first: Vec<i64>,
}

impl Steps {
    fn run(
        self,
        budget: &Budget,
        method: impl FnOnce(&Self, &mut Worker<State>) -> Result<(), Stop> + Send + 'static,
    ) -> Result<HornBound, Error> {
        let least = self.instance.least_cost(self.objective);
        let value = bound_from_completion_times(&self.instance, self.objective, &self.first)?;
        let first = State { value, times: self.first.clone(), subsets: Vec::new() };
        let (state, mut bound) = worker::run(budget, first, move |worker| {
            if self.first.is_empty() { Ok(()) } else { method(&self, worker) }
        })?;
        if bound.status() != Status::Complete {
            bound = budget.finish(state.value.max(least), bound.status(), bound.iterations());
        }
        Ok(HornBound { bound, state })
    }

    /// Raises each λ to its linear relaxation's value.
    fn relax(&self, worker: &mut Worker<State>) -> Result<(), Stop> {
        let model = &self.model;
        let mut solver = Solver::load(&model.linear_program());
        for count in 1..=model.order.len() {
            solver.set_row(model.count_row(), count as f64);
            solver.relax(|| worker.proceed())?;
            self.raise(count, model.prove(count, solver.reduced_costs()), &mut worker.best)?;
            worker.publish()?;
        }
        Ok(())
    }

    /// Records that `count` jobs, and so any more, cannot end before `time`.
    fn raise(&self, count: usize, time: i64, state: &mut State) -> Result<(), Stop> {
        state.times[count - 1..].iter_mut().for_each(|later| *later = time.max(*later));
        let value = bound_from_completion_times(&self.instance, self.objective, &state.times);
        state.value = value.map_err(Stop::Failed)?;
        Ok(())
    }

    /// The program's value for these jobs, in integers.
    fn makespan(&self, subset: &[usize]) -> Result<i64, Stop> {
        let job = |&index: &usize| {
            let job = self.instance.jobs()[index];
            Job::new(job.processing()).with_release((job.release() - self.model.origin).max(0))
        };
        let alone = Instance::new(self.instance.machines(), subset.iter().map(job).collect());
        Ok(self.model.origin + horn_makespan(&alone.map_err(Stop::Failed)?))
    }

    /// The best subset with one job more than `previous`. CBC has only to beat the best that
    /// `previous` grows into, and is not called if that meets the λ which is already proven.
    fn best_subset(
        &self,
        previous: &[usize],
        worker: &mut Worker<State>,
    ) -> Result<Vec<usize>, Stop> {
        let (model, count) = (&self.model, previous.len() + 1);
        let (mut time, mut subset) = (i64::MAX, Vec::new());
        for &job in model.order.iter().filter(|job| previous.binary_search(job).is_err()) {
            let grown = [previous, &[job]].concat();
            let end = self.makespan(&grown)?;
            if end < time {
                (time, subset) = (end, grown);
            }
        }
        for round in 0.. {
            if time <= worker.best.times[count - 1] {
                break;
            }
            let below = time - model.origin;
            let mut solver = Solver::load(&model.integer_program(count, below));
            solver.relax(|| worker.proceed())?;
            let found = solver.search(below, round, worker)?;
            if let Some(columns) = &found.chosen {
                let jobs: Vec<_> =
                    columns.iter().flat_map(|&k| model.order.get(k)).copied().collect();
                let end = self.makespan(&jobs)?;
                if jobs.len() == count && end < time {
                    (time, subset) = (end, jobs);
                }
            }
            self.raise(count, time.min(model.origin + found.bound), &mut worker.best)?;
            if found.is_final()? {
                break;
            }
        }
        subset.sort_unstable();
        Ok(subset)
    }
}
