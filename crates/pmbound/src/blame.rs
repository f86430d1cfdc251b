//! Names the jobs that leave a problem without a schedule.

use pmbound_certificate::{INFEASIBLE, proven_bound};
use pmbound_exact::ShopProver;
use pmbound_model::{
    Budget, Conflict, Error, Feature, Infeasibility, Instance, JobPrices, JobRules, Objective,
    Proof, RunPrices, SidePrices, TimePrices, Violation,
};
use pmbound_portfolio::Lower;

/// The work for one question of feasibility, and for all, in about microseconds.
const WORK: u64 = 30_000;
const ALL_WORK: u64 = 400_000;
/// The most starts in a proof by lengths, which is then checked in about 20 ms. More get a coarser grid.
const MAX_STARTS: f64 = 5e5;
/// No attempt is made to shorten a longer list of jobs.
const MAX_SUSPECTS: usize = 100;

/// An error if the rules are in a simple conflict, with a proof if one is quick to find. If one is
/// `wanted`, it is sought for as long as the budget lasts. The proof is for this `objective`.
pub(crate) fn refuse_conflict(
    instance: &Instance,
    objective: Objective,
    wanted: bool,
    budget: &Budget,
) -> Result<(), Error> {
    let Some(conflict) = instance.conflict() else { return Ok(()) };
    let refutes = |proof: &Proof| proven_bound(instance, objective, proof) == Ok(INFEASIBLE);
    let by_length = || priced_by_length(instance, &conflict.jobs());
    let quick =
        by_length().filter(refutes).or_else(|| priced_clash(instance, &conflict).filter(refutes));
    let proof = quick.or_else(|| Some(Proof::Alone).filter(refutes)).or_else(|| {
        let mut prover = ShopProver::new(instance, objective).with_record();
        prover.advance_prices(None, &budget.for_step().with_iterations(WORK));
        if wanted {
            prover.advance(None, &budget.for_step());
        }
        let (proof, bound) = prover.full_proof();
        (Lower::from_value(bound) == Lower::NoSchedule).then_some(proof)
    });
    Err(Error::Infeasible(Box::new(Infeasibility::new(conflict.jobs(), Some(conflict), proof))))
}

/// Prices each of the `jobs` in conflict at its length, and all others at 0. That proves most simple
/// conflicts, however many other jobs there are: the machines cannot earn all of these prices.
fn priced_by_length(instance: &Instance, jobs: &[usize]) -> Option<Proof> {
    let mut prices = vec![0; instance.jobs().len()];
    let (mut first, mut last) = (i64::MAX, 0);
    for &job in jobs {
        let (own, rules) = (instance.jobs()[job], instance.job_rules(job));
        let fixed = rules.fixed.map(|fixed| fixed.1);
        prices[job] = own.processing().into();
        first = first.min(fixed.unwrap_or(own.release()));
        last = last.max(fixed.or(rules.deadline)?);
    }
    let starts =
        (last - first).max(0) as f64 * (jobs.len() * instance.machine_classes().len()) as f64;
    let unit = (starts / MAX_STARTS).ceil().max(1.0) as i64;
    Some(Proof::Infeasible(RunPrices::new(JobPrices::new(1, prices).ok()?, unit, false).ok()?))
}

/// Where fixed jobs hold too much of a resource, prices one unit of its time then. Each of those jobs
/// gets the price of what it holds.
fn priced_clash(instance: &Instance, conflict: &Conflict) -> Option<Proof> {
    let &Conflict::Fixed(Violation::Resource(_, second, resource)) = conflict else { return None };
    let (mut prices, mut side) = (vec![0; instance.jobs().len()], SidePrices::default());
    for own in instance.fixed_jobs().into_iter().filter(|own| own.start <= second.start) {
        let need = instance.needs(own.job).iter().find(|need| need.resource == resource);
        let is_running = instance.end(own)? > second.start;
        prices[own.job] = need.filter(|_| is_running).map_or(0, |need| need.amount.into());
    }
    side.resources
        .push((resource, TimePrices::new(1, vec![second.start, second.start + 1], vec![1]).ok()?));
    let runs = RunPrices::new(JobPrices::new(1, prices).ok()?, 1, false).ok()?;
    Some(Proof::Infeasible(runs.with_side_prices(side)))
}

/// The error for an instance that is proved infeasible, by `proof` or otherwise. Each job in turn
/// is let off if the others still conflict.
pub(crate) fn blame(
    instance: &Instance,
    (proof, proved): (Proof, Lower),
    budget: &Budget,
) -> Error {
    let is_bound = |&job: &usize| {
        let rules = instance.job_rules(job);
        rules.deadline.is_some() || rules.fixed.is_some()
    };
    let mut jobs: Vec<_> = (0..instance.jobs().len()).filter(is_bound).collect();
    let proof = (proved == Lower::NoSchedule).then_some(proof);
    if let Some(Proof::Infeasible(runs)) = proof.as_ref().filter(|_| !instance.is_linked()) {
        // A job without a price takes no part in the proof.
        jobs.retain(|&job| runs.prices().prices()[job] > 0);
    }
    let (suspects, mut work) =
        (if jobs.len() <= MAX_SUSPECTS { jobs.clone() } else { Vec::new() }, 0);
    for suspect in suspects {
        let others: Vec<_> = jobs.iter().copied().filter(|&job| job != suspect).collect();
        let Ok(looser) = binding_only(instance, &others) else { break };
        let mut prover = ShopProver::new(&looser, Objective::Tardiness);
        prover.advance(None, &budget.for_step().with_iterations(WORK));
        if prover.is_infeasible() {
            jobs = others;
        }
        work += prover.work();
        if work > ALL_WORK || budget.interrupted().is_some() {
            break;
        }
    }
    Error::Infeasible(Box::new(Infeasibility::new(jobs, None, proof)))
}

/// The instance in which nothing has a due date, and only `jobs`, ascending, keep their deadlines
/// and fixed starts. The others stay only where they might bridge a set-up, or be waited for.
fn binding_only(instance: &Instance, jobs: &[usize]) -> Result<Instance, Error> {
    let mut rules = instance.rules().clone();
    (rules.setup_weight, rules.machine_costs) = (0, None);
    rules.jobs.resize(instance.jobs().len(), JobRules::NONE);
    for (job, own) in rules.jobs.iter_mut().enumerate() {
        own.undated = true;
        if jobs.binary_search(&job).is_err() {
            (own.deadline, own.fixed) = (None, None);
        }
    }
    let looser = instance.clone().with_rules(rules)?;
    let ties = [Feature::Setups, Feature::ForbiddenSetups, Feature::Precedences];
    if ties.into_iter().any(|tie| looser.has_feature(Objective::Tardiness, tie)) {
        Ok(looser)
    } else {
        looser.subset(jobs)
    }
}
