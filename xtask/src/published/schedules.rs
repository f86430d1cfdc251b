//! `solve` against the published costs.

use std::collections::BTreeMap;

use anyhow::Result;
use pmbound::{SolveOptions, SolveStatus};

use super::{Args, Row};
use crate::{
    runs,
    stats::{self, Sample},
    table::{Table, Targets, cells, percent, time},
};

struct Run<'a> {
    row: &'a Row,
    lower: i64,
    upper: i64,
    optimal: bool,
    /// The schedule is feasible, and costs what `solve` says.
    feasible: bool,
    seconds: f64,
}

impl Run<'_> {
    fn matches(&self) -> bool {
        self.upper <= self.row.best_known
    }

    /// Beating the best known cost earns no credit, and a cost of 0 is taken as 1 to divide by.
    fn excess(&self) -> f64 {
        (self.upper - self.row.best_known).max(0) as f64 / self.row.best_known.max(1) as f64
    }

    fn contradicts(&self) -> bool {
        let best = self.row.best_known;
        self.row.is_proven() && (self.upper < best || self.optimal && self.upper != best)
    }

    fn bound_is_above(&self) -> bool {
        self.lower > self.row.best_known.min(self.upper)
    }
}

/// Prints the tables, and returns the violations.
pub fn run(args: &Args, rows: &[Row]) -> Result<Vec<String>> {
    let limit = args.time_limit.unwrap_or(pmbound::DEFAULT_TIME_LIMIT);
    let runs = runs::in_parallel(&rows.iter().collect::<Vec<_>>(), args.threads, |&row| {
        let (instance, objective) = row.load(&args.dir)?;
        let (options, limits) = (SolveOptions::default(), runs::limits(Some(limit)));
        let (found, seconds) =
            runs::timed(1, || Ok(pmbound::solve(&instance, objective, &options, &limits)?))?;
        let (lower, upper, seconds) = (found.lower_bound(), found.upper_bound(), seconds.max());
        let (name, best, status) = (row.name(), row.best_known, found.status());
        eprintln!(
            "{name}: best {best}, cost {upper}, bound {lower}, {status} in {}",
            time(seconds)
        );
        let feasible = found.schedule().cost(&instance, objective) == Ok(upper);
        Ok(Run { row, lower, upper, optimal: status == SolveStatus::Optimal, feasible, seconds })
    })?;

    let limit = limit.as_secs_f64();
    // A set's row for all sizes has no n.
    let mut groups: BTreeMap<(&str, Option<usize>), Vec<&Run>> = BTreeMap::new();
    for run in &runs {
        for jobs in [None, Some(run.row.n)] {
            groups.entry((&run.row.set, jobs)).or_default().push(run);
        }
    }
    let mut table = Table::new(
        "set | n | runs | equals or beats best | beats | mean excess | proven optimal \
         | contradictions | bounds above best | infeasible | mean time | most overshoot",
    );
    let mut targets = Targets::default();
    for (&(set, jobs), runs) in &groups {
        let count = |test: fn(&Run) -> bool| runs.iter().filter(|run| test(run)).count();
        let matches = stats::share(runs, |run| run.matches());
        let excess = Sample::of(runs, |run| run.excess()).mean();
        let times = Sample::of(runs, |run| run.seconds);
        if jobs.is_none() {
            let target = format!("{set}: equals or beats the best on 85% (in 5 s)");
            targets.add(&target, matches, percent, |share| share >= 0.85);
            let target = format!("{set}: within 0.05% of the best on average (in 5 s)");
            targets.add(&target, excess, percent, |excess| excess <= 0.0005);
            if runs.iter().all(|run| run.row.n == runs[0].row.n) {
                continue;
            }
        }
        table.row(cells![
            set,
            jobs.map_or("all".to_owned(), |jobs| jobs.to_string()),
            runs.len(),
            percent(matches),
            count(|run| run.upper < run.row.best_known),
            percent(excess),
            percent(stats::share(runs, |run| run.optimal)),
            count(|run| run.contradicts()),
            count(|run| run.bound_is_above()),
            count(|run| !run.feasible),
            time(times.mean()),
            time((times.max() - limit).max(0.0)),
        ]);
    }
    let cbc = if cfg!(feature = "mip") { "with" } else { "without" };
    println!("`solve` for {limit} s, {cbc} CBC, {} at a time.\n\n{table}", args.threads);
    println!("A cost below the best known one counts as an excess of 0.\n");

    if cfg!(feature = "mip") {
        let sized = |sizes: &'static [usize]| runs.iter().filter(|run| sizes.contains(&run.row.n));
        targets.all("proven optimal at 20 jobs (in 60 s)", sized(&[20]).map(|run| run.optimal));
        let proven = stats::share(sized(&[40, 50]), |run| run.optimal);
        let target = "proven optimal on 90% at 40 and 50 jobs (in 60 s)";
        targets.add(target, proven, percent, |share| share >= 0.9);
    }
    let mut faults = Vec::new();
    let mut require = |rule, holds: fn(&Run) -> bool| {
        targets.all(rule, runs.iter().map(holds));
        let broken = runs.iter().filter(|run| !holds(run));
        faults.extend(broken.map(|run| format!("{}: not so that {rule}", run.row.name())));
    };
    require("the result agrees with a proven optimum", |run| !run.contradicts());
    require("the bound is at most every known cost", |run| !run.bound_is_above());
    require("the schedule is feasible at its stated cost", |run| run.feasible);
    let prompt = runs.iter().map(|run| run.seconds <= 1.1 * limit + 0.2);
    targets.all("it returns within 10% plus 0.2 s of the limit", prompt);
    targets.print();
    Ok(faults)
}
