//! A part of the schedules, and the steps of the proof that belong to it.

use std::{cmp::Ordering, sync::Arc};

use pmbound_model::TreeStep;

use crate::{graph::Graph, network::Network, prices::Prices, split::Split};

/// Arcs were discarded under these prices, after the vertices were split by the `tracked` jobs.
#[derive(Clone)]
pub(crate) struct Discard {
    pub prices: Prices,
    pub below: i64,
    pub tracked: Vec<u32>,
}

impl Discard {
    /// In gross costs.
    pub fn to_step(&self, network: &Network) -> TreeStep {
        let gross = |(&price, &least): (&i64, &i64)| {
            i128::from(price) + i128::from(self.prices.scale) * i128::from(least)
        };
        TreeStep::Discard {
            below: self.below + network.runs.constant,
            prices: self.prices.jobs.iter().zip(&network.runs.least).map(gross).collect(),
            tracked: self.tracked.iter().map(|&job| job as usize).collect(),
        }
    }
}

/// One node of the proof.
#[derive(Clone, Default)]
pub(crate) struct Record {
    /// The answers that lead to it from the root.
    pub answers: Vec<bool>,
    pub discards: Vec<Discard>,
    /// What it was split on, unless it is a leaf.
    pub split: Option<Split>,
}

impl Record {
    pub fn half(&self, answer: bool) -> Self {
        Self { answers: [&self.answers[..], &[answer]].concat(), ..Self::default() }
    }

    pub fn with_discard(mut self, prices: Prices, below: i64) -> Self {
        self.discards.push(Discard { prices, below, tracked: Vec::new() });
        self
    }
}

/// The schedules on a graph that meet some decisions. Costs are net of the jobs' least.
pub(crate) struct Branch {
    /// None of them that is cheaper than the cost to beat costs less.
    pub bound: i64,
    /// Its parent's, until the decisions have been applied.
    pub graph: Arc<Graph>,
    pub decisions: Vec<(Split, bool)>,
    /// The best prices. The bound rests on them, or on a discard in the record.
    pub prices: Prices,
    /// What might be worth splitting on.
    pub splits: Vec<Split>,
    pub record: Record,
}

impl Branch {
    /// About the bytes that it holds; two halves share a graph.
    pub fn bytes(&self) -> usize {
        self.graph.bytes() / 2 + size_of_val(&self.splits[..]) + size_of_val(&self.prices.jobs[..])
    }

    /// Whether its prices are those of its last discard.
    pub fn is_recorded(&self) -> bool {
        self.record.discards.last().is_some_and(|last| last.prices.jobs == self.prices.jobs)
    }

    /// Its record as a leaf that proves `bound`, which is at most its own.
    pub fn as_leaf(&self, bound: i64) -> Record {
        let record = self.record.clone();
        if self.is_recorded() { record } else { record.with_discard(self.prices.clone(), bound) }
    }
}

/// The lowest bound comes first out of a heap, and of equals the deepest.
impl Ord for Branch {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.bound, self.record.answers.len()).cmp(&(self.bound, other.record.answers.len()))
    }
}

impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Branch {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Branch {}
