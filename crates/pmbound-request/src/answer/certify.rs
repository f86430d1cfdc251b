//! From proofs to one checked certificate.

use anyhow::{Context, Result};
use pmbound::{
    Limits, Objective, Proof,
    certificate::{Certificate, INFEASIBLE},
};
use pmbound_io::{Decimal, Problem};

/// A certificate that has been checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Certified {
    /// The content of its file.
    pub json: String,
    /// What it proves, in the user's units; `None` if it proves that no schedule exists.
    pub bound: Option<Decimal>,
}

/// A certificate's claim in the user's units, unless it is that no schedule exists.
pub(super) fn claimed(problem: &Problem, objective: Objective, bound: i64) -> Option<Decimal> {
    (bound != INFEASIBLE).then(|| problem.units().lower_bound(objective, bound))
}

/// Checks each proof, and returns the strongest.
///
/// # Errors
/// If there is none, or none passes.
pub fn certify<'a>(
    problem: &Problem,
    objective: Objective,
    proofs: impl IntoIterator<Item = &'a Proof>,
) -> Result<Certified> {
    certify_within(problem, objective, proofs, &Limits::none())
}

/// Returns the strongest of the proofs whose check ends within the limits.
pub(crate) fn certify_within<'a>(
    problem: &Problem,
    objective: Objective,
    proofs: impl IntoIterator<Item = &'a Proof>,
    limits: &Limits,
) -> Result<Certified> {
    let best = proofs
        .into_iter()
        .map(|proof| Certificate::strongest_within(problem.instance(), objective, proof, limits))
        .max_by_key(|checked| checked.as_ref().ok().map(Certificate::lower_bound))
        .context("no method gave a proof")??;
    Ok(Certified {
        json: best.to_json() + "\n",
        bound: claimed(problem, objective, best.lower_bound()),
    })
}
