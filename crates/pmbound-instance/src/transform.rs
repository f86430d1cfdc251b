//! Instances made from an instance: a part of it, its plain relaxation, another clock, a replan.

use ndarray::Array2;

use crate::{
    Downtime, Error, Instance, Job, JobRules, Need, Objective, Precedence, Rules, Schedule, Stop,
    Violation,
};

fn rows_of<T: Copy>(matrix: &Array2<T>, rows: &[usize]) -> Array2<T> {
    Array2::from_shape_fn((rows.len(), matrix.ncols()), |(row, column)| matrix[[rows[row], column]])
}

impl Instance {
    /// Returns the given jobs alone, with their rules, in the given order, on the same machines.
    /// With set-ups, fewer jobs can cost more: a job that is left out may have bridged two
    /// families. A precedence stays if both of its jobs do.
    ///
    /// # Errors
    /// Fails if an index is no job's.
    pub fn subset(&self, jobs: &[usize]) -> Result<Self, Error> {
        let pick = |&job: &usize| {
            let unknown = || Error::InvalidSetting(format!("no job has the index {job}"));
            self.jobs().get(job).copied().ok_or_else(unknown)
        };
        let picked = jobs.iter().map(pick).collect::<Result<_, _>>()?;
        let Rules {
            jobs: own,
            processing,
            downtime,
            families,
            setups,
            machine_family,
            machine_setups,
            forbidden_setups,
            setups_in_working_time,
            setup_weight,
            machine_costs,
            precedences,
            resources,
            needs,
        } = self.rules();
        let mut places =
            vec![
                Vec::new();
                if precedences.is_empty() && needs.is_empty() { 0 } else { self.jobs().len() }
            ];
        for (place, &job) in jobs.iter().enumerate() {
            places.get_mut(job).into_iter().for_each(|places| places.push(place));
        }
        let pairs = |pair: &Precedence| {
            let later = &places[pair.after];
            places[pair.before]
                .iter()
                .flat_map(move |&a| later.iter().map(move |&b| Precedence::new(a, b)))
        };
        let copies = |&need: &Need| places[need.job].iter().map(move |&job| Need { job, ..need });
        let rules = Rules {
            jobs: jobs.iter().filter_map(|&job| own.get(job).copied()).collect(),
            processing: processing.as_ref().map(|times| rows_of(times, jobs)),
            downtime: downtime.clone(),
            families: families.clone(),
            setups: setups.clone(),
            machine_family: machine_family.clone(),
            machine_setups: machine_setups.clone(),
            forbidden_setups: forbidden_setups.clone(),
            setups_in_working_time: *setups_in_working_time,
            setup_weight: *setup_weight,
            machine_costs: machine_costs.as_ref().map(|costs| rows_of(costs, jobs)),
            precedences: precedences.iter().flat_map(pairs).collect(),
            resources: resources.clone(),
            needs: needs.iter().flat_map(copies).collect(),
        };
        self.rebuilt(picked, rules)
    }

    /// The same machines and ready times with other jobs and no rules, not yet validated.
    fn with_jobs(&self, jobs: Vec<Job>) -> Self {
        Self::from_valid_parts(self.machines(), jobs, self.machine_ready().to_vec())
    }

    /// Returns a relaxation in the paper's model, with its objective. Its optimum is at most this
    /// problem's, and the same if this problem [`is_plain`](Self::is_plain).
    ///
    /// Each job takes its shortest time, on any machine. Precedences only
    /// [raise release dates](Self::tightened). All other rules are dropped, and so are the costs of
    /// earliness, late jobs, set-ups and machines. Under an objective that is no sum, nothing costs
    /// anything. A schedule of this instance stays feasible there with the same starts, and no job
    /// ends later.
    pub fn relaxation(&self, objective: Objective) -> (Self, Objective) {
        match self.has_feature(objective, crate::Feature::Precedences) {
            true => self.tightened().without_rules(objective),
            false => self.without_rules(objective),
        }
    }

    fn without_rules(&self, objective: Objective) -> (Self, Objective) {
        let as_tardiness = |(job, data): (usize, &Job)| {
            let cost = self.job_cost(objective, job);
            data.with_due(cost.due).with_weight(if objective.is_sum() { cost.tardiness } else { 0 })
        };
        let recast = || self.with_jobs(self.jobs().iter().enumerate().map(as_tardiness).collect());
        match objective {
            Objective::Completion
            | Objective::WeightedCompletion
            | Objective::Tardiness
            | Objective::WeightedTardiness => (self.with_jobs(self.jobs().to_vec()), objective),
            Objective::FlowTime => (recast(), Objective::Tardiness),
            Objective::WeightedFlowTime
            | Objective::EarlinessTardiness
            | Objective::LateJobs
            | Objective::WeightedLateJobs
            | Objective::Makespan
            | Objective::MaxTardiness => (recast(), Objective::WeightedTardiness),
        }
    }

    /// Turns a limit on the makespan or on the greatest tardiness into a deadline for each job. The
    /// result has exactly the schedules that cost at most `limit`, and they cost nothing there under
    /// weighted tardiness. A limit of `i64::MAX` sets no deadline.
    ///
    /// # Errors
    /// Fails if the objective is a sum, if the limit is negative, or if a deadline is out of range.
    pub fn limited_to(&self, objective: Objective, limit: i64) -> Result<Self, Error> {
        if objective.is_sum() {
            return Err(Error::NotApplicable { method: "a limit on each job's cost", objective });
        } else if limit < 0 {
            return Err(Error::InvalidSetting(format!(
                "the limit is {limit}, but cannot be negative"
            )));
        }
        let mut rules = Rules { setup_weight: 0, machine_costs: None, ..self.rules().clone() };
        rules.jobs.resize(self.jobs().len(), JobRules::NONE);
        for (job, own) in rules.jobs.iter_mut().enumerate() {
            let cost = self.job_cost(objective, job);
            let latest =
                (cost.tardiness > 0 && limit < i64::MAX).then(|| cost.due.saturating_add(limit));
            own.deadline = own.deadline.into_iter().chain(latest).min();
        }
        self.rebuilt(self.jobs().iter().map(|job| job.with_weight(0)).collect(), rules)
    }

    /// Returns the instance on another clock. Each point in time goes through `date`, and each
    /// processing or set-up time through `length`. If those functions saturate rather than
    /// overflow, a value that is out of range becomes an error. Weights and machine costs stay as
    /// they are.
    ///
    /// # Errors
    /// Fails if the result is not valid.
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
        let Rules {
            jobs,
            processing,
            downtime,
            families: _,
            setups,
            machine_family: _,
            machine_setups,
            forbidden_setups: _,
            setups_in_working_time: _,
            setup_weight: _,
            machine_costs: _,
            precedences: _,
            resources: _,
            needs: _,
        } = &mut rules;
        for JobRules { deadline, fixed, family: _, earliness_weight: _, undated: _, arrival } in
            jobs
        {
            (*deadline, *arrival) = (deadline.map(&date), arrival.map(&date));
            *fixed = fixed.map(|(machine, start)| (machine, date(start)));
        }
        for Downtime { machine: _, stop: Stop { start, end, pause: _ } } in downtime {
            (*start, *end) = (date(*start), date(*end));
        }
        processing.iter_mut().for_each(|times| times.mapv_inplace(|p| p.map(&length)));
        setups.iter_mut().chain(machine_setups).for_each(|times| times.mapv_inplace(&length));
        // A ready time of 0 matters beside the release dates only where a set-up counts from it.
        let listed = self.machine_ready().len().max(rules.machine_family.len());
        let ready: Vec<_> = (0..listed).map(|machine| date(self.ready_time(machine))).collect();
        let jobs = self.jobs().iter().enumerate().map(job).collect();
        let mapped = Self::new(self.machines(), jobs)?;
        if listed == 0 { mapped } else { mapped.with_machine_ready(ready)? }.with_rules(rules)
    }

    /// Returns the greatest common divisor of all dates and lengths that matter under `objective`;
    /// at least 1. Where a schedule exists, some optimal one starts each job at a multiple of it,
    /// unless earliness meets pauses, where ending just after a pause can be best.
    pub fn time_unit(&self, objective: Objective) -> i64 {
        let Rules {
            jobs: _,
            processing,
            downtime,
            families: _,
            setups,
            machine_family: _,
            machine_setups,
            forbidden_setups: _,
            setups_in_working_time: _,
            setup_weight: _,
            machine_costs: _,
            precedences: _,
            resources: _,
            needs: _,
        } = self.rules();
        let of_job = |(index, job): (usize, &Job)| {
            // Earliness weights, missing due dates and arrivals count through the cost.
            let JobRules {
                deadline,
                fixed,
                family: _,
                earliness_weight: _,
                undated: _,
                arrival: _,
            } = *self.job_rules(index);
            let cost = self.job_cost(objective, index);
            let due = if cost.earliness + cost.tardiness + cost.penalty > 0 { cost.due } else { 0 };
            let fixed = fixed.map_or(0, |fixed| fixed.1);
            [job.release(), job.processing(), due, deadline.unwrap_or(0), fixed]
        };
        let mut times = (self.jobs().iter().enumerate().flat_map(of_job))
            .chain(self.machine_ready().iter().copied())
            .chain(downtime.iter().flat_map(|down| [down.stop.start, down.stop.end]))
            .chain(processing.iter().flatten().flatten().copied())
            .chain(setups.iter().chain(machine_setups).flatten().copied());
        let gcd = |mut a: i64, mut b: i64| {
            while a != 0 {
                (a, b) = (b % a, a);
            }
            b.abs()
        };
        let coarser_than_one = |unit, time| Some(gcd(unit, time)).filter(|&unit| unit != 1);
        times.try_fold(0, coarser_than_one).unwrap_or(1).max(1)
    }

    /// Returns the instance for replanning at `time`. Jobs that `old` starts before then become
    /// fixed as they are. All others that are not fixed, also those that `old` lacks, are released
    /// no earlier than `time`, and their flow time still counts from their own release date.
    ///
    /// # Errors
    /// Fails if a job that has begun is unknown, listed twice, on an unknown machine, or fixed
    /// otherwise by the instance, or if `time` is out of range.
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
        self.rebuilt(jobs, rules)
    }
}
