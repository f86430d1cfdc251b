//! Instances made from an instance: a part of it, its plain relaxation, another clock, a replan.

use ndarray::Axis;

use crate::{Error, Instance, Job, JobRules, Objective, Schedule, Violation};

impl Instance {
    /// The given jobs alone, with their rules, in the given order, on the same machines. With
    /// set-ups, fewer jobs can cost more: a job that is left out may have bridged two families.
    ///
    /// # Errors
    /// If an index is no job's.
    pub fn subset(&self, jobs: &[usize]) -> Result<Self, Error> {
        let pick = |&job: &usize| {
            let unknown = || Error::InvalidSetting(format!("no job has the index {job}"));
            self.jobs().get(job).copied().ok_or_else(unknown)
        };
        let picked = jobs.iter().map(pick).collect::<Result<_, _>>()?;
        let mut rules = self.rules().clone();
        if !rules.jobs.is_empty() {
            rules.jobs = jobs.iter().map(|&job| rules.jobs[job]).collect();
        }
        rules.processing = rules.processing.map(|times| times.select(Axis(0), jobs));
        self.with_jobs(picked).with_rules(rules)
    }

    /// The same machines and ready times with other jobs and no rules, not yet validated.
    fn with_jobs(&self, jobs: Vec<Job>) -> Self {
        Self::from_valid_parts(self.machines(), jobs, self.machine_ready().to_vec())
    }

    /// A plain problem without rules whose optimum is at most this one's, and equal if this one
    /// [`is_plain`](Self::is_plain).
    ///
    /// Each job takes its shortest time, on any machine. Downtime, set-ups, deadlines and fixed
    /// starts are dropped, and so are the costs of earliness and of late jobs. A schedule of this
    /// instance stays feasible there with the same starts, and no job ends later.
    pub fn relaxation(&self, objective: Objective) -> (Self, Objective) {
        if Objective::ALL.contains(&objective) {
            return (self.with_jobs(self.jobs().to_vec()), objective);
        }
        let as_tardiness = |(job, data): (usize, &Job)| {
            let cost = self.job_cost(objective, job);
            data.with_due(cost.due).with_weight(cost.tardiness)
        };
        let jobs = self.jobs().iter().enumerate().map(as_tardiness).collect();
        let unweighted = objective == Objective::FlowTime;
        let objective =
            if unweighted { Objective::Tardiness } else { Objective::WeightedTardiness };
        (self.with_jobs(jobs), objective)
    }

    /// The instance on another clock: each point in time goes through `date`, and each processing
    /// or set-up time through `length`. Let them saturate, and a value out of range is an error.
    ///
    /// # Errors
    /// If the result is not valid.
    pub fn map_times(
        &self,
        date: impl Fn(i64) -> i64,
        length: impl Fn(i64) -> i64,
    ) -> Result<Self, Error> {
        let job = |(index, job): (usize, &Job)| {
            Job::new(length(job.processing()))
                .with_release(date(job.release()))
                .with_due(self.due(index).map_or(0, &date))
                .with_weight(job.weight())
        };
        let mut rules = self.rules().clone();
        for job in &mut rules.jobs {
            (job.deadline, job.arrival) = (job.deadline.map(&date), job.arrival.map(&date));
            job.fixed = job.fixed.map(|(machine, start)| (machine, date(start)));
        }
        for stop in rules.downtime.iter_mut().map(|downtime| &mut downtime.stop) {
            (stop.start, stop.end) = (date(stop.start), date(stop.end));
        }
        rules.processing.iter_mut().for_each(|times| times.mapv_inplace(|p| p.map(&length)));
        rules.setups.iter_mut().for_each(|times| times.mapv_inplace(&length));
        // A ready time of 0 matters beside the release dates only where a set-up counts from it.
        let listed = self.machine_ready().len().max(rules.machine_family.len());
        let ready: Vec<_> = (0..listed).map(|machine| date(self.ready_time(machine))).collect();
        let jobs = self.jobs().iter().enumerate().map(job).collect();
        let mapped = Self::new(self.machines(), jobs)?;
        if listed == 0 { mapped } else { mapped.with_machine_ready(ready)? }.with_rules(rules)
    }

    /// The greatest common divisor of all dates and lengths that matter under `objective`; at
    /// least 1. Where a schedule exists, some optimal one starts each job at a multiple of it,
    /// unless earliness meets pauses, where ending just after a pause can be best.
    pub fn time_unit(&self, objective: Objective) -> i64 {
        let rules = self.rules();
        let of_job = |(index, job): (usize, &Job)| {
            let (cost, rules) = (self.job_cost(objective, index), self.job_rules(index));
            let due = if cost.earliness + cost.tardiness + cost.penalty > 0 { cost.due } else { 0 };
            let fixed = rules.fixed.map_or(0, |fixed| fixed.1);
            [job.release(), job.processing(), due, rules.deadline.unwrap_or(0), fixed]
        };
        let times = (self.jobs().iter().enumerate().flat_map(of_job))
            .chain(self.machine_ready().iter().copied())
            .chain(rules.downtime.iter().flat_map(|down| [down.stop.start, down.stop.end]))
            .chain(rules.processing.iter().flatten().flatten().copied())
            .chain(rules.setups.iter().flatten().copied());
        let gcd = |mut a: i64, mut b: i64| {
            while a != 0 {
                (a, b) = (b % a, a);
            }
            b.abs()
        };
        times.fold(0, gcd).max(1)
    }

    /// The instance for replanning at `time`. Jobs that `old` starts before then become fixed as
    /// they are. All others that are not fixed, also those that `old` lacks, are released no
    /// earlier than `time`, and their flow time still counts from their own release date.
    ///
    /// # Errors
    /// If a job that has begun is unknown, listed twice, on an unknown machine, or fixed otherwise
    /// by the instance, or if `time` is out of range.
    pub fn freeze_before(&self, old: &Schedule, time: i64) -> Result<Self, Error> {
        let (mut jobs, mut rules) = (self.jobs().to_vec(), self.rules().clone());
        rules.jobs.resize(jobs.len(), JobRules::NONE);
        let mut seen = vec![false; jobs.len()];
        for &a in old.assignments().iter().filter(|a| a.start < time) {
            let refuse = |violation| Err(Error::InvalidSchedule(violation));
            let Some(job) = rules.jobs.get_mut(a.job) else {
                return refuse(Violation::UnknownJob(a));
            };
            if a.machine >= self.machines() {
                return refuse(Violation::UnknownMachine(a));
            } else if std::mem::replace(&mut seen[a.job], true) {
                return refuse(Violation::Repeated(a));
            } else if let Some((machine, start)) = job.fixed.filter(|&f| f != (a.machine, a.start))
            {
                return refuse(Violation::NotAsFixed(a, machine, start));
            }
            job.fixed = Some((a.machine, a.start));
        }
        for (job, rules) in jobs.iter_mut().zip(&mut rules.jobs) {
            if rules.fixed.is_none() && job.release() < time {
                rules.arrival = rules.arrival.or(Some(job.release()));
                *job = job.with_release(time);
            }
        }
        self.with_jobs(jobs).with_rules(rules)
    }
}
