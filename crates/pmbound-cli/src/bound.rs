//! `pmbound bound`.

use std::{
    num::NonZeroUsize,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pmbound::{BoundOptions, Limits, Method, Objective, Outcome, lagrangian::Ascent};
use pmbound_io::{Decimal, Problem};
use serde::Serialize;

use crate::{batch, console, exit::Exit, input, live, output, stop};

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
    /// The methods in the order given, each once.
    fn methods(&self, objective: Objective) -> Vec<Method> {
        let mut methods = Vec::new();
        for name in &self.method {
            // `all` is the one name allowed that is no method's.
            for method in name.parse().map_or_else(|_| Method::paper_bounds(objective), |m| vec![m])
            {
                if !methods.contains(&method) {
                    methods.push(method);
                }
            }
        }
        methods
    }

    fn options(&self) -> BoundOptions {
        let options = BoundOptions::default().with_ascent(self.ascent);
        let options = self.flow_cap.into_iter().fold(options, BoundOptions::with_flow_cap);
        self.subsets.map_or(options, |subsets| options.with_subsets(subsets.get()))
    }

    fn limits(&self, problem: &Problem, objective: Objective) -> Limits {
        let limits = self.time_limit.into_iter().fold(stop::limits(), Limits::with_time);
        let limits = self.iterations.into_iter().fold(limits, Limits::with_iterations);
        let cutoff = self.cutoff.map(|cutoff| cutoff.scaled(problem.units(), objective));
        cutoff.into_iter().fold(limits, Limits::with_cutoff)
    }
}

pub fn run(args: &Args) -> Result<Exit> {
    let files: Vec<_> = args.files.iter().map(PathBuf::as_path).collect();
    input::stdin_at_most_once(&files)?;
    if args.certificate.is_some() {
        ensure!(files.len() == 1, "--certificate takes one file of jobs, not {}", files.len());
        let with_proof = Method::ALL.iter().filter(|m| m.has_proof()).map(|m| m.name());
        ensure!(
            args.methods(Objective::Completion).iter().any(|method| method.has_proof()),
            "--certificate needs a method that has a proof: add one of {}",
            with_proof.collect::<Vec<_>>().join(", ")
        );
        output::check_paths(&files, &[&args.certificate])?;
    }
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let threads = args.threads.map_or_else(cores, usize::from);

    let (mut exit, mut left, mut open) = (Exit::Done, files.len(), true);
    let mut before = if args.csv { CSV_HEADER } else { "" };
    let work = |path: &&Path| {
        let mut report = Report::default();
        if let Err(error) = bound_file(args, path, &mut report) {
            report.errors.push(error);
        }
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
        for error in &report.errors {
            exit = console::error(error);
        }
        Ok(open)
    })?;
    if open && left > 0 {
        console::say("interrupted", format_args!("{} not started", console::count(left, "file")));
        return Ok(Exit::Interrupted);
    }
    Ok(exit)
}

/// All that one file has to say, kept until it is that file's turn.
#[derive(Default)]
struct Report {
    notes: Vec<String>,
    text: String,
    errors: Vec<anyhow::Error>,
}

#[derive(Serialize)]
struct Bounds {
    file: String,
    objective: &'static str,
    lower_bound: Decimal,
    #[serde(skip_serializing_if = "Option::is_none")]
    certified_bound: Option<Decimal>,
    bounds: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    method: &'static str,
    value: Decimal,
    status: &'static str,
    seconds: f64,
    iterations: u64,
}

fn bound_file(args: &Args, path: &Path, report: &mut Report) -> Result<()> {
    let problem = args.input.read(path, None)?;
    report.notes = console::notes(&problem).collect();
    let objective = args.input.objective(&problem, None)?;
    let (options, limits) = (args.options(), args.limits(&problem, objective));
    let units = problem.units();

    let (mut bounds, mut outcomes) = (Vec::new(), Vec::new());
    for method in args.methods(objective) {
        let work = |limits: &Limits| {
            pmbound::bound_with(problem.instance(), objective, method, &options, limits)
        };
        let outcome = match args.files.len() {
            1 => live::watch(method.name(), units, objective, &limits, work),
            _ => work(&limits),
        };
        match outcome.with_context(|| problem.file().to_owned()) {
            Ok(outcome) => {
                let bound = outcome.bound();
                bounds.push(Row {
                    method: method.name(),
                    value: units.lower_bound(objective, bound.value()),
                    status: bound.status().name(),
                    seconds: console::seconds(bound.elapsed()),
                    iterations: bound.iterations(),
                });
                outcomes.push(outcome);
            }
            Err(error) => report.errors.push(error),
        }
    }
    let Some(best) = outcomes.iter().map(|outcome| outcome.bound().value()).max() else {
        return Ok(());
    };
    let certified_bound = args.certificate.as_ref().and_then(|out| {
        let proofs = outcomes.iter().filter_map(Outcome::proof);
        let written = output::write_certificate(out, &problem, objective, proofs);
        written.map_err(|error| report.errors.push(error)).ok()
    });
    let result = Bounds {
        file: path.display().to_string(),
        objective: objective.name(),
        lower_bound: units.lower_bound(objective, best),
        certified_bound,
        bounds,
    };
    report.text = if args.json {
        console::json_line(&result)
    } else if args.csv {
        result.csv()
    } else {
        format!("{}\n{}", console::heading(&problem, objective), result.table())
    };
    Ok(())
}

impl Bounds {
    fn csv(&self) -> String {
        let file = pmbound_io::csv_name(&self.file);
        pmbound_io::csv_rows(self.bounds.iter().map(|row| {
            let Row { method, value, status, seconds, iterations } = row;
            let cells: [&dyn ToString; 7] =
                [&file, &self.objective, method, value, status, seconds, iterations];
            cells.map(ToString::to_string)
        }))
    }

    fn table(&self) -> String {
        let mut rows = vec![["method", "bound", "status", "seconds"].map(String::from)];
        rows.extend(self.bounds.iter().map(|row| {
            let seconds = format!("{:.6}", row.seconds);
            [row.method.into(), row.value.to_string(), row.status.into(), seconds]
        }));
        let mut text = console::table(&rows, [false, true, false, true]);
        text += &format!("lower bound: {}\n", self.lower_bound);
        text.extend(self.certified_bound.iter().map(|bound| format!("certified bound: {bound}\n")));
        text
    }
}
