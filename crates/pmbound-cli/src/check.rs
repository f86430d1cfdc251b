//! `pmbound check`.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use anyhow::Result;
use pmbound_io::{Problem, percent, plain_text};
use pmbound_request::{CheckRequest, Checked, Subject, Verdict, seconds};

use crate::{
    console,
    exit::Exit,
    front::{Front, Hosted, Terminal},
    input::{self, source},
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
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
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
    let Checked { problem, verdict } = judge(args, &Terminal::default())?;
    console::print(if args.json {
        console::json_line(&verdict)
    } else {
        text(args, &problem, &verdict)?
    })?;
    Ok(if matches!(verdict, Verdict::Failed { .. }) { Exit::Negative } else { Exit::Done })
}

pub fn judge(args: &Args, front: &impl Front) -> Result<Checked> {
    let started = Instant::now();
    let (path, subject) = match (&args.certificate, &args.schedule) {
        (Some(path), _) => (path, Subject::Certificate(source(path, front))),
        (None, Some(path)) => (path, Subject::Schedule(source(path, front))),
        (None, None) => unreachable!("clap requires one of the two"),
    };
    let own = [&args.file, path].into_iter().chain(&args.replan.start);
    let request = CheckRequest {
        jobs: source(&args.file, front),
        reading: &args.input.reading(own, front)?,
        started,
        subject,
        time_limit: args.time_limit,
        start: args.replan.start.as_deref().map(|path| source(path, front)),
        freeze_before: args.replan.freeze_before.as_deref(),
    };
    request.run(&Hosted(front))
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
