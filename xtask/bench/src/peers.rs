//! Sets up and calls the programs in `xtask/peers`.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};
use pmbound::{Instance, Objective};
use serde::Deserialize;
use xtask::shell;

fn source(name: &str) -> PathBuf {
    shell::root().join("xtask/peers").join(name)
}

/// The interpreter of a virtual environment that holds the pinned peers.
pub struct Python(PathBuf);

#[derive(Deserialize)]
pub struct Answer {
    pub value: f64,
    /// Of the peer's best schedule, if it looks for one and found one.
    pub cost: Option<i64>,
    pub seconds: f64,
}

impl Python {
    pub fn set_up() -> Result<Self> {
        let (venv, requirements) = (shell::scratch("venv")?, source("requirements.txt"));
        let (python, stamp) = (venv.join("bin/python"), venv.join("installed.txt"));
        let wanted = fs::read_to_string(&requirements)?;
        if !fs::read_to_string(&stamp).is_ok_and(|installed| installed == wanted) {
            eprintln!("Installing the Python peers in {}", venv.display());
            shell::pipe(Command::new("python3").args(["-m", "venv"]).arg(&venv), "")
                .context("the peers need Python 3.11 or later (Debian: python3-venv)")?;
            let pip = ["-m", "pip", "install", "--disable-pip-version-check", "-r"];
            shell::pipe(Command::new(&python).args(pip).arg(&requirements), "")?;
            fs::write(stamp, wanted)?;
        }
        Ok(Self(python))
    }

    pub fn ask(
        &self,
        script: &str,
        arguments: &[&str],
        instance: &Instance,
        objective: Objective,
    ) -> Result<Answer> {
        let jobs = instance.jobs_for(objective).into_iter();
        let jobs: Vec<_> =
            jobs.map(|job| [job.release(), job.processing(), job.due(), job.weight()]).collect();
        let (machines, horizon) = (instance.machines(), instance.horizon());
        let shop = (!instance.is_plain(objective)).then(|| shop(instance, objective));
        let request = serde_json::json!({"machines": machines, "horizon": horizon, "jobs": jobs, "shop": shop});
        let mut python = Command::new(&self.0);
        python.arg("-B").arg(source(script)).args(arguments).env("OPENBLAS_NUM_THREADS", "1");
        let answer = shell::pipe(&mut python, &request.to_string())?;
        serde_json::from_str(&answer).with_context(|| format!("{script} answered {answer:?}"))
    }
}

/// All that a wide problem adds, as `request.py` reads it.
fn shop(instance: &Instance, objective: Objective) -> serde_json::Value {
    let (jobs, machines) = (0..instance.jobs().len(), 0..instance.machines());
    let job = |job: usize| {
        let (cost, rules) = (instance.job_cost(objective, job), instance.job_rules(job));
        let times: Vec<_> = machines.clone().map(|k| instance.allowed_processing(job, k)).collect();
        serde_json::json!({
            "release": instance.jobs()[job].release(), "times": times, "family": rules.family,
            "deadline": rules.deadline, "fixed_start": rules.fixed.map(|fixed| fixed.1),
            "due": cost.due, "earliness": cost.earliness, "tardiness": cost.tardiness, "penalty": cost.penalty,
        })
    };
    let machine = |k: usize| {
        let stops =
            instance.calendar(k).stops().iter().map(|stop| (stop.start, stop.end, stop.pause));
        let stops: Vec<_> = stops.collect();
        serde_json::json!({"ready": instance.ready_time(k), "family": instance.machine_family(k), "stops": stops})
    };
    let rows = instance.rules().setups.iter().flat_map(|times| times.rows());
    serde_json::json!({
        "jobs": jobs.map(job).collect::<Vec<_>>(),
        "machines": machines.clone().map(machine).collect::<Vec<_>>(),
        "setups": rows.map(|row| row.to_vec()).collect::<Vec<_>>(),
    })
}

/// Compiles the LEMON peer, and returns its path.
pub fn lemon() -> Result<PathBuf> {
    let folder = shell::scratch("peers")?;
    let compiler = || {
        let mut compiler = Command::new("c++");
        compiler.args(["-std=c++17", "-isystem"]).arg(folder.join("usr/include"));
        compiler
    };
    let probe = "#if __has_include(<lemon/network_simplex.h>)\nfound\n#endif\n";
    let found = shell::pipe(compiler().args(["-x", "c++", "-E", "-P", "-"]), probe)
        .context("there is no C++ compiler: install Debian's g++")?;
    if !found.contains("found") {
        unpack_lemon(&folder).context(
            "LEMON's headers are missing and could not be fetched: \
             run `apt-get update`, or install them (Debian: liblemon-dev)",
        )?;
    }
    let program = folder.join("lemon");
    shell::run(
        compiler().args(["-O3", "-DNDEBUG"]).arg(source("lemon.cpp")).arg("-o").arg(&program),
    )?;
    Ok(program)
}

/// Unpacks Debian's package in the folder, which needs no root and leaves the system alone.
fn unpack_lemon(folder: &Path) -> Result<()> {
    eprintln!("Unpacking LEMON's headers in {}", folder.display());
    let script = "apt-get download liblemon-dev && dpkg-deb -x liblemon-dev_*.deb . && rm ./*.deb";
    shell::pipe(Command::new("sh").args(["-c", script]).current_dir(folder), "").map(drop)
}
