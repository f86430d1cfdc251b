//! The vector kernel of the recursion over every start time, for one stretch of dates.
//!
//! Λ(t) = min(Λ(t + 1), min_j f_j(t + p_j) − λ_j + Λ(t + p_j)). A job at least as long as a block
//! of dates reads only dates after the block, so it relaxes the whole block at once. Jobs go by
//! length into blocks of 32, of 8, or one date at a time.

use std::sync::Arc;

use pmbound_dual::{
    Repeats, kernel,
    vector::{LANES, block, max, offsets},
};

use super::labels::{Columns, Labels};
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

/// What the kernel reads.
pub(super) struct Input<'a> {
    pub arcs: &'a [Arcs],
    /// The indices of the arcs for wide blocks, for narrow blocks, and for single dates.
    pub active: [&'a [u32]; 3],
    /// Empty for linear costs.
    pub rows: &'a [Arc<Row>],
    pub is_reversed: bool,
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
                for lane in 0..N {
                    costs[lane] = own[N - 1 - lane] + arcs.floor;
                }
            } else {
                let own = block::<N>(row, from.wrapping_add_signed(place));
                for lane in 0..N {
                    costs[lane] = own[lane] + arcs.floor;
                }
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
        columns: &mut Columns<'_, BANNED>,
    ) {
        let mut dates = const { offsets::<N>() };
        dates.iter_mut().for_each(|date| *date += from as i64 as f64);
        let mut labels = columns.load::<N>(from);
        for arcs in self.active[class].iter().map(|&index| &self.arcs[index as usize]) {
            if arcs.first < from + N && from <= arcs.last {
                let costs = self.costs::<N, OWN>(arcs, from, &dates);
                columns.relax(&mut labels, arcs.job, &costs, from + arcs.length);
            }
        }
        columns.store(from, &labels);
    }

    #[inline(always)]
    fn sweep<const BANNED: bool, const OWN: bool>(&self, begin: usize, labels: &mut Labels) {
        let mut columns = labels.columns::<BANNED>();
        for from in (0..STRETCH / LANES).rev().map(|block| begin + block * LANES) {
            if (from + LANES).is_multiple_of(WIDE) {
                self.relax::<WIDE, BANNED, OWN>(0, from + LANES - WIDE, &mut columns);
            }
            self.relax::<LANES, BANNED, OWN>(1, from, &mut columns);
            if self.active[2].is_empty() {
                columns.finish(from, |_| {});
                continue;
            }
            columns.finish(from, |date| {
                let at = from + date.lane;
                for arcs in self.active[2].iter().map(|&index| &self.arcs[index as usize]) {
                    if arcs.first <= at && at <= arcs.last {
                        let [cost] = self.costs::<1, OWN>(arcs, at, &[at as i64 as f64]);
                        date.offer(arcs.job, cost, arcs.length);
                    }
                }
            });
        }
    }
}

kernel! {
    /// Finishes the [`STRETCH`] of dates from `begin` on, which holds the cost of ending a path at
    /// each. Returns the most by which Λ₂ passes Λ₁ there.
    pub(super) fn sweep(input: &Input<'_>, begin: usize, labels: &mut Labels) -> f64 {
        match (labels.repeats(), input.rows.is_empty()) {
            (Repeats::Allowed, true) => input.sweep::<false, false>(begin, labels),
            (Repeats::Allowed, false) => input.sweep::<false, true>(begin, labels),
            (Repeats::Banned, true) => input.sweep::<true, false>(begin, labels),
            (Repeats::Banned, false) => input.sweep::<true, true>(begin, labels),
        }
        let mut gaps = [0.0; LANES];
        if labels.repeats() == Repeats::Banned {
            for from in (begin..begin + STRETCH).step_by(LANES) {
                let (best, other) = (block::<LANES>(&labels.best, from), block::<LANES>(&labels.other, from));
                for lane in 0..LANES { gaps[lane] = max(gaps[lane], other[lane] - best[lane]); }
            }
        }
        gaps.into_iter().fold(0.0, max)
    }
}
