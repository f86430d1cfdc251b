//! An instance that is valid by construction, and its limits.

use std::sync::Arc;

use crate::{
    Error, Field, Job, Objective, Rules,
    shop::{NO_SHOP, Shop},
};

/// The most jobs in an instance.
pub const MAX_JOBS: usize = 2_000_000;
/// The most machines in an instance.
pub const MAX_MACHINES: usize = 1_000_000_000;
/// The greatest magnitude of a date or a processing time.
pub const MAX_TIME: i64 = 1_000_000_000_000_000;
/// The greatest weight.
pub const MAX_WEIGHT: i64 = 1_000_000_000_000_000;
/// The greatest cost, under any objective, if every job ended at [`Instance::latest_end`], plus
/// that of the greatest earliness and the dearest set-ups and machines.
///
/// Two such costs add up within an `i64`.
pub const MAX_COST: i64 = 4_000_000_000_000_000_000;

/// Jobs and machines, which are identical unless [`Rules`] say otherwise. Both are indexed from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    machines: usize,
    jobs: Vec<Job>,
    /// One entry a machine, or empty when all are ready at 0.
    machine_ready: Vec<i64>,
    /// `None` without rules.
    shop: Option<Arc<Shop>>,
}

impl Instance {
    /// Returns an instance with these jobs on so many identical machines, which are all ready at
    /// time 0.
    ///
    /// # Errors
    /// Fails unless m ≥ 1, p ≥ 1, r ≥ 0, w ≥ 0 and all sizes are within this crate's `MAX_`
    /// constants.
    pub fn new(machines: usize, jobs: Vec<Job>) -> Result<Self, Error> {
        Self { machines, jobs, machine_ready: Vec::new(), shop: None }.validated()
    }

    /// Gives each machine the time from which it can work.
    ///
    /// # Errors
    /// Fails unless there is one time for each machine, from 0 to [`MAX_TIME`].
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
        Self { shop: self.shop, ..Self::from_valid_parts(self.machines, self.jobs, ready) }
            .validated()
    }

    /// Sets the rules of the shop, in place of any earlier ones.
    ///
    /// # Errors
    /// Fails if a size, an index or a value is out of range, if no machine can run some job, if a
    /// job needs more of a resource than there is, or if the precedences form a circle. Other rules
    /// that cannot all be met are no error: see [`conflict`](Self::conflict).
    pub fn with_rules(mut self, mut rules: Rules) -> Result<Self, Error> {
        if rules.jobs.len() == self.jobs.len()
            && rules.jobs.iter().all(|job| *job == Default::default())
        {
            rules.jobs.clear();
        }
        let shop = Shop::new(rules, self.jobs.len(), self.machines, self.shop())?;
        for (index, job) in self.jobs.iter_mut().enumerate() {
            let row = shop.rules.processing.iter().flat_map(|times| times.row(index));
            *job = job.with_processing(row.flatten().copied().min().unwrap_or(job.processing()));
            let Some(rules) = shop.rules.jobs.get(index) else { continue };
            if rules.arrival.is_some_and(|arrival| arrival > job.release()) {
                let cause = "it arrives after its release date".to_owned();
                return Err(Error::InvalidRule { job: index, cause });
            }
            if rules.undated {
                *job = job.with_due(MAX_TIME);
            }
        }
        self.shop = (shop.rules != Rules::NONE).then(|| Arc::new(shop));
        self.validated()
    }

    /// Returns the same machines with other jobs and rules. Unchanged calendars are shared.
    pub(crate) fn rebuilt(&self, jobs: Vec<Job>, rules: Rules) -> Result<Self, Error> {
        let (machine_ready, shop) = (self.machine_ready.clone(), self.shop.clone());
        Self { machines: self.machines, jobs, machine_ready, shop }.with_rules(rules)
    }

    #[inline]
    pub(crate) fn shop(&self) -> &Shop {
        self.shop.as_deref().unwrap_or(&NO_SHOP)
    }

    /// For parts of a valid instance, whose costs cannot pass those of the whole.
    pub(crate) fn from_valid_parts(machines: usize, jobs: Vec<Job>, mut ready: Vec<i64>) -> Self {
        if ready.iter().all(|&time| time == 0) {
            ready.clear();
        }
        Self { machines, jobs, machine_ready: ready, shop: None }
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
        let end = self.unbounded_latest_end();
        let earliness = self.rules().jobs.iter().enumerate().map(|(job, rules)| {
            i128::from(rules.earliness_weight) * i128::from(self.due(job).unwrap_or(0).max(0))
        });
        let extras = (0..count).filter(|_| self.shop.is_some()).map(|job| {
            let costs = self.rules().machine_costs.iter().flat_map(|costs| costs.row(job));
            i128::from(self.rules().setup_weight) * i128::from(self.longest_setup(job))
                + i128::from(costs.copied().max().unwrap_or(0))
        });
        let worst = self.jobs.iter().fold(earliness.chain(extras).sum(), |sum: i128, job| {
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
        // Up to then, a due date of `MAX_TIME` is as good as none.
        if let Some(job) =
            self.rules().jobs.iter().position(|job| job.undated && end > MAX_TIME.into())
        {
            let cause = format!(
                "it has no due date, so all work must fit before {MAX_TIME}: use a coarser time unit"
            );
            return Err(Error::InvalidRule { job, cause });
        }
        Ok(self)
    }

    /// Returns the number of machines, m.
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// Returns the jobs as given. One whose time depends on the machine shows its shortest.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// Returns each machine's ready time. The list is empty when all are ready at 0.
    pub fn machine_ready(&self) -> &[i64] {
        &self.machine_ready
    }

    /// Returns the time from which one machine can work.
    pub fn ready_time(&self, machine: usize) -> i64 {
        self.machine_ready.get(machine).copied().unwrap_or(0)
    }

    /// Returns the min(m, n) machines that are ready first, as (ready time, machine), in that
    /// order. Some optimal schedule uses no others. Where rules make the machines differ, it is all
    /// those of [`machine_classes`](Self::machine_classes).
    pub fn useful_machines(&self) -> Vec<(i64, usize)> {
        if !self.is_plain(Objective::Completion) {
            let listed = self.machine_classes().into_iter().flatten();
            let mut machines: Vec<_> = listed.map(|k| (self.ready_time(k), k)).collect();
            machines.sort_unstable();
            return machines;
        }
        let count = self.machines.min(self.jobs.len());
        let listed = self.machine_ready.len().max(count);
        let mut machines: Vec<_> = (0..listed).map(|k| (self.ready_time(k), k)).collect();
        machines.sort_unstable();
        machines.truncate(count);
        machines
    }

    /// Returns the jobs as a method sees them: under [`Objective::view`], and released no earlier
    /// than the first machine is ready. [`Job::cost_at`] is then the job's cost. Unless the problem
    /// [`is_plain`](Self::is_plain), these are the jobs of its [`relaxation`](Self::relaxation).
    pub fn jobs_for(&self, objective: Objective) -> Vec<Job> {
        let first_ready = self.machine_ready.iter().copied().min().unwrap_or(0);
        let seen = |job: &Job| objective.view(job).with_release(job.release().max(first_ready));
        let mut jobs: Vec<_> = self.jobs.iter().map(seen).collect();
        if objective.is_flow_time() {
            for (job, rules) in jobs.iter_mut().zip(&self.rules().jobs) {
                *job = job.with_due(rules.arrival.unwrap_or(job.due()));
            }
        }
        jobs
    }

    /// Returns the sum of the processing times, each job at its shortest.
    pub fn total_processing(&self) -> i64 {
        self.jobs.iter().map(Job::processing).sum()
    }
}
