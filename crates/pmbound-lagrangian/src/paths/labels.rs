//! The cheapest paths from each date, as the vector kernels keep them.
//!
//! A path's first job is written into the lowest bits of its cost, as a tag. Taking a minimum then
//! also picks the job, so §5.3.1 needs no array and no branch for J, and a path can be followed
//! without a search. The tag blurs the last digits, so a path's cost is added up anew on the way.

use std::hint::{black_box, select_unpredictable};

use pmbound_dual::{
    NO_JOB, Repeats, Start,
    vector::{LANES, block, max, min, refill},
};

use crate::costs::Costs;

/// Reads and writes the tags. A job's tag is its index plus one, and 0 stands for no job.
#[derive(Clone, Copy, Default)]
pub(super) struct Tags {
    mask: u64,
}

impl Tags {
    /// An infinite cost becomes NaN, which every comparison here passes over.
    #[inline(always)]
    pub fn mark(self, cost: f64, job: u32) -> f64 {
        f64::from_bits(cost.to_bits() & !self.mask | u64::from(job + 1))
    }

    pub fn clear(self, cost: f64) -> f64 {
        f64::from_bits(cost.to_bits() & !self.mask)
    }

    fn job(self, cost: f64) -> Option<u32> {
        ((cost.to_bits() & self.mask) as u32).checked_sub(1)
    }

    /// Λ_b: the cheaper of two paths that may be next to `job`.
    #[inline(always)]
    fn beside(self, job: u32, best: f64, other: f64) -> f64 {
        if best.to_bits() & self.mask == u64::from(job + 1) { other } else { best }
    }
}

/// Λ₁ and Λ₂ for each date, and then padding. No path costs more than 0, as it may idle.
#[derive(Default)]
pub(super) struct Labels {
    pub best: Vec<f64>,
    /// Empty if repeats are allowed.
    pub other: Vec<f64>,
    pub tags: Tags,
}

impl Labels {
    /// Sets `length` labels to the path that runs no job.
    pub fn reset(&mut self, length: usize, jobs: usize, repeats: Repeats) {
        refill(&mut self.best, length, 0.0);
        refill(&mut self.other, if repeats == Repeats::Banned { length } else { 0 }, 0.0);
        self.tags = Tags { mask: (jobs as u64 + 1).next_power_of_two() - 1 };
    }

    pub fn repeats(&self) -> Repeats {
        if self.other.is_empty() { Repeats::Allowed } else { Repeats::Banned }
    }

    /// The labels as a kernel works on them.
    #[inline(always)]
    pub fn columns<const BANNED: bool>(&mut self) -> Columns<'_, BANNED> {
        let length = if BANNED { self.best.len() } else { 0 };
        Columns { best: &mut self.best, other: &mut self.other[..length], tags: self.tags }
    }

    /// For a block of dates, the cheapest paths that may be next to `job`.
    #[inline(always)]
    pub fn beside(&self, from: usize, job: u32) -> [f64; LANES] {
        let mut costs = *block::<LANES>(&self.best, from);
        if !self.other.is_empty() {
            let other = *block::<LANES>(&self.other, from);
            for lane in 0..LANES {
                costs[lane] = self.tags.beside(job, costs[lane], other[lane]);
            }
        }
        costs
    }

    /// Returns the relaxation's value. It visits each start on the cheapest paths, with the number
    /// of machines that take it.
    pub fn walk(&self, costs: &Costs, prices: &[f64], mut visit: impl FnMut(Start, f64)) -> f64 {
        let after = |date: usize, job: u32| {
            let best = self.best[date];
            self.other.get(date).map_or(best, |&other| self.tags.beside(job, best, other))
        };
        let mut value = prices.iter().sum();
        for group in &costs.problem.groups {
            let (mut date, mut previous, mut cost) = (group.ready as usize, NO_JOB - 1, 0.0);
            while let Some(job) = self.tags.job(after(date, previous)) {
                let target = after(date, previous);
                while after(date + 1, previous) == target {
                    date += 1;
                }
                let own = costs.at(job as usize, date as i64).expect("an arc gave the cost");
                cost += own as f64 - prices[job as usize];
                visit(Start { job, date: date as u32 }, group.count as f64);
                date += costs.problem.tasks[job as usize].processing as usize;
                previous = job;
            }
            value += group.count as f64 * cost;
        }
        value
    }
}

/// Λ₁ and Λ₂ of `N` neighbouring dates.
pub(super) type Block<const N: usize> = ([f64; N], [f64; N]);

/// The steps of the recursion, which are compiled into each kernel.
pub(super) struct Columns<'a, const BANNED: bool> {
    best: &'a mut [f64],
    other: &'a mut [f64],
    tags: Tags,
}

impl<const BANNED: bool> Columns<'_, BANNED> {
    #[inline(always)]
    pub fn load<const N: usize>(&self, from: usize) -> Block<N> {
        let best = *block::<N>(self.best, from);
        (best, if BANNED { *block::<N>(self.other, from) } else { best })
    }

    #[inline(always)]
    pub fn store<const N: usize>(&mut self, from: usize, labels: &Block<N>) {
        self.best[from..from + N].copy_from_slice(&labels.0);
        if BANNED {
            self.other[from..from + N].copy_from_slice(&labels.1);
        }
    }

    /// Takes in a job's arcs with these net `costs`, which end at the finished dates from `end` on.
    /// No job may come twice to one block.
    #[inline(always)]
    pub fn relax<const N: usize>(
        &self,
        (best, other): &mut Block<N>,
        job: u32,
        costs: &[f64; N],
        end: usize,
    ) {
        let then = self.load::<N>(end);
        for lane in 0..N {
            let then = self.tags.beside(job, then.0[lane], then.1[lane]);
            let cost = self.tags.mark(costs[lane] + then, job);
            if BANNED {
                other[lane] = min(max(best[lane], cost), other[lane]);
            }
            best[lane] = min(cost, best[lane]);
        }
    }

    /// Finishes a stored block of dates, from its last to its first, after the date that follows it.
    /// For each date, `short` offers the arcs that end inside the block or the next.
    #[inline(always)]
    pub fn finish(&mut self, from: usize, short: impl Fn(&mut Date<'_, BANNED>)) {
        // Hiding the place keeps the compiler from splitting the block's vectors into lanes.
        let from = black_box(from);
        let bests: &mut [f64; 2 * LANES] = self.best[from..].first_chunk_mut().expect("padding");
        let others = if BANNED {
            self.other[from..].first_chunk_mut().expect("padding")
        } else {
            &mut [0.0; 2 * LANES]
        };
        let label = (bests[LANES], others[LANES]);
        let mut date = Date { lane: 0, label, bests, others, tags: self.tags };
        for lane in (0..LANES).rev() {
            date.lane = lane;
            date.take(date.bests[lane]);
            date.label.1 = min(date.others[lane], date.label.1);
            short(&mut date);
            date.bests[lane] = date.label.0;
            if BANNED {
                date.others[lane] = date.label.1;
            }
        }
    }
}

/// The date that is being finished, and the labels of its block and the next.
pub(super) struct Date<'a, const BANNED: bool> {
    /// The date's place in its block.
    pub lane: usize,
    label: (f64, f64),
    bests: &'a mut [f64; 2 * LANES],
    others: &'a mut [f64; 2 * LANES],
    tags: Tags,
}

impl<const BANNED: bool> Date<'_, BANNED> {
    /// Takes in an arc with this net cost, of a job that is shorter than a block.
    #[inline(always)]
    pub fn offer(&mut self, job: u32, cost: f64, length: usize) {
        let end = self.lane + length % LANES;
        let then = if BANNED {
            self.tags.beside(job, self.bests[end], self.others[end])
        } else {
            self.bests[end]
        };
        self.take(self.tags.mark(cost + then, job));
    }

    #[inline(always)]
    fn take(&mut self, cost: f64) {
        let (best, other) = &mut self.label;
        if BANNED {
            let is_same = (best.to_bits() ^ cost.to_bits()) & self.tags.mask == 0;
            let rival = select_unpredictable(is_same, 0, max(*best, cost).to_bits());
            *other = min(f64::from_bits(rival), *other);
        }
        *best = min(cost, *best);
    }
}
