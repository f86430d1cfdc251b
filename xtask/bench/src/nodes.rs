//! What a parent's multipliers save a child in a search tree, in evaluations.
//!
//! The parents lie along a good schedule's order. Their children place one of its next three jobs.

use anyhow::Result;
use pmbound::{
    Limits, Objective, PartialSchedule,
    lagrangian::{Method, Solver},
};
use xtask::{
    design::{self, Draw},
    runs,
    stats::{self, Sample},
    table::{Table, Targets, cells, figure, percent},
};

use super::Args;

/// Evaluations. A start that stops short of the cutoff needs infinitely many.
struct Child {
    objective: Objective,
    cold_to_stop: f64,
    cold_to_cutoff: f64,
    warm_to_cutoff: f64,
}

pub fn run(args: &Args) -> Result<()> {
    let method = if args.ltd { Method::LimitedOccurrences } else { Method::Occurrences };
    let mut table = Table::new(
        "jobs | objective | children | cold, to its stop | cold, to 0.01% | warm, to 0.01% \
         | warm / cold to its stop | warm / cold to 0.01% | warm stops short",
    );
    let mut targets = Targets::default();
    for &jobs in args.sizes(&[20, 100]) {
        let replicates = args.replicates.or(Some(1));
        let draws =
            args.draws(design::full(Objective::ALL, jobs, &design::MACHINES, replicates))?;
        let all = runs::in_parallel(&draws, args.threads, |draw| children(draw, method))?;
        for objective in Objective::ALL.iter().copied().map(Some).chain([None]) {
            let own =
                || all.iter().flatten().filter(|c| objective.is_none_or(|o| o == c.objective));
            let median = |figure: fn(&Child) -> f64| Sample::of(own(), figure).median();
            let to_stop = median(|child| child.warm_to_cutoff / child.cold_to_stop);
            let to_cutoff = median(|child| child.warm_to_cutoff / child.cold_to_cutoff.max(1.0));
            table.row(cells![
                jobs,
                objective.map_or("all", Objective::name),
                own().count(),
                figure(median(|child| child.cold_to_stop)),
                figure(median(|child| child.cold_to_cutoff)),
                figure(median(|child| child.warm_to_cutoff)),
                percent(to_stop),
                percent(to_cutoff),
                percent(stats::share(own(), |child| child.warm_to_cutoff.is_infinite())),
            ]);
            if objective.is_none() {
                for (end, share) in [("its own stop", to_stop), ("the same 0.01%", to_cutoff)] {
                    let target =
                        format!("{jobs} jobs: at most a fifth of a cold start's, to {end}");
                    targets.add(&target, share, percent, |share| share <= 0.2);
                }
            }
        }
    }
    println!(
        "{table}\nMedians of evaluations of `{}`, with 0, ¼, ½ and ¾ of the jobs placed.",
        method.name()
    );
    println!(
        "A child is left out if its jobs' least costs already come within 0.01% of its bound.\n"
    );
    targets.print();
    Ok(())
}

fn children(draw: &Draw, method: Method) -> Result<Vec<Child>> {
    let (instance, objective, none) = (draw.instance()?, draw.objective, Limits::none());
    let order = runs::short_search(&instance, objective)?.0.order();
    let (mut solver, mut children) = (Solver::new(method), Vec::new());
    for depth in (0..4).map(|quarter| quarter * order.len() / 4) {
        let root = PartialSchedule::new(&instance, objective);
        let node = order[..depth].iter().try_fold(root, |node, &job| node.then(job))?;
        let parent = solver.bound_node(&node, None, &none)?;
        for &job in order[depth..].iter().take(3) {
            let child = node.then(job)?;
            let cold = solver.bound_node(&child, None, &none)?.bound();
            let cutoff = cold.value() - cold.value() / 10_000;
            if child.cost() + child.remaining().least_cost(objective) >= cutoff {
                continue;
            }
            let mut to_cutoff = |start| -> Result<f64> {
                let limits = Limits::none().with_cutoff(cutoff);
                let bound = solver.bound_node(&child, start, &limits)?.bound();
                Ok(if bound.value() >= cutoff { bound.iterations() as f64 } else { f64::INFINITY })
            };
            children.push(Child {
                objective,
                cold_to_stop: cold.iterations().max(1) as f64,
                cold_to_cutoff: to_cutoff(None)?,
                warm_to_cutoff: to_cutoff(Some(parent.multipliers()))?,
            });
        }
    }
    let warm = Sample::of(&children, |child| child.warm_to_cutoff).median();
    let cold = Sample::of(&children, |child| child.cold_to_stop).median();
    eprintln!("{draw}: {} children, warm {}, cold {}", children.len(), figure(warm), figure(cold));
    Ok(children)
}
