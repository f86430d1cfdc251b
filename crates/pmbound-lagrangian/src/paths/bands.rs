//! The recursion of §5.3 and §5.3.1 over chosen blocks of start times, on vector instructions.
//!
//! A job's nearly cheapest starts lie in bands of neighbouring dates. Where those bands are wide,
//! relaxing eight starts at once is several times as quick as taking them one by one in a
//! [graph](super::graph), although each date then has to be visited.

use pmbound_dual::{
    Repeats, kernel,
    vector::{LANES, Lanes, refill},
};

use super::{
    choice::Patch,
    labels::{Block, Columns, Labels},
};
use crate::costs::Costs;

#[derive(Clone, Copy, Default)]
struct Entry {
    job: u32,
    /// The end of the job if it starts at the block's first date.
    end: u32,
}

#[derive(Default)]
pub(super) struct Bands {
    /// By block, latest first. In each, the jobs that are shorter than a block come last.
    entries: Vec<Entry>,
    /// The costs of each entry's starts, which are infinite where the job may not start.
    costs: Vec<Lanes>,
    /// For each block in that order, where its long jobs end in the lists, and where its short ones do.
    ends: Vec<[u32; 2]>,
    pub labels: Labels,
}

impl Bands {
    pub fn build(&mut self, costs: &Costs, patches: &[Patch], repeats: Repeats) {
        let blocks = patches.iter().map(|patch| patch.block as usize + 1).max().unwrap_or(0);
        let length = |patch: &Patch| costs.problem.tasks[patch.job as usize].processing as usize;
        let place = |patch: &Patch| {
            2 * (blocks - 1 - patch.block as usize) + usize::from(length(patch) < LANES)
        };
        // A counting sort, which moves each counter from where its part begins to where it ends.
        refill(&mut self.ends, blocks, [0; 2]);
        let counters = self.ends.as_flattened_mut();
        patches.iter().for_each(|patch| counters[place(patch)] += 1);
        let mut total = 0;
        counters.iter_mut().for_each(|count| total += std::mem::replace(count, total));
        self.entries.resize(patches.len(), Entry::default());
        self.costs.resize(patches.len(), Lanes::default());
        for own in patches.chunk_by(|a, b| a.job == b.job) {
            let lanes = costs.lanes(own[0].job as usize);
            for patch in own {
                let (counter, from) = (&mut counters[place(patch)], patch.block as usize * LANES);
                self.entries[*counter as usize] =
                    Entry { job: patch.job, end: (from + length(patch)) as u32 };
                self.costs[*counter as usize] = Lanes(lanes.at(from));
                *counter += 1;
            }
        }
        self.labels.reset(costs.problem.horizon as usize + 2 * LANES, costs.jobs(), repeats);
    }

    /// Fills the labels with the cheapest paths, as if these starts were all that there are.
    pub fn sweep(&mut self, prices: &[f64]) {
        sweep(self, prices);
    }

    #[inline(always)]
    fn sweep_as<const BANNED: bool>(&mut self, prices: &[f64]) {
        let mut columns: Columns<'_, BANNED> = self.labels.columns();
        let mut begin = 0;
        for (ends, from) in
            self.ends.iter().zip((0..self.ends.len()).rev().map(|block| block * LANES))
        {
            let (long, short) = (begin..ends[0] as usize, ends[0] as usize..ends[1] as usize);
            begin = short.end;
            let mut block: Block<LANES> = ([0.0; LANES], [0.0; LANES]);
            for (entry, costs) in self.entries[long.clone()].iter().zip(&self.costs[long]) {
                let price = prices[entry.job as usize];
                columns.relax(
                    &mut block,
                    entry.job,
                    &costs.0.map(|cost| cost - price),
                    entry.end as usize,
                );
            }
            columns.store(from, &block);
            if short.is_empty() {
                columns.finish(from, |_| {});
                continue;
            }
            let short = self.entries[short.clone()].iter().zip(&self.costs[short]);
            columns.finish(from, |date| {
                for (entry, costs) in short.clone() {
                    let cost = costs.0[date.lane] - prices[entry.job as usize];
                    date.offer(entry.job, cost, entry.end as usize - from);
                }
            });
        }
    }
}

kernel! {
    fn sweep(bands: &mut Bands, prices: &[f64]) {
        match bands.labels.repeats() {
            Repeats::Allowed => bands.sweep_as::<false>(prices),
            Repeats::Banned => bands.sweep_as::<true>(prices),
        }
    }
}
