//! Lagrangian bounds for the nodes of a search tree. Costs and times cross as exact decimals.

use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, anyhow, ensure};
use pmbound::{
    CancelToken, Limits, Objective, PartialSchedule,
    lagrangian::{CostTable, Method, Multipliers, Settings, Solver},
};
use pmbound_io::Problem;
use pyo3::prelude::*;

use crate::{
    keywords,
    wording::refusal,
    worker::{self, Interrupt, lock},
};

const METHODS: [Method; 3] = [Method::LimitedOccurrences, Method::Occurrences, Method::MachineTime];

/// The bound, its status, iterations and seconds, and the multipliers with their first date.
type NodeBound = (String, &'static str, u64, f64, Vec<f64>, Option<i64>);

/// A problem on identical machines, with its solver.
#[pyclass(frozen, module = "pmbound._native")]
pub struct Tree(pub Arc<Nodes>);

/// What a tree shares with its tables, and with the threads that bound them.
pub struct Nodes {
    pub problem: Problem,
    pub objective: Objective,
    pub method: Method,
    pub solver: Mutex<Solver>,
}

/// The limits on one bound, whose cutoff is in the instance's integers.
pub fn limits(
    token: &CancelToken,
    cutoff: Option<i64>,
    iterations: Option<u64>,
    time_limit: Option<f64>,
) -> Result<Limits> {
    let limits = Limits::none().with_cancel(token.clone());
    let limits = cutoff.into_iter().fold(limits, Limits::with_cutoff);
    let limits = iterations.into_iter().fold(limits, Limits::with_iterations);
    Ok(keywords::time_limit(time_limit)?.into_iter().fold(limits, Limits::with_time))
}

impl Nodes {
    fn node(&self, placed: &[i64]) -> Result<PartialSchedule<'_>> {
        let covered = self.problem.instance().require_plain(self.method.name(), self.objective);
        covered.context("a sequence of jobs is no node here, so branch on Tree.table")?;
        let root = PartialSchedule::new(self.problem.instance(), self.objective);
        placed.iter().try_fold(root, |node, &job| {
            Ok(node.then(job.try_into().map_err(|_| anyhow!("{job} is no job: count from 0"))?)?)
        })
    }
}

impl Tree {
    pub fn new(problem: Problem, objective: Objective, name: &str, tolerance: f64) -> Result<Self> {
        let method =
            METHODS.into_iter().find(|method| method.name() == name).with_context(|| {
                format!("a tree's method is one of {}", METHODS.map(Method::name).join(", "))
            })?;
        let (instance, file) = (problem.instance(), problem.file());
        problem.require_every_rule()?;
        // A table covers more than a sequence of jobs does. With the horizon 0, it has no starts.
        if CostTable::for_objective(instance, objective, 0).is_err() {
            instance.require_plain(method.name(), objective).with_context(|| file.to_owned())?;
        }
        ensure!(
            problem.job_count() == instance.jobs().len(),
            "{file}: a job of length 0 has no place in a tree: remove it"
        );
        let solver = Solver::with_settings(method, Settings::default().with_tolerance(tolerance)?);
        Ok(Self(Arc::new(Nodes { problem, objective, method, solver: Mutex::new(solver) })))
    }
}

#[pymethods]
impl Tree {
    /// Each job's release date, processing time, due date and weight.
    fn jobs(&self) -> Vec<(String, String, Option<String>, String)> {
        let (problem, units) = (&self.0.problem, self.0.problem.units());
        let (instance, time) = (problem.instance(), |time| units.time(time).to_string());
        let jobs = instance.jobs().iter().enumerate().map(|(index, job)| {
            let due = instance.due(index).filter(|_| problem.has(pmbound::Field::Due));
            let weight = units.weight(job.weight()).to_string();
            (time(job.release()), time(job.processing()), due.map(time), weight)
        });
        jobs.collect()
    }

    /// What times and costs were multiplied by.
    fn scales(&self) -> (i64, i128) {
        let units = self.0.problem.units();
        (units.time_scale(), units.cost_scale(self.0.objective))
    }

    fn machines(&self) -> usize {
        self.0.problem.instance().machines()
    }

    /// A time by which some optimal schedule has ended, in steps.
    fn horizon(&self) -> i64 {
        self.0.problem.instance().horizon_for(self.0.objective)
    }

    /// A node's cost, when its first machine is free, and the jobs that are left.
    fn node(&self, placed: Vec<i64>) -> PyResult<(String, String, Vec<usize>)> {
        let (node, units) = (self.0.node(&placed).map_err(refusal)?, self.0.problem.units());
        let cost = units.cost(self.0.objective, node.cost());
        Ok((cost.to_string(), units.time(node.first_free()).to_string(), node.jobs_left().to_vec()))
    }

    fn bound(
        &self,
        py: Python<'_>,
        placed: Vec<i64>,
        warm_start: Option<(Vec<f64>, Option<i64>)>,
        cutoff: Option<String>,
        iterations: Option<u64>,
        time_limit: Option<f64>,
    ) -> PyResult<NodeBound> {
        let (nodes, token) = (Arc::clone(&self.0), CancelToken::new());
        let (units, objective) = (*nodes.problem.units(), nodes.objective);
        let cutoff = keywords::cutoff(cutoff.as_deref()).map_err(refusal)?;
        let cutoff = cutoff.map(|cutoff| cutoff.scaled(&units, objective));
        let limits = limits(&token, cutoff, iterations, time_limit).map_err(refusal)?;
        let work = move || -> Result<NodeBound> {
            let start = warm_start.map(|(prices, first_date)| match first_date {
                Some(date) => Multipliers::for_time(date, prices),
                None => Multipliers::for_jobs(prices),
            });
            let node = nodes.node(&placed)?;
            let found = lock(&nodes.solver).bound_node(&node, start.as_ref(), &limits)?;
            let (bound, prices) = (found.bound(), found.multipliers());
            Ok((
                units.lower_bound(objective, bound.value()).to_string(),
                bound.status().name(),
                bound.iterations(),
                bound.elapsed().as_secs_f64(),
                prices.values().to_vec(),
                prices.first_date(),
            ))
        };
        worker::run(py, &token, Interrupt::Raises, work, || Ok(()))?.map_err(refusal)
    }
}
