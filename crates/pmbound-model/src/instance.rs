//! An instance that is valid by construction, and its horizon.

use crate::{Error, Field, Job, Objective};

/// The most jobs in an instance.
pub const MAX_JOBS: usize = 2_000_000;
/// The most machines in an instance.
pub const MAX_MACHINES: usize = 1_000_000_000;
/// The greatest magnitude of a date or a processing time.
pub const MAX_TIME: i64 = 1_000_000_000_000_000;
/// The greatest weight.
pub const MAX_WEIGHT: i64 = 1_000_000_000_000_000;
/// The greatest cost, under any objective, if every job ended at [`Instance::latest_end`].
///
/// Two such costs add up within an `i64`.
pub const MAX_COST: i64 = 4_000_000_000_000_000_000;

/// Jobs and identical machines. Jobs and machines are indexed from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    machines: usize,
    jobs: Vec<Job>,
    /// One entry a machine, or empty when all are ready at 0.
    machine_ready: Vec<i64>,
}

impl Instance {
    /// Jobs on `machines` machines that are all ready at time 0.
    ///
    /// # Errors
    /// Unless m ≥ 1, p ≥ 1, r ≥ 0, w ≥ 0 and all sizes are within this crate's `MAX_` constants.
    pub fn new(machines: usize, jobs: Vec<Job>) -> Result<Self, Error> {
        Self { machines, jobs, machine_ready: Vec::new() }.validated()
    }

    /// Gives each machine the time from which it can work.
    ///
    /// # Errors
    /// Unless there is one time for each machine, from 0 to [`MAX_TIME`].
    pub fn with_machine_ready(self, ready: Vec<i64>) -> Result<Self, Error> {
        if ready.len() != self.machines {
            return Err(Error::InvalidInstance(format!(
                "machine_ready has {} times, but there are {} machines",
                ready.len(),
                self.machines
            )));
        }
        if let Some(machine) = ready.iter().position(|time| !(0..=MAX_TIME).contains(time)) {
            return Err(Error::InvalidInstance(format!(
                "machine {}: the ready time is {}, but must be from 0 to {MAX_TIME}",
                machine + 1,
                ready[machine]
            )));
        }
        Self::from_valid_parts(self.machines, self.jobs, ready).validated()
    }

    /// For parts of a valid instance, whose costs cannot pass those of the whole.
    pub(crate) fn from_valid_parts(machines: usize, jobs: Vec<Job>, mut ready: Vec<i64>) -> Self {
        if ready.iter().all(|&time| time == 0) {
            ready.clear();
        }
        Self { machines, jobs, machine_ready: ready }
    }

    fn validated(self) -> Result<Self, Error> {
        let refuse = |message| Err(Error::InvalidInstance(message));
        let (machines, count) = (self.machines, self.jobs.len());
        if !(1..=MAX_MACHINES).contains(&machines) {
            return refuse(format!(
                "the number of machines is {machines}, but must be from 1 to {MAX_MACHINES}"
            ));
        }
        if count > MAX_JOBS {
            return refuse(format!("there are {count} jobs, but the limit is {MAX_JOBS}"));
        }
        for (index, job) in self.jobs.iter().enumerate() {
            for (field, value, min, max) in [
                (Field::Release, job.release(), 0, MAX_TIME),
                (Field::Processing, job.processing(), 1, MAX_TIME),
                (Field::Due, job.due(), -MAX_TIME, MAX_TIME),
                (Field::Weight, job.weight(), 0, MAX_WEIGHT),
            ] {
                if !(min..=max).contains(&value) {
                    return Err(Error::InvalidJob { job: index, field, value, min, max });
                }
            }
        }
        let end = self.wide_latest_end();
        let worst = self.jobs.iter().fold(0_i128, |sum, job| {
            let lateness = end - i128::from(job.due().min(0));
            sum.saturating_add(lateness.saturating_mul(job.weight().max(1).into()))
        });
        if worst > MAX_COST.into() {
            return refuse(format!(
                "a schedule could cost {:.1e}, but the limit is {:.0e}: \
                 use a coarser time unit, an earlier origin or smaller weights",
                worst as f64, MAX_COST as f64
            ));
        }
        Ok(self)
    }

    /// The number of machines, m.
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// The jobs as given.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// Each machine's ready time; empty when all are ready at 0.
    pub fn machine_ready(&self) -> &[i64] {
        &self.machine_ready
    }

    /// The time from which one machine can work.
    pub fn ready_time(&self, machine: usize) -> i64 {
        self.machine_ready.get(machine).copied().unwrap_or(0)
    }

    /// The min(m, n) machines that are ready first, as (ready time, machine), in that order.
    /// Some optimal schedule uses no others.
    pub fn useful_machines(&self) -> Vec<(i64, usize)> {
        let count = self.machines.min(self.jobs.len());
        let listed = self.machine_ready.len().max(count);
        let mut machines: Vec<_> = (0..listed).map(|k| (self.ready_time(k), k)).collect();
        machines.sort_unstable();
        machines.truncate(count);
        machines
    }

    /// The jobs as a method sees them: under [`Objective::view`], and released no earlier than
    /// the first machine is ready. [`Job::cost_at`] is then the job's cost.
    pub fn jobs_for(&self, objective: Objective) -> Vec<Job> {
        let first_ready = self.machine_ready.iter().copied().min().unwrap_or(0);
        let seen = |job: &Job| objective.view(job).with_release(job.release().max(first_ready));
        self.jobs.iter().map(seen).collect()
    }

    /// The given jobs alone, in the given order, on the same machines.
    ///
    /// # Errors
    /// If an index is no job's.
    pub fn subset(&self, jobs: &[usize]) -> Result<Self, Error> {
        let pick = |&job: &usize| {
            let unknown = || Error::InvalidSetting(format!("no job has the index {job}"));
            self.jobs.get(job).copied().ok_or_else(unknown)
        };
        let jobs = jobs.iter().map(pick).collect::<Result<_, _>>()?;
        Self::from_valid_parts(self.machines, jobs, self.machine_ready.clone()).validated()
    }

    /// The sum of the processing times.
    pub fn total_processing(&self) -> i64 {
        self.jobs.iter().map(Job::processing).sum()
    }

    /// The cost if every job could start at once: the weakest bound, and the one that a method
    /// falls back on when a limit strikes before it has another.
    pub fn least_cost(&self, objective: Objective) -> i64 {
        self.jobs_for(objective).iter().map(Job::least_cost).sum()
    }

    /// The last release or ready time plus Σp. No schedule without needless idling ends later.
    pub fn latest_end(&self) -> i64 {
        self.wide_latest_end() as i64
    }

    fn wide_latest_end(&self) -> i128 {
        let dates = self.jobs.iter().map(Job::release).chain(self.machine_ready.iter().copied());
        let work: i128 = self.jobs.iter().map(|job| i128::from(job.processing())).sum();
        i128::from(dates.max().unwrap_or(0)) + work
    }

    /// A time by which some optimal schedule ends: H = max r + ⌊(Σp − max p) / m⌋ + max p.
    ///
    /// Take an optimal schedule with the least sum of starts. From max r, or from its ready time
    /// if that is later, every machine is busy until the last job starts, or a job could move
    /// earlier. With ready times, the first two terms thus become the least value, over k, of the
    /// time at which the k earliest machines would have done Σp − max p of work.
    pub fn horizon(&self) -> i64 {
        let last_release = self.jobs.iter().map(Job::release).max().unwrap_or(0);
        let longest = self.jobs.iter().map(Job::processing).max().unwrap_or(0);
        let others = self.total_processing() - longest;
        if self.machine_ready.is_empty() {
            return last_release + others / self.machines as i64 + longest;
        }
        let mut ready = self.machine_ready.clone();
        ready.sort_unstable();
        let mut total = i128::from(others);
        let ends = ready.iter().zip(1..).map(|(&time, count)| {
            total += i128::from(time.max(last_release));
            (total / count) as i64
        });
        ends.min().unwrap_or(0) + longest
    }
}
