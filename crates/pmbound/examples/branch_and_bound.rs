//! An exact solver on the public API: depth-first search over list schedules, pruned by
//! warm-started Lagrangian bounds. `docs/branch-and-bound.md` walks through it.
//!
//! ```sh
//! cargo run --release -p pmbound --example branch_and_bound -- data/tardy-example.json
//! ```

use std::{env, error::Error};

use pmbound::{
    Instance, Limits, Objective, PartialSchedule, Schedule,
    lagrangian::{Method, Multipliers, Solver},
    search::best_dispatch,
};
use pmbound_io::{ReadOptions, read_path};

struct Tree {
    /// One solver for all nodes, so that its tables are allocated once.
    solver: Solver,
    best: Schedule,
    best_cost: i64,
    nodes: u64,
}

impl Tree {
    /// Searches all completions of `node`, whose bound came with `multipliers`.
    fn explore(
        &mut self,
        node: &PartialSchedule<'_>,
        multipliers: &Multipliers,
    ) -> Result<(), pmbound::Error> {
        if node.jobs_left().is_empty() && node.cost() < self.best_cost {
            (self.best, self.best_cost) = (node.to_schedule(), node.cost());
        }
        // A bound can stop as soon as it shows that the child is no better than the best.
        let limits = Limits::none().with_cutoff(self.best_cost);
        let mut children = Vec::new();
        for job in candidates(node) {
            let child = node.then(job)?;
            let outcome = self.solver.bound_node(&child, Some(multipliers), &limits)?;
            children.push((child, outcome));
            self.nodes += 1;
        }
        children.sort_by_key(|(_, outcome)| outcome.bound().value());
        for (child, outcome) in children {
            if outcome.bound().value() < self.best_cost {
                self.explore(&child, outcome.multipliers())?;
            }
        }
        Ok(())
    }
}

/// The jobs that may come next. Some optimal schedule lists its jobs by start, ties by index, and
/// never idles for so long that another job would have fitted.
fn candidates(node: &PartialSchedule<'_>) -> Vec<usize> {
    let jobs = node.instance().jobs();
    let start = |job: usize| jobs[job].release().max(node.first_free());
    let ends = node.jobs_left().iter().map(|&job| start(job) + jobs[job].processing());
    let first_end = ends.min().unwrap_or(0);
    let last = node.placed().last().map(|placed| (placed.start, placed.job));
    let in_order = |&job: &usize| start(job) < first_end && Some((start(job), job)) > last;
    node.jobs_left().iter().copied().filter(in_order).collect()
}

fn optimise(instance: &Instance, objective: Objective) -> Result<Tree, pmbound::Error> {
    let best = best_dispatch(instance, objective);
    let best_cost = best.cost(instance, objective)?;
    let mut tree =
        Tree { solver: Solver::new(Method::LimitedOccurrences), best, best_cost, nodes: 1 };
    let root = PartialSchedule::new(instance, objective);
    let outcome = tree.solver.bound_node(&root, None, &Limits::none())?;
    if outcome.bound().value() < best_cost {
        tree.explore(&root, outcome.multipliers())?;
    }
    Ok(tree)
}

/// Arguments: a file, and its format if that is `kramer`.
fn main() -> Result<(), Box<dyn Error>> {
    let path = env::args().nth(1).ok_or("usage: branch_and_bound FILE [FORMAT]")?;
    let format = env::args().nth(2).map(|name| name.parse()).transpose()?;
    let problem = read_path(&path, &ReadOptions::new().with_format(format))?;
    let objective = problem.default_objective();
    let tree = optimise(problem.instance(), objective)?;
    let cost = problem.units().cost(objective, tree.best.cost(problem.instance(), objective)?);
    println!("{objective}: the optimum is {cost}, proven in {} nodes", tree.nodes);
    Ok(())
}

#[test]
fn it_finds_the_enumerated_optimum() {
    use pmbound_testkit::{Shape, optimum, small_instances};
    for instance in small_instances(600, &[Shape::Short, Shape::Ready]) {
        for &objective in Objective::ALL {
            let tree = optimise(&instance, objective).unwrap();
            assert_eq!(tree.best.cost(&instance, objective), Ok(optimum(&instance, objective)));
        }
    }
}
