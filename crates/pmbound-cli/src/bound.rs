//! `pmbound bound`.

use std::{
    num::NonZeroUsize,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pmbound::{BoundOptions, Limits, Method, Objective, lagrangian::Ascent};
use pmbound_io::Problem;

use crate::{
    BoundRow, Bounds, NoSchedule, batch, console,
    exit::Exit,
    front::{Front, Terminal},
    input, output, stop,
};

const CSV_HEADER: &str = "file,objective,method,value,status,seconds,iterations\n";

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Files of jobs; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Methods, with commas between; all is every bound of the paper that applies and is built in
    #[arg(long, value_name = "NAME", value_delimiter = ',', default_value = "auto",
        value_parser = PossibleValuesParser::new(Method::ALL.iter().map(|m| m.name()).chain(["all"])))]
    method: Vec<String>,
    /// For each method on each file [default: 10 for auto, none for the others]
    #[arg(long, value_name = "SECONDS", value_parser = stop::seconds)]
    time_limit: Option<Duration>,
    /// Stop each method after this many of its steps
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Stop each method once its bound reaches this cost, in the file's units
    #[arg(long, value_name = "COST")]
    cutoff: Option<stop::Cutoff>,
    /// Check and write the best proof among the methods run
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
    /// With --json, print a line for a bad file too [default: if there are several files]
    #[arg(long, requires = "json")]
    batch: bool,
    /// Print one row of CSV for each file and method
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// How many files to work on at once [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// The longest interval of flow-capped, in the instance's whole time steps [default: 15]
    #[arg(long, value_name = "A", value_parser = clap::value_parser!(i64).range(1..))]
    flow_cap: Option<i64>,
    /// The number of subsets of no-release-subsets [default: 2]
    #[arg(long, value_name = "K")]
    subsets: Option<NonZeroUsize>,
    /// How t-lag-mach, t-lag-occ and t-lag-ltd-occ move their prices
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = ascent())]
    ascent: Ascent,
    #[command(flatten)]
    input: input::Input,
}

fn ascent() -> impl TypedValueParser<Value = Ascent> {
    PossibleValuesParser::new(["auto", "shor", "momentum", "subgradient"]).map(|name| {
        match name.as_str() {
            "shor" => Ascent::Shor,
            "momentum" => Ascent::Momentum,
            "subgradient" => Ascent::Subgradient,
            _ => Ascent::Auto,
        }
    })
}

impl Args {
    fn options(&self) -> BoundOptions {
        let options = BoundOptions::default().with_ascent(self.ascent);
        let options = self.flow_cap.into_iter().fold(options, BoundOptions::with_flow_cap);
        self.subsets.map_or(options, |subsets| options.with_subsets(subsets.get()))
    }

    fn limits(&self, problem: &Problem, objective: Objective, front: &impl Front) -> Limits {
        let limits = self.time_limit.into_iter().fold(front.limits(), Limits::with_time);
        let limits = self.iterations.into_iter().fold(limits, Limits::with_iterations);
        let cutoff = self.cutoff.map(|cutoff| cutoff.scaled(problem.units(), objective));
        cutoff.into_iter().fold(limits, Limits::with_cutoff)
    }
}

/// Refuses flags that no file could go with, and returns the files.
fn files<'a>(args: &'a Args, front: &impl Front) -> Result<Vec<&'a Path>> {
    let files: Vec<_> = args.files.iter().map(PathBuf::as_path).collect();
    let inputs = args.input.paths(&args.files)?;
    args.input.options(front)?;
    if args.certificate.is_some() {
        ensure!(files.len() == 1, "--certificate takes one file of jobs, not {}", files.len());
        let with_proof = Method::ALL.iter().filter(|m| m.has_proof()).map(|m| m.name());
        ensure!(
            crate::methods(&args.method, Objective::Completion)?
                .iter()
                .any(|(method, _)| method.has_proof()),
            "--certificate needs a method that has a proof: add one of {}",
            with_proof.collect::<Vec<_>>().join(", ")
        );
        output::check_paths(&inputs, &[&args.certificate])?;
    }
    Ok(files)
}

pub fn run(args: &Args) -> Result<Exit> {
    let files = files(args, &Terminal::default())?;
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let threads = args.threads.map_or_else(cores, usize::from);

    let (mut exit, mut left, mut open) = (Exit::Done, files.len(), true);
    let mut before = if args.csv { CSV_HEADER } else { "" };
    let work = |path: &&Path| {
        let front = Terminal { waiting: (files.len() > 1).then(Default::default) };
        let mut report = match bound_file(args, path, &front) {
            Ok(bounded) => report(args, bounded),
            Err(error) => Report { errors: vec![error], ..Report::default() },
        };
        report.notes = front.waiting.unwrap_or_default().into_inner();
        if report.text.is_empty() && args.json && (args.batch || files.len() > 1) {
            report.text = console::error_line(path, &report.errors);
        }
        report
    };
    batch::in_order(&files, threads, work, |report| {
        left -= 1;
        for note in &report.notes {
            console::say("note", note);
        }
        if !report.text.is_empty() {
            open = console::print(format!("{before}{}", report.text))?;
            before = if args.json || args.csv { "" } else { "\n" };
        }
        let lacks = report.no_schedule.iter().map(|(file, why)| console::no_schedule(file, why));
        exit = lacks.chain(report.errors.iter().map(console::error)).fold(exit, Exit::max);
        Ok(open)
    })?;
    if open && left > 0 {
        console::say(
            "interrupted",
            format_args!("{} not started", pmbound_io::counted(left, "file")),
        );
        return Ok(Exit::Interrupted);
    }
    Ok(exit)
}

/// All that one file has to say, kept until it is that file's turn.
#[derive(Default)]
struct Report {
    notes: Vec<String>,
    text: String,
    /// The file's name, and why it has no schedule.
    no_schedule: Option<(String, NoSchedule)>,
    errors: Vec<anyhow::Error>,
}

/// All that `bound` did on one file.
#[non_exhaustive]
pub struct Bounded {
    /// The jobs.
    pub problem: Problem,
    /// The objective used.
    pub objective: Objective,
    /// The results. If it has none, `errors` says why.
    pub answer: Bounds,
    /// Why methods refused, or the certificate was not written.
    pub errors: Vec<anyhow::Error>,
}

pub fn one(args: &Args, front: &impl Front) -> Result<Bounded> {
    let files = files(args, front)?;
    ensure!(files.len() == 1, "give one file of jobs, not {}", files.len());
    bound_file(args, files[0], front)
}

fn bound_file(args: &Args, path: &Path, front: &impl Front) -> Result<Bounded> {
    let problem = args.input.read(path, None, front)?;
    let objective = args.input.objective(&problem, None)?;
    let (options, limits) = (args.options(), args.limits(&problem, objective, front));

    let (mut answer, mut errors) = (Bounds::new(path.display().to_string(), objective), Vec::new());
    for method in crate::methods(&args.method, objective)? {
        let work = |limits: &Limits| answer.run(&problem, method, &options, limits);
        errors
            .extend(front.watch(method.0.name(), problem.units(), objective, &limits, work).err());
    }
    for note in answer.notes(&problem) {
        front.note(format!("{}: {note}", problem.file()));
    }
    match &args.certificate {
        _ if answer.bounds.is_empty() => ensure!(
            !errors.is_empty(),
            "{}: no method of the paper covers it: use auto",
            problem.file()
        ),
        Some(out) if answer.no_schedule.is_some() && answer.proofs.is_empty() => {
            front.note(output::no_certificate(out))
        }
        Some(out) => {
            match output::write_certificate(out, &problem, objective, &answer.proofs, front) {
                Ok(bound) => answer.certified_bound = bound,
                Err(error) => errors.push(error),
            }
        }
        None => {}
    }
    Ok(Bounded { problem, objective, answer, errors })
}

fn report(args: &Args, Bounded { problem, objective, answer, errors }: Bounded) -> Report {
    let text = if answer.bounds.is_empty() {
        String::new()
    } else if args.json {
        console::json_line(&answer)
    } else if args.csv {
        csv(&answer)
    } else {
        format!("{}\n{}", problem.heading(objective), table(&answer))
    };
    let no_schedule = answer.no_schedule.map(|why| (problem.file().to_owned(), why));
    Report { notes: Vec::new(), text, no_schedule, errors }
}

fn value(row: &BoundRow) -> String {
    row.value.as_ref().map(ToString::to_string).unwrap_or_default()
}

fn csv(result: &Bounds) -> String {
    let file = pmbound_io::csv_name(&result.file);
    pmbound_io::csv_rows(result.bounds.iter().map(|row| {
        let BoundRow { method, status, seconds, iterations, .. } = row;
        let cells: [&dyn ToString; 7] =
            [&file, &result.objective, method, &value(row), status, seconds, iterations];
        cells.map(ToString::to_string)
    }))
}

fn table(result: &Bounds) -> String {
    let mut rows = vec![["method", "bound", "status", "seconds"].map(String::from)];
    rows.extend(result.bounds.iter().map(|row| {
        let seconds = format!("{:.6}", row.seconds);
        [row.method.into(), value(row), row.status.into(), seconds]
    }));
    let mut text = console::table(&rows, [false, true, false, true]);
    text.extend(result.lower_bound.iter().map(|bound| format!("lower bound: {bound}\n")));
    text.extend(result.status.iter().map(|status| format!("status: {status}\n")));
    text.extend(result.certified_bound.iter().map(|bound| format!("certified bound: {bound}\n")));
    text
}
