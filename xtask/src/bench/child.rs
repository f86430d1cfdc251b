//! Runs a method in a process of its own, whose peak memory is then that run's.

use std::{env, fs, io, process::Command, time::Duration};

use anyhow::Result;
use pmbound::{Instance, Method, Objective};
use serde::{Deserialize, Serialize};

use crate::{cases, runs, shell};

#[derive(clap::Args)]
pub struct Args {
    method: Method,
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
    /// The whole process at its largest, with the program and the reading of the instance.
    pub fn megabytes(&self) -> f64 {
        self.peak_kibibytes.map_or(f64::NAN, |size| size * 1024.0 / 1e6)
    }
}

pub fn measure(
    instance: &Instance,
    objective: Objective,
    method: Method,
    time: Option<Duration>,
) -> Result<Measured> {
    // On Linux this name still works after cargo has replaced the program's file.
    let linux = cfg!(target_os = "linux");
    let mut child = Command::new(if linux { "/proc/self/exe".into() } else { env::current_exe()? });
    child.args(["measure", method.name(), objective.name()]);
    child.args(time.map(|time| time.as_secs_f64().to_string()));
    Ok(serde_json::from_str(&shell::pipe(&mut child, &pmbound_io::instance_json(instance))?)?)
}

/// The child's side.
pub fn run(args: &Args) -> Result<()> {
    let instance = cases::from_json("-", &io::read_to_string(io::stdin())?)?;
    let (bound, seconds) =
        runs::timed(1, || runs::bound(&instance, args.objective, args.method, args.time_limit))?;
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
    let peak_kibibytes = peak.and_then(|size| size.parse().ok());
    let measured = Measured { value: bound.value(), seconds: seconds.max(), peak_kibibytes };
    println!("{}", serde_json::to_string(&measured)?);
    Ok(())
}
