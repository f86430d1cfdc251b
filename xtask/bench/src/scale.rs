//! `auto` from 100 to 100,000 jobs on 10 machines: time, memory, and the gap to `solve`'s schedule.

use std::time::Duration;

use anyhow::{Result, ensure};
use pmbound::{
    Method,
    Objective::{WeightedCompletion, WeightedTardiness},
    SolveOptions,
};
use xtask::{
    design::{self, Draw},
    runs,
    stats::Sample,
    table::{Table, Targets, cells, megabytes, percent, time},
};

use super::{Args, child};

pub fn run(args: &Args) -> Result<()> {
    let (objectives, limit) = ([WeightedCompletion, WeightedTardiness], args.time_or(10));
    let mut table = Table::new(
        "jobs | objective | instances | cost of 0 | mean time | most time | memory | mean gap | median | worst",
    );
    let mut targets = Targets::default();
    for &jobs in args.sizes(&[100, 1000, 10_000, 100_000]) {
        let draws =
            args.draws(design::full(&objectives, jobs, &[10], args.replicates.or(Some(1))))?;
        let runs = runs::in_parallel(&draws, args.threads, |draw| measure(draw, limit))?;
        for objective in objectives {
            let own = || draws.iter().zip(&runs).filter(|(draw, _)| draw.objective == objective);
            let times = Sample::of(own(), |(_, (auto, _))| auto.seconds);
            let memory = Sample::of(own(), |(_, (auto, _))| auto.megabytes()).max();
            let gaps =
                Sample::of(own(), |(_, (auto, cost))| xtask::stats::distance(auto.value, *cost));
            if times.count() == 0 {
                continue;
            }
            let mut row = cells![jobs, objective, times.count(), times.count() - gaps.count()];
            row.extend([time(times.mean()), time(times.max()), megabytes(memory)]);
            row.extend([gaps.mean(), gaps.median(), gaps.max()].map(percent));
            table.row(row);

            let name = |target| format!("{jobs} jobs, {objective}: {target}");
            let mut gap = |target, figure, met: fn(f64) -> bool| {
                targets.add(&name(target), figure, percent, met)
            };
            match (jobs, objective) {
                (1000, WeightedCompletion) => {
                    gap("mean gap under 0.5%", gaps.mean(), |g| g < 0.005)
                }
                (1000, _) => gap("median gap under 5%", gaps.median(), |g| g < 0.05),
                (100_000, WeightedCompletion) => {
                    gap("every gap under 1%", gaps.max(), |g| g < 0.01)
                }
                _ => {}
            }
            if jobs == 100_000 {
                targets.add(&name("under 1 GB"), memory, megabytes, |size| size < 1000.0);
                let most = times.max() / limit.as_secs_f64();
                targets
                    .add(&name("within its time limit, to 1%"), most, percent, |most| most <= 1.01);
            }
        }
    }
    println!(
        "{table}\n`auto` and `solve` have {} s each. Memory is the most of any process.",
        limit.as_secs_f64()
    );
    println!("Instances whose schedule costs 0 are left out of the gaps.\n");
    targets.print();
    Ok(())
}

/// `auto`'s run, and the cost of `solve`'s schedule.
fn measure(draw: &Draw, limit: Duration) -> Result<(child::Measured, i64)> {
    let (instance, objective) = (draw.instance()?, draw.objective);
    let auto = child::measure(&instance, objective, Method::Auto, Some(limit))?;
    let limits = runs::limits(Some(limit));
    let solution = pmbound::solve(&instance, objective, &SolveOptions::default(), &limits)?;
    let (bound, cost) = (auto.value, solution.schedule().cost(&instance, objective)?);
    let [gap, took] = [percent(pmbound::gap(bound, cost)), time(auto.seconds)];
    eprintln!(
        "{draw}: {bound} in {took} and {}, cost {cost}, gap {gap}",
        megabytes(auto.megabytes())
    );
    ensure!(bound <= cost, "{draw}: the bound {bound} is above a schedule's cost, {cost}");
    Ok((auto, cost))
}
