//! How to read jobs, and the reading itself.

use std::path::{Path, PathBuf};

use anyhow::Result;
use pmbound::{Objective, Schedule};
use pmbound_io::{Problem, ReadOptions, RuleTable};

use crate::{
    answer::common::{PlanFile, choose_objective, prepare},
    shell::Shell,
    source::Source,
};

/// All that the user has said about the jobs, with the files of rules loaded. One serves any number
/// of requests.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    options: ReadOptions,
    objective: Option<Objective>,
    /// Where the files of rules lie.
    places: Vec<PathBuf>,
}

impl Reading {
    /// Reads by these options, for this objective if the user has named one.
    pub fn new(options: ReadOptions, objective: Option<Objective>) -> Self {
        Self { options, objective, places: Vec::new() }
    }

    /// Loads a table of rules.
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn with_table(mut self, kind: RuleTable, table: Source<'_>) -> Result<Self> {
        let (name, bytes) = table.load()?;
        self.options = self.options.with_table(kind, &name, bytes);
        self.places.push(table.place().to_owned());
        Ok(self)
    }

    /// Reads the jobs, tells the notes, and chooses the objective.
    ///
    /// # Errors
    /// If the jobs cannot be read, or lack what the objective needs.
    pub fn read(&self, jobs: Source<'_>, shell: &impl Shell) -> Result<(Problem, Objective)> {
        let problem = self.read_for(jobs, None, shell)?;
        let objective = choose_objective(&problem, self.objective)?;
        Ok((problem, objective))
    }

    /// The user's objective, or else the one that a schedule or a certificate has `named`.
    pub(crate) fn objective(&self, named: Option<Objective>) -> Option<Objective> {
        self.objective.or(named)
    }

    pub(crate) fn read_for(
        &self,
        jobs: Source<'_>,
        named: Option<Objective>,
        shell: &impl Shell,
    ) -> Result<Problem> {
        let problem = jobs.jobs(&self.options.clone().with_objective(self.objective(named)))?;
        tell_notes(&problem, 0, shell);
        Ok(problem)
    }

    /// Where all inputs lie: the request's `own`, and the files of rules.
    pub(crate) fn places<'a>(&'a self, own: impl IntoIterator<Item = Source<'a>>) -> Vec<&'a Path> {
        own.into_iter().map(Source::place).chain(self.places.iter().map(AsRef::as_ref)).collect()
    }
}

pub(crate) fn plan_file(schedule: Source<'_>) -> Result<PlanFile> {
    schedule.load().map(|(name, bytes)| PlanFile::new(name, bytes))
}

/// Applies an old schedule to a problem whose notes are out, and tells the new ones.
pub(crate) fn replan(
    problem: Problem,
    old: Option<&PlanFile>,
    freeze_before: Option<&str>,
    shell: &impl Shell,
) -> Result<(Problem, Option<Schedule>)> {
    let told = problem.notes().len();
    let (problem, start) = prepare(problem, old, freeze_before)?;
    tell_notes(&problem, told, shell);
    Ok((problem, start))
}

fn tell_notes(problem: &Problem, told: usize, shell: &impl Shell) {
    for note in &problem.notes()[told..] {
        shell.note(format!("{}: {note}", problem.file()));
    }
}
