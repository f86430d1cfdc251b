//! The verdict on a certificate or a schedule.

use anyhow::{Context, Result};
use pmbound::{
    Limits, Method, Objective,
    certificate::{Certificate, CertificateError},
};
use pmbound_io::{Decimal, Problem};
use serde::Serialize;

use super::{
    certify::claimed,
    common::{INFEASIBLE, PlanFile, refusal},
};

/// The answer of `check`. Costs and bounds are in the user's units.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[allow(missing_docs, reason = "the fields are the documented keys of `check --json`")]
pub enum Verdict {
    /// The certificate is rejected, or the schedule breaks these rules.
    Failed { valid: bool, violations: Vec<String> },
    /// The certificate is valid. Without bounds, its status says that no schedule exists.
    Proven {
        valid: bool,
        objective: &'static str,
        lower_bound: Option<Decimal>,
        claimed_bound: Option<Decimal>,
        #[serde(skip_serializing_if = "Option::is_none")]
        status: Option<&'static str>,
    },
    /// The schedule is feasible.
    Feasible {
        valid: bool,
        objective: &'static str,
        lower_bound: Decimal,
        upper_bound: Decimal,
        gap: f64,
        status: &'static str,
    },
}

/// Checks a certificate, as [`Certificate::from_json`] read it.
///
/// # Errors
/// If it is no certificate, or the file lacks what its objective needs. One that is rejected is a verdict.
pub fn check_certificate(
    problem: &Problem,
    read: Result<Certificate, CertificateError>,
) -> Result<Verdict> {
    check_certificate_within(problem, read, &Limits::none())
}

/// Checks a certificate, and gives up with an error at a limit.
pub(crate) fn check_certificate_within(
    problem: &Problem,
    read: Result<Certificate, CertificateError>,
    limits: &Limits,
) -> Result<Verdict> {
    let checked = read.and_then(|read| Ok((read.check_within(problem.instance(), limits)?, read)));
    let (proven, certificate) = match checked {
        Ok(checked) => checked,
        Err(error) if error.is_rejection() => {
            return Ok(Verdict::Failed { valid: false, violations: vec![error.to_string()] });
        }
        Err(error) => return Err(error.into()),
    };
    let objective = certificate.objective();
    let [lower_bound, claimed_bound] =
        [proven, certificate.lower_bound()].map(|bound| claimed(problem, objective, bound));
    // The instance has 0 for a due date that the file lacks. That no schedule exists holds under
    // every objective.
    if lower_bound.is_some() {
        problem.require(objective)?;
    }
    let status = lower_bound.is_none().then_some(INFEASIBLE);
    Ok(Verdict::Proven {
        valid: true,
        objective: objective.name(),
        lower_bound,
        claimed_bound,
        status,
    })
}

/// Checks a schedule and, if it is feasible, finds its gap within the limits.
///
/// # Errors
/// If it cannot be read, the file has a rule that the check would ignore, or the file lacks what a
/// feasible schedule's objective needs.
pub fn check_schedule(
    problem: &Problem,
    objective: Objective,
    file: &PlanFile,
    limits: &Limits,
) -> Result<Verdict> {
    problem.require_every_rule()?;
    let plan = problem.read_plan(&file.name, &file.bytes)?;
    let violations = plan.violations();
    if !violations.is_empty() {
        return Ok(Verdict::Failed { valid: false, violations });
    }
    problem.require(objective)?;
    let cost = plan.cost(objective).with_context(|| file.name.clone())?;
    let outcome = pmbound::bound(
        problem.instance(),
        objective,
        Method::Auto,
        &limits.clone().with_cutoff(cost),
    );
    let outcome = outcome.map_err(|error| refusal(problem, &error))?;
    let (bound, units) = (outcome.bound(), problem.units());
    Ok(Verdict::Feasible {
        valid: true,
        objective: objective.name(),
        lower_bound: units.lower_bound(objective, bound.value()),
        upper_bound: units.cost(objective, cost),
        gap: units.gap(objective, bound.value(), cost),
        status: if bound.value() >= cost { "optimal" } else { bound.status().name() },
    })
}
