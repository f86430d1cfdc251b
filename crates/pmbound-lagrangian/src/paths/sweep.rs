//! The vector kernel of the recursion, for one stretch of dates.
//!
//! Λ(t) = min(Λ(t + 1), min_j f_j(t + p_j) − λ_j + Λ(t + p_j)). A job at least as long as a block
//! of dates reads only dates after the block, so it relaxes the whole block at once. Jobs go by
//! length into blocks of 32, of 8, or one date at a time.
//!
//! A path's first job is written into the lowest bits of its cost, as a tag. Taking a minimum then
//! also picks the job, and §5.3.1 needs no array and no branch for J. The tag blurs the last digits,
//! which is harmless where floats only guide.

use std::sync::Arc;

use pmbound_dual::{
    kernel,
    vector::{LANES, block, max, min, offsets},
};

use crate::row::{PADDING, Row};

pub(super) const WIDE: usize = 4 * LANES;
/// The dates of one call of the kernel. The jobs that can matter are listed anew for each.
pub(super) const STRETCH: usize = 2 * WIDE;

/// A job's arcs, from each date `first..=last`.
#[derive(Clone, Copy)]
pub(super) struct Arcs {
    pub first: usize,
    pub last: usize,
    pub length: usize,
    /// With linear costs, an arc costs max(`base` + `slope` · date, `floor`).
    pub base: f64,
    pub slope: f64,
    /// The job's price, negated.
    pub floor: f64,
    /// With rows, the arc's place in its row is `place` plus the date, or minus it on reversed time.
    pub place: isize,
    pub job: u32,
}

/// Reads and writes the tags. A job's tag is its index plus one, and 0 stands for no job.
#[derive(Clone, Copy, Default)]
pub(super) struct Tags {
    mask: u64,
}

impl Tags {
    pub fn new(jobs: usize) -> Self {
        Self { mask: (jobs as u64 + 1).next_power_of_two() - 1 }
    }

    /// An infinite cost becomes NaN, which every comparison below passes over.
    #[inline(always)]
    fn mark(self, cost: f64, job: u32) -> f64 {
        f64::from_bits(cost.to_bits() & !self.mask | u64::from(job + 1))
    }

    pub fn clear(self, cost: f64) -> f64 {
        f64::from_bits(cost.to_bits() & !self.mask)
    }

    pub fn job(self, cost: f64) -> Option<u32> {
        ((cost.to_bits() & self.mask) as u32).checked_sub(1)
    }

    /// Λ_b: the cheaper of two paths that may be next to `job`.
    #[inline(always)]
    pub fn beside(self, job: u32, best: f64, other: f64) -> f64 {
        if best.to_bits() & self.mask == u64::from(job + 1) { other } else { best }
    }

    /// Takes a path into the cheapest one and the cheapest with another first job.
    #[inline(always)]
    fn offer(self, cost: f64, (best, other): (f64, f64)) -> (f64, f64) {
        let is_same = (best.to_bits() ^ cost.to_bits()) & self.mask == 0;
        let rival = std::hint::select_unpredictable(is_same, 0, max(best, cost).to_bits());
        (min(cost, best), min(f64::from_bits(rival), other))
    }
}

/// What the kernel reads.
pub(super) struct Input<'a> {
    pub arcs: &'a [Arcs],
    /// The indices of the arcs for wide blocks, for narrow blocks, and for single dates.
    pub active: [&'a [u32]; 3],
    /// Empty for linear costs.
    pub rows: &'a [Arc<Row>],
    pub is_reversed: bool,
    pub tags: Tags,
}

impl Input<'_> {
    /// The net cost from each date of a block that the arcs meet, and ∞ outside their window.
    #[inline(always)]
    fn costs<const N: usize, const OWN: bool>(
        &self,
        arcs: &Arcs,
        from: usize,
        dates: &[f64; N],
    ) -> [f64; N] {
        let mut costs = [0.0; N];
        if OWN {
            let (row, place) =
                (self.rows[arcs.job as usize].padded(), arcs.place + PADDING as isize);
            if self.is_reversed {
                let own = block::<N>(row, place as usize + 1 - N - from);
                (0..N).for_each(|lane| costs[lane] = own[N - 1 - lane] + arcs.floor);
            } else {
                let own = block::<N>(row, from.wrapping_add_signed(place));
                (0..N).for_each(|lane| costs[lane] = own[lane] + arcs.floor);
            }
            return costs;
        }
        for lane in 0..N {
            costs[lane] = max(arcs.base + arcs.slope * dates[lane], arcs.floor);
        }
        if N > 1 && (from < arcs.first || arcs.last < from + N - 1) {
            let (first, last) = (arcs.first as i64 as f64, arcs.last as i64 as f64);
            for lane in 0..N {
                let inside = (dates[lane] >= first) & (dates[lane] <= last);
                costs[lane] = if inside { costs[lane] } else { f64::INFINITY };
            }
        }
        costs
    }

    /// Relaxes a block of dates by the arcs of one class, each of which is at least a block long.
    #[inline(always)]
    fn relax<const N: usize, const BANNED: bool, const OWN: bool>(
        &self,
        class: usize,
        from: usize,
        (bests, others): (&mut [f64], &mut [f64]),
    ) {
        let mut dates = const { offsets::<N>() };
        dates.iter_mut().for_each(|date| *date += from as i64 as f64);
        let mut best = *block::<N>(bests, from);
        let mut other = if BANNED { *block::<N>(others, from) } else { best };
        for &index in self.active[class] {
            let arcs = &self.arcs[index as usize];
            if from + N <= arcs.first || arcs.last < from {
                continue;
            }
            let costs = self.costs::<N, OWN>(arcs, from, &dates);
            let then = *block::<N>(bests, from + arcs.length);
            let then_other = if BANNED { *block::<N>(others, from + arcs.length) } else { then };
            for lane in 0..N {
                let then = self.tags.beside(arcs.job, then[lane], then_other[lane]);
                let cost = self.tags.mark(costs[lane] + then, arcs.job);
                // No job comes twice to one date, so this is `Tags::offer` without its test.
                other[lane] = min(max(best[lane], cost), other[lane]);
                best[lane] = min(cost, best[lane]);
            }
        }
        bests[from..from + N].copy_from_slice(&best);
        if BANNED {
            others[from..from + N].copy_from_slice(&other);
        }
    }

    #[inline(always)]
    fn sweep<const BANNED: bool, const OWN: bool>(
        &self,
        begin: usize,
        bests: &mut [f64],
        others: &mut [f64],
    ) {
        let end = begin + STRETCH;
        let mut label = (bests[end], if BANNED { others[end] } else { 0.0 });
        for from in (begin..end).step_by(LANES).rev() {
            if (from + LANES).is_multiple_of(WIDE) {
                self.relax::<WIDE, BANNED, OWN>(0, from + LANES - WIDE, (bests, others));
            }
            self.relax::<LANES, BANNED, OWN>(1, from, (bests, others));
            for date in (from..from + LANES).rev() {
                label = self.tags.offer(bests[date], label);
                if BANNED {
                    label.1 = min(others[date], label.1);
                }
                for &index in self.active[2] {
                    let arcs = &self.arcs[index as usize];
                    if date < arcs.first || arcs.last < date {
                        continue;
                    }
                    let [cost] = self.costs::<1, OWN>(arcs, date, &[date as i64 as f64]);
                    let mut then = bests[date + arcs.length];
                    if BANNED {
                        then = self.tags.beside(arcs.job, then, others[date + arcs.length]);
                    }
                    label = self.tags.offer(self.tags.mark(cost + then, arcs.job), label);
                }
                bests[date] = label.0;
                if BANNED {
                    others[date] = label.1;
                }
            }
        }
    }
}

kernel! {
    /// Finishes the [`STRETCH`] of dates from `begin` on, which holds the cost of ending a path at
    /// each. `others` is empty if repeats are allowed. Returns the most by which Λ₂ passes Λ₁ there.
    pub(super) fn sweep(input: &Input<'_>, begin: usize, bests: &mut [f64], others: &mut [f64]) -> f64 {
        match (others.is_empty(), input.rows.is_empty()) {
            (true, true) => input.sweep::<false, false>(begin, bests, others),
            (true, false) => input.sweep::<false, true>(begin, bests, others),
            (false, true) => input.sweep::<true, false>(begin, bests, others),
            (false, false) => input.sweep::<true, true>(begin, bests, others),
        }
        let mut gaps = [0.0; LANES];
        if !others.is_empty() {
            for from in (begin..begin + STRETCH).step_by(LANES) {
                let (best, other) = (block::<LANES>(bests, from), block::<LANES>(others, from));
                (0..LANES).for_each(|lane| gaps[lane] = max(gaps[lane], other[lane] - best[lane]));
            }
        }
        gaps.into_iter().fold(0.0, max)
    }
}
