//! `pmbound solve`.

use std::{
    num::NonZero,
    path::PathBuf,
    time::{Duration, Instant},
};

use anyhow::Result;
use pmbound::{Limits, Objective, Solution, SolveOptions};
use pmbound_io::{Problem, plain_text, write_atomically};

use crate::{
    Answer, Solved, console,
    exit::Exit,
    front::{Front, Terminal},
    input, output, stop,
};

/// Time kept back from the limit for each job in each output, and the most of it that may be.
const WRITING_A_JOB: Duration = Duration::from_nanos(400);
const WRITING_PART: u32 = 20;

#[derive(clap::Args)]
pub struct Args {
    /// The jobs; - is standard input
    file: PathBuf,
    /// For the whole command [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = stop::seconds)]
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
    let share = number.trim().parse::<f64>().map(|number| number / whole).ok();
    share
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("give a share from 0 to 1, such as 0.01, or a percentage, such as 1%")
}

pub fn run(args: &Args) -> Result<Exit> {
    solve(args).inspect_err(|error| {
        if args.batch {
            let _ = console::print(console::error_line(&args.file, std::slice::from_ref(error)));
        }
    })
}

fn solve(args: &Args) -> Result<Exit> {
    let Planned { problem, objective, solved, answer, mut errors } =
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

/// All that `solve` did.
#[non_exhaustive]
pub struct Planned {
    /// The jobs, frozen if that was asked for.
    pub problem: Problem,
    /// The objective used.
    pub objective: Objective,
    /// The result in the instance's integers.
    pub solved: Solved,
    /// The result in the user's terms.
    pub answer: Answer,
    /// Why outputs were not written.
    pub errors: Vec<anyhow::Error>,
}

pub fn plan(args: &Args, front: &impl Front) -> Result<Planned> {
    let started = Instant::now();
    let inputs = args.input.paths([&args.file].into_iter().chain(&args.replan.start))?;
    let outputs = [&args.certificate, &args.gantt, &args.report];
    output::check_paths(&inputs, &outputs)?;
    let old = args.replan.old(front)?;
    let named = old.as_ref().and_then(|file| file.objective);
    let problem = args.input.read(&args.file, named, front)?;
    problem.require_every_rule()?;
    let (problem, start) = args.replan.apply(problem, old.as_ref(), front)?;

    let threads = args.threads.or_else(|| std::thread::available_parallelism().ok());
    let options = SolveOptions::default().with_threads(threads.map_or(1, NonZero::get));
    let options = start.into_iter().fold(options, SolveOptions::with_start);
    let objective = args.input.objective(&problem, named)?;
    let options = options
        .with_seed(args.seed)
        .with_gap(args.gap)
        .with_strongest_proof(args.certificate.is_some());

    let written = 1 + outputs.into_iter().flatten().count();
    let writing = WRITING_A_JOB * (written * problem.job_count()) as u32;
    let time = stop::time_left(args.time_limit, started);
    let time = time - writing.min(time / WRITING_PART);
    let limits = args.iterations.into_iter().fold(front.limits(), Limits::with_iterations);
    let solved =
        front.watch("solve", problem.units(), objective, &limits.with_time(time), |limits| {
            crate::solve(&problem, objective, &options, limits)
        })?;

    let mut errors = Vec::new();
    let certified_bound = args.certificate.as_ref().and_then(|path| {
        let Some(proof) = solved.proof() else {
            front.note(output::no_certificate(path));
            return None;
        };
        let written = output::write_certificate(path, &problem, objective, [proof], front);
        written.map_err(|error| errors.push(error)).ok()?
    });
    let solution = solved.solution();
    errors.extend(
        solution.into_iter().flat_map(|found| write_pictures(args, &problem, objective, found)),
    );
    let mut answer = solved.answer(&problem, args.file.display().to_string(), started.elapsed());
    answer.certified_bound = certified_bound;
    Ok(Planned { problem, objective, solved, answer, errors })
}

/// Writes the chart and the report, and returns what failed.
fn write_pictures(
    args: &Args,
    problem: &Problem,
    objective: Objective,
    solution: &Solution,
) -> Vec<anyhow::Error> {
    if args.gantt.is_none() && args.report.is_none() {
        return Vec::new();
    }
    let chart = pmbound_chart::gantt(problem, objective, solution.schedule());
    let page =
        |path| write_atomically(path, pmbound_chart::report(problem, objective, solution, &chart));
    let gantt = args.gantt.as_ref().map(|path| write_atomically(path, &chart));
    let results = gantt.into_iter().chain(args.report.as_ref().map(page));
    results.filter_map(Result::err).map(Into::into).collect()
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
    console::table(&rows, [problem.machine_name(0).is_none(), false, true, true, true])
}
