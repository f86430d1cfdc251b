//! What a job costs when it ends, under any objective.

use crate::{Feature, Instance, Objective, objective::Charge};

/// A job that ends at C costs `earliness`·(due − C) before `due`, and after it
/// `tardiness`·(C − due) + `penalty`. No number is negative, but for `due`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct JobCost {
    /// The end that costs nothing.
    pub due: i64,
    /// The cost of each unit of time by which the job ends before `due`.
    pub earliness: i64,
    /// The cost of each unit of time by which the job ends after `due`.
    pub tardiness: i64,
    /// The cost of being late at all.
    pub penalty: i64,
}

impl JobCost {
    /// Returns the cost of ending at `end`. It cannot overflow from 0 to [`Instance::latest_end`].
    #[inline]
    pub const fn at(&self, end: i64) -> i64 {
        if end > self.due {
            self.tardiness * (end - self.due) + self.penalty
        } else {
            self.earliness * (self.due - end)
        }
    }

    /// Returns the least cost of ending at `end` or later.
    #[inline]
    pub const fn least_from(&self, end: i64) -> i64 {
        if end > self.due { self.at(end) } else { 0 }
    }

    /// As [`at`](Self::at), for any end.
    pub(crate) fn wide_at(&self, end: i128) -> i128 {
        let late = end - i128::from(self.due);
        if late > 0 {
            i128::from(self.tardiness) * late + i128::from(self.penalty)
        } else {
            i128::from(self.earliness) * -late
        }
    }
}

impl Instance {
    /// Returns how a job's cost depends on its end. Set-up and machine costs come on top.
    ///
    /// # Panics
    /// Panics if the index is no job's.
    pub fn job_cost(&self, objective: Objective, job: usize) -> JobCost {
        let (data, rules) = (&self.jobs()[job], self.job_rules(job));
        let weight = if objective.uses_weights() { data.weight() } else { 1 };
        let linear = |due, tardiness| JobCost { due, earliness: 0, tardiness, penalty: 0 };
        let dated = |cost| if rules.undated { linear(data.due(), 0) } else { cost };
        match objective.terms().0 {
            Charge::Completion | Charge::LastEnd => linear(0, weight),
            Charge::FlowTime => linear(rules.arrival.unwrap_or(data.release()), weight),
            Charge::Tardiness | Charge::WorstTardiness => dated(linear(data.due(), weight)),
            Charge::EarlinessTardiness => {
                dated(JobCost { earliness: rules.earliness_weight, ..linear(data.due(), weight) })
            }
            Charge::BeingLate => dated(JobCost { penalty: weight, ..linear(data.due(), 0) }),
        }
    }

    /// Returns each job's [`job_cost`](Self::job_cost).
    pub fn job_costs(&self, objective: Objective) -> Vec<JobCost> {
        (0..self.jobs().len()).map(|job| self.job_cost(objective, job)).collect()
    }

    /// Returns what the jobs would cost if each had the machines to itself, and waited only for its
    /// predecessors. This is the weakest bound, and a method falls back on it if a limit is met
    /// before it has a better one. [`Proof::Alone`](crate::Proof::Alone) proves it.
    pub fn least_cost(&self, objective: Objective) -> i64 {
        if self.is_plain(objective) {
            return self.jobs_for(objective).iter().map(|job| job.least_cost()).sum();
        }
        let tightened = self.tightened();
        let earliest_end = tightened.earliest_ends();
        let has_costs = self.has_feature(objective, Feature::MachineCosts);
        let classes = if has_costs { self.machine_classes() } else { Vec::new() };
        let least = |job: usize| {
            let (cost, fixed) = (self.job_cost(objective, job), self.job_rules(job).fixed);
            let from = |end| if fixed.is_some() { cost.at(end) } else { cost.least_from(end) };
            let on = |class: &Vec<usize>| {
                let end = tightened.unchecked_run(job, class[0], 0)?.end;
                Some(from(end) + self.machine_cost(objective, job, class[0]))
            };
            if has_costs {
                classes.iter().filter_map(on).min()
            } else {
                earliest_end(job).map(from)
            }
        };
        objective.total((0..self.jobs().len()).filter_map(least).map(i128::from)) as i64
    }
}
