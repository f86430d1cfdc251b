//! A schedule with its bound, or the reason why there is none.

use std::time::Duration;

use anyhow::{Result, ensure};
use pmbound::{Error, Feature, Limits, Objective, Proof, Solution, SolveOptions};
use pmbound_explain::Figures;
use pmbound_io::{Decimal, Moves, Problem, ScheduleRow, Unread, percent};
use serde::Serialize;

use super::common::{INFEASIBLE, NoSchedule, refusal, seconds};
use crate::text::with_left_out;

/// A solution, or why there is none.
#[derive(Debug)]
pub struct Solved {
    objective: Objective,
    /// The error is [`Error::Infeasible`] or [`Error::NoSchedule`].
    result: Result<Solution, Error>,
}

/// The answer of `solve`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The file as it was given.
    pub file: String,
    /// The objective's name.
    pub objective: &'static str,
    /// No schedule costs less. `None` if there is none.
    pub lower_bound: Option<Decimal>,
    /// What the certificate proves, if one was made. The caller fills it in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certified_bound: Option<Decimal>,
    /// Why the certificate proves less than the bound, where precedences or resources are the cause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate_note: Option<&'static str>,
    /// The schedule's cost.
    pub upper_bound: Option<Decimal>,
    /// The share of the cost that the bound does not prove.
    pub gap: Option<f64>,
    /// Why the work stopped.
    pub status: &'static str,
    /// The time taken.
    pub seconds: f64,
    /// Why there is no schedule.
    #[serde(flatten)]
    pub no_schedule: Option<NoSchedule>,
    /// The parts of the input that the problem does not use.
    pub unread: Vec<Unread>,
    #[serde(skip)]
    left_out: Option<String>,
    /// How the schedule differs from the old one of a replan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moves: Option<Moves>,
    /// The machines' loads and the late jobs, if they were asked for. The caller fills them in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Figures>,
    /// A row for each job. It is the last key, so that a reader can take it off.
    pub schedule: Option<Vec<ScheduleRow>>,
}

/// Finds a schedule and a bound, or that there is no schedule.
///
/// # Errors
/// If the file has a rule that a plan would ignore, or the solver refuses the problem.
pub fn solve(
    problem: &Problem,
    objective: Objective,
    options: &SolveOptions,
    limits: &Limits,
) -> Result<Solved> {
    problem.require_every_rule()?;
    let result = pmbound::solve(problem.instance(), objective, options, limits);
    let has_stops = problem
        .instance()
        .features(objective)
        .any(|f| matches!(f, Feature::Downtime | Feature::Pauses));
    match &result {
        Ok(solution) => ensure!(
            !has_stops || problem.can_start_from(solution.schedule()),
            "{}: the schedule that was found runs past the shifts that were laid out",
            problem.file()
        ),
        Err(Error::Infeasible(_) | Error::NoSchedule(_)) => {}
        Err(error) => return Err(refusal(problem, error)),
    }
    Ok(Solved { objective, result })
}

impl Solved {
    /// Restores as much of a replan's old schedule as costs nothing.
    pub(crate) fn nearest_to_old(self, problem: &Problem, limits: &Limits) -> Self {
        let objective = self.objective;
        let restore = |found: Solution| {
            let nearest = problem.nearest_to_old(objective, found.schedule(), limits);
            found.with_schedule(problem.instance(), objective, nearest)
        };
        Self { objective, result: self.result.map(restore) }
    }

    /// The solution, if there is a schedule.
    pub fn solution(&self) -> Option<&Solution> {
        self.result.as_ref().ok()
    }

    /// The proof of the bound, or that no schedule exists, as far as prices give one.
    pub fn proof(&self) -> Option<&Proof> {
        match &self.result {
            Ok(solution) => Some(solution.proof()),
            Err(Error::Infeasible(reason)) => reason.proof.as_ref(),
            Err(Error::NoSchedule(unsolved)) => Some(&unsolved.proof),
            Err(_) => None,
        }
    }

    /// The result in the user's names and units.
    pub fn answer(&self, problem: &Problem, file: String, elapsed: Duration) -> Answer {
        let (units, objective, solution) = (problem.units(), self.objective, self.solution());
        let (bound, status) = match &self.result {
            Ok(solution) => (Some(solution.lower_bound()), solution.status().name()),
            Err(Error::NoSchedule(unsolved)) => {
                (Some(unsolved.lower_bound), unsolved.status.name())
            }
            Err(_) => (None, INFEASIBLE),
        };
        Answer {
            file,
            objective: objective.name(),
            lower_bound: bound.map(|bound| units.lower_bound(objective, bound)),
            certified_bound: None,
            certificate_note: None,
            upper_bound: solution.map(|found| units.cost(objective, found.upper_bound())),
            gap: solution
                .map(|found| units.gap(objective, found.lower_bound(), found.upper_bound())),
            status,
            seconds: seconds(elapsed),
            no_schedule: self
                .result
                .as_ref()
                .err()
                .and_then(|error| NoSchedule::from_error(problem, error)),
            unread: problem.unread().to_vec(),
            left_out: problem.left_out(),
            moves: solution.and_then(|found| problem.moves(objective, found.schedule())),
            explanation: None,
            schedule: solution.map(|found| pmbound_io::schedule_rows(problem, found.schedule())),
        }
    }
}

impl Answer {
    /// Adds what the certificate proves.
    pub(crate) fn certify(&mut self, problem: &Problem, bound: Option<Decimal>) {
        let both = bound.as_ref().zip(self.lower_bound.as_ref());
        let is_lower = both.is_some_and(|(certified, bound)| {
            certified != bound && certified.to_f64() <= bound.to_f64()
        });
        self.certificate_note = (is_lower && problem.instance().is_linked()).then_some(
            "the rest of the bound is from a search over precedences or resources, which leaves no proof",
        );
        self.certified_bound = bound;
    }

    /// Its figures for people, one a line.
    pub fn summary(&self) -> Vec<String> {
        let why = self.certificate_note.map(|note| format!(" ({note})")).unwrap_or_default();
        let lines = [
            self.moves.as_ref().map(|moves| format!("jobs moved: {moves}")),
            self.upper_bound.as_ref().map(|cost| format!("cost: {cost}")),
            self.lower_bound.as_ref().map(|bound| format!("lower bound: {bound}")),
            self.certified_bound.as_ref().map(|bound| format!("certified bound: {bound}{why}")),
            self.gap.map(|gap| format!("gap: {}", percent(gap))),
            Some(format!("status: {}", with_left_out(self.status, self.left_out.as_deref()))),
        ];
        lines.into_iter().flatten().collect()
    }
}
