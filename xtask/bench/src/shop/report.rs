//! The figures of each set, and each target beside its figure.

use std::time::Duration;

use xtask::{
    stats::{self, Sample},
    table::{Table, Targets, cells, megabytes, percent, time},
};

use super::{Beside, Run, Set, cases::MOST_DUE_DATE_JOBS};

impl Run<'_> {
    fn gap(&self) -> f64 {
        pmbound::gap(self.solved.bound.value, self.solved.cost)
    }

    fn is_proved(&self) -> bool {
        self.solved.status == "optimal"
    }

    fn megabytes(&self) -> f64 {
        self.solved.bound.megabytes()
    }

    /// Our cost and the best known, where there is one.
    fn costs(&self) -> Option<(f64, f64)> {
        Some((self.solved.cost as f64, self.case.best_known? as f64))
    }
}

/// By how much the sum of our costs, and so their mean, is above that of the best known.
fn total_excess(runs: &[Run]) -> f64 {
    let (ours, known) =
        runs.iter().filter_map(Run::costs).fold((0.0, 0.0), |sum, (a, b)| (sum.0 + a, sum.1 + b));
    ours / known - 1.0
}

/// The mean of each cost's share over the best known, where that is above 0.
fn mean_excess(runs: &[Run]) -> f64 {
    Sample::of(runs.iter().filter_map(Run::costs).filter(|costs| costs.1 > 0.0), |(ours, known)| {
        ours / known - 1.0
    })
    .mean()
}

pub fn print(runs: &[Run], beside: &Beside, limit: Duration) {
    let mut table = Table::new(
        "set | instances | proved | mean gap | worst gap | total over best known | mean over best known | most time | memory",
    );
    let mut targets = Targets::default();
    for runs in runs.chunk_by(|a, b| a.case.row == b.case.row) {
        let gaps = Sample::of(runs, Run::gap);
        table.row(cells![
            runs[0].case.row.name(),
            runs.len(),
            percent(stats::share(runs, Run::is_proved)),
            percent(gaps.mean()),
            percent(gaps.max()),
            percent(total_excess(runs)),
            percent(mean_excess(runs)),
            time(Sample::of(runs, |run| run.solved.bound.seconds).max()),
            megabytes(Sample::of(runs, Run::megabytes).max()),
        ]);
        add_targets(runs, &mut targets);
    }
    println!("{table}");

    let table = beside.report(&mut targets);
    if !table.is_empty() {
        println!("{table}");
    }
    targets
        .add("under 1 GB", Sample::of(runs, Run::megabytes).max(), megabytes, |size| size < 1000.0);
    let is_prompt =
        runs.iter().map(|run| run.solved.bound.seconds <= 1.1 * limit.as_secs_f64() + 0.2);
    targets.all("returns within 10% plus 0.2 s of the limit", is_prompt);
    targets.print();
}

fn add_targets(runs: &[Run], targets: &mut Targets) {
    let set = runs[0].case.row;
    let name = |target| format!("{}: {target}", set.name());
    let sized =
        |least, most| runs.iter().filter(move |run| (least..=most).contains(&run.case.jobs()));
    match set {
        Set::UnrelatedWc => {
            targets.add(
                &name("80% proved"),
                stats::share(runs, Run::is_proved),
                percent,
                |share| share >= 0.8,
            );
        }
        Set::CommonDueDate => {
            targets.all(&name("all of up to 50 jobs proved"), sized(0, 50).map(Run::is_proved));
            let matched = stats::share(
                sized(0, MOST_DUE_DATE_JOBS).filter_map(Run::costs),
                |(ours, known)| ours <= known,
            );
            let target = name("the published cost or better on 90% of up to 200 jobs");
            targets.add(&target, matched, percent, |share| share >= 0.9);
        }
        Set::CapacityTardiness => {
            targets.add(
                &name("mean cost within 2% of the best known"),
                total_excess(runs),
                percent,
                |over| over <= 0.02,
            );
            targets.add(
                &name("each cost within 2%, on average"),
                mean_excess(runs),
                percent,
                |over| over <= 0.02,
            );
        }
        Set::Setups => {
            targets.add(
                &name("total cost within 2% of the best known"),
                total_excess(runs),
                percent,
                |over| over <= 0.02,
            );
        }
        Set::Plant => {
            targets.all(&name("20 jobs proved"), sized(20, 20).map(Run::is_proved));
            let gap = Sample::of(sized(100, 100), Run::gap).mean();
            targets.add(&name("mean gap at most 15% at 100 jobs"), gap, percent, |gap| gap <= 0.15);
            // A plan of cost 0 is optimal, and leaves no room for a bound.
            let is_bounded =
                sized(1000, 1000).map(|run| run.solved.bound.value > 0 || run.solved.cost == 0);
            targets.all(&name("a plan and a bound above 0 at 1,000 jobs"), is_bounded);
        }
    }
}
