//! Which arc may follow which, and which job ends before which.
//!
//! Of the optimal schedules, the *least* is the one that, read from its last end backwards, first
//! has an earlier end, or the same end for a job of higher rank. No feasible change makes it cheaper,
//! or as cheap and less. Each rule here names such a change, so all hold together.
//! `docs/proofs.md` has them in full.

use pmbound_model::{Coverage, Feature, JobCost};

use super::{IDLE, Network, Spot};

/// Where a run may move into idle time or swap with its neighbour without a change to any other
/// run's timing or cost, as [`Network::may_follow`] needs. The tree takes no other problem.
pub(crate) const NEIGHBOUR_RULES: Coverage =
    Coverage::plain("branch-and-bound").with_late_jobs().with_features([
        Feature::MachineTimes,
        Feature::Eligibility,
        Feature::Deadlines,
        Feature::FixedJobs,
        Feature::Downtime,
        Feature::Pauses,
        Feature::Setups,
        Feature::Earliness,
        Feature::Arrivals,
    ]);
/// Where no machine idles needlessly, and jobs of one length can trade places.
pub(super) const EXCHANGE_RULES: Coverage = Coverage::plain("the rules for identical machines");

impl Network {
    /// Whether an arc that ends at `spot` may be followed by another. Not if a run could move into
    /// the idle time beside it, nor if two neighbours had better swap.
    #[inline(always)]
    pub fn may_follow(&self, first: u32, then: u32, Spot { cell, class }: Spot) -> bool {
        let cost = |job: u32, cell: u32| self.runs.costs[job as usize].at(self.ends[cell as usize]);
        if first < IDLE && then < IDLE {
            let (a, b) = (self.window(first, class), self.window(then, class));
            let (start, end) = (cell - a.length, cell + b.length);
            let can_swap = self.fits(b, start) && self.fits(a, start + b.length);
            let delay = cost(first, end) - cost(first, cell);
            let gain = cost(then, end) - cost(then, start + b.length);
            first != then
                && !(can_swap
                    && (delay, self.ranks[then as usize]) < (gain, self.ranks[first as usize]))
        } else if first == IDLE && then < IDLE {
            let window = self.window(then, class);
            let end = cell + window.length;
            !self.fits(window, cell - 1) || cost(then, end - 1) > cost(then, end)
        } else if first < IDLE && then == IDLE {
            let window = self.window(first, class);
            !self.fits(window, cell + 1 - window.length)
                || cost(first, cell + 1) >= cost(first, cell)
        } else {
            true
        }
    }

    /// A job's rank; 0 for any other arc.
    #[inline(always)]
    pub fn rank(&self, job: u32) -> u32 {
        self.ranks.get(job as usize).copied().unwrap_or(0)
    }

    /// No arc of a higher rank [may precede](Self::may_follow) this one. In the plain problem that is
    /// a job's own rank if it is on time and long released, which saves most tests where many are.
    #[inline(always)]
    pub fn highest_before(&self, job: u32, spot: Spot) -> u32 {
        let is_punctual = self.is_plain && job < IDLE && {
            let window = self.window(job, spot.class);
            window.first <= spot.cell.saturating_sub(self.longest)
                && self.runs.costs[job as usize].at(self.end(job, spot)) == 0
        };
        if is_punctual { self.rank(job) } else { u32::MAX }
    }

    /// Whether `first` ends no later than `then`. In the plain problem two jobs of one length can
    /// trade places, and it costs no more to give the earlier one to the job that is released no
    /// later, is due no later and weighs no less.
    pub fn goes_before(&self, first: u32, then: u32) -> bool {
        let [(a, a_cost), (b, b_cost)]: [(_, JobCost); 2] = [first, then]
            .map(|job| (self.runs.instance.jobs()[job as usize], self.runs.costs[job as usize]));
        self.is_plain
            && a.processing() == b.processing()
            && a.release() <= b.release()
            && a_cost.tardiness >= b_cost.tardiness
            && self.ranks[first as usize] < self.ranks[then as usize]
    }
}
