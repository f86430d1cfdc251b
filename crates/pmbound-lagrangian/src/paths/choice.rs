//! Chooses the start times that are nearly worth taking, by their reduced costs in floats.

use pmbound_dual::{
    Repeats, Start, Watch, kernel,
    vector::{LANES, least_lane, min, refill},
};

use super::labels::Labels;
use crate::costs::Costs;

/// About the nanoseconds that a job takes, beside one for each of its starts.
const JOB_NANOS: f64 = 50.0;

/// The chosen starts of one job in one block of dates.
#[derive(Clone, Copy, Default)]
pub(super) struct Patch {
    pub job: u32,
    pub block: u32,
    /// A byte for each date of the block, which is 1 if the date is chosen.
    mask: u64,
}

impl Patch {
    pub fn starts(self) -> impl Iterator<Item = Start> {
        let masks =
            std::iter::successors(Some(self.mask), |mask| Some(mask & mask.wrapping_sub(1)));
        let dates = masks
            .take_while(|&mask| mask != 0)
            .map(move |mask| self.block * LANES as u32 + mask.trailing_zeros() / 8);
        dates.map(move |date| Start { job: self.job, date })
    }
}

#[derive(Default)]
pub(super) struct Choice {
    /// Starts to choose whatever their reduced costs, in any order. Choosing empties the list.
    pub required: Vec<Start>,
    /// The chosen starts, by job, and their number.
    pub patches: Vec<Patch>,
    pub starts: usize,
    /// Each job's first start of least reduced cost.
    pub favourites: Vec<i64>,
    reduced: Vec<[f64; LANES]>,
    masks: Vec<[u8; LANES]>,
    /// One job's patches.
    own: Vec<Patch>,
    /// The required dates by job, and where each job's part of them ends.
    dates: Vec<u32>,
    ends: Vec<u32>,
}

impl Choice {
    /// Finds each job's favourite start, given the cheapest paths to each date and from it, and
    /// chooses the starts within `margin` of it. It stops listing them once it has `room` patches.
    pub fn choose(
        &mut self,
        (costs, prices): (&Costs, &[f64]),
        labels: (&Labels, &Labels),
        (margin, room): (f64, usize),
        watch: &mut Watch<'_>,
    ) -> Option<()> {
        self.sort_required(prices.len());
        let blocks = costs.problem.horizon as usize / LANES + 1;
        self.reduced.resize(blocks, [0.0; LANES]);
        refill(&mut self.masks, blocks, [0; LANES]);
        self.own.resize(blocks + 1, Patch::default());
        self.patches.clear();
        self.favourites.clear();
        let mut begin = 0;
        for (job, &price) in prices.iter().enumerate() {
            // A reduced cost is at least the arc's own cost less its price, unless it parts repeats.
            let loss = if labels.0.repeats() == Repeats::Banned { costs.typical_cost } else { 0.0 };
            let span = costs.span_within(job, price.max(0.0) + loss + 2.0 * margin);
            let (mut first, mut last) = (span.first as usize / LANES, span.last as usize / LANES);
            watch.spend(JOB_NANOS + (span.last - span.first) as f64)?;
            let (reduced, masks) = (&mut self.reduced[first..=last], &mut self.masks[first..=last]);
            self.favourites.push(mark_cheap_starts(
                costs,
                (job, first),
                labels,
                margin,
                (reduced, masks),
            ));

            let required =
                &self.dates[std::mem::replace(&mut begin, self.ends[job] as usize)..begin];
            for block in required.iter().map(|&date| (date as usize / LANES, date as usize % LANES))
            {
                self.masks[block.0][block.1] = 1;
                (first, last) = (first.min(block.0), last.max(block.0));
            }
            let mut count = 0;
            for (mask, block) in self.masks[first..=last].iter_mut().zip(first as u32..) {
                let mask = u64::from_le_bytes(std::mem::take(mask));
                self.own[count] = Patch { job: job as u32, block, mask };
                count += usize::from(mask != 0);
            }
            if self.patches.len() < room {
                self.patches.extend_from_slice(&self.own[..count]);
            }
        }
        // The product adds up the bytes of a mask in its highest byte.
        self.starts = self
            .patches
            .iter()
            .map(|patch| (patch.mask.wrapping_mul(u64::MAX / 255) >> 56) as usize)
            .sum();
        Some(())
    }

    /// A counting sort by job.
    fn sort_required(&mut self, jobs: usize) {
        refill(&mut self.ends, jobs, 0);
        self.required.iter().for_each(|start| self.ends[start.job as usize] += 1);
        let mut total = 0;
        self.ends.iter_mut().for_each(|count| total += std::mem::replace(count, total));
        self.dates.resize(self.required.len(), 0);
        for Start { job, date } in self.required.drain(..) {
            self.dates[self.ends[job as usize] as usize] = date;
            self.ends[job as usize] += 1;
        }
    }
}

kernel! {
    /// Fills `reduced` with what a path through each start in the blocks from `first` on costs, the
    /// job's price and a constant aside. It marks those within `margin` of the least in `masks`, and
    /// returns the first start that has the least.
    fn mark_cheap_starts(
        costs: &Costs,
        (job, first): (usize, usize),
        (to, from): (&Labels, &Labels),
        margin: f64,
        (reduced, masks): (&mut [[f64; LANES]], &mut [[u8; LANES]]),
    ) -> i64 {
        let (own, length) = (costs.lanes(job), costs.problem.tasks[job].processing as usize);
        let mut least = [f64::INFINITY; LANES];
        for (costs, start) in reduced.iter_mut().zip((first * LANES..).step_by(LANES)) {
            let (before, after) = (to.beside(start, job as u32), from.beside(start + length, job as u32));
            let own = own.at(start);
            for lane in 0..LANES {
                costs[lane] = before[lane] + own[lane] + after[lane];
                least[lane] = min(least[lane], costs[lane]);
            }
        }
        let least = least_lane(&least);
        // Starts that tie may differ by their tags.
        let tie = least + 1e-9 * least.abs();
        for (mark, &cost) in masks.as_flattened_mut().iter_mut().zip(reduced.as_flattened()) {
            *mark = u8::from(cost <= tie + margin);
        }
        let has_tie = |(costs, mask): (&[f64; LANES], &[u8; LANES])| *mask != [0; LANES] && least_lane(costs) <= tie;
        let block = reduced.iter().zip(&*masks).position(has_tie).unwrap_or(0);
        ((first + block) * LANES + reduced[block].iter().position(|&cost| cost <= tie).unwrap_or(0)) as i64
    }
}
