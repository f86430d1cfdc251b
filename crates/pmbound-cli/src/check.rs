//! `pmbound check`.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use pmbound::{Objective, certificate::Certificate};
use pmbound_io::{Problem, percent, plain_text};

use crate::{
    Verdict, console,
    exit::Exit,
    front::{Front, Terminal},
    input, stop,
};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("subject").required(true))]
pub struct Args {
    /// The jobs; - is standard input
    file: PathBuf,
    /// Check this proof of a bound, in integers
    #[arg(long, value_name = "F", group = "subject")]
    certificate: Option<PathBuf>,
    /// Check this schedule (JSON, or a table of job, machine, start), and find its gap
    #[arg(long, value_name = "F", group = "subject")]
    schedule: Option<PathBuf>,
    /// With --schedule: for the whole command [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = stop::seconds)]
    time_limit: Option<Duration>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    replan: input::Replan,
    #[command(flatten)]
    input: input::Input,
}

pub fn run(args: &Args) -> Result<Exit> {
    let (problem, verdict) = judge(args, &Terminal::default())?;
    console::print(if args.json {
        console::json_line(&verdict)
    } else {
        text(args, &problem, &verdict)?
    })?;
    Ok(if matches!(verdict, Verdict::Failed { .. }) { Exit::Negative } else { Exit::Done })
}

pub fn judge(args: &Args, front: &impl Front) -> Result<(Problem, Verdict)> {
    let started = Instant::now();
    let subject = args.certificate.as_ref().or(args.schedule.as_ref()).expect("clap requires one");
    args.input.paths([&args.file, subject].into_iter().chain(&args.replan.start))?;
    ensure!(
        args.replan.start.is_none() || args.replan.freeze_before.is_some(),
        "--start needs --freeze-before here"
    );
    match args.certificate {
        Some(_) => certificate(args, subject, front),
        None => schedule(args, subject, started, front),
    }
}

/// The jobs, frozen as they were for `solve`.
fn read(args: &Args, named: Option<Objective>, front: &impl Front) -> Result<Problem> {
    let old = args.replan.old(front)?;
    Ok(args.replan.apply(args.input.read(&args.file, named, front)?, old.as_ref(), front)?.0)
}

fn certificate(args: &Args, path: &Path, front: &impl Front) -> Result<(Problem, Verdict)> {
    let (name, bytes) = input::bytes(path, front)?;
    let certificate = Certificate::from_json(&bytes);
    let problem = read(args, certificate.as_ref().ok().map(Certificate::objective), front)?;
    if let (Ok(certificate), Some(asked)) = (&certificate, args.input.objective) {
        let held = certificate.objective();
        ensure!(held == asked, "{name}: is about the objective {held}, but --objective is {asked}");
    }
    let is_wide = certificate.as_ref().is_ok_and(|certificate| certificate.version() > 1);
    let verdict = crate::check_certificate(&problem, certificate).context(name)?;
    if is_wide && matches!(verdict, Verdict::Failed { .. }) {
        front.note(
            "a certificate holds for the rules it was made under: repeat any --shifts, --start, --freeze-before and the like".to_owned(),
        );
    }
    Ok((problem, verdict))
}

fn schedule(
    args: &Args,
    path: &Path,
    started: Instant,
    front: &impl Front,
) -> Result<(Problem, Verdict)> {
    let file = input::plan_file(path, front)?;
    let problem = read(args, file.objective, front)?;
    let objective = args.input.objective.or(file.objective).unwrap_or(problem.default_objective());
    let limits = front.limits().with_time(stop::time_left(args.time_limit, started));
    let verdict = front.watch("check", problem.units(), objective, &limits, |limits| {
        crate::check_schedule(&problem, objective, &file, limits)
    })?;
    Ok((problem, verdict))
}

/// The verdict for people.
fn text(args: &Args, problem: &Problem, verdict: &Verdict) -> Result<String> {
    let (objective, lines) = match verdict {
        Verdict::Failed { violations, .. } => {
            let title = if args.certificate.is_some() {
                "the certificate is rejected"
            } else {
                "the schedule is not feasible"
            };
            let lines: String =
                violations.iter().map(|v| format!("  {}\n", plain_text(v))).collect();
            return Ok(format!("{title}:\n{lines}"));
        }
        Verdict::Proven {
            objective,
            lower_bound: Some(bound),
            claimed_bound: Some(claimed),
            ..
        } => (
            objective,
            format!("the certificate is valid\nclaimed bound: {claimed}\nlower bound: {bound}"),
        ),
        Verdict::Proven { objective, .. } => {
            (objective, "the certificate is valid\nno schedule exists".to_owned())
        }
        Verdict::Feasible { objective, lower_bound, upper_bound, gap, status, .. } => {
            let gap = percent(*gap);
            (
                objective,
                format!(
                    "the schedule is feasible\ncost: {upper_bound}\nlower bound: {lower_bound}\ngap: {gap}\nstatus: {status}"
                ),
            )
        }
    };
    Ok(format!("{}\n{lines}\n", problem.heading(objective.parse()?)))
}
