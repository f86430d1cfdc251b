//! The jobs that the solvers never see: those of length 0, and those that are done.
//!
//! A job of length 0 takes no machine's time, so it is best done the moment that it is released and a
//! machine is ready, whatever the other jobs do. Its cost is a constant: a bound for the other
//! jobs plus that constant is a bound for the file, or the greater of the two where the objective is
//! no sum. A rule that would bear on it is refused.

use std::collections::BTreeSet;

use pmbound_model::{Assignment, Instance, Job, MAX_COST, Objective, Schedule};
use pmbound_values::{Error, error::Result};

/// A cost under each of [`Objective::EVERY`].
pub type Costs = [i64; Objective::EVERY.len()];

/// A job that is marked as done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Done {
    pub position: usize,
    /// What it has left its machine set up for.
    pub family: Option<usize>,
}

/// Joins the costs of two sets of jobs.
pub fn join(objective: Objective, one: i128, other: i128) -> i128 {
    if objective.is_sum() { one.saturating_add(other) } else { one.max(other) }
}

/// The jobs of length 0, and where the others stand in the file. Empty if there is none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Instants {
    /// Each with its position in the file, in that order.
    pub jobs: Vec<(usize, Job)>,
    /// The jobs that are done, in the order of the file. They have no place in a plan.
    pub done: Vec<Done>,
    /// The position of each job of the instance.
    positions: Vec<usize>,
    /// The name of each job of the instance.
    pub other_names: Vec<String>,
    first_ready: i64,
    /// Nothing starts before this time.
    pub now: i64,
}

/// What a job of length 0 costs at this time. It pays for no earliness.
pub fn cost_at(job: &Job, objective: Objective, time: i64) -> i128 {
    if objective.counts_late_jobs() {
        let weight = if objective.uses_weights() { job.weight() } else { 1 };
        return if time > job.due() { weight.into() } else { 0 };
    } else if !objective.is_sum() {
        let due = if objective.uses_due_dates() { job.due() } else { 0 };
        return (i128::from(time) - i128::from(due)).max(0);
    }
    let job = objective.view(job);
    (i128::from(time) - i128::from(job.due())).max(0) * i128::from(job.weight())
}

impl Instants {
    /// Takes them out of a file's jobs.
    pub fn take(
        all: &mut Vec<Job>,
        done: Vec<Done>,
        (ready, now): (&[i64], i64),
        names: &[String],
    ) -> Self {
        let jobs: Vec<_> =
            all.iter().copied().enumerate().filter(|(_, job)| job.processing() == 0).collect();
        if jobs.is_empty() && done.is_empty() {
            return Self::default();
        }
        let first_ready = ready.iter().copied().min().unwrap_or(0);
        let mut taken = Self { jobs, done, first_ready, now, ..Self::default() };
        let is_planned = |&at: &usize| all[at].processing() > 0 && taken.done_at(at).is_none();
        taken.positions = (0..all.len()).filter(is_planned).collect();
        *all = taken.positions.iter().map(|&at| all[at]).collect();
        taken.other_names =
            taken.positions.iter().filter_map(|&at| names.get(at).cloned()).collect();
        taken
    }

    /// How many of the file's jobs the instance lacks.
    pub fn count(&self) -> usize {
        self.jobs.len() + self.done.len()
    }

    /// The job at this position, if it is done.
    pub fn done_at(&self, position: usize) -> Option<Done> {
        self.done.binary_search_by_key(&position, |done| done.position).ok().map(|at| self.done[at])
    }

    pub fn note(&self, place: impl Fn(usize) -> String) -> Option<String> {
        let (count, place) = (self.jobs.len(), place(self.jobs.first()?.0));
        Some(format!(
            "a job of length 0 takes no machine's time, and ends at its release: {count} in all, the first at {place}"
        ))
    }

    /// When the job is done in a best plan.
    pub fn time(&self, job: &Job) -> i64 {
        job.release().max(self.first_ready).max(self.now)
    }

    /// What they cost in a best plan.
    pub fn costs(&self) -> Result<Costs> {
        let mut costs = [0; _];
        for (cost, &objective) in costs.iter_mut().zip(Objective::EVERY) {
            let each = self.jobs.iter().map(|(_, job)| cost_at(job, objective, self.time(job)));
            let total = i64::try_from(each.fold(0, |all, one| join(objective, all, one))).ok();
            *cost = total.filter(|&total| total <= MAX_COST).ok_or_else(|| {
                Error::new(format!("the jobs of length 0 cost more than the limit of {MAX_COST}: use a coarser time unit or smaller weights"))
            })?;
        }
        Ok(costs)
    }

    /// The position in the file of the instance's job, or of one past its end.
    pub fn position(&self, job: usize) -> usize {
        self.positions.get(job).copied().unwrap_or(job.saturating_add(self.count()))
    }

    /// What stands at a position: `Ok` with an index into `jobs`, or `Err` with one into the instance.
    /// The job there must not be done.
    pub fn find(&self, position: usize) -> Result<usize, usize> {
        let done = self.done.partition_point(|done| done.position < position);
        self.jobs
            .binary_search_by_key(&position, |&(at, _)| at)
            .map_err(|before| position - before - done)
    }

    /// Their places beside a schedule of the others, with indices into `jobs`. Each goes to a
    /// machine that is free at its time, if there is one.
    pub fn place(&self, instance: &Instance, schedule: &Schedule) -> Vec<Assignment> {
        if self.jobs.is_empty() {
            return Vec::new();
        }
        let machines =
            instance.machine_ready().len().max(instance.jobs().len() + 1).min(instance.machines());
        let mut busy_until: Vec<_> = (0..machines).map(|k| instance.ready_time(k)).collect();
        let mut by_end: BTreeSet<_> = busy_until.iter().copied().zip(0..).collect();
        let first_ready = by_end.first().map_or(0, |&(_, machine)| machine);
        let mut runs = schedule.assignments().to_vec();
        runs.retain(|run| run.machine < machines && run.job < instance.jobs().len());
        runs.sort_unstable_by_key(|run| run.start);
        let mut runs = runs.into_iter().peekable();

        let at_time = |(index, (_, job))| Assignment::new(index, first_ready, self.time(job));
        let mut placed: Vec<_> =
            self.jobs.iter().map(|(at, job)| (at, job)).enumerate().map(at_time).collect();
        placed.sort_by_key(|instant| instant.start);
        for instant in &mut placed {
            while let Some(run) = runs.next_if(|run| run.start < instant.start) {
                by_end.remove(&(busy_until[run.machine], run.machine));
                busy_until[run.machine] = instance.end(run).unwrap_or(run.start);
                by_end.insert((busy_until[run.machine], run.machine));
            }
            if let Some(&(_, machine)) = by_end.first().filter(|&&(end, _)| end <= instant.start) {
                instant.machine = machine;
            }
        }
        placed
    }
}
