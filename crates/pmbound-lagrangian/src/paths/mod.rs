//! The relaxation of §5.3: a job may run any number of times, and earns its price each time.
//!
//! Every machine then takes the cheapest path through time, and the bound is
//! Σλ + Σ_machines Λ(ready time). [`table`] runs the recursion over all start times, [`graph`] over
//! a chosen few, and [`working_set`] keeps choosing those few so that the ascent is quick.

pub(crate) mod graph;
pub(crate) mod table;
pub(crate) mod working_set;

/// Whether a job may follow itself on a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repeats {
    /// It may (§5.3). The best bound is that of the time-indexed LP.
    Allowed,
    /// It may not, even after idling (§5.3.1). The bound is at least as high at any prices.
    Banned,
}

/// The job of a path that runs none.
pub(crate) const NO_JOB: u32 = u32::MAX;

/// Λ₁, J and Λ₂ of §5.3.1: the cheapest path, its first job, and the cheapest that starts otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Label<T> {
    pub best: T,
    pub other: T,
    pub job: u32,
}

impl<T: Copy + PartialOrd> Label<T> {
    pub fn idle(cost: T) -> Self {
        Self { best: cost, other: cost, job: NO_JOB }
    }

    /// Λ_b: the cheapest path that may follow `job`.
    #[inline(always)]
    pub fn after(&self, job: u32) -> T {
        if self.job == job { self.other } else { self.best }
    }

    /// Takes in all the paths that `label` stands for.
    #[inline(always)]
    pub fn merge(&mut self, label: &Self) {
        self.offer(label.best, label.job);
        // Either its first job is now ours, or its best path, which is no dearer, already counts.
        if label.other < self.other {
            self.other = label.other;
        }
    }

    /// Takes in a path of this cost that starts with `job`.
    #[inline(always)]
    pub fn offer(&mut self, cost: T, job: u32) {
        if cost < self.best {
            if job != self.job {
                self.other = self.best;
            }
            (self.best, self.job) = (cost, job);
        } else if cost < self.other && job != self.job {
            self.other = cost;
        }
    }
}
