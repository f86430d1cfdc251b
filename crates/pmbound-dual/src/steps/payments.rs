//! What all the jobs of a problem pay under prices on steps, and the bound that this proves.

use pmbound_model::{Budget, Limits};

use super::{
    prices::{Amount, StepPrices},
    shortcut::Shortcut,
};
use crate::{problem::Problem, watch::Watch};

/// About the nanoseconds of one visit to a start in integers, and of one job's set-up for a scan.
pub(super) const VISIT_NANOS: f64 = 7.0;
pub(super) const JOB_NANOS: f64 = 80.0;
/// The time of a scan of all jobs is judged by about this many of them.
const SAMPLED_JOBS: usize = 128;

impl<T: Amount> StepPrices<T> {
    /// Returns what each job pays at its cheapest start, as far as the budget lasts.
    fn each_payment<'a>(
        &'a self,
        problem: &'a Problem,
        budget: &'a Budget,
    ) -> impl Iterator<Item = T> + 'a {
        let (mut shortcut, mut watch) = (Shortcut::new(self), Watch::new(budget));
        problem.tasks.iter().map_while(move |task| {
            let cheapest = shortcut.cheapest(task, problem.last_start(task));
            watch.spend(JOB_NANOS + VISIT_NANOS * cheapest.visits as f64)?;
            Some(cheapest.priced)
        })
    }

    /// Estimates the visits that it takes to price all jobs, first in a plain scan, as a checker
    /// does it, and then with the shortcut.
    pub(super) fn visits(&self, problem: &Problem) -> (f64, f64) {
        let (count, mut shortcut) = (problem.tasks.len(), Shortcut::new(self));
        let sample = problem.tasks.iter().step_by(count.div_ceil(SAMPLED_JOBS).max(1));
        let (factor, mut visits) = (count as f64 / sample.len().max(1) as f64, (0, 0));
        for task in sample {
            visits.0 += self.cheapest(task, problem.last_start(task)).visits;
            visits.1 += shortcut.cheapest(task, problem.last_start(task)).visits;
        }
        (factor * visits.0 as f64, factor * visits.1 as f64)
    }

    /// Returns what each job pays at its cheapest start; 0 for those that the budget does not last
    /// for.
    pub fn payments(&self, problem: &Problem, budget: &Budget) -> Vec<T> {
        let mut paid: Vec<_> = self.each_payment(problem, budget).collect();
        paid.resize(problem.tasks.len(), T::default());
        paid
    }
}

impl StepPrices<i128> {
    /// Returns the scaled value of the prices in §5.2. Its time does not depend on the size of the
    /// numbers.
    pub fn value(&self, problem: &Problem) -> i128 {
        self.value_within(problem, &Limits::none().start()).expect("nothing interrupts")
    }

    /// Returns the same as [`value`](Self::value), or `None` if the budget is interrupted first.
    pub fn value_within(&self, problem: &Problem, budget: &Budget) -> Option<i128> {
        let add = |(jobs, sum): (usize, i128), paid: i128| (jobs + 1, sum + paid);
        let (jobs, paid) = self.each_payment(problem, budget).fold((0, 0), add);
        (jobs == problem.tasks.len()).then(|| paid - self.supply(&problem.groups))
    }
}
