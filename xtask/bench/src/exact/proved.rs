//! The rows that count how soon `solve` closes the gap.

use xtask::{
    stats::{self, Sample},
    table::{Table, cells, megabytes, or_dash, percent, time},
};

use super::{Case, Findings, Row};
use crate::{
    Args,
    child::{self, Solved},
    selection::name_of,
};

/// The percentage to be proved within so many seconds. The last time is the row's limit.
fn targets(row: Row) -> &'static [(usize, u64)] {
    match row {
        Row::OrlibParallel | Row::Tanaka150 => &[(90, 10), (100, 60)],
        Row::Tanaka250 => &[(90, 60)],
        Row::Kramer => &[(100, 10)],
        Row::KramerLarge => &[(84, 60)],
        Row::Geiger | Row::Families => &[(50, 60)],
        Row::Certified => unreachable!("certified has a table of its own"),
    }
}

pub fn run(cases: &[Case], bench: &Args, findings: &mut Findings) {
    let mut table = Table::new(
        "row | instances | limit | proved in 10 s | in 60 s | mean time | most time | worst gap | memory",
    );
    for cases in cases.chunk_by(|a, b| a.row == b.row) {
        let (row, targets) = (cases[0].row, targets(cases[0].row));
        let limit = bench.time_or(targets[targets.len() - 1].1);
        let mut runs = Vec::new();
        for case in cases {
            let run = child::solve(&case.instance, case.objective, limit);
            runs.push(
                findings.referee.unless_failed(case, run).inspect(|run| note(case, run, findings)),
            );
        }
        let is_proved = |solved: &Solved, seconds: u64| {
            solved.is_optimal() && solved.bound.seconds <= seconds as f64
        };
        let proved = |seconds| {
            stats::share(&runs, |run| run.as_ref().is_some_and(|run| is_proved(run, seconds)))
        };
        let of = |figure: fn(&Solved) -> f64| Sample::of(runs.iter().flatten(), figure);
        let (times, memory) = (of(|run| run.bound.seconds), of(|run| run.bound.megabytes()).max());
        table.row(cells![
            name_of(row),
            cases.len(),
            time(limit.as_secs_f64()),
            percent(proved(10)),
            percent(if limit.as_secs() > 10 { proved(60) } else { f64::NAN }),
            time(times.mean()),
            time(times.max()),
            percent(of(Solved::gap).max()),
            megabytes(memory),
        ]);
        findings.memory = findings.memory.max(memory);
        for &(least, seconds) in targets {
            let target = format!("{}: {least}% proved in {seconds} s", name_of(row));
            let is_met = |share| share >= least as f64 / 100.0;
            findings.targets.add(&target, proved(seconds), percent, is_met);
        }
    }
    if !cases.is_empty() {
        println!("{table}\nA run that is cut counts in the times with its limit.\n");
    }
}

fn note(case: &Case, solved: &Solved, findings: &mut Findings) {
    eprintln!("{}: best known {}, {solved}", case.name, or_dash(case.best_known));
    findings.referee.bound(case, "solve", solved.bound.value);
    findings.referee.cost(case, "solve", solved.cost);
}
