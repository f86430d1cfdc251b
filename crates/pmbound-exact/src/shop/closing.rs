//! The tree for any rules, over as many runs as it can afford.
//!
//! A poor cost to beat, or none, leaves too many runs. So the tree aims at a lower cost, at which
//! few enough are left. If no schedule is below that, it is the new bound, and a larger tree follows.

use std::sync::Arc;

use pmbound_model::{Assignment, Budget, Objective, Status};
use pmbound_runs::RunGraph;

use super::{links::link, rounding::Rounder};
use crate::reduction::tree::Tree;

/// The size of the first chains, of the largest, and the factor from one to the next.
const FIRST_SIZE: usize = 400_000;
const LARGEST_SIZE: usize = 33_000_000;
const GROWTH: usize = 3;
/// A size is passed over if so many times the last tree's gain would not close the gap.
const FAR: i64 = 5;
/// What a run is taken to add to the size until a tree has shown it, and the most runs (130 MB).
const SIZE_A_RUN: usize = 10;
const MAX_RUNS: usize = 2_000_000;
/// The links that the tree looks at in a microsecond, and that are made in one.
const LINKS_A_MICROSECOND: u64 = 900;
const LINKS_MADE_A_MICROSECOND: u64 = 40;
const RUNS_A_MICROSECOND: u64 = 100;

/// Works on the instance in its own unit of time. Outside, times and costs are the caller's, with
/// costs net of the least costs.
pub(super) struct Closing {
    rounder: Rounder,
    /// What a unit of time, and of cost, is outside.
    time_unit: i64,
    cost_unit: i64,
    prices: Vec<f64>,
    size: usize,
    size_a_run: usize,
    tree: Option<Tree>,
    bound: i64,
    /// What the prices proved before the tree.
    planted_at: i64,
    /// In about microseconds.
    pub work: u64,
}

impl Closing {
    /// `None` if the dates are too many.
    pub fn new(
        graph: &Arc<RunGraph>,
        objective: Objective,
        units: (i64, i64),
        prices: &[f64],
    ) -> Option<Self> {
        let (time_unit, cost_unit) = units;
        let graph = if time_unit == 1 {
            Arc::clone(graph)
        } else {
            let scaled =
                graph.instance.map_times(|date| date / time_unit, |length| length / time_unit);
            Arc::new(RunGraph::new(&scaled.ok()?, objective)?)
        };
        let origin = graph.instance.jobs().iter().map(|job| job.release()).min()?;
        u32::try_from(graph.horizon - origin + 1).ok()?;
        let known = graph.ceiling();
        let rounder = Rounder { graph, origin, known, found: None, wishes: Vec::new() };
        let prices = prices.iter().map(|price| price / cost_unit as f64).collect();
        Some(Self {
            rounder,
            time_unit,
            cost_unit,
            prices,
            size: FIRST_SIZE,
            size_a_run: SIZE_A_RUN,
            tree: None,
            bound: 0,
            planted_at: 0,
            work: 0,
        })
    }

    /// No schedule costs less; `i64::MAX` if there is none.
    pub fn bound(&self) -> i64 {
        let is_infeasible = self.bound >= self.rounder.graph.ceiling();
        if is_infeasible { i64::MAX } else { self.bound * self.cost_unit }
    }

    /// Whether even the largest tree has been closed.
    pub fn is_spent(&self) -> bool {
        self.size > LARGEST_SIZE
    }

    /// About the microseconds of the next step if that is to make a large tree, which cannot pause.
    pub fn planting_work(&self) -> u64 {
        let is_next = self.tree.is_none() && self.size > FIRST_SIZE;
        if is_next { self.size as u64 / LINKS_MADE_A_MICROSECOND } else { 0 }
    }

    pub fn take_schedule(&mut self) -> Option<Vec<Assignment>> {
        let mut found = self.rounder.found.take()?;
        found.iter_mut().for_each(|assignment| assignment.start *= self.time_unit);
        Some(found)
    }

    /// The job, class and start of the runs that the last branch prefers.
    pub fn wishes(&self) -> impl Iterator<Item = (usize, usize, i64)> {
        self.rounder.wishes.iter().map(|place| {
            let start = (self.rounder.origin + i64::from(place.date)) * self.time_unit;
            (place.job as usize, place.class as usize, start)
        })
    }

    /// Makes a tree or explores a branch, for no more than about `work` microseconds if it can.
    pub fn advance(&mut self, known: Option<i64>, work: u64, budget: &Budget) -> Option<Status> {
        let known = known.map_or(i64::MAX, |known| (known + self.cost_unit - 1) / self.cost_unit);
        self.rounder.known = self.rounder.known.min(known);
        self.work += 1;
        let Some(tree) = &mut self.tree else {
            self.tree = self.plant(budget);
            if self.tree.is_none() && budget.interrupted().is_none() {
                self.size *= GROWTH;
            }
            return None;
        };
        tree.beat(self.rounder.known);
        let began = tree.work();
        let links = work.saturating_mul(LINKS_A_MICROSECOND);
        let status =
            if tree.is_closed() { None } else { tree.step(&mut self.rounder, links, budget) };
        self.work += (tree.work() - began) / LINKS_A_MICROSECOND + self.prices.len() as u64;
        self.bound = self.bound.max(tree.bound());
        if tree.is_closed() {
            let is_far = self.bound - self.planted_at < (self.rounder.known - self.bound) / FAR;
            let skips = is_far && self.size * GROWTH * GROWTH <= LARGEST_SIZE;
            (self.tree, self.size) = (None, self.size * GROWTH * if skips { GROWTH } else { 1 });
        }
        status
    }

    /// `None` if interrupted, or if a tree of this size cannot lift the bound.
    fn plant(&mut self, budget: &Budget) -> Option<Tree> {
        let graph = &*self.rounder.graph;
        let most = (self.size / self.size_a_run).min(MAX_RUNS);
        let mut left = graph.survivors(&self.prices, self.rounder.known, most, budget)?;
        self.planted_at = left.bound();
        self.work += left.work / RUNS_A_MICROSECOND;
        while left.below > self.bound && budget.interrupted().is_none() {
            let chains = link(graph, &left, self.rounder.origin, self.size, budget);
            self.work += chains.as_ref().map_or(self.size, |chains| chains.size()) as u64
                / LINKS_MADE_A_MICROSECOND;
            if let Some(chains) = chains {
                // More runs have more links each.
                self.size_a_run = SIZE_A_RUN.max(chains.size() * 5 / 4 / left.runs.len().max(1));
                let mut tree = Tree::new(
                    chains,
                    self.prices.clone(),
                    graph.sizes.clone(),
                    graph.classes.len(),
                );
                tree.beat(left.below);
                return Some(tree);
            }
            left.keep(left.runs.len() * 3 / 5);
        }
        None
    }
}
