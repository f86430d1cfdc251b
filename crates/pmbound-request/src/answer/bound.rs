//! Lower bounds by several methods, gathered into one answer.

use std::{str::FromStr, time::Instant};

use anyhow::Result;
use pmbound::{BoundOptions, Error, Limits, Method, Objective, Proof};
use pmbound_io::{Decimal, Problem, Unread};
use serde::Serialize;

use super::common::{INFEASIBLE, NoSchedule, refusal, seconds};

/// Methods in the order given, each once, and with whether it was asked for by name.
pub type Methods = Vec<(Method, bool)>;

/// What a user may ask `bound` to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MethodChoice {
    /// One method.
    Named(Method),
    /// Every bound of the paper that applies and is built in.
    All,
}

impl FromStr for MethodChoice {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        if name == "all" { Ok(Self::All) } else { name.parse().map(Self::Named) }
    }
}

/// The methods with these names. `all` is every bound of the paper that applies and is built in.
///
/// # Errors
/// If a name is no method's.
pub fn methods(names: &[String], objective: Objective) -> Result<Methods> {
    let choices: Vec<_> = names.iter().map(|name| name.parse()).collect::<Result<_, _>>()?;
    Ok(chosen(&choices, objective))
}

pub(crate) fn chosen(choices: &[MethodChoice], objective: Objective) -> Methods {
    let mut methods = Methods::new();
    for &choice in choices {
        let (listed, by_name) = match choice {
            MethodChoice::Named(method) => (vec![method], true),
            MethodChoice::All => (Method::paper_bounds(objective), false),
        };
        for method in listed {
            match methods.iter_mut().find(|known| known.0 == method) {
                Some(known) => known.1 |= by_name,
                None => methods.push((method, by_name)),
            }
        }
    }
    methods
}

/// The answer of `bound`, which grows with each method that is run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// The file as it was given.
    pub file: String,
    /// The objective's name.
    pub objective: &'static str,
    /// The best of `bounds`. `None` if no schedule exists.
    pub lower_bound: Option<Decimal>,
    /// What the certificate proves, if one was made. The caller fills it in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certified_bound: Option<Decimal>,
    /// `infeasible`, if no schedule exists.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<&'static str>,
    /// Why none does.
    #[serde(flatten)]
    pub no_schedule: Option<NoSchedule>,
    /// The parts of the input that the problem does not use.
    pub unread: Vec<Unread>,
    /// Each method's result.
    pub bounds: Vec<BoundRow>,
    /// The methods' proofs.
    #[serde(skip)]
    pub proofs: Vec<Proof>,
    #[serde(skip)]
    chosen: Objective,
    #[serde(skip)]
    best: Option<i64>,
    /// The methods of `all` that were left out, each with the feature that it does not cover.
    #[serde(skip)]
    left_out: Vec<(&'static str, pmbound::Feature)>,
}

/// One method's result.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BoundRow {
    /// Its name.
    pub method: &'static str,
    /// Its bound, or `None` if it shows that no schedule exists.
    pub value: Option<Decimal>,
    /// Why it stopped.
    pub status: &'static str,
    /// The time taken.
    pub seconds: f64,
    /// Its steps.
    pub iterations: u64,
}

impl Bounds {
    /// An answer before any method has run.
    pub fn new(file: String, objective: Objective) -> Self {
        Self {
            file,
            objective: objective.name(),
            lower_bound: None,
            certified_bound: None,
            status: None,
            no_schedule: None,
            unread: Vec::new(),
            bounds: Vec::new(),
            proofs: Vec::new(),
            chosen: objective,
            best: None,
            left_out: Vec::new(),
        }
    }

    /// Runs one of [`methods`], unless it is known by now that no schedule exists.
    ///
    /// # Errors
    /// If the method refuses the problem. One of `all` that does not cover a feature is left out.
    pub fn run(
        &mut self,
        problem: &Problem,
        (method, by_name): (Method, bool),
        options: &BoundOptions,
        limits: &Limits,
    ) -> Result<()> {
        let (instance, objective, started) = (problem.instance(), self.chosen, Instant::now());
        if self.no_schedule.is_some() {
            return Ok(());
        }
        self.unread = problem.unread().to_vec();
        // The paper's methods would bound a relaxation, and not see the conflict.
        let is_first = self.bounds.is_empty() && self.left_out.is_empty();
        let has_conflict =
            is_first && !instance.is_surely_feasible() && instance.conflict().is_some();
        let method = if has_conflict { Method::Auto } else { method };
        let (value, status, elapsed, iterations) =
            match pmbound::bound_with(instance, objective, method, options, limits) {
                Ok(outcome) => {
                    let bound = outcome.bound();
                    self.proofs.extend(outcome.proof().cloned());
                    self.best = self.best.max(Some(bound.value()));
                    (
                        Some(bound.value()),
                        bound.status().name(),
                        bound.elapsed(),
                        bound.iterations(),
                    )
                }
                Err(Error::Unsupported { feature, .. }) if !by_name => {
                    self.left_out.push((method.name(), feature));
                    return Ok(());
                }
                Err(error) => {
                    let Error::Infeasible(reason) = &error else {
                        return Err(refusal(problem, &error));
                    };
                    self.proofs = reason.proof.iter().cloned().collect();
                    (self.best, self.status) = (None, Some(INFEASIBLE));
                    self.no_schedule = NoSchedule::from_error(problem, &error);
                    (None, INFEASIBLE, started.elapsed(), 0)
                }
            };
        let in_units = |bound| problem.units().lower_bound(objective, bound);
        self.lower_bound = self.best.map(in_units);
        let (value, seconds) = (value.map(in_units), seconds(elapsed));
        self.bounds.push(BoundRow { method: method.name(), value, status, seconds, iterations });
        Ok(())
    }

    /// What to say of the paper's methods on a problem beyond the paper's.
    pub fn notes(&self, problem: &Problem) -> Vec<String> {
        let names = self.left_out.iter().map(|left| left.0).collect::<Vec<_>>().join(", ");
        let left_out = self
            .left_out
            .first()
            .map(|(_, feature)| format!("left out, as they do not cover {feature}: {names}"));
        let is_papers = |row: &BoundRow| row.method != Method::Auto.name();
        let relaxed = problem
            .instance()
            .features(self.chosen)
            .next()
            .filter(|_| self.bounds.iter().any(is_papers));
        let relaxed = relaxed.map(|feature| format!("the paper's methods bound a relaxation without {feature}: the method auto heeds every rule"));
        left_out.into_iter().chain(relaxed).collect()
    }
}
