//! An old and a new build of the command, side by side on a few instances of every set.
//!
//! Each build runs each instance at least twice, in the order old, new, new, old, so that a machine
//! whose speed drifts favours neither. How far a build's repeats differ is the noise.

mod compare;
mod sets;

use std::{path::Path, time::Duration};

use anyhow::Result;
use compare::Trial;
use sets::{SETS, Set};
use xtask::table::time;

use super::{
    case::{Case, Referee},
    command::{Call, Refusal, Task},
    selection::name_of,
    source::Source,
};

const BUILDS: [&str; 2] = ["old", "new"];
/// The limits of `auto`: one at which its set-up decides, and one at which its ascents do.
const AUTO_LIMITS: [Duration; 2] = [Duration::from_millis(10), Duration::from_millis(200)];
const THREADS: usize = 2;

#[derive(clap::Args)]
#[group(id = "quick")]
#[command(next_help_heading = "Options of quick")]
pub struct Args {
    /// How often each build runs each instance, each time with another seed of the search
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u8).range(2..))]
    repeats: u8,
}

/// One table of the report.
struct Contest {
    task: Task,
    /// Without one, each set has its own.
    limit: Option<Duration>,
    /// Each with the name of its set.
    trials: Vec<(&'static str, Trial)>,
}

pub fn run(bench: &super::Args) -> Result<()> {
    let cases = cases(bench)?;
    let binaries = [bench.builds.old_binary()?, bench.builds.new_binary()?];
    println!("Old: {}\nNew: {}\n", binaries[0].display(), binaries[1].display());
    let mut contests = Vec::new();
    for &task in bench.selection.tasks() {
        let limits = match task {
            Task::Solve => vec![bench.time_limit],
            Task::Auto => AUTO_LIMITS.map(Some).to_vec(),
        };
        contests.extend(limits.into_iter().map(|limit| Contest { task, limit, trials: vec![] }));
    }

    let mut referee = Referee::default();
    for case in &cases {
        let binaries = binaries.each_ref().map(|binary| binary.as_path());
        let trials = bench.builds.with_file(case, |file| {
            let mut play = |contest| trial(case, file, binaries, contest, bench, &mut referee);
            contests.iter().map(&mut play).collect::<Vec<_>>()
        })?;
        // Without `solve` or a known cost, bounds are held against the best of them.
        let answers = || trials.iter().flatten().flat_map(Trial::answers);
        let cost = answers().filter_map(|answer| answer.cost).chain(case.best_known).min();
        let reference = cost.or(answers().map(|answer| answer.bound).max()).unwrap_or(0);
        for (contest, trial) in contests.iter_mut().zip(trials) {
            contest.trials.extend(trial.map(|trial| (case.row.name, Trial { reference, ..trial })));
        }
    }
    report(&contests);
    referee.finish()
}

fn cases(bench: &super::Args) -> Result<Vec<Case<&'static Set>>> {
    let (selection, all) = (&bench.selection, SETS.iter().collect::<Vec<_>>());
    let sets = selection.among(&all, |set| set.name.to_owned())?;
    let published = sets.iter().filter(|set| set.sources.iter().any(Source::is_published));
    selection.note_left_out(published.map(|set| set.name.to_owned()))?;
    let mut cases = Vec::new();
    for set in sets {
        for source in set.sources {
            cases.extend(source.cases(set, selection)?);
        }
    }
    bench.picked(cases)
}

/// Both builds' answers, unless a run fails. The old build has none to a problem that it refuses.
fn trial(
    case: &Case<&Set>,
    file: &Path,
    binaries: [&Path; 2],
    contest: &Contest,
    bench: &super::Args,
    referee: &mut Referee,
) -> Option<Trial> {
    let (task, objective) = (contest.task, case.objective);
    let limit = contest.limit.unwrap_or(Duration::from_secs(case.row.seconds));
    let mut trial = Trial { reference: 0, limit: limit.as_secs_f64(), builds: [vec![], vec![]] };
    for seed in 0..usize::from(bench.quick.repeats) {
        for build in [seed % 2, 1 - seed % 2] {
            let source = format!("the {} {}", BUILDS[build], name_of(task));
            let binary = binaries[build];
            let answer =
                Call { binary, file, objective, task, limit, threads: THREADS, seed }.run();
            if build == 0 && answer.as_ref().is_err_and(|error| error.is::<Refusal>()) {
                continue;
            }
            let answer = answer.map_err(|error| error.context(source.clone()));
            let answer = referee.unless_failed(case, answer)?;
            eprintln!("{}: {source} for {}: {answer}", case.name, time(trial.limit));
            answer.submit(case, &source, referee);
            trial.builds[build].push(answer);
        }
    }
    Some(trial)
}

fn report(contests: &[Contest]) {
    let mut worse = Vec::new();
    for contest in contests {
        let limit = contest.limit.map(|limit| format!(" for {}", time(limit.as_secs_f64())));
        let title = format!("`{}`{}", name_of(contest.task), limit.unwrap_or_default());
        let (table, losses) = compare::table(contest.task, &contest.trials);
        println!("### {title}\n\n{table}");
        worse.extend(losses.into_iter().map(|loss| format!("- {title}, {loss}")));
    }
    println!(
        "A cell is old → new ± noise, and is marked with ! if the new build is worse by more than the\n\
         noise and a small margin. Bounds and costs are means of the distance from the least cost that\n\
         is known, without the instances where that is 0. `solve` has {THREADS} threads. A dash in place\n\
         of the old figure means that the old build refuses the set.\n"
    );
    match worse.is_empty() {
        true => println!("No set is worse beyond its noise.\n"),
        false => println!(
            "Worse beyond the noise; confirm each with --sets and more --repeats:\n\n{}\n",
            worse.join("\n")
        ),
    }
}
