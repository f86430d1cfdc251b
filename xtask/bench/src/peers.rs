//! Sets up and calls the programs in `xtask/peers`.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    time::Duration,
};

use anyhow::{Context, Result};
use pmbound::{Feature, Instance, Objective, certificate::INFEASIBLE};
use serde::Deserialize;
use xtask::{
    shell,
    table::{Table, Targets, cells, or_dash},
};

use super::{
    case::{Case, Referee},
    runner::THREADS,
};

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

/// A bound, and a cost if there is a schedule.
type Range = (i64, Option<i64>);

/// Our answers beside CP-SAT's, by the names of their cases.
#[derive(Default)]
pub struct Beside(Vec<(String, Range, Range)>);

impl Beside {
    /// Gives CP-SAT a case that we have answered, and tells the referee what it finds.
    pub fn add<Row>(
        &mut self,
        python: &Python,
        case: &Case<Row>,
        ours: Range,
        limit: Duration,
        referee: &mut Referee,
    ) {
        let flags = [limit.as_secs_f64().to_string(), THREADS.to_string()];
        let answer =
            python.ask("cp_sat.py", &[&flags[0], &flags[1]], &case.instance, case.objective);
        let Some(Answer { value, cost, .. }) = referee.unless_failed(case, answer) else { return };
        // Its objective is an integer, and so is its bound. No cost is negative.
        let bound = (value.round() as i64).max(0);
        eprintln!("{}: CP-SAT: bound {bound}, cost {}", case.name, or_dash(cost));
        referee.bound(case, "CP-SAT", bound);
        referee.cost(case, "CP-SAT", cost.unwrap_or(INFEASIBLE));
        self.0.push((case.name.clone(), ours, (bound, cost)));
    }

    /// Adds the targets that compare the two, and returns their table.
    pub fn report(&self, targets: &mut Targets) -> Table {
        let mut table = Table::new("instance | our bound | CP-SAT's | our cost | CP-SAT's");
        for (name, ours, theirs) in &self.0 {
            table.row(cells![name, ours.0, theirs.0, or_dash(ours.1), or_dash(theirs.1)]);
        }
        let cost = |range: &Range| range.1.unwrap_or(INFEASIBLE);
        targets.all(
            "bound at least CP-SAT's",
            self.0.iter().map(|(_, ours, theirs)| ours.0 >= theirs.0),
        );
        targets.all(
            "cost at most CP-SAT's",
            self.0.iter().map(|(_, ours, theirs)| cost(ours) <= cost(theirs)),
        );
        table
    }
}

/// All that a wide problem adds, as `request.py` reads it.
fn shop(instance: &Instance, objective: Objective) -> serde_json::Value {
    let (jobs, machines) = (0..instance.jobs().len(), 0..instance.machines());
    let job = |job: usize| {
        let (cost, rules) = (instance.job_cost(objective, job), instance.job_rules(job));
        let times: Vec<_> = machines.clone().map(|k| instance.allowed_processing(job, k)).collect();
        let costs: Vec<_> =
            machines.clone().map(|k| instance.machine_cost(objective, job, k)).collect();
        let needs: Vec<_> =
            instance.needs(job).iter().map(|need| (need.resource, need.amount)).collect();
        serde_json::json!({
            "machine_costs": costs, "after": instance.predecessors(job), "needs": needs,
            "release": instance.jobs()[job].release(), "times": times, "family": rules.family,
            "deadline": rules.deadline, "fixed_start": rules.fixed.map(|fixed| fixed.1),
            "due": cost.due, "earliness": cost.earliness, "tardiness": cost.tardiness, "penalty": cost.penalty,
        })
    };
    let is_sequenced = [Feature::Setups, Feature::ForbiddenSetups]
        .iter()
        .any(|&own| instance.has_feature(objective, own));
    let used = jobs
        .clone()
        .map(|job| instance.job_rules(job).family)
        .chain(machines.clone().map(|k| instance.machine_family(k)));
    let families = 0..used.flatten().max().filter(|_| is_sequenced).map_or(0, |last| last + 1);
    let machine = |k: usize| {
        let time = |before, after| {
            instance.allows_setup(k, before, after).then(|| instance.setup_on(k, before, after))
        };
        let row = |before| families.clone().map(|after| time(Some(before), Some(after))).collect();
        let setups: Vec<Vec<_>> = families.clone().map(row).collect();
        let stops =
            instance.calendar(k).stops().iter().map(|stop| (stop.start, stop.end, stop.pause));
        let stops: Vec<_> = stops.collect();
        serde_json::json!({"ready": instance.ready_time(k), "family": instance.machine_family(k), "stops": stops, "setups": setups})
    };
    let capacities: Vec<_> = instance.rules().resources.iter().map(|own| own.capacity).collect();
    serde_json::json!({
        "jobs": jobs.map(job).collect::<Vec<_>>(),
        "machines": machines.clone().map(machine).collect::<Vec<_>>(),
        "capacities": capacities, "is_sum": objective.is_sum(), "setup_weight": instance.setup_weight(objective),
        "setups_in_working_time": instance.rules().setups_in_working_time,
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
