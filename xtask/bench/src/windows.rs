//! What a child costs in a search that branches on time windows, beside one that places a job.
//!
//! All are children of the root, start from its multipliers, and run to their own stop. The time of
//! a child includes making its node.

use anyhow::Result;
use pmbound::{
    Limits, Objective, PartialSchedule,
    lagrangian::{CostTable, Method, Solver},
};
use xtask::{
    design::{self, Draw},
    runs,
    stats::Sample,
    table::{Table, Targets, cells, figure, ratio, time},
};

use super::Args;

const KINDS: [&str; 4] = [
    "places one of a good schedule's first three jobs",
    "halves the window of one of the same jobs",
    "halves the window of the most scattered job",
    "does that after reduced-cost fixing",
];

/// A child's kind, its seconds and its evaluations.
type Child = (usize, f64, f64);

pub fn run(args: &Args) -> Result<()> {
    let method = if args.ltd { Method::LimitedOccurrences } else { Method::Occurrences };
    let mut all = Vec::new();
    for draw in args.draws(design::spread(Objective::ALL, 100, 10))? {
        all.extend(children(&draw, method)?);
    }
    let mean = |kind: usize, figure: fn(&Child) -> f64| {
        Sample::of(all.iter().filter(|child| child.0 == kind), figure).geometric_mean()
    };
    let mut table =
        Table::new("a child at 100 jobs that | time | evaluations | time over the first row");
    let mut targets = Targets::default();
    for (kind, name) in KINDS.into_iter().enumerate() {
        let seconds = mean(kind, |child| child.1);
        let share = seconds / mean(0, |child| child.1);
        table.row(cells![name, time(seconds), figure(mean(kind, |child| child.2)), ratio(share)]);
        if kind > 0 {
            targets.add(&format!("no dearer if it {name}"), share, ratio, |share| share <= 1.0);
        }
    }
    println!("{table}\nGeometric means for `{}`, of the best of three runs.", method.name());
    println!(
        "A window is split at the job's mean start in the fractional solution, and both halves count."
    );
    println!("An instance is left out if its bound is only the jobs' least costs.\n");
    targets.print();
    Ok(())
}

fn children(draw: &Draw, method: Method) -> Result<Vec<Child>> {
    let (instance, objective, none) = (draw.instance()?, draw.objective, Limits::none());
    let (mut solver, mut children) = (Solver::new(method), Vec::new());
    let whole = CostTable::for_objective(&instance, objective, instance.horizon())?;
    let root = solver.bound_table(&whole, None, &none)?;
    if root.bound().value() == instance.least_cost(objective) {
        return Ok(children);
    }
    let (schedule, cost) = runs::short_search(&instance, objective)?;
    let (first_jobs, parent) = (&schedule.order()[..3], Some(root.multipliers()));
    let empty = PartialSchedule::new(&instance, objective);
    for &job in first_jobs {
        let (bound, times) =
            runs::timed(3, || Ok(solver.bound_node(&empty.then(job)?, parent, &none)?.bound()))?;
        children.push((0, times.min(), bound.iterations().max(1) as f64));
    }

    let shares = root.fractional_starts();
    let mean =
        |job: usize| shares[job].iter().map(|&(start, share)| start as f64 * share).sum::<f64>();
    let scatter = |job: usize| {
        shares[job]
            .iter()
            .map(|&(start, share)| (start as f64 - mean(job)).abs() * share)
            .sum::<f64>()
    };
    let scattered = whole.jobs().max_by(|&a, &b| scatter(a).total_cmp(&scatter(b))).unwrap_or(0);
    let fixed = root.table_below(cost + 1);
    let branches = first_jobs.iter().map(|&job| (1, &whole, job));
    for (kind, table, job) in branches.chain([(2, &whole, scattered), (3, &fixed, scattered)]) {
        let split = mean(job) as i64;
        for half in [0..=split, split + 1..=table.horizon()] {
            let (outcome, times) = runs::timed(3, || {
                let mut child = table.clone();
                child.keep_starts(job, half.clone())?;
                Ok(solver.bound_table(&child, parent, &none)?)
            })?;
            // A half without a start costs nothing, which would flatter the mean.
            if !outcome.is_infeasible() {
                children.push((kind, times.min(), outcome.bound().iterations().max(1) as f64));
            }
        }
    }
    eprintln!("{draw}: {} children", children.len());
    Ok(children)
}
