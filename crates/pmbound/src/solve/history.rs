//! Joins the reports of all stages into one curve, for the caller's callback and for the result.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pmbound_model::{Budget, Limits, Progress};

/// Clones share one curve.
#[derive(Clone)]
pub(super) struct History {
    budget: Budget,
    points: Arc<Mutex<Vec<Progress>>>,
}

impl History {
    pub fn new(budget: &Budget) -> Self {
        Self { budget: budget.clone(), points: Arc::default() }
    }

    /// Makes a run report here.
    pub fn watch(&self, limits: Limits) -> Limits {
        let history = self.clone();
        limits.with_progress(move |run| {
            history.note(run.iterations, run.lower_bound, run.upper_bound)
        })
    }

    /// Keeps the best of what is known and what is new, and reports it if that is a change.
    fn note(&self, iterations: u64, lower: i64, upper: Option<i64>) {
        let mut points = self.lock();
        let mut point = self.budget.progress(iterations, lower, upper);
        if let Some(&last) = points.last() {
            point.iterations = iterations.max(last.iterations);
            point.lower_bound = lower.max(last.lower_bound);
            point.upper_bound = upper.into_iter().chain(last.upper_bound).min();
            if (point.lower_bound, point.upper_bound) == (last.lower_bound, last.upper_bound) {
                return;
            }
        }
        // Points are evenly dense on a logarithmic clock.
        if let [.., before, _] = points[..]
            && point.elapsed < before.elapsed + before.elapsed / 100
        {
            points.pop();
        }
        points.push(point);
        drop(points);
        self.budget.report(point.iterations, point.lower_bound, point.upper_bound);
    }

    /// The curve from the first schedule on, ending in the result.
    pub fn finish(&self, iterations: u64, lower: i64, upper: i64) -> Vec<Progress> {
        let mut points = std::mem::take(&mut *self.lock());
        points.retain(|point| point.upper_bound.is_some());
        points.iter_mut().for_each(|point| point.lower_bound = point.lower_bound.min(lower));
        points.push(self.budget.progress(iterations, lower, Some(upper)));
        points
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Progress>> {
        self.points.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
