//! `pmbound bound`.

use std::{
    num::NonZeroUsize,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Result, anyhow, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pmbound::{BoundOptions, Method, lagrangian::Ascent};
use pmbound_request::{
    ASCENTS, BoundRequest, BoundRow, Bounded, Bounds, Cutoff, Destination, MethodChoice,
    NoSchedule, Reading, seconds, with_left_out,
};

use crate::{
    batch,
    choice::one_of,
    console,
    exit::Exit,
    front::{Front, Hosted, Terminal},
    input, signals,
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
        value_parser = one_of::<MethodChoice>(Method::ALL.iter().map(|m| m.name()).chain(["all"])))]
    method: Vec<MethodChoice>,
    /// For each method on each file [default: 10 for auto, none for the others]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Stop each method after this many of its steps
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Stop each method once its bound reaches this cost, in the file's units
    #[arg(long, value_name = "COST")]
    cutoff: Option<Cutoff>,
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
    PossibleValuesParser::new(ASCENTS.map(|(name, _)| name)).map(|name| {
        ASCENTS.into_iter().find(|known| known.0 == name).expect("clap has checked the name").1
    })
}

impl Args {
    fn options(&self) -> BoundOptions {
        let options = BoundOptions::default().with_ascent(self.ascent);
        let options = self.flow_cap.into_iter().fold(options, BoundOptions::with_flow_cap);
        self.subsets.map_or(options, |subsets| options.with_subsets(subsets.get()))
    }

    /// The request for one of the files, which starts now.
    fn request<'a>(
        &'a self,
        path: &'a Path,
        reading: &'a Reading,
        front: &'a impl Front,
    ) -> BoundRequest<'a> {
        BoundRequest {
            jobs: input::source(path, front),
            reading,
            started: Instant::now(),
            methods: &self.method,
            options: self.options(),
            time_limit: self.time_limit,
            iterations: self.iterations,
            cutoff: self.cutoff,
            certificate: self.certificate.as_deref().map(Destination::File),
        }
    }
}

pub fn run(args: &Args) -> Result<Exit> {
    let (files, terminal) = (&args.files, Terminal::default());
    let reading = args.input.reading(files, &terminal)?;
    ensure!(
        args.certificate.is_none() || files.len() == 1,
        "--certificate takes one file of jobs, not {}",
        files.len()
    );
    args.request(&files[0], &reading, &terminal).validate()?;
    let has_error_lines = args.json && (args.batch || files.len() > 1);
    if has_error_lines {
        // From here on a signal leaves a line for each file, even while the first is being read.
        signals::token();
    }
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let threads = args.threads.map_or_else(cores, usize::from);

    let (mut exit, mut left, mut open) = (Exit::Done, files.len(), true);
    let mut before = if args.csv { CSV_HEADER } else { "" };
    let work = |path: &PathBuf| {
        let front = Terminal { waiting: (files.len() > 1).then(Default::default) };
        let mut report = match args.request(path, &reading, &front).run(&Hosted(&front)) {
            Ok(bounded) => report(args, bounded),
            Err(error) => Report { errors: vec![error], ..Report::default() },
        };
        report.notes = front.waiting.unwrap_or_default().into_inner();
        if report.text.is_empty() && has_error_lines {
            report.text = console::error_line(path, &report.errors);
        }
        report
    };
    batch::in_order(files, threads, work, |report| {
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
        if has_error_lines {
            let cause = [anyhow!("was not started, as the run was interrupted")];
            let unstarted = files[files.len() - left..].iter();
            console::print(
                unstarted.map(|file| console::error_line(file, &cause)).collect::<String>(),
            )?;
        }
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

/// Bounds one file for a program that embeds the command.
pub fn one(args: &Args, front: &impl Front) -> Result<Bounded> {
    let reading = args.input.reading(&args.files, front)?;
    ensure!(args.files.len() == 1, "give one file of jobs, not {}", args.files.len());
    args.request(&args.files[0], &reading, front).run(&Hosted(front))
}

fn report(args: &Args, Bounded { problem, objective, answer, errors, .. }: Bounded) -> Report {
    let text = if answer.bounds.is_empty() {
        String::new()
    } else if args.json {
        console::json_line(&answer)
    } else if args.csv {
        csv(&answer)
    } else {
        format!("{}\n{}", problem.heading(objective), table(&answer, problem.left_out().as_deref()))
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

fn table(result: &Bounds, left_out: Option<&str>) -> String {
    let mut rows = vec![["method", "bound", "status", "seconds"].map(String::from)];
    rows.extend(result.bounds.iter().map(|row| {
        let seconds = format!("{:.6}", row.seconds);
        [row.method.into(), value(row), row.status.into(), seconds]
    }));
    let mut text = pmbound_request::table(&rows, [false, true, false, true]);
    // The rows have each method's status, so the whole needs one only if there is more to say.
    let best = result.bounds.iter().find(|row| row.value == result.lower_bound);
    let status = result.status.or(left_out.and(best).map(|row| row.status));
    text.extend(status.map(|status| format!("status: {}\n", with_left_out(status, left_out))));
    text.extend(result.lower_bound.iter().map(|bound| format!("lower bound: {bound}\n")));
    text.extend(result.certified_bound.iter().map(|bound| format!("certified bound: {bound}\n")));
    text
}
