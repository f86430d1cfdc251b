//! What all commands share: the objective, an old schedule, and the lack of any schedule.

use std::time::Duration;

use anyhow::{Result, bail};
use pmbound::{Error, Objective, Schedule};
use pmbound_io::{Problem, ReplanOptions, Setting};
use serde::{Deserialize, Serialize};

use crate::wording::{Refusal, command, message, setting};

/// The status where it is proved that no schedule exists.
pub const INFEASIBLE: &str = "infeasible";

/// A user's schedule as it was stored. It is loaded before the jobs, which are read for its objective.
#[derive(Clone, Debug)]
pub struct PlanFile {
    /// What messages call it.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
    /// The objective that its JSON or its workbook names.
    pub objective: Option<Objective>,
}

impl PlanFile {
    /// Keeps the content, and looks for its objective.
    pub fn new(name: String, bytes: Vec<u8>) -> Self {
        #[derive(Deserialize)]
        struct Named {
            objective: String,
        }
        #[cfg(feature = "table")]
        if let Some(objective) = pmbound_io::handout::objective(&bytes) {
            return Self { name, bytes, objective: Some(objective) };
        }
        // The key and its value are ASCII, so this finds them behind a byte-order mark and in UTF-16.
        let ascii: Vec<_> =
            bytes.iter().copied().filter(|byte| matches!(byte, b' '..=b'~')).collect();
        // Another program may put anything under this key, such as the cost.
        let named = serde_json::from_slice::<Named>(&ascii).ok();
        Self { name, bytes, objective: named.and_then(|named| named.objective.parse().ok()) }
    }
}

/// The objective that was `asked` for, or else the most general one.
///
/// # Errors
/// If the file lacks what it needs.
pub fn choose_objective(problem: &Problem, asked: Option<Objective>) -> Result<Objective> {
    let objective = asked.unwrap_or_else(|| problem.default_objective());
    problem.require(objective)?;
    Ok(objective)
}

/// Applies `--start` and `--freeze-before`. Returns the problem, and a schedule to start from.
///
/// # Errors
/// If the old schedule cannot be read or, without a time to freeze before, is not feasible.
pub fn prepare(
    problem: Problem,
    old: Option<&PlanFile>,
    freeze_before: Option<&str>,
) -> Result<(Problem, Option<Schedule>)> {
    match (old, freeze_before) {
        (None, None) => Ok((problem, None)),
        (None, Some(_)) => bail!(Refusal(message![
            setting(Setting::FreezeBefore),
            " needs ",
            setting(Setting::Start),
            ", with the schedule to keep"
        ])),
        (Some(old), Some(time)) => {
            let replan = problem.freeze_before(&old.name, &old.bytes, time)?;
            Ok((replan.problem, replan.start))
        }
        (Some(old), None) => {
            let plan = problem.read_plan(&old.name, &old.bytes)?;
            if let Some(first) = plan.breaches().into_iter().next() {
                bail!(Refusal(message![
                    format!("{}: is not feasible: ", old.name),
                    first,
                    "; ",
                    command("check"),
                    " lists all faults, and ",
                    setting(Setting::Now),
                    " or ",
                    setting(Setting::FreezeBefore),
                    " replans",
                ]));
            }
            let start = Some(plan.into_schedule()).filter(|start| problem.can_start_from(start));
            Ok((problem, start))
        }
    }
}

/// What a request says of an earlier schedule.
#[derive(Clone, Copy)]
pub(crate) struct Earlier<'a> {
    pub file: Option<&'a PlanFile>,
    pub freeze_before: Option<&'a str>,
    pub move_cost: Option<&'a str>,
}

impl Earlier<'_> {
    /// As [`prepare`], but with `--now` or `--move-cost` the old schedule need not be feasible.
    pub fn apply(
        self,
        problem: Problem,
        objective: Objective,
    ) -> Result<(Problem, Option<Schedule>)> {
        match self.file {
            None if self.move_cost.is_some() => bail!(Refusal(message![
                setting(Setting::MoveCost),
                " needs ",
                setting(Setting::Start),
                ", with the schedule to keep to"
            ])),
            Some(old) if self.move_cost.is_some() || problem.now().is_some() => {
                let options = ReplanOptions::default().with_freeze_before(self.freeze_before);
                let replan = problem.replan(
                    &old.name,
                    &old.bytes,
                    options.with_move_cost(self.move_cost, objective),
                )?;
                Ok((replan.problem, replan.start))
            }
            old => prepare(problem, old, self.freeze_before),
        }
    }
}

/// Why an answer has no schedule.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NoSchedule {
    /// The reason, in the user's names and units.
    pub message: String,
    /// The names of the jobs in conflict, or their positions from 1. Empty if none is known.
    pub conflict: Vec<String>,
}

impl NoSchedule {
    /// `None` for an error that is no answer.
    pub(super) fn from_error(problem: &Problem, error: &Error) -> Option<Self> {
        let jobs = match error {
            Error::Infeasible(reason) => &reason.jobs[..],
            Error::NoSchedule(_) => &[],
            _ => return None,
        };
        let conflict = jobs.iter().map(|&job| problem.job_name(job).into()).collect();
        Some(Self { message: problem.describe(error), conflict })
    }
}

/// A solver's error, with the file's name and in its terms.
pub(super) fn refusal(problem: &Problem, error: &Error) -> anyhow::Error {
    Refusal(message![format!("{}: ", problem.file()), problem.explain(error)]).into()
}

/// Seconds, to the microsecond.
pub(super) fn seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}
