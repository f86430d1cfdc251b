//! What the recursions for job prices keep for each date.

use crate::exact::Wide;

/// The cheapest paths of one machine from some date on. The empty path costs 0.
#[derive(Clone, Copy)]
pub(crate) struct Paths {
    /// Λ₁: the least cost.
    pub best: Wide,
    /// J: the job with which that path begins.
    pub first: Option<u32>,
    /// Λ₂: the least cost of a path that does not begin with that job.
    other: Wide,
}

impl Paths {
    pub const EMPTY: Self = Self { best: Wide::ZERO, first: None, other: Wide::ZERO };

    #[inline]
    pub fn not_beginning_with(&self, job: u32) -> Wide {
        if self.first == Some(job) { self.other } else { self.best }
    }

    /// Takes in the paths of `other`, at a further `cost` that is not negative. The best of those
    /// that begin with another job matters only if `other` `is_same_family`.
    #[inline]
    pub fn merge(&mut self, other: &Self, cost: Wide, is_same_family: bool) {
        other.first.inspect(|&job| self.offer(job, other.best + cost));
        if is_same_family {
            self.other = self.other.min(other.other + cost);
        }
    }

    /// Takes in a path that begins with `job`.
    #[inline]
    pub fn offer(&mut self, job: u32, cost: Wide) {
        if cost < self.best {
            *self = Self { best: cost, first: Some(job), other: self.not_beginning_with(job) };
        } else if self.first != Some(job) {
            self.other = self.other.min(cost);
        }
    }
}
