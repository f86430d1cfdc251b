//! Bounds for any cost of a job's end, under any restriction of the starts. All times and costs
//! cross as whole steps, which Python converts.

use std::sync::Arc;

use anyhow::Result;
use pmbound::{
    CancelToken,
    lagrangian::{CostTable, Multipliers, TableOutcome, recheck},
};
use pyo3::prelude::*;

use crate::{
    tree::{Nodes, Tree, limits},
    wording::refusal,
    worker::{self, Interrupt, lock},
};

/// Each job's cost at each start that it is allowed. A restriction returns a new table.
#[pyclass(frozen, module = "pmbound._native")]
pub struct Table {
    nodes: Arc<Nodes>,
    table: CostTable,
}

impl Table {
    fn changed(
        &self,
        change: impl FnOnce(&mut CostTable) -> Result<(), pmbound::Error>,
    ) -> PyResult<Self> {
        let mut table = self.table.clone();
        change(&mut table).map_err(refusal)?;
        Ok(Self { nodes: Arc::clone(&self.nodes), table })
    }
}

#[pymethods]
impl Table {
    /// Tabulates `cost(job, end)`, or else the tree's objective.
    #[new]
    fn new(tree: &Tree, horizon: i64, cost: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let (nodes, mut failure) = (Arc::clone(&tree.0), None);
        let instance = nodes.problem.instance();
        let table = match cost {
            None => CostTable::for_objective(instance, nodes.objective, horizon),
            Some(cost) => CostTable::new(instance, horizon, |job, end| {
                if failure.is_some() {
                    return None;
                }
                let found = cost.call1((job, end)).and_then(|found| found.extract::<Option<i64>>());
                found.map_err(|error| failure = Some(error)).ok()?
            }),
        };
        failure.map_or(Ok(()), Err)?;
        Ok(Self { table: table.map_err(refusal)?, nodes })
    }

    fn jobs(&self) -> Vec<usize> {
        self.table.jobs().collect()
    }

    fn window(&self, job: usize) -> Option<(i64, i64)> {
        self.table.window(job).map(|window| window.into_inner())
    }

    fn starts(&self, job: usize) -> Vec<i64> {
        self.table.starts(job).collect()
    }

    fn cost(&self, job: usize, start: i64) -> Option<i64> {
        self.table.cost(job, start)
    }

    fn keep_starts(&self, job: usize, first: i64, last: i64) -> PyResult<Self> {
        self.changed(|table| table.keep_starts(job, first..=last))
    }

    fn forbid_starts(&self, job: usize, first: i64, last: i64) -> PyResult<Self> {
        self.changed(|table| table.forbid_starts(job, first..=last))
    }

    fn with_deadline(&self, job: usize, end: i64) -> PyResult<Self> {
        self.changed(|table| table.set_deadline(job, end))
    }

    fn without(&self, jobs: Vec<usize>) -> PyResult<Self> {
        self.changed(|table| jobs.into_iter().try_for_each(|job| table.remove_job(job)))
    }

    fn bound(
        &self,
        py: Python<'_>,
        warm_start: Option<Vec<f64>>,
        cutoff: Option<i64>,
        iterations: Option<u64>,
        time_limit: Option<f64>,
    ) -> PyResult<Outcome> {
        let (nodes, table) = (Arc::clone(&self.nodes), self.table.clone());
        let token = CancelToken::new();
        let limits = limits(&token, cutoff, iterations, time_limit).map_err(refusal)?;
        let work = move || -> Result<Outcome> {
            let start = warm_start.map(Multipliers::for_jobs);
            let outcome = lock(&nodes.solver).bound_table(&table, start.as_ref(), &limits)?;
            Ok(Outcome { nodes, outcome })
        };
        worker::run(py, &token, Interrupt::Raises, work, || Ok(()))?.map_err(refusal)
    }
}

/// A table's bound, with its dual.
#[pyclass(frozen, module = "pmbound._native")]
pub struct Outcome {
    nodes: Arc<Nodes>,
    outcome: TableOutcome,
}

#[pymethods]
impl Outcome {
    /// The bound unless no schedule exists, its status, iterations and seconds, and the multipliers.
    fn figures(&self) -> (Option<i64>, &'static str, u64, f64, Vec<f64>) {
        let bound = self.outcome.bound();
        (
            (!self.outcome.is_infeasible()).then_some(bound.value()),
            bound.status().name(),
            bound.iterations(),
            bound.elapsed().as_secs_f64(),
            self.outcome.multipliers().values().to_vec(),
        )
    }

    fn reduced_cost(&self, job: usize, start: i64) -> Option<f64> {
        self.outcome.reduced_cost(job, start)
    }

    fn bound_with_start(&self, job: usize, start: i64) -> Option<i64> {
        self.outcome.bound_with_start(job, start)
    }

    fn table_below(&self, py: Python<'_>, cost: i64) -> Table {
        Table {
            nodes: Arc::clone(&self.nodes),
            table: py.detach(|| self.outcome.table_below(cost)),
        }
    }

    fn fractional_starts(&self, py: Python<'_>) -> Vec<Vec<(i64, f64)>> {
        py.detach(|| self.outcome.fractional_starts())
    }

    fn recheck(&self, py: Python<'_>) -> PyResult<Option<i64>> {
        let (table, prices) = (self.outcome.table(), self.outcome.prices());
        py.detach(|| recheck(table, self.nodes.method, prices)).map_err(refusal)
    }
}
