//! Whether the command heeds its time limit and Ctrl-C, on instances whose set-up alone is slow.

use std::{path::Path, time::Duration};

use anyhow::Result;
use pmbound::{
    Objective::{Makespan, WeightedTardiness},
    Scheme::{Moulding, Plant},
};
use xtask::{
    runs,
    stats::Sample,
    table::{Table, Targets, cells, megabytes, or_dash, time},
};

use super::{
    case::{Case, Referee},
    command::{Answer, Call, Task},
    extremes::Extreme::{Calendar, Deadlines, Frozen, Ready, Unlike, Walls},
    selection::name_of,
    source::Source::{self, Drawn, Edge, LogNormal},
};

/// The seconds that a run may take past its limit.
const MOST_OVERSHOOT: f64 = 0.4;
/// The seconds that a run may take after Ctrl-C.
const MOST_DELAY: f64 = 0.5;

const fn plant(jobs: usize, machines: usize) -> Source {
    Drawn(Plant, WeightedTardiness, jobs, machines)
}

#[rustfmt::skip]
const SETS: &[(&str, &[Source])] = &[
    ("calendar", &[Edge(Calendar, 1000, 10), Edge(Calendar, 8000, 800)]),
    ("walls", &[Edge(Walls, 1000, 10), Edge(Walls, 8000, 800)]),
    ("unlike", &[Edge(Unlike, 1000, 10), Edge(Unlike, 8000, 800)]),
    ("ready", &[Edge(Ready, 1000, 10), Edge(Ready, 8000, 800)]),
    ("deadlines", &[Edge(Deadlines, 200, 5), Edge(Deadlines, 1000, 10), Edge(Deadlines, 8000, 800)]),
    ("frozen", &[Edge(Frozen, 1000, 10), Edge(Frozen, 8000, 800), Edge(Frozen, 20_000, 20)]),
    ("plant", &[plant(1000, 10), plant(10_000, 20), plant(10_000, 200), plant(100_000, 20)]),
    ("moulding", &[Drawn(Moulding, WeightedTardiness, 1000, 25), Drawn(Moulding, WeightedTardiness, 20_000, 100)]),
    ("makespan", &[LogNormal(100_000, 5000), Drawn(Plant, Makespan, 100_000, 20)]),
];

#[derive(clap::Args)]
#[group(id = "limits")]
#[command(next_help_heading = "Options of limits")]
pub struct Args {
    /// The numbers of threads that the command is given
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "1,2,64")]
    thread_counts: Vec<usize>,
    /// When Ctrl-C is sent to a run with the default limit of 10 s; each time is a run of its own
    #[arg(long, value_name = "SECONDS,...", value_delimiter = ',', default_value = "1")]
    #[arg(value_parser = runs::seconds)]
    signal_after: Vec<Duration>,
}

/// One task on one instance with one number of threads.
struct Run {
    name: String,
    task: Task,
    threads: usize,
    /// The answer at the time limit.
    answer: Answer,
    overshoot: f64,
    /// The longest wait after Ctrl-C, or NaN if every run had ended before it.
    delay: f64,
    /// Whether any of the runs said `iteration-limit`, though only the clock or Ctrl-C can cut them.
    blames_iterations: bool,
}

pub fn run(bench: &super::Args) -> Result<()> {
    let mut cases = Vec::new();
    for (_, sources) in bench.selection.among(SETS, |set| set.0.to_owned())? {
        for source in sources.iter().filter(|source| bench.keeps_size(source.jobs())) {
            cases.extend(source.cases((), &bench.selection)?);
        }
    }
    let cases = bench.picked(cases)?;
    let (binary, limit) = (bench.builds.new_binary()?, bench.time_or(2));
    let (mut runs, mut referee) = (Vec::new(), Referee::default());
    for case in &cases {
        bench.builds.with_file(case, |file: &Path| {
            for &task in bench.selection.tasks() {
                for &threads in &bench.limits.thread_counts {
                    let (binary, objective) = (&binary, case.objective);
                    let call = Call { binary, file, objective, task, limit, threads, seed: 0 };
                    let source = format!("{} with --threads {threads}", name_of(task));
                    let run = measure(case, call, &source, &bench.limits, &mut referee);
                    runs.extend(referee.unless_failed(case, run.map_err(|e| e.context(source))));
                }
            }
        })?;
    }
    report(&runs, limit);
    referee.finish()
}

fn measure(
    case: &Case<()>,
    call: Call,
    source: &str,
    args: &Args,
    referee: &mut Referee,
) -> Result<Run> {
    let (answer, mut delay) = (call.run()?, f64::NAN);
    let mut answers = vec![answer.clone()];
    for &after in &args.signal_after {
        let (waited, answer) =
            Call { limit: pmbound::DEFAULT_TIME_LIMIT, ..call }.interrupt(after)?;
        delay = delay.max(waited.unwrap_or(f64::NAN));
        answers.extend(answer);
    }
    eprintln!("{}: {source}: {answer}; Ctrl-C took {}", case.name, time(delay));
    answers.iter().for_each(|answer| answer.submit(case, source, referee));
    Ok(Run {
        name: case.name.clone(),
        task: call.task,
        threads: call.threads,
        overshoot: (answer.wall_seconds - call.limit.as_secs_f64()).max(0.0),
        answer,
        delay,
        blames_iterations: answers.iter().any(|answer| answer.status == "iteration-limit"),
    })
}

/// Whether the bound is under half of one that the same task found with fewer threads.
fn is_halved(run: &Run, all: &[Run]) -> bool {
    let mut fewer = all.iter().filter(|other| {
        (&other.name, other.task) == (&run.name, run.task) && other.threads < run.threads
    });
    fewer.any(|other| run.answer.bound.saturating_mul(2) < other.answer.bound)
}

fn report(runs: &[Run], limit: Duration) {
    let (seconds, mut targets) = (limit.as_secs_f64(), Targets::default());
    type Miss<'a> = (&'a str, String, &'a dyn Fn(&Run) -> bool);
    let misses: [Miss; 4] = [
        ("limit", format!("a limit of {seconds} s is kept to {MOST_OVERSHOOT} s"), &|run| {
            run.overshoot > MOST_OVERSHOOT
        }),
        ("Ctrl-C", format!("Ctrl-C is answered in {MOST_DELAY} s"), &|run| run.delay > MOST_DELAY),
        ("halved", "more threads never halve the bound".into(), &|run| is_halved(run, runs)),
        ("status", "no run says iteration-limit".into(), &|run| run.blames_iterations),
    ];
    let mut table = Table::new(
        "instance | task | threads | bound | cost | status | overshoot | after Ctrl-C | memory | missed",
    );
    for run in runs {
        let missed: Vec<_> = misses.iter().filter(|miss| miss.2(run)).map(|miss| miss.0).collect();
        let Answer { bound, cost, status, .. } = &run.answer;
        let mut row =
            cells![run.name, name_of(run.task), run.threads, bound, or_dash(*cost), status];
        row.extend([time(run.overshoot), time(run.delay), megabytes(run.answer.megabytes)]);
        row.push(missed.join(", "));
        table.row(row);
    }
    let worst = |figure: fn(&Run) -> f64| time(Sample::of(runs, figure).max());
    println!("{table}\nTimes are those of the whole process, with reading and printing.");
    println!(
        "The worst overshoot is {}, and the longest wait after Ctrl-C {}. A dash there means that the\n\
         run had ended before the signal.\n",
        worst(|run| run.overshoot),
        worst(|run| run.delay)
    );
    for (_, target, is_missed) in &misses {
        targets.all(target, runs.iter().map(|run| !is_missed(run)));
    }
    targets.print();
}
