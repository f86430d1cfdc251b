//! Jobs of length 0, which the solvers never see.
//!
//! Such a job takes no machine's time, so it is best done the moment that it is released and a
//! machine is ready, whatever the other jobs do. Its cost is a constant: a bound for the other
//! jobs plus that constant is a bound for the file. A rule that would bear on it is refused.

use std::collections::BTreeSet;

use pmbound_model::{Assignment, Instance, Job, MAX_COST, Objective, Schedule};
use pmbound_values::{Error, error::Result};

/// A cost under each of [`Objective::EVERY`].
pub type Costs = [i64; Objective::EVERY.len()];

/// The jobs of length 0, and where the others stand in the file. Empty if there is none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Instants {
    /// Each with its position in the file, in that order.
    pub jobs: Vec<(usize, Job)>,
    /// The position of each job of the instance.
    positions: Vec<usize>,
    /// The name of each job of the instance.
    pub other_names: Vec<String>,
    first_ready: i64,
}

/// What a job of length 0 costs at this time. It pays for no earliness.
pub fn cost_at(job: &Job, objective: Objective, time: i64) -> i128 {
    if objective.counts_late_jobs() {
        let weight = if objective.uses_weights() { job.weight() } else { 1 };
        return if time > job.due() { weight.into() } else { 0 };
    }
    let job = objective.view(job);
    (i128::from(time) - i128::from(job.due())).max(0) * i128::from(job.weight())
}

impl Instants {
    /// Takes them out of a file's jobs.
    pub fn take(all: &mut Vec<Job>, ready: &[i64], names: &[String]) -> Self {
        let jobs: Vec<_> =
            all.iter().copied().enumerate().filter(|(_, job)| job.processing() == 0).collect();
        if jobs.is_empty() {
            return Self::default();
        }
        let positions: Vec<_> = (0..all.len()).filter(|&at| all[at].processing() > 0).collect();
        all.retain(|job| job.processing() > 0);
        let other_names = positions.iter().filter_map(|&at| names.get(at).cloned()).collect();
        Self { jobs, positions, other_names, first_ready: ready.iter().copied().min().unwrap_or(0) }
    }

    pub fn note(&self, place: impl Fn(usize) -> String) -> Option<String> {
        let (count, place) = (self.jobs.len(), place(self.jobs.first()?.0));
        Some(format!(
            "a job of length 0 takes no machine's time, and ends at its release: {count} in all, the first at {place}"
        ))
    }

    /// When the job is done in a best plan.
    pub fn time(&self, job: &Job) -> i64 {
        job.release().max(self.first_ready)
    }

    /// What they cost in a best plan.
    pub fn costs(&self) -> Result<Costs> {
        let mut costs = [0; _];
        for (cost, &objective) in costs.iter_mut().zip(Objective::EVERY) {
            let each = self.jobs.iter().map(|(_, job)| cost_at(job, objective, self.time(job)));
            let total = i64::try_from(each.fold(0, i128::saturating_add)).ok();
            *cost = total.filter(|&total| total <= MAX_COST).ok_or_else(|| {
                Error::new(format!("the jobs of length 0 cost more than the limit of {MAX_COST}: use a coarser time unit or smaller weights"))
            })?;
        }
        Ok(costs)
    }

    /// The position in the file of the instance's job, or of one past its end.
    pub fn position(&self, job: usize) -> usize {
        self.positions.get(job).copied().unwrap_or(job.saturating_add(self.jobs.len()))
    }

    /// What stands at a position: `Ok` with an index into `jobs`, or `Err` with one into the instance.
    pub fn find(&self, position: usize) -> Result<usize, usize> {
        self.jobs.binary_search_by_key(&position, |&(at, _)| at).map_err(|before| position - before)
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
