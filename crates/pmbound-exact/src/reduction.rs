//! The [`TreeProver`] for the paper's model, from job prices, with the starts that it leaves.

use pmbound_dual::{Multipliers, Problem};
use pmbound_model::{Bound, Coverage, Error, Instance, Limits, Objective, Status};

use pmbound_tree::TreeProver;

/// The most starts to go through.
const MAX_STARTS: f64 = 1e7;

/// A proof in progress that no schedule is cheaper than a known one. It can be sent between threads.
pub struct Reduction {
    problem: Problem,
    /// `None` if there is no job, or if the horizon is too long for so many.
    tree: Option<TreeProver>,
}

impl Reduction {
    /// Takes job prices to judge the starts by: best those of `t-lag-ltd-occ`.
    ///
    /// # Errors
    /// If the problem is beyond the paper's model, if there are over ten million starts, or if the
    /// multipliers are not one for each job.
    pub fn new(
        instance: &Instance,
        objective: Objective,
        prices: &Multipliers,
    ) -> Result<Self, Error> {
        const NAME: &str = "the reduction of start times";
        Coverage::plain(NAME).require(instance, objective)?;
        let problem = Problem::new(instance, objective);
        problem.require_table(NAME)?;
        if problem.cells() > MAX_STARTS {
            let reason = format!("it has {} starts (limit {MAX_STARTS})", problem.cells());
            return Err(Error::TooLarge { method: NAME, reason });
        }
        let prices = prices.to_point(&problem, false)?;
        let mut tree = TreeProver::new(instance, objective);
        tree.iter_mut().for_each(|tree| tree.reprice(&prices));
        Ok(Self { problem, tree })
    }

    /// Goes on with the proof, given that some schedule costs `known`.
    ///
    /// The result bounds every schedule. It meets the least known cost when the proof is done, and
    /// is complete below that only if too many starts are left to go on. An iteration is about a
    /// microsecond's work.
    pub fn tighten(&mut self, known: i64, limits: &Limits) -> Bound {
        let budget = limits.start();
        let bound = self.tree.as_mut().map(|tree| tree.tighten(Some(known), 1, limits));
        let (value, status, iterations) = bound.map_or((0, Status::Complete, 0), |bound| {
            (bound.value(), bound.status(), bound.iterations())
        });
        budget.finish(value.max(self.problem.constant), status, iterations)
    }

    /// Each job's starts that are left, ascending. If any schedule is cheaper than all known ones,
    /// an optimal one uses only these. Call [`tighten`](Self::tighten) first.
    pub fn starts(&self) -> Vec<Vec<i64>> {
        let Self { problem, tree } = self;
        let all = |task: &pmbound_dual::Task| {
            (problem.origin + task.release..=problem.origin + problem.last_start(task)).collect()
        };
        tree.as_ref()
            .and_then(TreeProver::starts)
            .unwrap_or_else(|| problem.tasks.iter().map(all).collect())
    }

    /// If the proof ran into a schedule that is cheaper than the known one: an order of the jobs
    /// whose [list schedule](pmbound_model::Schedule::from_order) is no dearer.
    pub fn take_order(&mut self) -> Option<Vec<usize>> {
        let mut assignments = self.tree.as_mut()?.take_schedule()?.assignments().to_vec();
        assignments.sort_unstable_by_key(|assignment| (assignment.start, assignment.job));
        Some(assignments.into_iter().map(|assignment| assignment.job).collect())
    }
}
