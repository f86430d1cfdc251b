//! Runs a method, or `solve`, in a process of its own, whose peak memory is then that run's.

use std::{
    env, fmt, io,
    process::{self, Command},
    time::Duration,
};

use anyhow::{Result, ensure};
use pmbound::{
    Error, Instance, Method, Objective, Solution, SolveOptions, SolveStatus,
    certificate::{Certificate, INFEASIBLE},
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use xtask::{
    cases, runs, shell,
    table::{megabytes, percent, time},
};

/// The tasks that are no method.
const SOLVE: &str = "solve";
const CERTIFY: &str = "certify";

#[derive(clap::Args)]
pub struct Args {
    /// A method's name, solve or certify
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
    peak_megabytes: Option<f64>,
}

impl Measured {
    fn now(value: i64, seconds: f64) -> Self {
        Self { value, seconds, peak_megabytes: shell::peak_megabytes(process::id()) }
    }

    /// The whole process at its largest, with the program and the reading of the instance.
    pub fn megabytes(&self) -> f64 {
        self.peak_megabytes.unwrap_or(f64::NAN)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Solved {
    pub bound: Measured,
    /// Of a schedule that has passed the model's own check.
    pub cost: i64,
    pub status: String,
}

impl Solved {
    pub fn gap(&self) -> f64 {
        pmbound::gap(self.bound.value, self.cost)
    }

    pub fn is_optimal(&self) -> bool {
        self.status == SolveStatus::Optimal.name()
    }
}

impl fmt::Display for Solved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { bound, cost, status } = self;
        write!(f, "bound {}, cost {cost}, gap {}, ", bound.value, percent(self.gap()))?;
        write!(f, "{status} in {} and {}", time(bound.seconds), megabytes(bound.megabytes()))
    }
}

/// A run of `solve` and the check of its certificate. As there, a bound of [`INFEASIBLE`] says that
/// no schedule exists; as a cost, it says that none was found.
#[derive(Serialize, Deserialize)]
pub struct Certified {
    /// Its time is that of `solve` alone, and its memory includes the check.
    pub bound: Measured,
    pub cost: i64,
    /// What the checker finds, if there is a proof.
    pub checked: Option<i64>,
    pub bytes: usize,
    pub check_seconds: f64,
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

pub fn certify(instance: &Instance, objective: Objective, time: Duration) -> Result<Certified> {
    start(CERTIFY, instance, objective, Some(time))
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
    } else if args.task == CERTIFY {
        serde_json::to_string(&certify_here(&instance, args)?)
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
    let (found, seconds) = timed_solve(instance, args, SolveOptions::default())?;
    let found = found?;
    let bound = Measured::now(found.lower_bound(), seconds);
    Ok(Solved { bound, cost: found.upper_bound(), status: found.status().to_string() })
}

fn certify_here(instance: &Instance, args: &Args) -> Result<Certified> {
    let options = SolveOptions::default().with_strongest_proof(true);
    let (found, seconds) = timed_solve(instance, args, options)?;
    let (bound, cost, proof) = match &found {
        Ok(found) => (found.lower_bound(), found.upper_bound(), Some(found.proof())),
        Err(Error::Infeasible(reason)) => (INFEASIBLE, INFEASIBLE, reason.proof.as_ref()),
        Err(Error::NoSchedule(cut)) => (cut.lower_bound, INFEASIBLE, Some(&cut.proof)),
        Err(error) => anyhow::bail!("{error}"),
    };
    let (mut checked, mut bytes, mut check_seconds) = (None, 0, 0.0);
    if let Some(proof) = proof {
        let json = Certificate::strongest(instance, args.objective, proof)?.to_json();
        let (value, seconds) =
            runs::timed(1, || Ok(Certificate::from_json(json.as_bytes())?.check(instance)?))?;
        (checked, bytes, check_seconds) = (Some(value), json.len(), seconds.max());
    }
    Ok(Certified { bound: Measured::now(bound, seconds), cost, checked, bytes, check_seconds })
}

/// What `solve` answers on two threads, and its seconds. A schedule has passed the model's own check.
fn timed_solve(
    instance: &Instance,
    args: &Args,
    options: SolveOptions,
) -> Result<(Result<Solution, Error>, f64)> {
    let (options, limits) = (options.with_threads(2), runs::limits(args.time_limit));
    let (answer, seconds) =
        runs::timed(1, || Ok(pmbound::solve(instance, args.objective, &options, &limits)))?;
    if let Ok(found) = &answer {
        let (bound, stated) = (found.lower_bound(), found.upper_bound());
        let cost = found.schedule().cost(instance, args.objective)?;
        ensure!(cost == stated, "the schedule costs {cost}, not {stated}");
        let is_optimal = found.status() == SolveStatus::Optimal;
        ensure!(!is_optimal || bound == cost, "{bound} to {cost} is called optimal");
    }
    Ok((answer, seconds.max()))
}
