//! `auto` after 10 ms, at 100 jobs. The converged `t-lag-occ` stands for the LP.

use std::time::Duration;

use anyhow::Result;
use pmbound::{Method, Objective};
use xtask::{
    design, runs,
    stats::{self, Sample},
    table::{Table, Targets, cells, percent, time},
};

use super::Args;

struct Run {
    objective: Objective,
    /// NaN for an LP of 0. A bound above the LP earns no credit.
    short: f64,
    seconds: f64,
    reaches_ltd: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let draws =
        args.draws(design::full(Objective::ALL, 100, &design::MACHINES, args.replicates))?;
    let runs = runs::in_parallel(&draws, args.threads, |draw| {
        let (instance, objective) = (draw.instance()?, draw.objective);
        let brief = Some(Duration::from_millis(10));
        let (quick, seconds) =
            runs::timed(1, || runs::bound(&instance, objective, Method::Auto, brief))?;
        let value = |method| runs::bound(&instance, objective, method, None).map(|b| b.value());
        let (lp, ltd) = (value(Method::TLagOcc)?, value(Method::TLagLtdOcc)?);
        let (quick, auto) = (quick.value(), value(Method::Auto)?);
        eprintln!("{draw}: after 10 ms {quick}, LP {lp}, ltd {ltd}, auto {auto}");
        let short = stats::distance(quick.min(lp), lp);
        Ok(Run { objective, short, seconds: seconds.max(), reaches_ltd: auto >= ltd })
    })?;

    let mut table = Table::new(
        "objective | instances | LP of 0 | mean below LP | median | worst | mean time | most time",
    );
    let mut targets = Targets::default();
    for &objective in Objective::ALL {
        let own = || runs.iter().filter(|run| run.objective == objective);
        let (short, times) =
            (Sample::of(own(), |run| run.short), Sample::of(own(), |run| run.seconds));
        let counts = cells![objective, times.count(), times.count() - short.count()];
        let shares = [short.mean(), short.median(), short.max()].map(percent);
        table.row([&counts[..], &shares, &[times.mean(), times.max()].map(time)].concat());
        let (most, met): (_, fn(f64) -> bool) = match objective.uses_due_dates() {
            true => ("1%", |short| short <= 0.01),
            false => ("0.5%", |short| short <= 0.005),
        };
        targets.add(&format!("{objective}: within {most} on average"), short.mean(), percent, met);
    }
    println!("{table}\nAn LP of 0 is left out, and a bound above the LP counts as equal to it.\n");
    let target = "with its default limit, auto is at least t-lag-ltd-occ";
    targets.all(target, runs.iter().map(|run| run.reaches_ltd));
    targets.print();
    Ok(())
}
