//! Relaxing every release date to the earliest (§2.1, §2.3).
//!
//! Without release dates, shortest-job-first on the machine that is free first has the least total
//! completion time, whatever the machines' ready times. Tardiness is at least lateness, so taking
//! Σd off gives a bound for total tardiness. There is none for weights. O(n log n). It is exact for
//! total completion time when all jobs are released together, and weakens fast as they spread.

use std::{collections::VecDeque, ops::Range};

use pmbound_model::{
    Assignment, Bound, Budget, Coverage, Error, Instance, Limits, Objective, Schedule, Status,
};

/// Jobs that are scheduled as if they had all the machines and one release date.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subset {
    /// The earliest release date among the jobs.
    pub release: i64,
    /// Their relaxed schedule (Figures 1 and 2), under their indices in the instance.
    pub schedule: Schedule,
    /// That schedule's total completion time.
    pub total_completion: i64,
}

/// A bound from relaxed release dates, with the schedules behind it.
#[derive(Clone, Debug)]
pub struct NoRelease {
    bound: Bound,
    subsets: Vec<Subset>,
    gamma: Vec<(i64, i64)>,
}

impl NoRelease {
    /// Returns the bound.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// Returns the best subsets found, by release date. It is empty if a limit was met before the
    /// first step.
    pub fn subsets(&self) -> &[Subset] {
        &self.subsets
    }

    /// Returns (t, Γ(t)) for each release date t that was tried, in ascending order (Table 2). Γ(t)
    /// is the best total completion time when the last subset begins at t.
    pub fn gamma(&self) -> &[(i64, i64)] {
        &self.gamma
    }
}

/// Computes the bound `no-release`, which releases all jobs at the earliest release date. It counts
/// as one iteration.
///
/// # Errors
/// Fails with [`Error::NotApplicable`] for the weighted objectives.
pub fn no_release(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<NoRelease, Error> {
    let budget = limits.start();
    let mut relaxed = Relaxed::new("no-release", instance, objective)?;
    let first = relaxed.releases().min();
    let status = budget.check(0, 0).unwrap_or(Status::Complete);
    let starts = Vec::from_iter(first.filter(|_| status == Status::Complete));
    let gamma = starts.iter().map(|&date| (date, relaxed.total(date..i64::MAX))).collect();
    Ok(relaxed.finish(&budget, status, &starts, gamma))
}

/// The jobs by length, ready to be scheduled subset by subset.
pub(crate) struct Relaxed<'a> {
    instance: &'a Instance,
    objective: Objective,
    /// (p, index, r), ascending.
    jobs: Vec<(i64, usize, i64)>,
    machines: Vec<(i64, usize)>,
    total_due: i128,
    /// The machines in use, with the times at which they are free again.
    busy: VecDeque<(i64, usize)>,
}

impl<'a> Relaxed<'a> {
    pub(crate) fn new(
        method: &'static str,
        instance: &'a Instance,
        objective: Objective,
    ) -> Result<Self, Error> {
        if objective.uses_weights() {
            return Err(Error::NotApplicable { method, objective });
        }
        // Shortest-first is optimal only where all jobs count alike.
        let unweighted = [Objective::Completion, Objective::Tardiness, Objective::FlowTime];
        Coverage::new(method, unweighted, []).require(instance, objective)?;
        let seen = instance.jobs_for(objective);
        let total_due = seen.iter().map(|job| i128::from(job.due())).sum();
        let mut jobs: Vec<_> =
            seen.iter().enumerate().map(|(k, job)| (job.processing(), k, job.release())).collect();
        jobs.sort_unstable();
        let machines = instance.useful_machines();
        Ok(Self { instance, objective, jobs, machines, total_due, busy: VecDeque::new() })
    }

    pub(crate) fn releases(&self) -> impl Iterator<Item = i64> + '_ {
        self.jobs.iter().map(|job| job.2)
    }

    /// The bound that a total completion time gives for the objective (§2.3).
    pub(crate) fn value(&self, total_completion: i64) -> i64 {
        (i128::from(total_completion) - self.total_due).max(0) as i64
    }

    /// The least total completion time of the jobs released within `dates`, from its start.
    pub(crate) fn total(&mut self, dates: Range<i64>) -> i64 {
        self.schedule(dates, |_| ())
    }

    /// Shortest job first. Jobs end in the order in which they start, so a queue serves as the
    /// heap.
    fn schedule(&mut self, dates: Range<i64>, mut place: impl FnMut(Assignment)) -> i64 {
        self.busy.clear();
        let mut unused = self.machines.iter().map(|&(ready, k)| (ready.max(dates.start), k));
        let mut next_unused = unused.next();
        let mut total = 0;
        for &(processing, job, _) in self.jobs.iter().filter(|job| dates.contains(&job.2)) {
            let (start, machine) = match next_unused {
                Some(fresh) if self.busy.front().is_none_or(|used| fresh.0 <= used.0) => {
                    next_unused = unused.next();
                    fresh
                }
                _ => self.busy.pop_front().expect("an instance with a job has a machine"),
            };
            place(Assignment::new(job, machine, start));
            self.busy.push_back((start + processing, machine));
            total += start + processing;
        }
        total
    }

    /// The result for the subsets that begin at `starts`.
    pub(crate) fn finish(
        mut self,
        budget: &Budget,
        status: Status,
        starts: &[i64],
        gamma: Vec<(i64, i64)>,
    ) -> NoRelease {
        let ends = starts.iter().copied().skip(1).chain([i64::MAX]);
        let subset = |(&release, end)| {
            let mut placed = Vec::new();
            let total_completion = self.schedule(release..end, |a| placed.push(a));
            Subset { release, schedule: Schedule::new(placed), total_completion }
        };
        let subsets: Vec<_> = starts.iter().zip(ends).map(subset).collect();
        let value = if subsets.is_empty() {
            self.instance.least_cost(self.objective)
        } else {
            self.value(subsets.iter().map(|subset| subset.total_completion).sum())
        };
        let iterations = gamma.len() as u64;
        budget.report(iterations, value, None);
        NoRelease { bound: budget.finish(value, status, iterations), subsets, gamma }
    }
}
