//! One call of the package: its request, and the news that it passes back to Python meanwhile.

use std::{
    mem,
    path::PathBuf,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use anyhow::Result;
use pmbound::{CancelToken, Limits, Objective, Progress, Schedule};
use pmbound_io::{Message, Problem, Units};
use pmbound_request::{Explanation, InspectRequest, Planned, Shell, explanation_text};
use pyo3::prelude::*;
use serde::Serialize;

use crate::{
    keywords::{self, Input, Loaded},
    tree::Tree,
    wording::Wording,
    worker::{self, Interrupt, lock},
};

/// The least time between two calls of the progress callback.
const REFRESH: Duration = Duration::from_millis(100);

/// An answer as JSON, its certificate, and what failed once there was an answer.
type Reply = (String, Option<String>, Vec<String>);

/// What the work shares with the caller's thread.
struct Shared {
    input: Input,
    token: CancelToken,
    wants_progress: bool,
    progress: Arc<Mutex<Option<(Progress, Units, Objective)>>>,
    notes: Mutex<Vec<Message>>,
}

impl Shell for Shared {
    fn note(&self, note: Message) {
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
}

fn json(answer: &impl Serialize) -> String {
    serde_json::to_string(answer).expect("an answer is plain data")
}

/// One call of a command.
#[pyclass(frozen, module = "pmbound._native")]
pub struct Call {
    started: Instant,
    shared: Arc<Shared>,
    /// The package's object that knows what the caller calls each row.
    labels: Py<PyAny>,
    note: Py<PyAny>,
    progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Call {
    /// Python has already spent `elapsed` seconds of the call's time limit.
    #[new]
    fn new(
        input: Input,
        elapsed: f64,
        labels: Py<PyAny>,
        note: Py<PyAny>,
        progress: Option<Py<PyAny>>,
    ) -> Self {
        let (now, elapsed) = (Instant::now(), Duration::try_from_secs_f64(elapsed));
        let started = now.checked_sub(elapsed.unwrap_or_default()).unwrap_or(now);
        let shared = Shared {
            input,
            token: CancelToken::new(),
            wants_progress: progress.is_some(),
            progress: Arc::default(),
            notes: Mutex::default(),
        };
        Self { started, shared: Arc::new(shared), labels, note, progress }
    }

    /// The schedule's JSON comes apart from the rest, so that Python parses it only on demand.
    fn solve(
        &self,
        py: Python<'_>,
        keywords: keywords::Solve,
    ) -> PyResult<(Reply, String, Option<Chart>)> {
        let (answer, rows, certificate, errors, chart) =
            self.run(py, Interrupt::Returns, move |input, shell| {
                let Planned { problem, objective, solved, mut answer, certificate, errors, .. } =
                    keywords.request(input)?.run(shell)?;
                let rows = json(&answer.schedule.take());
                let chart = solved.solution().map(|found| {
                    let (schedule, cost) = (found.schedule().clone(), found.upper_bound());
                    Chart { problem, objective, schedule, cost, unfolded: keywords.unfolded }
                });
                Ok((json(&answer), rows, certificate, errors, chart))
            })?;
        Ok(((answer, certificate, self.worded(py, &errors)), rows, chart))
    }

    fn bound(&self, py: Python<'_>, keywords: keywords::Bound) -> PyResult<Reply> {
        let done = self.run(py, Interrupt::Returns, move |input, shell| {
            keywords.request(input, &keywords.methods()?)?.run(shell)
        })?;
        Ok((json(&done.answer), done.certificate, self.worded(py, &done.errors)))
    }

    /// The inspection as JSON, with its messages in Python's terms.
    fn inspect(&self, py: Python<'_>, write_mapping: Option<PathBuf>) -> PyResult<String> {
        let found = self.run(py, Interrupt::Raises, move |input, _| {
            let write_mapping = write_mapping.as_deref();
            InspectRequest { jobs: input.jobs, reading: &input.reading, write_mapping }.run()
        })?;
        let (wording, inspection) = (self.wording(py), &found.inspection);
        let notes = inspection.notes.iter().map(|note| (note.kind, wording.message(&note.message)));
        Ok(json(&serde_json::json!({
            "heading": found.heading,
            "refusal": inspection.refusal.as_ref().map(|error| wording.reading_error(error)),
            "notes": notes.collect::<Vec<_>>(),
            "unread": inspection.unread,
            "tables": inspection.tables,
            "mapping": inspection.mapping_toml(),
            "_text": found.text(|note| wording.message(note), |error| wording.reading_error(error)),
        })))
    }

    fn check(&self, py: Python<'_>, keywords: keywords::Check) -> PyResult<String> {
        // Half a certificate's check has no result to return.
        let interrupt =
            if keywords.is_certificate { Interrupt::Raises } else { Interrupt::Returns };
        self.run(py, interrupt, move |input, shell| Ok(json(&keywords.request(input)?.run(shell)?)))
    }

    /// The heading, the numbers of jobs and machines, and the objective.
    fn describe(&self, py: Python<'_>) -> PyResult<(String, usize, usize, &'static str)> {
        self.run(py, Interrupt::Raises, |input, shell| {
            let (problem, objective) = input.reading.read(input.jobs, shell)?;
            let machines = problem.instance().machines();
            Ok((problem.heading(objective), problem.job_count(), machines, objective.name()))
        })
    }

    fn tree(&self, py: Python<'_>, method: String, tolerance: f64) -> PyResult<Tree> {
        self.run(py, Interrupt::Raises, move |input, shell| {
            let (problem, objective) = input.reading.read(input.jobs, shell)?;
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
        work: impl FnOnce(&Loaded<'_>, &Shared) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (started, shared) = (self.started, Arc::clone(&self.shared));
        let work = move || work(&shared.input.load(started)?, &shared);
        let mut told = Instant::now();
        let wake = || {
            self.tell_notes(py)?;
            if told.elapsed() < REFRESH {
                return Ok(());
            }
            told = Instant::now();
            self.tell_progress(py, started.elapsed())
        };
        let token = &self.shared.token;
        let result = worker::run(py, token, interrupt, work, wake)?;
        // An error may have its cause in a note.
        self.tell_notes(py)?;
        result.map_err(|error| self.wording(py).refusal(&error))
    }

    fn wording<'a, 'py>(&'a self, py: Python<'py>) -> Wording<'a, 'py> {
        Wording(Some(self.labels.bind(py)))
    }

    fn worded(&self, py: Python<'_>, errors: &[anyhow::Error]) -> Vec<String> {
        errors.iter().map(|error| self.wording(py).error(error)).collect()
    }

    fn tell_notes(&self, py: Python<'_>) -> PyResult<()> {
        let notes = mem::take(&mut *lock(&self.shared.notes));
        let mut notes = notes.iter().map(|note| self.wording(py).message(note));
        notes.try_for_each(|note| self.note.call1(py, (note,)).map(drop))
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

/// A schedule, to be drawn or explained on demand.
#[pyclass(frozen, module = "pmbound._native")]
pub struct Chart {
    problem: Problem,
    objective: Objective,
    schedule: Schedule,
    cost: i64,
    unfolded: bool,
}

#[pymethods]
impl Chart {
    fn svg(&self, py: Python<'_>) -> String {
        let draw = if self.unfolded { pmbound_chart::gantt_unfolded } else { pmbound_chart::gantt };
        py.detach(|| draw(&self.problem, self.objective, &self.schedule))
    }

    /// The explanation as JSON, and as text.
    fn explanation(&self, py: Python<'_>) -> (String, String) {
        py.detach(|| {
            let plan = Explanation::new(&self.problem, self.objective, &self.schedule);
            (json(&plan.figures(self.cost)), explanation_text(&plan, self.cost, true))
        })
    }

    /// The name of the zone of the timestamps, if they have one.
    fn zone(&self) -> Option<&'static str> {
        self.problem.units().time_zone().map(|zone| zone.name())
    }

    /// The number of jobs, those that are done included.
    fn jobs(&self) -> usize {
        self.problem.job_count()
    }

    /// The time unit, and the instance's steps in one.
    fn clock(&self) -> Option<(&'static str, i64)> {
        let units = self.problem.units();
        units.time_unit().map(|unit| (unit.name(), units.time_scale()))
    }
}
