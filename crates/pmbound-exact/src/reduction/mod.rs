//! Discards the start times that no better schedule can use, and lifts the bound with the rest.
//!
//! A schedule is one path a machine, and costs Σλ plus the paths' costs. If the cheapest path
//! through a start already lifts that sum to the cost of a known schedule, no better one uses the
//! start. What is left is small enough for a stronger relaxation ([`chains`]), and then for
//! branching on whether a job starts by some date.
//!
//! Among the optimal schedules, take one with the least sum of starts. It ends by the horizon, and
//! each of its jobs starts at its release, at its machine's ready time, or as another job ends. So
//! other starts can go too. Every discard is decided in integers.

mod branch;
mod chains;
mod starts;

use std::{collections::BinaryHeap, sync::Arc};

use branch::{Branch, Explorer};
use chains::Chains;
use pmbound_model::{Bound, Error, Instance, Limits, Objective, Status};

use pmbound_dual::{Multipliers, Problem, Start, integer};

/// The most starts to go through, and the most links between those that are left.
const MAX_STARTS: f64 = 1e7;
const MAX_LINKS: usize = 8_000_000;
/// Once open branches hold about 200 MB, new ones are finished depth first.
const MAX_HELD: usize = 50_000_000;

/// A proof in progress that no schedule is cheaper than a known one. It can be sent between threads.
pub struct Reduction {
    explorer: Explorer,
    prices: Vec<f64>,
    /// What is left before any branching.
    starts: Vec<Start>,
    tree: Option<Tree>,
}

#[derive(Default)]
struct Tree {
    by_bound: BinaryHeap<Branch>,
    /// The size of the chains in `by_bound`.
    held: usize,
    deep: Vec<Branch>,
}

impl Reduction {
    /// Takes job prices to judge the starts by: best those of `t-lag-ltd-occ`.
    ///
    /// # Errors
    /// If there are over ten million starts, or the multipliers are not one for each job.
    pub fn new(
        instance: &Instance,
        objective: Objective,
        prices: &Multipliers,
    ) -> Result<Self, Error> {
        const NAME: &str = "the reduction of start times";
        let problem = Problem::new(instance, objective);
        problem.require_table(NAME)?;
        if problem.cells() > MAX_STARTS {
            let reason = format!("it has {} starts (limit {MAX_STARTS})", problem.cells());
            return Err(Error::TooLarge { method: NAME, reason });
        }
        let prices = prices.to_point(&problem, false)?;
        Ok(Self { explorer: Explorer::new(problem), prices, starts: Vec::new(), tree: None })
    }

    /// Goes on with the proof, given that some schedule costs `known`.
    ///
    /// The result bounds every schedule. It meets the least known cost when the proof is done, and
    /// is complete below that only if too many starts are left to go on. An iteration is about a
    /// microsecond's work, and the limit on them is looked at between branches.
    pub fn tighten(&mut self, known: i64, limits: &Limits) -> Bound {
        let budget = limits.start();
        let explorer = &mut self.explorer;
        let constant = explorer.problem.constant;
        let below = known.saturating_sub(constant);
        let is_better = below < explorer.below;
        explorer.below = explorer.below.min(below);
        explorer.work = 0;
        if self.tree.is_none() && is_better {
            let problem = &explorer.problem;
            self.starts = starts::surviving(problem, &integer::to_integers(&self.prices), below);
            self.tree = Chains::new(problem, &self.starts, MAX_LINKS).map(|chains| {
                let root = Branch::root(Arc::new(chains), self.prices.clone());
                Tree { deep: vec![root], ..Tree::default() }
            });
        }
        let Some(tree) = &mut self.tree else {
            return budget.finish(constant, Status::Complete, 0);
        };
        loop {
            let open = tree.deep.iter().chain(tree.by_bound.peek()).map(|branch| branch.bound);
            let value = constant + open.fold(explorer.below, i64::min);
            let iterations = explorer.work / 1000;
            budget.report(iterations, value, None);
            let done = (value >= constant + explorer.below).then_some(Status::Complete);
            if let Some(status) = done.or_else(|| budget.check(iterations, value)) {
                return budget.finish(value, status, iterations);
            }
            let branch = tree.pop();
            let is_root = branch.is_root();
            let children = explorer.explore(branch, &budget);
            if is_root {
                let left = children.first().map(|child| child.chains.starts(&explorer.problem));
                self.starts = left.into_iter().flatten().collect();
                self.starts.reverse();
            }
            children.into_iter().for_each(|child| tree.push(child));
        }
    }

    /// Each job's starts that are left, ascending. If any schedule is cheaper than all known ones,
    /// an optimal one uses only these. Call [`tighten`](Self::tighten) first.
    pub fn starts(&self) -> Vec<Vec<i64>> {
        let problem = &self.explorer.problem;
        let mut starts = vec![Vec::new(); problem.tasks.len()];
        for start in &self.starts {
            starts[start.job as usize].push(problem.origin + i64::from(start.date));
        }
        starts
    }

    /// If the proof ran into a schedule that is cheaper than the known one: an order of the jobs
    /// whose [list schedule](pmbound_model::Schedule::from_order) it is.
    pub fn take_order(&mut self) -> Option<Vec<usize>> {
        self.explorer.order.take()
    }
}

impl Tree {
    fn pop(&mut self) -> Branch {
        self.deep.pop().unwrap_or_else(|| {
            let branch = self.by_bound.pop().expect("an open branch is below the known cost");
            self.held -= branch.chains.size();
            branch
        })
    }

    fn push(&mut self, branch: Branch) {
        if self.held < MAX_HELD && self.deep.is_empty() {
            self.held += branch.chains.size();
            self.by_bound.push(branch);
        } else {
            self.deep.push(branch);
        }
    }
}
