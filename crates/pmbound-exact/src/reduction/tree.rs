//! The open branches of a proof over any [`Chains`], lowest bound first. Costs are net of the
//! jobs' least costs.

use std::{collections::BinaryHeap, sync::Arc};

use pmbound_dual::ascent::JobSizes;
use pmbound_model::{Budget, Status};

use super::{
    branch::{Branch, Explorer},
    chains::{Chains, Place},
    spread::Rounding,
};

/// Once open branches hold about 200 MB, new ones are finished depth first.
const MAX_HELD: usize = 50_000_000;

pub(crate) struct Tree {
    explorer: Explorer,
    by_bound: BinaryHeap<Branch>,
    /// The size of the chains in `by_bound`.
    held: usize,
    deep: Vec<Branch>,
}

impl Tree {
    /// The runs of `chains` lie on so many `classes` of machines.
    pub fn new(chains: Chains, prices: Vec<f64>, sizes: JobSizes, classes: usize) -> Self {
        let deep = vec![Branch::root(Arc::new(chains), prices)];
        Self { explorer: Explorer::new(sizes, classes), by_bound: BinaryHeap::new(), held: 0, deep }
    }

    /// From now on, only schedules that cost less than `below` are of interest.
    pub fn beat(&mut self, below: i64) {
        self.explorer.below = self.explorer.below.min(below);
    }

    /// No schedule costs less.
    pub fn bound(&self) -> i64 {
        self.open().map(|branch| branch.bound).fold(self.explorer.below, i64::min)
    }

    /// Whether the bound has met the cost to beat.
    pub fn is_closed(&self) -> bool {
        self.bound() >= self.explorer.below
    }

    /// The links looked at so far.
    pub fn work(&self) -> u64 {
        self.explorer.work
    }

    pub fn is_at_root(&self) -> bool {
        self.open().any(Branch::is_root)
    }

    /// The runs of one open branch, if there is any.
    pub fn open_places(&self) -> impl Iterator<Item = Place> {
        self.open().take(1).flat_map(|branch| branch.chains.places())
    }

    fn open(&self) -> impl Iterator<Item = &Branch> {
        self.deep.iter().chain(self.by_bound.peek())
    }

    /// Explores one branch, or as much of it as `work` links allow. The tree must not be closed.
    /// Returns a status if it was cancelled, or if the time that is left is too short.
    pub fn step(
        &mut self,
        rounding: &mut impl Rounding,
        work: u64,
        budget: &Budget,
    ) -> Option<Status> {
        let branch = self.pop();
        for child in self.explorer.explore(branch, rounding, work, budget) {
            self.push(child);
        }
        self.explorer.interruption.take()
    }

    fn pop(&mut self) -> Branch {
        self.deep.pop().unwrap_or_else(|| {
            let branch = self.by_bound.pop().expect("an open branch is below the known cost");
            self.held -= branch.chains.size();
            branch
        })
    }

    fn push(&mut self, branch: Branch) {
        if self.held < MAX_HELD && self.deep.is_empty() && !branch.is_paused() {
            self.held += branch.chains.size();
            self.by_bound.push(branch);
        } else {
            self.deep.push(branch);
        }
    }
}
