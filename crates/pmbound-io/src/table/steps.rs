//! Rows that are parts of a job: the steps that `sacct` lists, and the operations of a routing.

use std::collections::{HashMap, HashSet};

use super::{Other, Table, lexicon};
use crate::{
    Error,
    error::{Result, quote},
    header::{JOBS, Role},
    number::{all_digits, parse_count},
    words::{is_among, squash},
};

/// Fields of `sacct` that other tables seldom have.
const SLURM_FIELDS: &str = "elapsed elapsedraw exitcode alloccpus ncpus partition timelimit cputime cputimeraw maxrss jobidraw";
const STEP_NAMES: &str = "batch extern interactive";

/// The job and the step in an id such as `8810.batch`, `8810_3.0` or `8810+1.ex+`.
fn split_step(id: &str) -> Option<(&str, &str)> {
    let is_job = |job: &str| {
        job.starts_with(|c: char| c.is_ascii_digit())
            && job.chars().all(|c| c.is_ascii_digit() || "_+".contains(c))
    };
    id.split_once('.').filter(|&(job, _)| is_job(job))
}

/// `sacct` ends what it cuts short with a `+`.
fn is_step_name(step: &str) -> bool {
    let is_cut = |start: &str| STEP_NAMES.split(' ').any(|name| name.starts_with(start));
    is_among(step, STEP_NAMES) || step.strip_suffix('+').is_some_and(is_cut)
}

impl Table {
    fn headers(&self) -> impl Iterator<Item = (usize, &str)> {
        let read = self.columns.iter().map(|column| (column.index, column.header.as_str()));
        read.chain(self.others.iter().map(|other| (other.index, other.header.as_str())))
    }

    /// Leaves out Slurm's job steps, whose time is already in their job's.
    pub(super) fn drop_steps(&mut self) -> Result<()> {
        let headed = |names| {
            self.headers()
                .find(|(_, header)| is_among(&squash(header), names))
                .map(|(index, _)| index)
        };
        let (job_id, name) = (headed("jobid jobidraw"), headed("jobname"));
        let index = job_id.or(self.column(Role::Id).map(|id| id.index)).unwrap_or(0);
        let (is_slurm, state) = (headed(SLURM_FIELDS).is_some(), headed("state"));
        if let Some(name) = name.filter(|_| is_slurm && job_id.is_none())
            && let Some(job) =
                (0..self.len()).find(|&job| is_among(self.text(job, name), STEP_NAMES))
        {
            let (row, column) = self.position(job, name);
            let message = format!(
                "{} is a step of a Slurm job, and nothing tells steps from jobs: run sacct with -X, or with the field JobID",
                quote(self.text(job, name))
            );
            return Err(Error::at(self.grid.place(row, column), message));
        }
        let is_unfinished = |job: &usize| {
            let state = state.map_or("", |state| self.text(*job, state));
            is_among(state, "RUNNING PENDING SUSPENDED")
                && split_step(self.text(*job, index)).is_none()
        };
        let unfinished = if is_slurm { (0..self.len()).filter(is_unfinished).count() } else { 0 };
        if unfinished > 0 {
            self.notes.push(format!(
                "jobs that have not ended count with their time so far: {unfinished} in all"
            ));
        }
        let ids = || (0..self.len()).map(|job| self.text(job, index));
        // Elsewhere, 1.1 and 1.2 are the numbers of jobs.
        let is_sacct = is_slurm && job_id.is_some()
            || ids().filter_map(split_step).any(|(_, step)| is_step_name(step));
        if !is_sacct || !ids().any(|id| id.contains('.')) {
            return Ok(());
        }
        let jobs: HashSet<_> = ids().collect();
        let is_step = |id| {
            split_step(id).is_some_and(|(job, step)| {
                is_step_name(step) || all_digits(step.trim_end_matches('+')) && jobs.contains(job)
            })
        };
        let steps: Vec<_> = ids().map(is_step).collect();
        let Some(first) = steps.iter().position(|&step| step) else { return Ok(()) };
        let (count, first) =
            (steps.iter().filter(|&&step| step).count(), quote(self.text(first, index)));
        self.notes.push(format!(
            "the steps of Slurm jobs, such as {first}, are no jobs: {count} skipped"
        ));
        let mut steps = steps.into_iter();
        self.records.retain(|_| steps.next() == Some(false));
        Ok(())
    }

    /// Refuses rows that share a job's name and are told apart as its operations. Rows that only
    /// share a name are copies of a job.
    pub(super) fn refuse_operations(&self) -> Result<()> {
        let open = || self.others.iter().filter(|other| !other.skipped);
        let is_name =
            |header: &str| JOBS.classify(header).is_some_and(|(role, _)| role == Role::Id);
        let id = self.column(Role::Id);
        let could_tell = |other: &Other| {
            let header = other.header.as_str();
            lexicon::OPERATION.fits(header)
                || lexicon::MACHINE.fits(header)
                || is_name(header)
                || self.first_count(other).is_some()
        };
        if !open().any(could_tell) {
            return Ok(());
        }
        let is_key = |other: &&Other| {
            other.filled.len() == self.len()
                && !lexicon::OPERATION.fits(&other.header)
                && (is_name(&other.header) || other.index == 0 && id.is_none())
        };
        let keys = open().filter(is_key).map(|other| (other.index, other.header.as_str()));
        for (index, header) in
            id.map(|id| (id.index, id.header.as_str())).into_iter().chain(keys).take(4)
        {
            let mut latest = HashMap::new();
            let earlier: Vec<_> =
                (0..self.len()).map(|job| latest.insert(self.text(job, index), job)).collect();
            let Some(repeat) = earlier.iter().position(Option::is_some) else { continue };
            let is_job = squash(header).starts_with("job");
            let is_task = |header: &str| is_job && squash(header).starts_with("task");
            let is_operation = |other: &&Other| {
                let header = other.header.as_str();
                let differs = |&job: &u32| {
                    earlier[job as usize].is_some_and(|before| {
                        self.text(before, other.index) != self.text(job as usize, other.index)
                    })
                };
                let is_named = lexicon::OPERATION.fits(header)
                    || lexicon::MACHINE.fits(header)
                    || is_task(header);
                other.index != index
                    && other.filled.iter().any(differs)
                    && (is_named || self.counts_within(other, &earlier))
            };
            let Some(other) = open().find(is_operation) else { continue };
            let (row, column) = self.position(repeat, index);
            return Err(Error::at(
                self.grid.place(row, column),
                format!(
                    "job {} has several rows, and {} seems to list its operations, but a job runs in one piece on one \
                 machine: give each job one row or, if the rows are separate jobs, {}",
                    quote(self.text(repeat, index)),
                    self.title(other),
                    self.skip_advice(other)
                ),
            ));
        }
        Ok(())
    }

    /// The column's first number, if a count of operations could start with it.
    fn first_count(&self, other: &Other) -> Option<usize> {
        let first = self.sample(other).next().and_then(parse_count);
        first.filter(|&first| matches!(first, 0 | 1 | 10 | 100) && other.filled.len() == self.len())
    }

    /// Whether the column counts each job's rows up from one start in even steps, as 10, 20, 30 does.
    fn counts_within(&self, other: &Other, earlier: &[Option<usize>]) -> bool {
        let number = |job| parse_count(self.text(job, other.index));
        let Some(first) = self.first_count(other) else { return false };
        let expected = |job: usize| {
            earlier[job].map_or(Some(first), |before| number(before)?.checked_add(first.max(1)))
        };
        (0..self.len()).all(|job| number(job).is_some() && number(job) == expected(job))
    }
}
