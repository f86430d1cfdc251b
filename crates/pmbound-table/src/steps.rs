//! The rows of Slurm's `sacct` that are not one job each: steps, arrays and jobs that never ran.

use std::collections::HashSet;

use pmbound_grid::shape::is_zero;
use pmbound_values::{
    Error,
    error::{Result, quote},
    header::Role,
    number::all_digits,
    words::{is_among, squash},
};

use crate::table::Table;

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

/// The columns of `sacct` by which steps are told from jobs.
struct Fields {
    id: usize,
    name: Option<usize>,
    partition: Option<usize>,
}

impl Table {
    fn headed(&self, names: &str) -> Option<usize> {
        self.headers.iter().position(|header| is_among(&squash(header), names))
    }

    fn refuse_slurm(&self, job: usize, index: usize, cause: &str) -> Error {
        let (row, column) = self.position(job, index);
        Error::at(self.grid.place(row, column), format!("{} {cause}", quote(self.text(job, index))))
    }

    /// Leaves out Slurm's job steps, whose time is already in their job's, and jobs that never ran.
    pub(crate) fn drop_steps(&mut self) -> Result<()> {
        let (job_id, name) = (self.headed("jobid jobidraw"), self.headed("jobname"));
        let id = job_id.or(self.column(Role::Id).map(|id| id.index)).unwrap_or(0);
        let is_slurm = self.headed(SLURM_FIELDS).is_some();
        if let Some(name) = name.filter(|_| is_slurm && job_id.is_none())
            && let Some(job) =
                (0..self.len()).find(|&job| is_among(self.text(job, name), STEP_NAMES))
        {
            let cause = "is a step of a Slurm job, and nothing tells steps from jobs: run sacct with -X, or with the field JobID";
            return Err(self.refuse_slurm(job, name, cause));
        }
        // Elsewhere, 1.1 and 1.2 are the numbers of jobs.
        let is_named_step = |job| {
            split_step(self.text(job, id))
                .is_some_and(|(_, step)| step != "+" && is_step_name(step))
        };
        if !(is_slurm && job_id.is_some() || (0..self.len()).any(is_named_step)) {
            return Ok(());
        }
        let steps = self.steps(&Fields { id, name, partition: self.headed("partition") })?;
        if let Some(&first) = steps.first() {
            let (count, first) = (steps.len(), quote(self.text(first, id)));
            self.notes.push(format!(
                "the steps of Slurm jobs, such as {first}, are no jobs: {count} skipped"
            ));
            self.leave_records("skipped as steps of Slurm jobs", &steps);
        }
        self.drop_unstarted(id);
        match (0..self.len()).find(|&job| is_array(self.text(job, id))) {
            Some(job) => Err(self.refuse_slurm(job, id, "is an array of several Slurm jobs: list each, as sacct --array and squeue --array do")),
            None => Ok(()),
        }
    }

    fn steps(&self, fields: &Fields) -> Result<Vec<usize>> {
        let id = |job| self.text(job, fields.id);
        if !(0..self.len()).any(|job| id(job).contains(['.', '+'])) {
            return Ok(Vec::new());
        }
        let jobs: HashSet<_> = (0..self.len()).map(id).collect();
        let mut steps = Vec::new();
        for job in 0..self.len() {
            let is_step = match (split_step(id(job)), id(job).strip_suffix('+')) {
                (Some((whole, step)), _) => {
                    is_step_name(step)
                        || all_digits(step.trim_end_matches('+')) && jobs.contains(whole)
                }
                // A step follows its job, so its id starts as that of the row above.
                (None, Some(stem))
                    if job > 0 && id(job - 1).starts_with(stem) && !is_array(stem) =>
                {
                    self.is_cut_step(job, fields)?
                }
                _ => false,
            };
            steps.extend(is_step.then_some(job));
        }
        Ok(steps)
    }

    /// Whether a row whose id is cut before any dot is a step. A step has no partition.
    fn is_cut_step(&self, job: usize, fields: &Fields) -> Result<bool> {
        let is_named = fields.name.is_some_and(|name| is_among(self.text(job, name), STEP_NAMES));
        let by_partition = fields.partition.map(|partition| self.text(job, partition).is_empty());
        by_partition.or(is_named.then_some(true)).ok_or_else(|| {
            self.refuse_slurm(
                job,
                fields.id,
                "is cut short, so it could be a Slurm job or a step of one: run sacct with -X -P",
            )
        })
    }

    /// Where the lengths are the times that have elapsed, a job that waits or was withdrawn has none.
    fn drop_unstarted(&mut self, id: usize) {
        let Some(elapsed) =
            self.lengths().filter(|column| squash(&column.header).starts_with("elapsed"))
        else {
            return;
        };
        let state = self.headed("state");
        let is_in = |job, states: &[&str]| {
            state.is_some_and(|at| states.iter().any(|state| self.text(job, at).starts_with(state)))
        };
        let never_ran = |&job: &usize| {
            is_zero(self.cell(job, elapsed))
                && (is_in(job, &["PENDING", "CANCEL"]) || is_array(self.text(job, id)))
        };
        let unstarted: Vec<_> = (0..self.len()).filter(never_ran).collect();
        let unfinished =
            (0..self.len()).filter(|&job| is_in(job, &["RUNNING", "SUSPENDED"])).count();
        if unfinished > 0 {
            self.notes.warn(format!(
                "jobs that have not ended count with their time so far: {unfinished} in all"
            ));
        }
        let note = self.leave_records("skipped as Slurm jobs that never ran", &unstarted);
        self.notes.extend(note);
    }
}

/// Whether an id stands for several jobs, as `4410_[1-4]` does.
fn is_array(id: &str) -> bool {
    id.split_once("_[").is_some_and(|(_, tasks)| {
        tasks.split(['%', ']']).next().is_some_and(|tasks| !all_digits(tasks))
    })
}
