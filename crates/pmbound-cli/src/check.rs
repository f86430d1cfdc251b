//! `pmbound check`.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use pmbound::{Method, Objective, certificate::Certificate};
use pmbound_io::Decimal;
use serde::{Deserialize, Serialize};

use crate::{console, exit::Exit, input, live, stop};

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
    input: input::Input,
}

/// The JSON that is printed.
#[derive(Serialize)]
#[serde(untagged)]
enum Verdict {
    Failed {
        valid: bool,
        violations: Vec<String>,
    },
    Proven {
        valid: bool,
        objective: &'static str,
        lower_bound: Decimal,
        claimed_bound: Decimal,
    },
    Feasible {
        valid: bool,
        objective: &'static str,
        lower_bound: Decimal,
        upper_bound: Decimal,
        gap: f64,
        status: &'static str,
    },
}

pub fn run(args: &Args) -> Result<Exit> {
    let started = Instant::now();
    let subject = args.certificate.as_ref().or(args.schedule.as_ref()).expect("clap requires one");
    input::stdin_at_most_once(&[&args.file, subject])?;
    let (verdict, text) = match args.certificate {
        Some(_) => certificate(args, subject)?,
        None => schedule(args, subject, started)?,
    };
    console::print(if args.json { console::json_line(&verdict) } else { text })?;
    Ok(if matches!(verdict, Verdict::Failed { .. }) { Exit::CheckFailed } else { Exit::Done })
}

fn failed(title: &str, violations: Vec<String>) -> (Verdict, String) {
    let lines: String = violations.iter().map(|v| format!("  {}\n", console::plain(v))).collect();
    (Verdict::Failed { valid: false, violations }, format!("{title}:\n{lines}"))
}

fn certificate(args: &Args, path: &Path) -> Result<(Verdict, String)> {
    let (name, bytes) = input::bytes(path)?;
    let read = Certificate::from_json(&bytes);
    let problem =
        &args.input.read_aloud(&args.file, read.as_ref().ok().map(Certificate::objective))?;
    if let (Ok(certificate), Some(asked)) = (&read, args.input.objective) {
        let held = certificate.objective();
        ensure!(held == asked, "{name}: is about the objective {held}, but --objective is {asked}");
    }
    let (proven, certificate) = match read.and_then(|c| Ok((c.check(problem.instance())?, c))) {
        Ok(checked) => checked,
        Err(error) if error.is_rejection() => {
            return Ok(failed("the certificate is rejected", vec![error.to_string()]));
        }
        Err(error) => return Err(error).context(name),
    };
    let objective = certificate.objective();
    let [lower_bound, claimed_bound] =
        [proven, certificate.lower_bound()].map(|v| problem.units().lower_bound(objective, v));
    let text = format!(
        "{}\nthe certificate is valid\nclaimed bound: {claimed_bound}\nlower bound: {lower_bound}\n",
        console::heading(problem, objective)
    );
    Ok((
        Verdict::Proven { valid: true, objective: objective.name(), lower_bound, claimed_bound },
        text,
    ))
}

fn schedule(args: &Args, path: &Path, started: Instant) -> Result<(Verdict, String)> {
    let file = PlanFile::read(path)?;
    let problem = &args.input.read_aloud(&args.file, file.objective)?;
    problem.require_every_rule()?;
    let plan = problem.read_plan(&file.name, &file.bytes)?;
    let violations = plan.violations();
    if !violations.is_empty() {
        return Ok(failed("the schedule is not feasible", violations));
    }
    let objective = args.input.objective(problem, file.objective)?;
    let (instance, units) = (problem.instance(), problem.units());
    let cost = plan.cost(objective).context(file.name)?;
    let limits =
        stop::limits().with_time(stop::time_left(args.time_limit, started)).with_cutoff(cost);
    let outcome = live::watch("check", units, objective, &limits, |limits| {
        pmbound::bound(instance, objective, Method::Auto, limits)
    })?;
    let bound = outcome.bound();
    let gap = console::gap(units, objective, bound.value(), cost);
    let status = if bound.value() >= cost { "optimal" } else { bound.status().name() };
    let lower_bound = units.lower_bound(objective, bound.value());
    let upper_bound = units.cost(objective, cost);
    let text = format!(
        "{}\nthe schedule is feasible\ncost: {upper_bound}\nlower bound: {lower_bound}\ngap: {}\nstatus: {status}\n",
        console::heading(problem, objective),
        console::percent(gap)
    );
    let objective = objective.name();
    Ok((Verdict::Feasible { valid: true, objective, lower_bound, upper_bound, gap, status }, text))
}

/// A user's schedule as it was stored. It is loaded before the jobs, which are read for its objective.
pub struct PlanFile {
    pub name: String,
    pub bytes: Vec<u8>,
    /// The objective that its JSON names.
    pub objective: Option<Objective>,
}

impl PlanFile {
    pub fn read(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Named {
            objective: String,
        }
        let (name, bytes) = input::bytes(path)?;
        // The key and its value are ASCII, so this finds them behind a byte-order mark and in UTF-16.
        let ascii: Vec<_> =
            bytes.iter().copied().filter(|byte| matches!(byte, b' '..=b'~')).collect();
        // Another program may put anything under this key, such as the cost.
        let named = serde_json::from_slice::<Named>(&ascii).ok();
        Ok(Self { name, bytes, objective: named.and_then(|named| named.objective.parse().ok()) })
    }
}
