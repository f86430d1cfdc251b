//! Works out what a proof proves, by handing it to the file of its kind.

use pmbound_model::{Instance, Limits, MAX_COST, Objective, PartProofs, Proof};

use crate::{
    CertificateError::{self, InvalidProof, Overflow, Unreadable},
    alone, blocking, coverage,
    exact::Wide,
    lists, packing,
    plain::Problem,
    pools, runs, sequences, textbook, tree,
    view::View,
    work::Meter,
};

/// The bound of a problem that has no schedule. No schedule of any instance costs as much.
pub const INFEASIBLE: i64 = i64::MAX;
/// The highest bound that does not say that there is no schedule.
const HIGHEST: i64 = INFEASIBLE - 1;

/// Returns the lower bound that `proof` gives for every schedule of `instance`, rounded up and at
/// least 0. It is [`INFEASIBLE`] if the proof shows that there is no schedule.
///
/// Prices of time take O(jobs × steps), whatever the horizon, and prices of jobs O(jobs × dates).
/// The record of a search takes a pass over its graph or its jobs for each item that it lists.
///
/// # Errors
/// Fails if the proof breaks a rule of its kind, if its kind does not cover the problem, if the
/// arithmetic would overflow, or if the work would be more than the instance and the size of the
/// proof justify.
pub fn proven_bound(
    instance: &Instance,
    objective: Objective,
    proof: &Proof,
) -> Result<i64, CertificateError> {
    proven_bound_within(instance, objective, proof, &Limits::none())
}

pub(crate) fn proven_bound_within(
    instance: &Instance,
    objective: Objective,
    proof: &Proof,
    limits: &Limits,
) -> Result<i64, CertificateError> {
    let meter = Meter::start(limits);
    let parts = if let Proof::Parts(parts) = proof { parts.parts() } else { &[] };
    for proof in [proof].into_iter().chain(parts.iter().map(|part| &part.1)) {
        coverage::require(coverage::of(proof)?, instance, objective)?;
    }
    let Proof::Limit(limit, inner) = proof else {
        return bound(&View::new(instance, objective, None, &meter)?, proof, &meter);
    };
    if !matches!(objective, Objective::Makespan | Objective::MaxTardiness) {
        return Err(InvalidProof(format!("a limit on each job says nothing about {objective}")));
    } else if !(0..MAX_COST).contains(limit) && *limit != INFEASIBLE {
        return Err(InvalidProof(format!("its limit {limit} is out of range")));
    } else if matches!(**inner, Proof::Limit(..) | Proof::Parts(_)) {
        return Err(InvalidProof("a limit cannot hold parts or another limit".to_owned()));
    }
    coverage::require_rules(coverage::of(inner)?, instance, objective)?;
    // Within the limit every schedule would cost 0. The greatest limit is none at all.
    let within = bound(&View::new(instance, objective, Some(*limit), &meter)?, inner, &meter)?;
    Ok(if within > 0 { limit.saturating_add(1) } else { 0 })
}

fn bound(view: &View, proof: &Proof, meter: &Meter) -> Result<i64, CertificateError> {
    meter.look()?;
    // A problem without rules has a schedule, so a bound beyond all costs can only be an overflow.
    let relaxed = |value: Wide, scale: i128| {
        let bound = value.to_bound(Wide(scale)).checked_narrow();
        bound.map(|bound| bound.0).filter(|&bound| bound <= HIGHEST).ok_or(Overflow)
    };
    // But prices can prove any bound for rules that cannot be met.
    let capped = |value: Wide, scale: i128| value.to_bound(Wide(scale)).min(HIGHEST).narrow().0;
    let plain = || Problem::new(view);
    Ok(match proof {
        Proof::Time(prices) => relaxed(plain().time_value(prices, meter)?, prices.scale())?,
        Proof::Jobs(prices) => relaxed(plain().job_value(prices, meter)?, prices.scale())?,
        Proof::Blocking(prices) => {
            relaxed(blocking::value(&plain(), prices, meter)?, prices.time().scale())?
        }
        Proof::Textbook(rule) => relaxed(textbook::bound(view, *rule)?, 1)?,
        Proof::Pools(prices) => capped(pools::value(view, prices, meter)?, prices.scale()),
        Proof::Runs(prices) => capped(runs::value(view, prices, meter)?, prices.prices().scale()),
        Proof::Infeasible(prices) => match runs::value(&view.without_costs(), prices, meter)? > 0 {
            true => INFEASIBLE,
            false => 0,
        },
        Proof::Lists(kept) => {
            lists::follow(&plain(), kept, meter).map(|()| kept.threshold().max(0))?
        }
        Proof::Sequences(labels) => {
            sequences::follow(view, labels, meter).map(|()| labels.threshold().max(0))?
        }
        Proof::Tree(steps) => {
            tree::follow(view, steps, meter)?.map_or(INFEASIBLE, |bound| capped(bound, 1))
        }
        Proof::Parts(parts) => sum_of_parts(view, parts, meter)?,
        Proof::Alone => alone::value(view, meter)?.map_or(INFEASIBLE, |bound| capped(bound, 1)),
        Proof::Packing(prices, unit) => match packing::refutes(view, prices, *unit, meter)? {
            true => INFEASIBLE,
            false => 0,
        },
        Proof::Limit(..) => return Err(InvalidProof("a part cannot have a limit".to_owned())),
        _ => return Err(Unreadable("its kind of proof is unknown".to_owned())),
    })
}

/// A schedule of the whole is a schedule of each part, and no job costs less than 0.
fn sum_of_parts(view: &View, proof: &PartProofs, meter: &Meter) -> Result<i64, CertificateError> {
    if view.has_setups() {
        return Err(InvalidProof("an instance with set-up times cannot be split".to_owned()));
    }
    let (mut is_taken, mut bounds) = (vec![false; view.jobs.len()], Vec::new());
    for (index, (jobs, proof)) in proof.parts().iter().enumerate() {
        let part = view
            .part(jobs)
            .filter(|_| !jobs.iter().any(|&job| std::mem::replace(&mut is_taken[job], true)));
        let unknown = || InvalidProof("it names an unknown job, or one twice".to_owned());
        let proven = part.ok_or_else(unknown).and_then(|part| bound(&part, proof, meter));
        bounds.push(proven.map_err(|error| error.in_part(index))?);
    }
    if bounds.contains(&INFEASIBLE) {
        return Ok(INFEASIBLE);
    }
    Ok(bounds.into_iter().sum::<Wide>().min(HIGHEST).narrow().0)
}
