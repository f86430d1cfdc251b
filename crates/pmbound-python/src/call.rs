//! A command's arguments with their files in memory, and the commands that run on them.

use std::{
    collections::HashMap,
    ffi::OsString,
    mem,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use anyhow::Result;
use pmbound::{CancelToken, Limits, Objective, Progress, Schedule};
use pmbound_cli::embed::{self, Front, Held};
use pmbound_io::{Problem, Units};
use pyo3::{prelude::*, types::PyDict};
use serde::Serialize;

use crate::{
    held::File,
    refusal,
    tree::Tree,
    worker::{self, Interrupt},
};

/// The path of a certificate that is only returned.
pub const KEPT: &str = "<certificate>";
/// The least time between two calls of the progress callback.
const REFRESH: Duration = Duration::from_millis(100);

/// An answer as JSON, its certificate, and what failed once there was an answer.
type Reply = (String, Option<String>, Vec<String>);

/// What the work shares with the caller's thread.
#[derive(Default)]
struct Shared {
    held: HashMap<PathBuf, File>,
    token: CancelToken,
    wants_progress: bool,
    progress: Arc<Mutex<Option<(Progress, Units, Objective)>>>,
    notes: Mutex<Vec<String>>,
    certificate: Mutex<Option<String>>,
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Front for Shared {
    fn held(&self, path: &Path) -> Option<&dyn Held> {
        self.held.get(path).map(|file| file as _)
    }

    fn note(&self, note: String) {
        lock(&self.notes).push(note);
    }

    fn limits(&self) -> Limits {
        Limits::none().with_cancel(self.token.clone())
    }

    fn watch<T>(
        &self,
        _: &str,
        &units: &Units,
        objective: Objective,
        limits: &Limits,
        work: impl FnOnce(&Limits) -> T,
    ) -> T {
        if !self.wants_progress {
            return work(limits);
        }
        let latest = Arc::clone(&self.progress);
        work(
            &limits
                .clone()
                .with_progress(move |&now| *lock(&latest) = Some((now, units, objective))),
        )
    }

    fn keep_certificate(&self, path: &Path, json: &str) -> bool {
        *lock(&self.certificate) = Some(json.to_owned());
        path == Path::new(KEPT)
    }
}

impl Shared {
    fn reply(&self, answer: &impl Serialize, errors: &[anyhow::Error]) -> Reply {
        let errors = errors.iter().map(|error| format!("{error:#}")).collect();
        (json(answer), lock(&self.certificate).take(), errors)
    }
}

fn json(answer: &impl Serialize) -> String {
    serde_json::to_string(answer).expect("an answer is plain data")
}

/// One call of a command.
#[pyclass(frozen, module = "pmbound._native")]
pub struct Call {
    args: Vec<OsString>,
    shared: Arc<Shared>,
    note: Py<PyAny>,
    progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Call {
    #[new]
    fn new(
        args: Vec<OsString>,
        held: &Bound<'_, PyDict>,
        note: Py<PyAny>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let held = held.iter().map(|(name, file)| Ok((name.extract()?, File::copy(&file)?)));
        let (held, wants_progress) = (held.collect::<PyResult<_>>()?, progress.is_some());
        let shared = Arc::new(Shared { held, wants_progress, ..Shared::default() });
        Ok(Self { args, shared, note, progress })
    }

    /// The schedule's JSON comes apart from the rest, so that Python parses it only on demand.
    fn solve(&self, py: Python<'_>) -> PyResult<(Reply, String, Option<Chart>)> {
        self.run(py, Interrupt::Returns, |args, shared| {
            let embed::Planned { problem, objective, solved, mut answer, errors, .. } =
                embed::solve(args, shared)?;
            let rows = json(&answer.schedule.take());
            let schedule = solved.solution().map(|found| found.schedule().clone());
            let chart = schedule.map(|schedule| Chart { problem, objective, schedule });
            Ok((shared.reply(&answer, &errors), rows, chart))
        })
    }

    fn bound(&self, py: Python<'_>) -> PyResult<Reply> {
        self.run(py, Interrupt::Returns, |args, shared| {
            embed::bound(args, shared).map(|done| shared.reply(&done.answer, &done.errors))
        })
    }

    fn check(&self, py: Python<'_>) -> PyResult<String> {
        self.run(py, Interrupt::Returns, |args, shared| Ok(json(&embed::check(args, shared)?)))
    }

    /// The heading, the numbers of jobs and machines, and the objective.
    fn describe(&self, py: Python<'_>) -> PyResult<(String, usize, usize, &'static str)> {
        self.run(py, Interrupt::Raises, |args, shared| {
            let (problem, objective) = embed::read(args, shared)?;
            let machines = problem.instance().machines();
            Ok((problem.heading(objective), problem.job_count(), machines, objective.name()))
        })
    }

    fn tree(&self, py: Python<'_>, method: String, tolerance: f64) -> PyResult<Tree> {
        self.run(py, Interrupt::Raises, move |args, shared| {
            let (problem, objective) = embed::read(args, shared)?;
            Tree::new(problem, objective, &method, tolerance)
        })
    }
}

impl Call {
    /// Does the work, and passes on its notes and its progress from the caller's thread.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        interrupt: Interrupt,
        work: impl FnOnce(Vec<OsString>, &Shared) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (args, shared) = (self.args.clone(), Arc::clone(&self.shared));
        let (started, mut told) = (Instant::now(), Instant::now());
        let wake = || {
            self.tell_notes(py)?;
            if told.elapsed() < REFRESH {
                return Ok(());
            }
            told = Instant::now();
            self.tell_progress(py, started.elapsed())
        };
        let token = &self.shared.token;
        let result = worker::run(py, token, interrupt, move || work(args, &shared), wake)?;
        // An error may have its cause in a note.
        self.tell_notes(py)?;
        result.map_err(refusal)
    }

    fn tell_notes(&self, py: Python<'_>) -> PyResult<()> {
        let notes = mem::take(&mut *lock(&self.shared.notes));
        notes.into_iter().try_for_each(|note| self.note.call1(py, (note,)).map(drop))
    }

    fn tell_progress(&self, py: Python<'_>, elapsed: Duration) -> PyResult<()> {
        let latest = *lock(&self.shared.progress);
        let Some((callback, (now, units, objective))) = self.progress.as_ref().zip(latest) else {
            return Ok(());
        };
        let bound = units.lower_bound(objective, now.lower_bound).to_string();
        let cost = now.upper_bound.map(|cost| units.cost(objective, cost).to_string());
        let gap = now.upper_bound.map(|cost| units.gap(objective, now.lower_bound, cost));
        callback.call1(py, (elapsed.as_secs_f64(), bound, cost, gap)).map(drop)
    }
}

/// A schedule, to be drawn on demand.
#[pyclass(frozen, module = "pmbound._native")]
pub struct Chart {
    problem: Problem,
    objective: Objective,
    schedule: Schedule,
}

#[pymethods]
impl Chart {
    fn svg(&self, py: Python<'_>) -> String {
        py.detach(|| pmbound_chart::gantt(&self.problem, self.objective, &self.schedule))
    }

    /// The time unit, and the instance's steps in one.
    fn clock(&self) -> Option<(&'static str, i64)> {
        let units = self.problem.units();
        units.time_unit().map(|unit| (unit.name(), units.time_scale()))
    }
}
