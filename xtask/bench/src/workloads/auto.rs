//! `auto` at its limit, beside every other method without CBC at a tenth of that limit.
//!
//! `auto` has a process and a core of its own, and the others run in turn on a second core. One that
//! is cut counts with its bound so far, and one that refuses the instance's size is left out.

use std::{thread, time::Duration};

use anyhow::Result;
use pmbound::{Error, Method};
use xtask::{
    runs,
    stats::{self, Sample},
    table::{Table, Targets, cells, megabytes, percent, time},
};

use super::{Case, Referee, Row};
use crate::child::{self, Measured};

const RIVAL_DIVISOR: u32 = 10;

struct Run<'a> {
    case: &'a Case,
    auto: Measured,
    /// The strongest of the other methods.
    rival: Method,
    /// How far `auto` is under it, as a share.
    short: f64,
}

pub fn run(cases: &[Case], limit: Duration, referee: &mut Referee) {
    let runs: Vec<_> = cases.iter().filter_map(|case| measure(case, limit, referee)).collect();
    let mut table = Table::new(
        "auto on | instances | most under a method | most time | memory | method and instance",
    );
    for runs in runs.chunk_by(|a, b| a.case.row == b.case.row) {
        let short = Sample::of(runs, |run| run.short).max();
        let worst = runs.iter().find(|run| run.short == short && short > 0.0);
        table.row(cells![
            Row::name(runs[0].case.row),
            runs.len(),
            percent(short),
            time(Sample::of(runs, |run| run.auto.seconds).max()),
            megabytes(Sample::of(runs, |run| run.auto.megabytes()).max()),
            worst.map_or("–".to_owned(), |run| format!("{} on {}", run.rival, run.case.name)),
        ]);
    }
    println!("{table}");
    let mut targets = Targets::default();
    let target = "auto: never 0.1% under a method that has a tenth of its limit";
    targets.add(target, Sample::of(&runs, |run| run.short).max(), percent, |short| short < 0.001);
    let memory = Sample::of(&runs, |run| run.auto.megabytes()).max();
    targets.add("auto: under 1 GB", memory, megabytes, |size| size < 1000.0);
    targets.print();
}

fn measure<'a>(case: &'a Case, limit: Duration, referee: &mut Referee) -> Option<Run<'a>> {
    let limit = case.row.time_limit(limit);
    let (auto, rivals) = thread::scope(|scope| {
        let rivals = scope.spawn(|| rivals(case, limit / RIVAL_DIVISOR));
        let auto = child::measure(&case.instance, case.objective, Method::Auto, Some(limit));
        (auto, rivals.join().expect("a method panicked"))
    });
    let (auto, rivals) = (referee.unless_failed(case, auto)?, referee.unless_failed(case, rivals)?);
    let dispatched = pmbound::search::best_dispatch(&case.instance, case.objective);
    let cost = dispatched.cost(&case.instance, case.objective).map_err(Into::into);
    let cost = referee.unless_failed(case, cost)?;
    referee.cost(case, "dispatching", cost);
    for &(value, method) in rivals.iter().chain([&(auto.value, Method::Auto)]) {
        referee.bound(case, method.name(), value);
    }
    let (value, rival) = rivals.into_iter().max()?;
    eprintln!("{}: auto {} in {}, {rival} {value}", case.name, auto.value, time(auto.seconds));
    let short = if auto.value >= value { 0.0 } else { stats::distance(auto.value, value) };
    Some(Run { case, auto, rival, short })
}

fn rivals(case: &Case, limit: Duration) -> Result<Vec<(i64, Method)>> {
    let mut values = Vec::new();
    for &method in Method::ALL {
        if method != Method::Auto && !method.needs_mip() && method.applies_to(case.objective) {
            match pmbound::bound(&case.instance, case.objective, method, &runs::limits(Some(limit)))
            {
                Err(Error::TooLarge { .. }) => {}
                outcome => values.push((outcome?.bound().value(), method)),
            }
        }
    }
    Ok(values)
}
