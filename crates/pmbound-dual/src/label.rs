//! What the recursions of §5.3 and §5.3.1 keep for each date.

/// A job at a start time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Start {
    /// This is the job's index.
    pub job: u32,
    /// This is the start, on the problem's clock.
    pub date: u32,
}

/// Whether a job may follow itself on a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeats {
    /// It may (§5.3). The best bound is that of the time-indexed LP.
    Allowed,
    /// It may not, even after idling (§5.3.1). The bound is at least as high at any prices.
    Banned,
}

/// The job of a path that runs none.
pub const NO_JOB: u32 = u32::MAX;

/// Λ₁, J and Λ₂ of §5.3.1: the cheapest path, its first job, and the cheapest that starts otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label<T> {
    /// Λ₁ is the cost of the cheapest path.
    pub best: T,
    /// Λ₂ is the cost of the cheapest path that starts with another job.
    pub other: T,
    /// J is the first job of the cheapest path.
    pub job: u32,
}

impl<T: Copy + PartialOrd> Label<T> {
    /// Returns the path that runs no job.
    pub fn idle(cost: T) -> Self {
        Self { best: cost, other: cost, job: NO_JOB }
    }

    /// Returns Λ_b, the cheapest path that may follow `job`.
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
