//! One tree below one cost, and the explorers that share its branches.
//!
//! They hear from each other only between turns, and a turn is counted work. So the tree depends
//! on their number, and not on which is quicker.

use std::sync::{Arc, Mutex, PoisonError};

use pmbound_model::{Budget, TreeStep};

use crate::{
    branch::{Branch, Record},
    explorer::Explorer,
    graph::Graph,
    network::{Network, Place},
    prices::Prices,
    rounding::Found,
    split::{Question, Split},
};

/// Costs are net of the jobs' least.
pub(crate) struct SearchTree {
    explorers: Vec<Explorer>,
    /// The finished nodes of the proof, if it is wanted; and the prices in them.
    records: Option<Vec<Record>>,
    pub recorded: usize,
    /// The denominator of all prices.
    pub scale: i64,
}

impl SearchTree {
    pub fn new(
        network: &Arc<Network>,
        (graph, prices): (Graph, Prices),
        below: i64,
        records: bool,
    ) -> Self {
        let mut explorer = Explorer::new(Arc::clone(network), below);
        let scale = prices.scale;
        let (decisions, splits, record) = Default::default();
        explorer.frontier.push(Branch {
            bound: 0,
            graph: Arc::new(graph),
            decisions,
            prices,
            splits,
            record,
        });
        Self { explorers: vec![explorer], records: records.then(Vec::new), recorded: 0, scale }
    }

    /// The cost to beat.
    pub fn below(&self) -> i64 {
        self.explorers[0].below
    }

    pub fn beat(&mut self, below: i64) {
        let below = self.explorers.iter().map(|explorer| explorer.below).fold(below, i64::min);
        self.explorers.iter_mut().for_each(|explorer| explorer.below = below);
    }

    /// No schedule costs less.
    pub fn bound(&self) -> i64 {
        self.explorers.iter().map(Explorer::bound).fold(i64::MAX, i64::min)
    }

    /// The branches that could hold a cheaper schedule.
    pub fn branches(&self) -> impl Iterator<Item = &Branch> {
        self.explorers
            .iter()
            .flat_map(Explorer::branches)
            .filter(|branch| branch.bound < self.below())
    }

    /// Whether a graph is too large to go on with.
    pub fn is_stuck(&self) -> bool {
        self.explorers.iter().any(|explorer| explorer.is_stuck)
    }

    pub fn next_nanos(&self) -> u64 {
        self.explorers[0].next_nanos()
    }

    pub fn wishes(&self) -> &[Place] {
        &self.explorers[0].wishes
    }

    /// Lets up to `threads` explorers work for about `nanos` each. Returns the longest's work, and
    /// the cheapest schedule that they found.
    pub fn take_turn(
        &mut self,
        nanos: u64,
        threads: usize,
        budget: &Budget,
    ) -> (u64, Option<Found>) {
        let working = self.deal(threads);
        let before: Vec<_> = self.explorers.iter().map(|explorer| explorer.work).collect();
        // Where the system grants no thread, the caller's takes that explorer's turn too.
        let waiting = Mutex::new(
            self.explorers
                .iter_mut()
                .enumerate()
                .filter(|entry| working.contains(&entry.0))
                .collect::<Vec<_>>(),
        );
        let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let work =
            || std::iter::from_fn(next).for_each(|(_, explorer)| explorer.run(nanos, budget));
        std::thread::scope(|scope| {
            (1..working.len())
                .for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
            work();
        });

        self.beat(i64::MAX);
        for record in self.explorers.iter_mut().flat_map(|explorer| explorer.records.drain(..)) {
            if let Some(records) = &mut self.records {
                self.recorded +=
                    record.discards.iter().map(|discard| discard.prices.jobs.len()).sum::<usize>();
                records.push(record);
            }
        }
        let work = self
            .explorers
            .iter()
            .zip(before)
            .map(|(explorer, before)| explorer.work - before)
            .max();
        let found = self
            .explorers
            .iter_mut()
            .filter_map(|explorer| explorer.found.take())
            .min_by_key(|found| found.0);
        (work.unwrap_or(0), found)
    }

    /// Chooses the explorers that work, those with the lowest bounds, and deals the waiting
    /// branches out to them like cards.
    fn deal(&mut self, threads: usize) -> Vec<usize> {
        if threads == 1 && self.explorers.len() == 1 {
            return vec![0];
        }
        let threads = threads.min(self.branches().take(threads).count()).max(1);
        while self.explorers.len() < threads {
            self.explorers.push(self.explorers[0].fork());
        }
        let mut spare: Vec<_> =
            self.explorers.iter_mut().flat_map(|explorer| explorer.frontier.spare()).collect();
        spare.sort_by(|a, b| b.cmp(a));
        let mut working: Vec<_> = (0..self.explorers.len()).collect();
        working.sort_by_key(|&index| self.explorers[index].bound());
        working.truncate(threads);
        for (branch, &index) in spare.into_iter().zip(working.iter().rev().cycle()) {
            self.explorers[index].frontier.give(branch);
        }
        self.explorers.iter_mut().for_each(|explorer| explorer.frontier.rivals = threads - 1);
        working
    }

    /// The proof of the bound in gross costs, if it was recorded.
    pub fn steps(&self, network: &Network) -> Option<Vec<TreeStep>> {
        let bound = self.bound();
        let open = self.explorers.iter().flat_map(Explorer::branches);
        let leaves: Vec<_> = open.map(|branch| branch.as_leaf(bound)).collect();
        let mut records: Vec<_> = self.records.as_ref()?.iter().chain(&leaves).collect();
        records
            .sort_by(|a, b| a.answers.iter().map(|yes| !yes).cmp(b.answers.iter().map(|yes| !yes)));
        let mut steps = Vec::new();
        for record in records {
            steps.extend(record.discards.iter().map(|discard| discard.to_step(network)));
            steps.push(match record.split {
                None => TreeStep::Leaf,
                Some(Split { job, question: Question::EndsBy(date), .. }) => {
                    TreeStep::EndsBy { job: job as usize, date }
                }
                Some(Split { job, question: Question::RunsOn(class), .. }) => TreeStep::RunsLike {
                    job: job as usize,
                    machine: network.classes[class as usize].machines[0],
                },
            });
        }
        Some(steps)
    }
}
