//! From minimal completion times to a bound (§4.1).
//!
//! Let λ\[i\] be no later than the i-th completion of any schedule. Each objective grows with the
//! completion times, so it is enough to hand the λ values to the jobs in the cheapest way: the
//! largest weight, or the earliest due date, meets the earliest completion. Weighted tardiness
//! falls back on weighted lateness. O(n log n). Handing heavy jobs early times that they could
//! never have is what makes this family weak for the weighted objectives.

use pmbound_model::{Bound, Budget, Coverage, Error, Feature, Instance, Job, Objective, Status};

/// The methods of §4 bound the plain relaxation. They leave out each of these features, which can
/// only delay a job or add to its cost, and [`Pricing`] holds for each of these objectives.
pub(crate) const COVERAGE: Coverage =
    Coverage::plain("a bound from completion times").with_late_jobs().with_features([
        Feature::Setups,
        Feature::Pauses,
        Feature::Downtime,
        Feature::FixedJobs,
        Feature::Deadlines,
        Feature::Eligibility,
        Feature::MachineTimes,
        Feature::Arrivals,
        Feature::MachineSetups,
        Feature::ForbiddenSetups,
        Feature::WorkingSetups,
        Feature::SetupCosts,
        Feature::MachineCosts,
        Feature::Precedences,
        Feature::Resources,
        Feature::Earliness,
    ]);

/// A bound with the λ values behind it.
#[derive(Clone, Debug)]
pub struct CompletionTimes {
    bound: Bound,
    times: Vec<i64>,
}

impl CompletionTimes {
    /// Returns the bound.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// Returns the λ values, ascending: no schedule has finished i + 1 jobs before `times()[i]`. It
    /// is empty if a limit was met before the first step.
    pub fn times(&self) -> &[i64] {
        &self.times
    }

    /// Runs a method of one step, which `times` takes on the jobs as the objective sees them.
    pub(crate) fn in_one_step(
        instance: &Instance,
        objective: Objective,
        budget: &Budget,
        times: impl FnOnce(&[Job]) -> Vec<i64>,
    ) -> Self {
        if let Some(status) = budget.check(0, 0) {
            let bound = budget.finish(instance.least_cost(objective), status, 0);
            return Self { bound, times: Vec::new() };
        }
        let jobs = instance.jobs_for(objective);
        let times = times(&jobs);
        let value = Pricing::new(&jobs, objective).bound(&times);
        Self::finish(budget, times, value, Status::Complete, 1)
    }

    pub(crate) fn finish(
        budget: &Budget,
        times: Vec<i64>,
        value: i64,
        status: Status,
        iterations: u64,
    ) -> Self {
        budget.report(iterations, value, None);
        Self { bound: budget.finish(value, status, iterations), times }
    }
}

/// Returns the bound that follows if no schedule has finished i + 1 jobs before `times[i]`.
///
/// # Errors
/// Fails unless there is one time for each job, from 0 to [`Instance::latest_end`].
pub fn bound_from_completion_times(
    instance: &Instance,
    objective: Objective,
    times: &[i64],
) -> Result<i64, Error> {
    COVERAGE.require(instance, objective)?;
    let (count, latest) = (instance.jobs().len(), instance.latest_end());
    if times.len() != count {
        let message = format!("there are {} completion times, but {count} jobs", times.len());
        return Err(Error::InvalidSetting(message));
    }
    if let Some(time) = times.iter().find(|time| !(0..=latest).contains(time)) {
        let message =
            format!("a minimal completion time is {time}, but must be from 0 to {latest}");
        return Err(Error::InvalidSetting(message));
    }
    Ok(Pricing::new(&instance.jobs_for(objective), objective).bound(times))
}

/// What each position costs.
pub(crate) enum Pricing {
    /// §4.1.3: the due dates, ascending.
    Tardiness(Vec<i64>),
    /// The other three: the weights, descending, and Σwd.
    Lateness(Vec<i64>, i128),
}

impl Pricing {
    pub(crate) fn new(jobs: &[Job], objective: Objective) -> Self {
        if objective == Objective::Tardiness {
            return Self::Tardiness(sorted(jobs, Job::due));
        }
        let mut weights = sorted(jobs, Job::weight);
        weights.reverse();
        let credits = jobs.iter().map(|job| i128::from(job.weight()) * i128::from(job.due()));
        Self::Lateness(weights, credits.sum())
    }

    /// The term of one position.
    pub(crate) fn cost(&self, position: usize, time: i64) -> i128 {
        match self {
            Self::Tardiness(dues) => (time - dues[position]).max(0).into(),
            Self::Lateness(weights, _) => i128::from(weights[position]) * i128::from(time),
        }
    }

    /// The sum of all terms, which may be negative.
    pub(crate) fn total(&self, times: &[i64]) -> i128 {
        let costs = times.iter().enumerate().map(|(position, &time)| self.cost(position, time));
        costs.sum::<i128>() - if let Self::Lateness(_, credit) = self { *credit } else { 0 }
    }

    fn bound(&self, times: &[i64]) -> i64 {
        self.total(times).max(0) as i64
    }
}

/// One number of each job, ascending.
pub(crate) fn sorted(jobs: &[Job], number: impl Fn(&Job) -> i64) -> Vec<i64> {
    let mut numbers: Vec<_> = jobs.iter().map(number).collect();
    numbers.sort_unstable();
    numbers
}

/// The earliest time at which a job can end.
pub(crate) fn earliest_end(job: &Job) -> i64 {
    job.release() + job.processing()
}
