//! `pmbound solve`.

use std::{
    num::NonZero,
    path::PathBuf,
    time::{Duration, Instant},
};

use anyhow::Result;
use pmbound::{Objective, Solution};
use pmbound_io::{Problem, plain_text};
use pmbound_request::{Destination, Planned, SolveRequest, seconds};

use crate::{
    console,
    exit::Exit,
    front::{Front, Hosted, Terminal},
    input::{self, source},
};

#[derive(clap::Args)]
pub struct Args {
    /// The jobs; - is standard input
    file: PathBuf,
    /// For the whole command [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Stop once (cost - bound) / cost is at most this, such as 0.01 or 1%
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = share)]
    gap: f64,
    /// Stop after this many moves of the search
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Seeds the search
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Work on this many threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
    #[command(flatten)]
    replan: input::Replan,
    /// Check and write a proof of the bound
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Write a Gantt chart
    #[arg(long, value_name = "OUT.svg")]
    gantt: Option<PathBuf>,
    /// Write one page with the gap, the chart and the convergence curve
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    /// With --json, print a line for a bad file too
    #[arg(long, requires = "json")]
    batch: bool,
    /// Print the schedule as CSV, and the gap on standard error
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    input: input::Input,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    pmbound_request::share(number.trim().parse().unwrap_or(f64::NAN) / whole)
}

pub fn run(args: &Args) -> Result<Exit> {
    solve(args).inspect_err(|error| {
        if args.batch {
            let _ = console::print(console::error_line(&args.file, std::slice::from_ref(error)));
        }
    })
}

fn solve(args: &Args) -> Result<Exit> {
    let Planned { problem, objective, solved, answer, mut errors, .. } =
        plan(args, &Terminal::default())?;
    let solution = solved.solution();
    let heading = problem.heading(objective);
    let printed = console::print(if args.json {
        console::json_line(&answer)
    } else if args.csv {
        console::say("note", format_args!("{heading}; {}", answer.summary().join("; ")));
        solution
            .map(|found| pmbound_io::schedule_csv(&problem, found.schedule()))
            .unwrap_or_default()
    } else {
        let table = solution.map(|found| table(&problem, objective, found)).unwrap_or_default();
        format!("{heading}\n{table}{}\n", answer.summary().join("\n"))
    });
    errors.extend(printed.err());
    let exit =
        answer.no_schedule.map_or(Exit::Done, |why| console::no_schedule(problem.file(), &why));
    Ok(errors.iter().map(console::error).fold(exit, Exit::max))
}

pub fn plan(args: &Args, front: &impl Front) -> Result<Planned> {
    let started = Instant::now();
    let reading = args.input.reading([&args.file].into_iter().chain(&args.replan.start), front)?;
    let request = SolveRequest {
        jobs: source(&args.file, front),
        reading: &reading,
        started,
        time_limit: args.time_limit,
        gap: args.gap,
        iterations: args.iterations,
        seed: args.seed,
        threads: args.threads,
        start: args.replan.start.as_deref().map(|path| source(path, front)),
        freeze_before: args.replan.freeze_before.as_deref(),
        certificate: args.certificate.as_deref().map(Destination::File),
        gantt: args.gantt.as_deref(),
        report: args.report.as_deref(),
    };
    request.run(&Hosted(front))
}

/// The schedule for people, machine by machine.
fn table(problem: &Problem, objective: Objective, solution: &Solution) -> String {
    let units = problem.units();
    let dated = problem.shows_due_dates(objective);
    let mut placed = problem.runs(solution.schedule());
    placed.sort_by_key(|a| (a.machine, a.start, a.end));
    let mut rows = vec![
        ["machine", "job", "start", "end", if dated { "late by" } else { "" }].map(String::from),
    ];
    rows.extend(placed.iter().map(|a| {
        let late = a
            .due()
            .filter(|&due| dated && a.end > due)
            .map(|due| units.time(a.end - due).to_string());
        [
            problem.machine_name(a.machine).map_or_else(|| (a.machine + 1).to_string(), plain_text),
            plain_text(&problem.name_at(a.position)),
            units.describe_time(a.start),
            units.describe_time(a.end),
            late.unwrap_or_default(),
        ]
    }));
    pmbound_request::table(&rows, [problem.machine_name(0).is_none(), false, true, true, true])
}
