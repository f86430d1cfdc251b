//! `flow-refined`, with the building of its network, beside LEMON's solve of that network.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use pmbound::{Limits, Objective, flow};
use xtask::{
    design, runs, shell,
    stats::Sample,
    table::{Table, Targets, cells, ratio, time},
};

use super::{Args, peers};

const RUNS: usize = 5;

pub fn run(args: &Args) -> Result<()> {
    let lemon = peers::lemon()?;
    let mut table = Table::new("jobs | networks | LEMON | flow-refined | speed-up | least | most");
    let mut targets = Targets::default();
    for &jobs in args.sizes(&[100, 500]) {
        let mut pairs = Vec::new();
        for draw in args.draws(design::spread(Objective::ALL, jobs, 5))? {
            let instance = draw.instance()?;
            let solve = || Ok(flow::flow_refined(&instance, draw.objective, &Limits::none())?);
            let (flow, ours) = runs::timed(RUNS, solve)?;
            let dimacs = flow.network().to_dimacs();
            let answer = shell::pipe(Command::new(&lemon).arg(RUNS.to_string()), &dimacs)?;
            let (cost, seconds) = answer.trim().split_once(' ').context("LEMON gave no answer")?;
            let (cost, theirs, ours): (i128, f64, _) =
                (cost.parse()?, seconds.parse()?, ours.min());
            let our_cost = flow.scaled_cost();
            ensure!(our_cost == Some(cost), "{draw}: LEMON's cost is {cost}, ours {our_cost:?}");
            eprintln!(
                "{draw}: LEMON {}, ours {} ({})",
                time(theirs),
                time(ours),
                ratio(theirs / ours)
            );
            pairs.push((theirs, ours));
        }
        let speed = Sample::of(&pairs, |(theirs, ours)| theirs / ours);
        table.row(cells![
            jobs,
            pairs.len(),
            time(Sample::of(&pairs, |pair| pair.0).geometric_mean()),
            time(Sample::of(&pairs, |pair| pair.1).geometric_mean()),
            ratio(speed.geometric_mean()),
            ratio(speed.min()),
            ratio(speed.max()),
        ]);
        let target = format!("{jobs} jobs: no slower than LEMON");
        targets.add(&target, speed.geometric_mean(), ratio, |speed| speed >= 1.0);
    }
    println!(
        "{table}\nGeometric means of the best of {RUNS} runs. All optimal costs agree exactly.\n"
    );
    targets.print();
    Ok(())
}
