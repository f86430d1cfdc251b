//! Which objectives and rules each kind of proof is sound for.
//!
//! A new objective or rule is refused by name until it is added to a row here. Add it to a kind only
//! once `docs/` argues that the kind either handles it or stays a lower bound without it.

use pmbound_model::{Coverage, Error, Feature, Instance, Objective, PartProofs, Proof};

use crate::CertificateError::{self, Unreadable, Unsupported};

/// The model as version 2 of the format defines it. This list is closed: a later objective or rule
/// goes into the rows below, one row at a time.
const VERSION_2: Coverage = Coverage::plain("").with_late_jobs().with_features([
    Feature::MachineTimes,
    Feature::Eligibility,
    Feature::Deadlines,
    Feature::FixedJobs,
    Feature::Downtime,
    Feature::Pauses,
    Feature::Setups,
    Feature::Earliness,
    Feature::Arrivals,
]);

/// What the fingerprint hashes. A rule that it missed would let two instances share a certificate.
pub(crate) const FINGERPRINT: Coverage = VERSION_2.named("the fingerprint");

pub(crate) fn of(proof: &Proof) -> Result<Coverage, CertificateError> {
    Ok(match proof {
        // These leave out every rule of a shop. Each rule only removes schedules, delays a job or
        // adds cost, so the bound still holds.
        Proof::Time(_) => VERSION_2.named("the kind `time`"),
        Proof::Jobs(_) => VERSION_2.named("the kind `jobs`"),
        Proof::Blocking(_) => VERSION_2.named("the kind `blocking`"),
        Proof::Lists(_) => VERSION_2.named("the kind `lists`"),
        Proof::Textbook(_) => VERSION_2.named("the kind `textbook`"),
        // These price each job's cost and own rules, and relax the set-ups between jobs.
        Proof::Pools(_) => VERSION_2.named("the kind `pools`"),
        Proof::Runs(_) => VERSION_2.named("the kind `runs`"),
        Proof::Infeasible(_) => VERSION_2.named("the kind `infeasible`"),
        // This lets one partial schedule stand for another, which needs independent machines.
        Proof::Sequences(_) => VERSION_2.named("the kind `sequences`"),
        // This moves and swaps jobs, and relies on the horizon. Leaving a rule out is sound only if
        // the whole tree speaks of the problem without it.
        Proof::Tree(_) => VERSION_2.named("the kind `tree`"),
        Proof::Parts(_) => PartProofs::COVERAGE.named("the kind `parts`"),
        _ => return Err(Unreadable("its kind of proof is unknown".to_owned())),
    })
}

pub(crate) fn require(
    coverage: Coverage,
    instance: &Instance,
    objective: Objective,
) -> Result<(), CertificateError> {
    coverage.require(instance, objective).map_err(|error| {
        Unsupported(match error {
            Error::Unsupported { method, feature } => format!("{method} does not cover {feature}"),
            other => other.to_string(),
        })
    })
}
