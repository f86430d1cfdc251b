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

/// Version 3 adds these rules, under which each machine is still on its own.
const UNLINKED: Coverage = VERSION_2.with_features([
    Feature::MachineSetups,
    Feature::ForbiddenSetups,
    Feature::WorkingSetups,
    Feature::SetupCosts,
    Feature::MachineCosts,
]);
/// It also adds the rules that tie the machines together, and the objectives that are no sums.
const SUMS: Coverage = UNLINKED.with_features([Feature::Precedences, Feature::Resources]);
const VERSION_3: Coverage = SUMS.with_objectives([Objective::Makespan, Objective::MaxTardiness]);

/// What the fingerprint hashes. A rule that it missed would let two instances share a certificate.
pub(crate) const FINGERPRINT: Coverage = VERSION_3.named("the fingerprint");

pub(crate) fn of(proof: &Proof) -> Result<Coverage, CertificateError> {
    Ok(match proof {
        // These leave out every rule of a shop. Each rule only removes schedules, delays a job or
        // adds cost, so the bound still holds.
        Proof::Time(_) => SUMS.named("the kind `time`"),
        Proof::Jobs(_) => SUMS.named("the kind `jobs`"),
        Proof::Blocking(_) => VERSION_2.named("the kind `blocking`"),
        Proof::Lists(_) => VERSION_2.named("the kind `lists`"),
        Proof::Textbook(_) => VERSION_2.named("the kind `textbook`"),
        // These price each job's cost and own rules, and relax the set-ups between jobs.
        Proof::Pools(_) => SUMS.named("the kind `pools`"),
        Proof::Runs(_) => SUMS.named("the kind `runs`"),
        // These only show that there is no schedule, whatever a schedule would cost.
        Proof::Infeasible(_) => VERSION_3.named("the kind `infeasible`"),
        Proof::Packing(..) => VERSION_3.named("the kind `packing`"),
        // This looks at one job at a time.
        Proof::Alone => VERSION_3.named("the kind `alone`"),
        // Its inner proof has to cover the rules too.
        Proof::Limit(..) => VERSION_3.named("the kind `limit`"),
        // This lets one partial schedule stand for another, which needs independent machines.
        Proof::Sequences(_) => UNLINKED.named("the kind `sequences`"),
        // This moves and swaps jobs, and relies on the horizon. Leaving a rule out is sound only if
        // the whole tree speaks of the problem without it, as it does for precedences and resources.
        Proof::Tree(_) => VERSION_2
            .with_features([Feature::WorkingSetups, Feature::Precedences, Feature::Resources])
            .named("the kind `tree`"),
        Proof::Parts(_) => PartProofs::COVERAGE.named("the kind `parts`"),
        _ => return Err(Unreadable("its kind of proof is unknown".to_owned())),
    })
}

/// Refuses a rule that the inner proof of a limit does not cover. Its objective no longer matters.
pub(crate) fn require_rules(
    coverage: Coverage,
    instance: &Instance,
    objective: Objective,
) -> Result<(), CertificateError> {
    let unlisted = instance.features(objective).find(|&feature| !coverage.covers_feature(feature));
    unlisted.map_or(Ok(()), |feature| {
        Err(Unsupported(format!("{} does not cover {feature}", coverage.name())))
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
