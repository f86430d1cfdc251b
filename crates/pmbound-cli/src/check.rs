//! `pmbound check`.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use anyhow::Result;
use pmbound_io::{Problem, percent, plain_text};
use pmbound_request::{CheckRequest, Checked, Subject, Verdict, seconds, with_left_out};

use crate::{
    console,
    exit::Exit,
    front::{Front, Hosted, Terminal},
    input::{self, source},
    signals,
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
    /// For the whole command [default: 10 with --schedule, none with --certificate]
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
    let checked = match judge(args, &Terminal::default()) {
        Err(error) if signals::is_cancelled() => {
            console::say("interrupted", format_args!("{error:#}"));
            return Ok(Exit::Interrupted);
        }
        checked => checked?,
    };
    let Checked { problem, verdict } = &checked;
    console::print(if args.json {
        console::json_line(&checked)
    } else {
        text(args, problem, verdict)?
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
        move_cost: args.replan.move_cost.as_deref(),
    };
    request.run(&Hosted(front))
}

/// The verdict for people.
fn text(args: &Args, problem: &Problem, verdict: &Verdict) -> Result<String> {
    let left_out = problem.left_out();
    let qualified = |status| with_left_out(status, left_out.as_deref());
    let (objective, lines) = match verdict {
        Verdict::Failed { violations, .. } => {
            let title = if args.certificate.is_some() {
                "the certificate is rejected"
            } else {
                "the schedule is not feasible"
            };
            let lines: String =
                violations.iter().map(|v| format!("  {}\n", plain_text(v))).collect();
            return Ok(format!("{}:\n{lines}", qualified(title)));
        }
        Verdict::Proven {
            objective,
            lower_bound: Some(bound),
            claimed_bound: Some(claimed),
            ..
        } => (
            objective,
            format!(
                "{}\nclaimed bound: {claimed}\nlower bound: {bound}",
                qualified("the certificate is valid")
            ),
        ),
        Verdict::Proven { objective, .. } => {
            (objective, format!("{}\nno schedule exists", qualified("the certificate is valid")))
        }
        Verdict::Feasible { objective, lower_bound, upper_bound, gap, status, .. } => {
            let (gap, status) = (percent(*gap), qualified(status));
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
