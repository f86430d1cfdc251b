//! How to read jobs, and the reading itself.

use std::path::{Path, PathBuf};

use anyhow::Result;
use pmbound::{Objective, Schedule};
use pmbound_io::{NoteKind, Problem, ReadOptions, RuleTable};

use crate::{
    answer::common::{Earlier, PlanFile, choose_objective},
    shell::Shell,
    source::Source,
    wording::{command, message},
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

    /// Loads a mapping, by which the jobs are then read with no guess.
    ///
    /// # Errors
    /// If the file cannot be read, or is no mapping.
    #[cfg(feature = "table")]
    pub fn with_mapping(mut self, mapping: Source<'_>) -> Result<Self> {
        let (name, bytes) = mapping.load()?;
        self.options = self.options.with_mapping(pmbound_io::Mapping::from_toml(&name, &bytes)?);
        self.places.push(mapping.place().to_owned());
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

    /// The same, but keeping the jobs' own columns if `keeps` says so.
    pub(crate) fn with_own_columns(&self, keeps: bool) -> Self {
        Self { options: self.options.clone().with_own_columns(keeps), ..self.clone() }
    }

    /// The user's objective, or else the one that a schedule or a certificate has `named`.
    pub(crate) fn objective(&self, named: Option<Objective>) -> Option<Objective> {
        self.objective.or(named)
    }

    /// The options for the reader, with the objective as [`Self::objective`] chooses it.
    pub(crate) fn options(&self, named: Option<Objective>) -> ReadOptions {
        self.options.clone().with_objective(self.objective(named))
    }

    pub(crate) fn read_for(
        &self,
        jobs: Source<'_>,
        named: Option<Objective>,
        shell: &impl Shell,
    ) -> Result<Problem> {
        let problem = jobs.jobs(&self.options(named))?;
        tell_notes(&problem, 0, shell);
        let is_news = problem.unread().iter().any(|unread| !unread.ignored);
        if let Some(left_out) = problem.left_out().filter(|_| is_news) {
            let start = format!("{}: {left_out} (", problem.file());
            shell.note(message![start, command("inspect"), " shows how the file is read)"]);
        }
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
    earlier: Earlier<'_>,
    objective: Option<Objective>,
    shell: &impl Shell,
) -> Result<(Problem, Option<Schedule>)> {
    let told = problem.remarks().len();
    let objective = objective.unwrap_or_else(|| problem.default_objective());
    let (problem, start) = earlier.apply(problem, objective)?;
    tell_notes(&problem, told, shell);
    Ok((problem, start))
}

/// Tells the notes after the first `told`, but for the routine ones, which only `inspect` shows.
fn tell_notes(problem: &Problem, told: usize, shell: &impl Shell) {
    for note in problem.remarks()[told..].iter().filter(|note| note.kind != NoteKind::Routine) {
        shell.note(message![format!("{}: ", problem.file()), note.message.clone()]);
    }
}
