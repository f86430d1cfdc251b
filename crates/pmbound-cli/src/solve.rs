//! `pmbound solve`.

use std::{
    num::NonZero,
    path::PathBuf,
    time::{Duration, Instant},
};

use anyhow::Result;
use pmbound::Solution;
use pmbound_request::{
    Destination, Explanation, Handouts, Planned, SolveRequest, explanation_text, schedule_text,
    seconds,
};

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
    /// In that chart, do not fold away the time when nothing works
    #[arg(long, requires = "gantt")]
    unfolded: bool,
    /// Write one page with the late jobs, the machines' loads and a chart that zooms
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    /// Write a workbook to hand out and edit, with a sheet for each machine
    #[arg(long, value_name = "OUT.xlsx")]
    xlsx: Option<PathBuf>,
    /// Say why each late job is late, also in JSON and CSV
    #[arg(long)]
    explain: bool,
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
    let Planned { problem, objective, solved, mut answer, mut errors, .. } =
        plan(args, &Terminal::default())?;
    let solution = solved.solution();
    let heading = problem.heading(objective);
    let explained = |found: &Solution| Explanation::new(&problem, objective, found.schedule());
    let printed = console::print(if args.json {
        let asked = solution.filter(|_| args.explain);
        answer.explanation = asked.map(|found| explained(found).figures(found.upper_bound()));
        console::json_line(&answer)
    } else if args.csv {
        console::say("note", format_args!("{heading}; {}", answer.summary().join("; ")));
        let csv = |found: &Solution| match args.explain {
            true => explained(found).csv(found.schedule()),
            false => pmbound_io::schedule_csv(&problem, found.schedule()),
        };
        solution.map(csv).unwrap_or_default()
    } else {
        let text = |found: &Solution| {
            let plan = explained(found);
            let explanation = explanation_text(&plan, found.upper_bound(), args.explain);
            format!("{}\n{explanation}", schedule_text(&plan))
        };
        let table = solution.map(text).unwrap_or_default();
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
        move_cost: args.replan.move_cost.as_deref(),
        certificate: args.certificate.as_deref().map(Destination::File),
        handouts: Handouts {
            gantt: args.gantt.as_deref(),
            unfolded: args.unfolded,
            report: args.report.as_deref(),
            xlsx: args.xlsx.as_deref(),
        },
    };
    request.run(&Hosted(front))
}
