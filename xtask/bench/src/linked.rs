//! `solve` on makespan, set-ups by machine, precedences and shared moulds, with CP-SAT beside it.

use anyhow::Result;
use clap::ValueEnum;
use pmbound::{Feature, Objective::WeightedTardiness, Scheme::Moulding};
use xtask::{
    runs,
    stats::{self, Sample},
    table::{Targets, percent, time},
};

use super::{
    case::Case,
    peers::{Beside, Python},
    runner::{Run, Runner},
    selection::name_of,
    source::{self, Source},
};

/// Beyond, building CP-SAT's model can take longer than solving it: the most jobs times machines,
/// and the most jobs where there are set-ups.
const MOST_PEER_PAIRS: usize = 50_000;
const MOST_PEER_SEQUENCED: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Set {
    MakespanIdentical,
    MakespanUnrelated,
    MakespanSetups,
    TaskGraphs,
    Moulding,
    LogNormal,
}

impl Set {
    /// The generated instances. A published set has none.
    fn sources(self) -> &'static [Source] {
        match self {
            Self::Moulding => &[
                Source::Drawn(Moulding, WeightedTardiness, 300, 10),
                Source::Drawn(Moulding, WeightedTardiness, 1000, 25),
            ],
            Self::LogNormal => &[Source::LogNormal(2000, 16)],
            Self::MakespanIdentical
            | Self::MakespanUnrelated
            | Self::MakespanSetups
            | Self::TaskGraphs => &[],
        }
    }
}

pub fn run(bench: &super::Args) -> Result<()> {
    let (selection, limit) = (&bench.selection, bench.time_or(10));
    let sets = selection.sets::<Set>()?;
    selection.note_left_out(
        sets.iter().filter(|set| set.sources().is_empty()).map(|&set| name_of(set)),
    )?;
    let python = (bench.shop.peer_sample > 0).then(Python::set_up).transpose()?;
    let (mut runner, mut beside) = (Runner::new(bench)?, Beside::default());
    for set in sets {
        let cases = match set.sources() {
            [] => source::published(&name_of(set), selection, |_| true)?,
            sources => source::generated(sources, selection.seeds())?,
        };
        let cases = runner.chosen(cases, usize::MAX);
        let runs = runner.set(&name_of(set), &cases, limit);
        add_targets(set, &runs, &mut runner.targets);

        let Some(python) = &python else { continue };
        // From the end, as each set starts with its easiest.
        let small = runs.iter().rev().filter(|run| suits_peer(run.case)).collect();
        for Run { case, answer } in runs::spaced(small, bench.shop.peer_sample) {
            beside.add(python, case, (answer.bound, answer.cost), limit, &mut runner.referee);
        }
    }
    let table = beside.report(&mut runner.targets);
    runner.finish(&[table])
}

fn suits_peer(case: &Case<()>) -> bool {
    let has_setups = case.instance.has_feature(case.objective, Feature::Setups);
    case.jobs() * case.instance.machines() <= MOST_PEER_PAIRS
        && (!has_setups || case.jobs() <= MOST_PEER_SEQUENCED)
}

fn add_targets(set: Set, runs: &[Run<()>], targets: &mut Targets) {
    let name = |target: &str| format!("{}: {target}", name_of(set));
    // The percentages that are to be proved, and by which the mean cost may pass the best known.
    let (proved, excess) = match set {
        Set::MakespanIdentical => (Some(70.0), 0.2),
        Set::MakespanUnrelated => (Some(40.0), 1.0),
        Set::TaskGraphs => (Some(50.0), 0.5),
        Set::MakespanSetups => {
            let small = runs.iter().filter(|run| run.case.jobs() <= 12);
            targets.all(&name("all of up to 12 jobs proved"), small.map(Run::is_proved));
            (None, 3.0)
        }
        Set::Moulding => {
            let is_met = |run: &Run<()>| {
                run.answer.cost.is_some_and(|cost| run.answer.bound > 0 || cost == 0)
            };
            return targets.all(
                &name("a plan that `check` passes, with a bound above 0"),
                runs.iter().map(is_met),
            );
        }
        Set::LogNormal => {
            let seconds =
                |run: &Run<()>| if run.is_proved() { run.answer.seconds } else { f64::INFINITY };
            return targets.add(
                &name("proved in 0.1 s"),
                Sample::of(runs, seconds).max(),
                time,
                |took| took <= 0.1,
            );
        }
    };
    if let Some(least) = proved {
        let share = stats::share(runs, Run::is_proved);
        targets.add(&name(&format!("{least}% proved")), share, percent, |share| {
            100.0 * share >= least
        });
    }
    let target = name(&format!("mean cost within {excess}% of the best known"));
    targets
        .add(&target, Sample::of(runs, Run::excess).mean(), percent, |over| 100.0 * over <= excess);
}
