//! Runs a method, or `solve`, in a process of its own, whose peak memory is then that run's.

use std::{env, fs, io, process::Command, time::Duration};

use anyhow::{Result, ensure};
use pmbound::{Instance, Method, Objective, SolveOptions, SolveStatus};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{cases, runs, shell};

/// The task that is no method.
const SOLVE: &str = "solve";

#[derive(clap::Args)]
pub struct Args {
    /// A method's name, or solve
    task: String,
    objective: Objective,
    #[arg(value_parser = runs::seconds)]
    time_limit: Option<Duration>,
}

#[derive(Serialize, Deserialize)]
pub struct Measured {
    pub value: i64,
    pub seconds: f64,
    /// Only Linux tells.
    peak_kibibytes: Option<f64>,
}

impl Measured {
    fn now(value: i64, seconds: f64) -> Self {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
        Self { value, seconds, peak_kibibytes: peak.and_then(|size| size.parse().ok()) }
    }

    /// The whole process at its largest, with the program and the reading of the instance.
    pub fn megabytes(&self) -> f64 {
        self.peak_kibibytes.map_or(f64::NAN, |size| size * 1024.0 / 1e6)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Solved {
    pub bound: Measured,
    /// Of a schedule that has passed the model's own check.
    pub cost: i64,
    pub status: String,
}

pub fn measure(
    instance: &Instance,
    objective: Objective,
    method: Method,
    time: Option<Duration>,
) -> Result<Measured> {
    start(method.name(), instance, objective, time)
}

pub fn solve(instance: &Instance, objective: Objective, time: Duration) -> Result<Solved> {
    start(SOLVE, instance, objective, Some(time))
}

fn start<T: DeserializeOwned>(
    task: &str,
    instance: &Instance,
    objective: Objective,
    time: Option<Duration>,
) -> Result<T> {
    // On Linux this name still works after cargo has replaced the program's file.
    let linux = cfg!(target_os = "linux");
    let mut child = Command::new(if linux { "/proc/self/exe".into() } else { env::current_exe()? });
    child.args(["measure", task, objective.name()]);
    child.args(time.map(|time| time.as_secs_f64().to_string()));
    Ok(serde_json::from_str(&shell::pipe(&mut child, &pmbound_io::instance_json(instance))?)?)
}

/// The child's side.
pub fn run(args: &Args) -> Result<()> {
    let instance = cases::from_json("-", &io::read_to_string(io::stdin())?)?;
    let answer = if args.task == SOLVE {
        serde_json::to_string(&solve_here(&instance, args)?)
    } else {
        let method = args.task.parse()?;
        let (bound, seconds) =
            runs::timed(1, || runs::bound(&instance, args.objective, method, args.time_limit))?;
        serde_json::to_string(&Measured::now(bound.value(), seconds.max()))
    };
    println!("{}", answer?);
    Ok(())
}

fn solve_here(instance: &Instance, args: &Args) -> Result<Solved> {
    let (options, limits) =
        (SolveOptions::default().with_threads(2), runs::limits(args.time_limit));
    let (found, seconds) =
        runs::timed(1, || Ok(pmbound::solve(instance, args.objective, &options, &limits)?))?;
    let (bound, stated, status) = (found.lower_bound(), found.upper_bound(), found.status());
    let cost = found.schedule().cost(instance, args.objective)?;
    ensure!(cost == stated, "the schedule costs {cost}, not {stated}");
    ensure!(status != SolveStatus::Optimal || bound == cost, "{bound} to {cost} is called optimal");
    Ok(Solved { bound: Measured::now(bound, seconds.max()), cost, status: status.to_string() })
}
