//! Discards the start times that no better schedule can use, and lifts the bound with the rest.
//!
//! A schedule is one path a machine, and costs Σλ plus the paths' costs. If the cheapest path
//! through a start already lifts that sum to the cost of a known schedule, no better one uses the
//! start. What is left is small enough for a stronger relaxation ([`plain`]), and then for
//! branching on whether a job starts by some date.
//!
//! Among the optimal schedules, take one with the least sum of starts. It ends by the horizon, and
//! each of its jobs starts at its release, at its machine's ready time, or as another job ends. So
//! other starts can go too. Every discard is decided in integers.

mod branch;
pub(crate) mod chains;
mod plain;
pub(crate) mod spread;
mod starts;
pub(crate) mod tree;

use pmbound_dual::{Multipliers, Problem, Start, ascent::JobSizes, integer};
use pmbound_model::{Bound, Error, Instance, Limits, Objective, Status};

use plain::Lists;
use tree::Tree;

/// The most starts to go through, and the most links between those that are left.
const MAX_STARTS: f64 = 1e7;
const MAX_LINKS: usize = 8_000_000;

/// A proof in progress that no schedule is cheaper than a known one. It can be sent between threads.
pub struct Reduction {
    lists: Lists,
    /// The least known cost, net of the constant.
    below: i64,
    prices: Vec<f64>,
    /// What is left before any branching.
    starts: Vec<Start>,
    tree: Option<Tree>,
}

// Its step rule is a trait object, which hides that it holds only numbers.
impl std::panic::UnwindSafe for Reduction {}
impl std::panic::RefUnwindSafe for Reduction {}

impl Reduction {
    /// Takes job prices to judge the starts by: best those of `t-lag-ltd-occ`.
    ///
    /// # Errors
    /// If the problem is not plain, if there are over ten million starts, or if the multipliers are not one for each job.
    pub fn new(
        instance: &Instance,
        objective: Objective,
        prices: &Multipliers,
    ) -> Result<Self, Error> {
        const NAME: &str = "the reduction of start times";
        instance.require_plain(NAME, objective)?;
        let problem = Problem::new(instance, objective);
        problem.require_table(NAME)?;
        if problem.cells() > MAX_STARTS {
            let reason = format!("it has {} starts (limit {MAX_STARTS})", problem.cells());
            return Err(Error::TooLarge { method: NAME, reason });
        }
        let prices = prices.to_point(&problem, false)?;
        let lists = Lists { problem, order: None };
        Ok(Self { lists, below: i64::MAX, prices, starts: Vec::new(), tree: None })
    }

    /// Goes on with the proof, given that some schedule costs `known`.
    ///
    /// The result bounds every schedule. It meets the least known cost when the proof is done, and
    /// is complete below that only if too many starts are left to go on. An iteration is about a
    /// microsecond's work, and the limit on them is looked at between branches.
    pub fn tighten(&mut self, known: i64, limits: &Limits) -> Bound {
        let budget = limits.start();
        let problem = &self.lists.problem;
        let constant = problem.constant;
        let below = known.saturating_sub(constant);
        if self.tree.is_none() && below < self.below {
            self.starts = starts::surviving(problem, &integer::to_integers(&self.prices), below);
            self.tree = plain::link(problem, &self.starts, MAX_LINKS)
                .map(|chains| Tree::new(chains, self.prices.clone(), JobSizes::of(problem), 1));
        }
        self.below = self.below.min(below);
        let Some(tree) = &mut self.tree else {
            return budget.finish(constant, Status::Complete, 0);
        };
        tree.beat(self.below);
        let began = tree.work();
        loop {
            let (value, iterations) = (constant + tree.bound(), (tree.work() - began) / 1000);
            budget.report(iterations, value, None);
            let done = tree.is_closed().then_some(Status::Complete);
            if let Some(status) = done.or_else(|| budget.check(iterations, value)) {
                return budget.finish(value, status, iterations);
            }
            let is_root = tree.is_at_root();
            tree.step(&mut self.lists, u64::MAX, &budget);
            if is_root {
                let left = tree.open_places().map(|run| Start { job: run.job, date: run.date });
                self.starts = left.collect();
                self.starts.reverse();
            }
        }
    }

    /// Each job's starts that are left, ascending. If any schedule is cheaper than all known ones,
    /// an optimal one uses only these. Call [`tighten`](Self::tighten) first.
    pub fn starts(&self) -> Vec<Vec<i64>> {
        let problem = &self.lists.problem;
        let mut starts = vec![Vec::new(); problem.tasks.len()];
        for start in &self.starts {
            starts[start.job as usize].push(problem.origin + i64::from(start.date));
        }
        starts
    }

    /// If the proof ran into a schedule that is cheaper than the known one: an order of the jobs
    /// whose [list schedule](pmbound_model::Schedule::from_order) it is.
    pub fn take_order(&mut self) -> Option<Vec<usize>> {
        self.lists.order.take()
    }
}
