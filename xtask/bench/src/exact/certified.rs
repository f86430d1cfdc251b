//! The row that checks what `solve` proves: its certificate is written as JSON, read and checked.

use pmbound::certificate::INFEASIBLE;
use xtask::{
    stats::{self, Sample},
    table::{Table, cells, megabytes, percent, time},
};

use super::{Case, Findings};
use crate::{
    Args,
    child::{self, Certified},
};

pub fn run(cases: &[Case], bench: &Args, findings: &mut Findings) {
    let limit = bench.time_or(10);
    let mut table = Table::new(
        "set | instances | proved | certified | checked bound differs | largest file | most solving \
         | most checking | checked in time | memory",
    );
    let mut all = Vec::new();
    for cases in cases.chunk_by(|a, b| a.set == b.set) {
        let mut runs = Vec::new();
        for case in cases {
            let run = child::certify(&case.instance, case.objective, limit);
            runs.push(
                findings.referee.unless_failed(case, run).inspect(|run| note(case, run, findings)),
            );
        }
        let done = || runs.iter().flatten();
        let most = |figure: fn(&Certified) -> f64| Sample::of(done(), figure).max();
        let memory = most(|run| run.bound.megabytes());
        table.row(cells![
            cases[0].set,
            cases.len(),
            percent(share(&runs, is_proved)),
            percent(share(&runs, is_certified)),
            done().filter(|run| run.checked != Some(run.bound.value)).count(),
            megabytes(most(|run| run.bytes as f64 / 1e6)),
            time(most(|run| run.bound.seconds)),
            time(most(|run| run.check_seconds)),
            percent(stats::share(done(), is_checked_in_time)),
            megabytes(memory),
        ]);
        findings.memory = findings.memory.max(memory);
        let target = format!("certified: 95% of {}", cases[0].set);
        findings.targets.add(&target, share(&runs, is_certified), percent, |share| share >= 0.95);
        all.extend(runs);
    }
    if !cases.is_empty() {
        println!("{table}\n`solve` has {}. Proved and certified", time(limit.as_secs_f64()));
        println!("count optima and infeasibility. Checking includes reading the JSON.\n");
    }
    let targets = &mut findings.targets;
    targets.add("certified: 95% of all", share(&all, is_certified), percent, |share| share >= 0.95);
    let target = "certified: each checked in three times the solving time plus a second";
    targets.all(target, all.iter().flatten().map(is_checked_in_time));
}

/// A run that failed does not pass.
fn share(runs: &[Option<Certified>], test: fn(&Certified) -> bool) -> f64 {
    stats::share(runs, |run| run.as_ref().is_some_and(test))
}

fn is_proved(run: &Certified) -> bool {
    run.bound.value == run.cost
}

fn is_certified(run: &Certified) -> bool {
    run.checked == Some(run.cost)
}

fn is_checked_in_time(run: &Certified) -> bool {
    run.check_seconds <= 3.0 * run.bound.seconds + 1.0
}

fn note(case: &Case, run: &Certified, findings: &mut Findings) {
    let show = |value: Option<i64>| match value {
        Some(INFEASIBLE) => "∞".to_owned(),
        value => xtask::table::or_dash(value),
    };
    eprintln!(
        "{}: bound {}, cost {} in {}; checked {} in {}, from {} bytes",
        case.name,
        show(Some(run.bound.value)),
        show(Some(run.cost)),
        time(run.bound.seconds),
        show(run.checked),
        time(run.check_seconds),
        run.bytes,
    );
    findings.referee.bound(case, "solve", run.bound.value);
    findings.referee.bound(case, "the checker", run.checked.unwrap_or(0));
    findings.referee.cost(case, "solve", run.cost);
}
