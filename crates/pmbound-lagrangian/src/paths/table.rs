//! The recursion of §5.3 and §5.3.1 over every start time, in floats.
//!
//! It goes through the dates in stretches, and gives the [kernel](super::dense) only the jobs that
//! can matter in each. Run on reversed time, the same code gives the cheapest way to reach each
//! date. The plain version is in [`pmbound_dual::integer`].
//!
//! With repeats allowed, idling beats a job that costs more than it earns. With repeats banned, such
//! a job may still part two runs of another, but only if it loses less than Λ₂ − Λ₁ at its end. So
//! the sweep assumes a limit for that gap, and does a stretch again if the limit turns out too low.

use pmbound_dual::{Repeats, Start, Watch, vector::LANES};

use super::{
    dense::{Arcs, Input, STRETCH, WIDE, sweep},
    labels::Labels,
};
use crate::costs::Costs;

/// The assumed limit is this many times the greatest gap so far, so that it seldom has to rise.
const GAP_HEADROOM: f64 = 1.5;
/// About the nanoseconds for a job in a stretch, for the watch.
const STRETCH_NANOS: f64 = 30.0;

#[derive(Default)]
pub(crate) struct Table {
    pub(super) labels: Labels,
    /// By class: for wide blocks, for narrow blocks, and for single dates.
    arcs: Vec<Arcs>,
    class_ends: [usize; 3],
    active: Vec<u32>,
}

impl Table {
    /// Fills the table with the cheapest path from each date, unless the watch stops it.
    pub fn backward(
        &mut self,
        costs: &Costs,
        prices: &[f64],
        repeats: Repeats,
        watch: &mut Watch<'_>,
    ) -> Option<()> {
        self.fill(costs, prices, repeats, None, watch)
    }

    /// Fills the table with the cheapest path to each date, less the cheapest whole path of its
    /// machine. Adding an arc and `backward`'s cost from its end gives the arc's reduced cost, up to
    /// a constant that all arcs share.
    pub fn forward(
        &mut self,
        costs: &Costs,
        prices: &[f64],
        backward: &Self,
        watch: &mut Watch<'_>,
    ) -> Option<()> {
        let (backward, repeats) = (&backward.labels, backward.labels.repeats());
        let horizon = costs.problem.horizon as usize;
        let exit = |ready: usize| {
            (horizon - ready, backward.tags.clear(backward.best[0] - backward.best[ready]))
        };
        let exits: Vec<_> =
            costs.problem.groups.iter().map(|group| exit(group.ready as usize)).collect();
        self.fill(costs, prices, repeats, Some(&exits), watch)?;
        self.labels.best[..=horizon].reverse();
        self.labels.other.get_mut(..=horizon).unwrap_or_default().reverse();
        Some(())
    }

    /// After [`backward`](Self::backward), returns the relaxation's value. It visits each start on
    /// the cheapest paths, with the number of machines that take it.
    pub fn walk(&self, costs: &Costs, prices: &[f64], visit: impl FnMut(Start, f64)) -> f64 {
        self.labels.walk(costs, prices, visit)
    }

    /// Time is reversed if there are `exits`: the dates at which a path may end, falling, each with
    /// a cost of at most 0.
    fn fill(
        &mut self,
        costs: &Costs,
        prices: &[f64],
        repeats: Repeats,
        exits: Option<&[(usize, f64)]>,
        watch: &mut Watch<'_>,
    ) -> Option<()> {
        let (is_reversed, mut exits) = (exits.is_some(), exits.unwrap_or_default());
        let mut end = (costs.problem.horizon as usize + 1).next_multiple_of(STRETCH);
        self.labels.reset(end + WIDE, prices.len(), repeats);
        let mut gap_limit = 0.0;
        self.list_arcs(costs, prices, gap_limit, is_reversed);
        while let Some(begin) = end.checked_sub(STRETCH) {
            let (inside, earlier) = exits.split_at(exits.partition_point(|exit| exit.0 >= begin));
            for &(date, cost) in inside {
                self.labels.best[date] = cost;
                self.labels.other.get_mut(date).into_iter().for_each(|other| *other = cost);
            }
            let gap = self.sweep(costs, begin, is_reversed);
            watch.spend(STRETCH_NANOS * (1 + self.arcs.len()) as f64)?;
            if gap > gap_limit {
                gap_limit = GAP_HEADROOM * gap;
                self.list_arcs(costs, prices, gap_limit, is_reversed);
                self.labels.best[begin..end].fill(0.0);
                self.labels.other[begin..end].fill(0.0);
            } else {
                (end, exits) = (begin, earlier);
            }
        }
        Some(())
    }

    /// Lists the arcs that lose at most `loss` beside idling.
    fn list_arcs(&mut self, costs: &Costs, prices: &[f64], loss: f64, is_reversed: bool) {
        self.arcs.clear();
        for (class, lengths) in [WIDE..usize::MAX, LANES..WIDE, 1..LANES].into_iter().enumerate() {
            for (job, (task, &price)) in costs.problem.tasks.iter().zip(prices).enumerate() {
                let length = task.processing as usize;
                if !lengths.contains(&length) {
                    continue;
                }
                let span = costs.span_within(job, price + loss);
                if span.last < span.first {
                    continue;
                }
                let (mut first, mut last) = (span.first as usize, span.last as usize);
                let (mut slope, mut delay, mut place) =
                    (task.weight as f64, -task.knee, -task.release);
                if is_reversed {
                    let turn = costs.problem.horizon - task.processing;
                    (first, last) = (turn as usize - last, turn as usize - first);
                    (slope, delay, place) = (-slope, task.knee - turn, turn + place);
                }
                let (base, floor, place) = (slope * delay as f64 - price, -price, place as isize);
                self.arcs.push(Arcs {
                    first,
                    last,
                    length,
                    base,
                    slope,
                    floor,
                    place,
                    job: job as u32,
                });
            }
            self.class_ends[class] = self.arcs.len();
        }
        self.active.resize(self.arcs.len(), 0);
    }

    fn sweep(&mut self, costs: &Costs, begin: usize, is_reversed: bool) -> f64 {
        let (mut count, mut next, mut ends) = (0, 0, [0; 3]);
        for (class_end, end) in self.class_ends.into_iter().zip(&mut ends) {
            for (arcs, index) in self.arcs[next..class_end].iter().zip(next as u32..) {
                self.active[count] = index;
                count += usize::from((arcs.first < begin + STRETCH) & (begin <= arcs.last));
            }
            (next, *end) = (class_end, count);
        }
        let active =
            [0..ends[0], ends[0]..ends[1], ends[1]..ends[2]].map(|class| &self.active[class]);
        let input = Input { arcs: &self.arcs, active, rows: &costs.rows, is_reversed };
        sweep(&input, begin, &mut self.labels)
    }
}
