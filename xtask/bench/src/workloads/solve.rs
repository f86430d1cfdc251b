//! The rows that run `solve`: one instance at a time, each in a process of its own.

use std::time::Duration;

use xtask::{
    stats::{self, Sample},
    table::{Table, Targets, cells, megabytes, percent, time},
};

use super::{Case, Referee, Row};
use crate::child::{self, Solved};

struct Run<'a> {
    case: &'a Case,
    solved: Solved,
}

impl Run<'_> {
    fn gap(&self) -> f64 {
        self.solved.gap()
    }

    /// The cost's share over the optimum; NaN where that is not known.
    fn excess(&self) -> f64 {
        self.case
            .optimum()
            .map_or(f64::NAN, |best| (self.solved.cost - best) as f64 / best.max(1) as f64)
    }

    fn is_proved(&self) -> bool {
        self.solved.is_optimal()
    }

    fn seconds(&self) -> f64 {
        self.solved.bound.seconds
    }
}

pub fn run<'a>(cases: impl Iterator<Item = &'a Case>, limit: Duration, referee: &mut Referee) {
    let runs: Vec<_> = cases.filter_map(|case| measure(case, limit, referee)).collect();
    if runs.is_empty() {
        return;
    }
    let mut table = Table::new(
        "row | instances | proved | mean gap | worst gap | most time | memory | worst instance",
    );
    let mut targets = Targets::default();
    for runs in runs.chunk_by(|a, b| a.case.row == b.case.row) {
        let (row, gaps) = (runs[0].case.row, Sample::of(runs, Run::gap));
        let worst = runs.iter().find(|run| run.gap() == gaps.max() && run.gap() > 0.0);
        table.row(cells![
            row.name(),
            runs.len(),
            percent(stats::share(runs, Run::is_proved)),
            percent(gaps.mean()),
            percent(gaps.max()),
            time(Sample::of(runs, Run::seconds).max()),
            megabytes(Sample::of(runs, |run| run.solved.bound.megabytes()).max()),
            worst.map_or("–", |run| &run.case.name),
        ]);
        add_targets(row, runs, &mut targets);
    }
    let memory = Sample::of(&runs, |run| run.solved.bound.megabytes()).max();
    targets.add("solve: under 1 GB", memory, megabytes, |size| size < 1000.0);
    let allowed = |run: &Run| run.case.row.time_limit(limit).as_secs_f64();
    let prompt = runs.iter().map(|run| run.seconds() <= 1.1 * allowed(run) + 0.2);
    targets.all("solve: returns within 10% plus 0.2 s of the limit", prompt);
    let cut = runs.iter().filter(|run| run.solved.status == "time-limit");
    let honest = cut.map(|run| run.seconds() >= 0.95 * allowed(run));
    targets.all("solve: says time-limit only after 95% of the limit", honest);
    println!("{table}");
    targets.print();
}

fn add_targets(row: Row, runs: &[Run], targets: &mut Targets) {
    let name = |target| format!("{}: {target}", row.name());
    let mut add =
        |target, figure, met: fn(f64) -> bool| targets.add(&name(target), figure, percent, met);
    let (gaps, excess) = (Sample::of(runs, Run::gap), Sample::of(runs, Run::excess));
    match row {
        Row::Small => {
            add("95% proved (in 2 s)", stats::share(runs, Run::is_proved), |share| share >= 0.95);
            let tiny = runs.iter().filter(|run| run.case.instance.jobs().len() <= 12);
            let quick = tiny.map(|run| run.is_proved() && run.seconds() <= 0.1);
            targets.all(&name("all of up to 12 jobs proved in 0.1 s"), quick);
        }
        Row::Geiger100 | Row::Geiger1000 => {
            add("mean gap at most 1%", gaps.mean(), |gap| gap <= 0.01);
            add("mean cost within 0.1% of the optimum", excess.mean(), |over| over <= 0.001);
            add("every cost within 0.1% of the optimum", excess.max(), |over| over <= 0.001);
        }
        Row::Families => add("worst gap at most 1%", gaps.max(), |gap| gap <= 0.01),
        Row::Cluster => add("mean gap at most 10%", gaps.mean(), |gap| gap <= 0.1),
        Row::Chu => add("worst gap at most 3%", gaps.max(), |gap| gap <= 0.03),
        Row::Auto => unreachable!("auto has no instances of its own"),
    }
}

fn measure<'a>(case: &'a Case, limit: Duration, referee: &mut Referee) -> Option<Run<'a>> {
    let solved = child::solve(&case.instance, case.objective, case.row.time_limit(limit));
    let run = Run { case, solved: referee.unless_failed(case, solved)? };
    eprintln!("{}: over the optimum {}, {}", case.name, percent(run.excess()), run.solved);
    let Solved { bound, cost, .. } = &run.solved;
    referee.cost(case, "solve", *cost);
    if case.row == Row::Small {
        // A second schedule, from another search, can show a wrong claim of optimality.
        let other = xtask::runs::short_search(&case.instance, case.objective);
        let (_, cost) = referee.unless_failed(case, other)?;
        referee.cost(case, "a short search", cost);
    }
    referee.bound(case, "solve", bound.value);
    Some(run)
}
