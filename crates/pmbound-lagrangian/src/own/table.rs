//! The costs of each job by start, which also serve as a node of a search that branches on starts.

use std::{
    ops::{RangeBounds, RangeInclusive},
    sync::Arc,
};

use pmbound_dual::{Group, MAX_DATES, Problem, Task};
use pmbound_model::{Coverage, Error, Feature, Instance, MAX_COST, MAX_TIME, Objective};

use crate::{
    costs::Costs,
    row::{MAX_JOB_COST, Row},
};

/// A table can express all of these, as they only change the cost of a job's end or forbid it.
const COVERAGE: Coverage = Coverage::plain("a cost table").with_late_jobs().with_features([
    Feature::Deadlines,
    Feature::Earliness,
    Feature::Arrivals,
]);
/// The most starts in a table, which then takes about 550 MB.
const MAX_STARTS: i64 = 1 << 26;
/// The whole-number weights that imitate the rows have about this mean.
const MEAN_WEIGHT: f64 = 64.0;

/// What each job costs at each start that it is allowed, on identical machines.
///
/// The cost may be any function of the job's end. A table is also a node of a search: clone it,
/// which is cheap, restrict some starts, and pass it to
/// [`Solver::bound_table`](crate::Solver::bound_table) with the parent's multipliers.
///
/// ```
/// use pmbound_lagrangian::{CostTable, Method, Solver};
/// use pmbound_model::{Instance, Job, Limits};
///
/// // Three jobs on one machine, each of which costs the square of its end.
/// let instance = Instance::new(1, vec![Job::new(3), Job::new(1), Job::new(2)])?;
/// let root = CostTable::new(&instance, instance.horizon(), |_job, end| end * end)?;
/// let mut solver = Solver::new(Method::LimitedOccurrences);
/// let parent = solver.bound_table(&root, None, &Limits::none())?;
/// assert_eq!(parent.bound().value(), 1 + 9 + 36);
///
/// let mut child = root.clone();
/// child.set_deadline(0, 3)?;
/// let outcome = solver.bound_table(&child, Some(parent.multipliers()), &Limits::none())?;
/// assert_eq!(outcome.bound().value(), 9 + 16 + 36);
///
/// child.keep_starts(1, ..=2)?;
/// assert!(solver.bound_table(&child, None, &Limits::none())?.is_infeasible());
/// # Ok::<(), pmbound_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CostTable {
    horizon: i64,
    /// The ready times of the machines, rising. There are no more of them than jobs.
    ready: Arc<[i64]>,
    entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
struct Entry {
    processing: i64,
    is_removed: bool,
    /// `None` if the job has no start left.
    row: Option<Arc<Row>>,
    /// The last of the job's cheapest starts, and about what each unit of delay past it costs.
    /// They only guide the ascent, and stay as they are when starts are restricted.
    knee: i64,
    slope: f64,
}

impl CostTable {
    /// Tabulates `cost(job, end)` for every end up to `horizon` that the job's release date and
    /// deadline allow. The function returns an `i64`, or an `Option<i64>` in which `None` forbids
    /// that end. The instance's weights and due dates play no part.
    ///
    /// **The horizon is part of the problem:** a bound holds for the schedules that end by then.
    /// [`Instance::horizon`] loses no optimum if costs never fall as a job ends later and only
    /// deadlines forbid an end. Otherwise add [`Instance::total_processing`] to the last date
    /// until which a job may have to wait, or gain by waiting.
    ///
    /// # Errors
    /// If a cost is not from 0 to 2⁵³, the costs could add up to more than [`MAX_COST`], the table
    /// would be too large for memory, or the instance has rules other than deadlines.
    pub fn new<C: Into<Option<i64>>>(
        instance: &Instance,
        horizon: i64,
        mut cost: impl FnMut(usize, i64) -> C,
    ) -> Result<Self, Error> {
        COVERAGE.require(instance, Objective::Completion)?;
        if !(0..=2 * MAX_TIME).contains(&horizon) {
            let message =
                format!("the horizon is {horizon}, but must be from 0 to {}", 2 * MAX_TIME);
            return Err(Error::InvalidSetting(message));
        }
        let ready = first_ready_times(instance);
        let ends = |job: usize| {
            let (data, deadline) = (&instance.jobs()[job], instance.job_rules(job).deadline);
            data.release().max(ready[0]) + data.processing()
                ..=horizon.min(deadline.unwrap_or(horizon))
        };
        let jobs = 0..instance.jobs().len();
        require_room(instance, jobs.clone().map(ends))?;

        let (mut entries, mut most) = (Vec::new(), 0_i128);
        for (job, data) in jobs.zip(instance.jobs()) {
            let costs = ends(job).map(|end| checked_cost(job, end, cost(job, end).into()));
            let first = ends(job).start() - data.processing();
            let row = Row::new(first, &costs.collect::<Result<Vec<_>, _>>()?).map(Arc::new);
            most += row.as_ref().map_or(0, |row| i128::from(row.least + row.spread));
            let processing = data.processing();
            entries.push(Entry { processing, is_removed: false, row, knee: first, slope: 0.0 });
        }
        if most > MAX_COST.into() {
            return Err(Error::InvalidInstance(format!(
                "a schedule could cost {:.1e}, but the limit is {:.0e}: use smaller costs",
                most as f64, MAX_COST as f64
            )));
        }
        let mut table = Self { horizon, ready: ready.into(), entries };
        table.fit_slopes();
        Ok(table)
    }

    /// Tabulates one of the built-in objectives, including earliness and late jobs. As the
    /// `horizon`, [`Instance::horizon_for`] loses no optimum; see [`new`](Self::new).
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn for_objective(
        instance: &Instance,
        objective: Objective,
        horizon: i64,
    ) -> Result<Self, Error> {
        COVERAGE.require(instance, objective)?;
        let costs = instance.job_costs(objective);
        Self::new(instance, horizon, |job, end| {
            // The horizon may lie so far out that the product overflows. Such a cost is refused.
            let late = costs[job].tardiness.checked_mul((end - costs[job].due).max(0));
            late.filter(|&late| late <= MAX_JOB_COST).map_or(i64::MAX, |_| costs[job].at(end))
        })
    }

    /// Returns the time by which every job must end.
    pub fn horizon(&self) -> i64 {
        self.horizon
    }

    /// Returns the indices of the jobs that have not been removed, in rising order.
    pub fn jobs(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.entries.len()).filter(|&job| !self.entries[job].is_removed)
    }

    /// Returns the job's first and last allowed start, or `None` if it has none.
    pub fn window(&self, job: usize) -> Option<RangeInclusive<i64>> {
        self.row(job).map(|row| row.first..=row.last())
    }

    /// Returns the job's allowed starts, in rising order.
    pub fn starts(&self, job: usize) -> impl Iterator<Item = i64> + '_ {
        self.window(job).into_iter().flatten().filter(move |&start| self.cost(job, start).is_some())
    }

    /// Returns what the job costs if it *starts* at `start`, or `None` if that is not allowed.
    pub fn cost(&self, job: usize, start: i64) -> Option<i64> {
        let row = self.row(job)?;
        Some(row.least + row.net_at(start.checked_sub(row.first)?)?)
    }

    /// Forbids every start of the job outside `window`, such as `10..=20`, `..15` or `30..`.
    ///
    /// # Errors
    /// If the table has no such job.
    pub fn keep_starts(&mut self, job: usize, window: impl RangeBounds<i64>) -> Result<(), Error> {
        self.entry(job).map(|entry| entry.retain(|start, _| window.contains(&start)))
    }

    /// Forbids every start of the job inside `starts`.
    ///
    /// # Errors
    /// If the table has no such job.
    pub fn forbid_starts(
        &mut self,
        job: usize,
        starts: impl RangeBounds<i64>,
    ) -> Result<(), Error> {
        self.entry(job).map(|entry| entry.retain(|start, _| !starts.contains(&start)))
    }

    /// Forbids every start at which the job would end after `deadline`.
    ///
    /// # Errors
    /// If the table has no such job.
    pub fn set_deadline(&mut self, job: usize, deadline: i64) -> Result<(), Error> {
        let last = deadline.saturating_sub(self.entry(job)?.processing);
        self.keep_starts(job, ..=last)
    }

    /// Takes the job out of the problem. The other jobs keep their indices, so the multipliers of
    /// the whole problem still serve as a warm start.
    ///
    /// # Errors
    /// If the table has no such job.
    pub fn remove_job(&mut self, job: usize) -> Result<(), Error> {
        self.entry(job).map(|entry| (entry.is_removed, entry.row) = (true, None))
    }

    /// The number of jobs, including those that were removed.
    pub(crate) fn width(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn processing(&self, job: usize) -> i64 {
        self.entries[job].processing
    }

    pub(crate) fn ready_times(&self) -> &[i64] {
        &self.ready
    }

    /// Keeps the starts that `keep` accepts, given the job, the start and its net cost.
    pub(crate) fn retain(&mut self, keep: impl Fn(usize, i64, i64) -> bool) {
        for (job, entry) in self.entries.iter_mut().enumerate() {
            entry.retain(|start, net| keep(job, start, net));
        }
    }

    /// The table as the recursions see it, or `None` if some job has no start left.
    pub(crate) fn costs(&self) -> Option<Costs> {
        let entries = || self.entries.iter().filter(|entry| !entry.is_removed);
        let rows: Vec<_> = entries().map(|entry| entry.row.clone()).collect::<Option<_>>()?;
        let origin = rows.iter().map(|row| row.first).min().unwrap_or(self.ready[0]);
        let ends = entries().zip(&rows).map(|(entry, row)| row.last() + entry.processing);
        let horizon = ends.max().unwrap_or(origin) - origin;

        let mean_slope = entries().map(|entry| entry.slope).sum::<f64>() / rows.len().max(1) as f64;
        // With costs that never change, any scale serves to show that the jobs do not fit.
        let weight_unit = if mean_slope > 0.0 { mean_slope / MEAN_WEIGHT } else { 1.0 };
        let task = |(entry, row): (&Entry, &Arc<Row>)| Task {
            release: row.first - origin,
            processing: entry.processing,
            knee: entry.knee.clamp(row.first, row.last()) - origin,
            weight: (entry.slope / weight_unit).ceil() as i64,
            least: row.least,
        };
        let tasks: Vec<_> = entries().zip(&rows).map(task).collect();
        let ready: Vec<_> =
            self.ready.iter().map(|time| (time - origin).clamp(0, horizon)).collect();
        let group = |same: &[i64]| Group { ready: same[0], count: same.len() as i64 };
        let groups = ready.chunk_by(|a, b| a == b).map(group).collect();
        let constant = tasks.iter().map(|task| task.least).sum();
        Some(Costs::new(Problem { origin, horizon, tasks, groups, constant }, rows, weight_unit))
    }

    fn row(&self, job: usize) -> Option<&Row> {
        self.entries.get(job)?.row.as_deref()
    }

    fn entry(&mut self, job: usize) -> Result<&mut Entry, Error> {
        let entry = self.entries.get_mut(job).filter(|entry| !entry.is_removed);
        entry.ok_or_else(|| {
            Error::InvalidSetting(format!("the table has no job with the index {job}"))
        })
    }

    /// Fits a line to each row, over the delay that the job meets when jobs go in order of their
    /// cheapest starts, and one mean job more.
    fn fit_slopes(&mut self) {
        for entry in &mut self.entries {
            let Some(row) = &entry.row else { continue };
            entry.knee =
                row.first + row.net().iter().rposition(|&net| net == 0.0).unwrap_or(0) as i64;
        }
        let Some(Costs { problem, rows, .. }) = self.costs() else { return };
        let mut starts: Vec<_> = problem.tasks.iter().map(|task| task.knee).collect();
        problem.list_schedule(&mut starts);
        let length = problem.mean_weight_and_length().1.ceil() as i64;
        for ((entry, row), start) in self.entries.iter_mut().zip(rows).zip(starts) {
            let late = ((problem.origin + start).max(entry.knee) + length).min(row.last());
            let rise = |start: i64| Some((row.net_at(start - row.first)?, start - entry.knee));
            let after = (late..=row.last()).find_map(rise).filter(|&(_, delay)| delay > 0);
            // A cost that falls to the very end has its slope before the knee.
            let (cost, delay) = after.or_else(|| rise(row.first)).unwrap_or((0, 1));
            entry.slope = cost as f64 / delay.abs().max(1) as f64;
        }
    }
}

impl Entry {
    fn retain(&mut self, keep: impl Fn(i64, i64) -> bool) {
        self.row = self.row.as_ref().and_then(|row| row.filtered(keep)).map(Arc::new);
    }
}

/// The earliest ready times, one for each job at most and at least one. No schedule needs more machines.
fn first_ready_times(instance: &Instance) -> Vec<i64> {
    let mut ready = instance.machine_ready().to_vec();
    ready.sort_unstable();
    ready.resize(instance.machines().min(instance.jobs().len().max(1)), 0);
    ready
}

/// Refuses a table that would not fit, given each job's ends.
fn require_room(
    instance: &Instance,
    ends: impl Iterator<Item = RangeInclusive<i64>>,
) -> Result<(), Error> {
    let (mut starts, mut first, mut last) = (0_i64, i64::MAX, 0);
    for (ends, job) in ends.zip(instance.jobs()).filter(|(ends, _)| !ends.is_empty()) {
        starts = starts.saturating_add(ends.end() - ends.start() + 1);
        (first, last) = (first.min(ends.start() - job.processing()), last.max(*ends.end()));
    }
    let excess = if last - first > MAX_DATES {
        format!("span {} time units, but the limit is {MAX_DATES}", last - first)
    } else if starts > MAX_STARTS {
        format!("have {starts} starts, but the limit is {MAX_STARTS}")
    } else {
        return Ok(());
    };
    let advice = "use a coarser time unit or an earlier horizon";
    Err(Error::InvalidInstance(format!("the cost table would {excess}: {advice}")))
}

fn checked_cost(job: usize, end: i64, cost: Option<i64>) -> Result<f64, Error> {
    let cause = match cost {
        None => return Ok(f64::INFINITY),
        Some(cost @ 0..=MAX_JOB_COST) => return Ok(cost as f64),
        Some(cost @ ..0) => {
            format!(
                "it costs {cost} if it ends at {end}: add a constant, so that no cost is negative"
            )
        }
        Some(_) => {
            format!("it costs more than {MAX_JOB_COST} if it ends at {end}: use smaller costs")
        }
    };
    Err(Error::InvalidRule { job, cause })
}
