//! No proof, however it was made, gives more than the optimum under the further rules and objectives.

use std::sync::Arc;

use fastrand::Rng;
use pmbound_certificate::{Certificate, CertificateError, INFEASIBLE, fingerprint, proven_bound};
use pmbound_model::{
    Array2, ForbiddenSetup, Instance, Job, JobPrices, JobRules, Need, Objective, Precedence, Proof,
    Resource, Rules, RunPrices, SidePrices, StartUpCut, TimePrices,
};
use pmbound_testkit::{linked_optimum, linked_shops};

/// The numbers that a random proof is made from. Each counts as at least 0.
const NUMBERS: usize = 64;
const STEPS: usize = 6;

/// A proof of the kind `runs`, with prices of resources and with start-up inequalities. The seed
/// chooses its shape, and `numbers` its prices.
fn runs(instance: &Instance, objective: Objective, seed: u64, numbers: &[i128]) -> RunPrices {
    let (rng, jobs) = (&mut Rng::with_seed(seed), instance.jobs().len());
    let (mut numbers, mut side) =
        (numbers.iter().map(|&number| number.max(0)), SidePrices::default());
    let prices = JobPrices::new(2, numbers.by_ref().take(jobs).collect()).unwrap();
    for resource in 0..instance.rules().resources.len() {
        let dates = (0..=STEPS as i64).map(|step| 3 * step).collect();
        side.resources.push((
            resource,
            TimePrices::new(
                2,
                dates,
                numbers.by_ref().take(STEPS).map(|price| price / 4).collect(),
            )
            .unwrap(),
        ));
    }
    if instance.has_feature(objective, pmbound_model::Feature::Setups) {
        let groups: Vec<_> =
            (0..=instance.rules().families.len()).map(|_| rng.usize(..3)).collect();
        let group =
            |job: usize| groups[instance.job_rules(job).family.map_or(0, |family| family + 1)];
        side.groups =
            (0..3).map(|own| (0..jobs).filter(|&job| group(job) == own).collect()).collect();
        let machines = instance.useful_machines();
        for price in numbers.take(4 * jobs) {
            let (job, first, machine) =
                (rng.usize(..jobs), rng.i64(-9..15), machines[rng.usize(..machines.len())].1);
            side.cuts.push(StartUpCut::new(
                job,
                group(job),
                machine,
                (first, first + rng.i64(1..40)),
                price,
            ));
        }
    }
    RunPrices::new(prices, [1, 1, 2][rng.usize(..3)], true).unwrap().with_side_prices(side)
}

/// Climbs at random, so that the prices get near enough to the optimum to expose a fault.
fn best_bound(rng: &mut Rng, bound: impl Fn(&[i128]) -> i64) -> i64 {
    let (mut numbers, mut best) = (vec![0; NUMBERS], 0);
    for _ in 0..120 {
        let mut next = numbers.clone();
        let (size, jobs_too) = (1 << rng.u32(..6), rng.bool());
        let all = rng.i128(0..=size);
        next[..5].iter_mut().filter(|_| jobs_too).for_each(|number| *number += all);
        (0..2).for_each(|_| {
            let reach = rng.usize(1..=NUMBERS / 2);
            next[rng.usize(..reach)] += rng.i128(-size..=size);
        });
        let value = bound(&next);
        if value >= best {
            (numbers, best) = (next, value);
        }
    }
    best
}

#[test]
fn no_prices_prove_more_than_the_optimum() {
    let (mut tight, mut above_alone) = (0, 0);
    for ((instance, objective), seed) in linked_shops(500).zip(0..) {
        let Some(optimum) = linked_optimum(&instance, objective) else { continue };
        let (rng, jobs) = (&mut Rng::with_seed(seed), instance.jobs().len());
        let bound = |proof: &Proof| proven_bound(&instance, objective, proof).unwrap();
        let alone = bound(&Proof::Alone);
        assert!(alone <= optimum && alone >= instance.least_cost(objective), "seed {seed}");
        let best = best_bound(rng, |numbers| {
            let runs = runs(&instance, objective, seed, numbers);
            let packing = Proof::Packing(
                JobPrices::new(1, numbers[..jobs].to_vec()).unwrap(),
                seed as i64 % 3,
            );
            assert_eq!(bound(&packing), 0, "seed {seed}");
            if objective.is_sum() {
                return bound(&Proof::Runs(runs));
            }
            let within = |proof| bound(&Proof::Limit(optimum, Arc::new(proof)));
            within(packing).max(within(Proof::Runs(runs)))
        });
        assert!(best <= optimum, "seed {seed}");
        (tight, above_alone) =
            (tight + usize::from(best == optimum), above_alone + usize::from(best > alone));
    }
    assert!(
        tight >= 50 && above_alone >= 50,
        "the prices must put the checker to the test: {tight}, {above_alone}"
    );
}

fn three_jobs(rules: Rules) -> Instance {
    Instance::new(2, vec![Job::new(4); 3]).unwrap().with_rules(rules).unwrap()
}

#[test]
fn a_limit_holds_for_the_objectives_that_are_no_sums() {
    // No machine can run two of the jobs by the time 7.
    let (instance, prices) = (three_jobs(Rules::default()), JobPrices::new(1, vec![1; 3]).unwrap());
    let limit = |limit, unit| Proof::Limit(limit, Arc::new(Proof::Packing(prices.clone(), unit)));
    let certificate = Certificate::strongest(&instance, Objective::Makespan, &limit(7, 1)).unwrap();
    assert_eq!((certificate.lower_bound(), certificate.version()), (8, 3));
    assert_eq!(Certificate::from_json(certificate.to_json().as_bytes()), Ok(certificate));

    let bound = |objective, proof| proven_bound(&instance, objective, &proof);
    assert_eq!(bound(Objective::Makespan, limit(8, 1)), Ok(0));
    assert_eq!(bound(Objective::Makespan, limit(5, 0)), Ok(6));
    assert_eq!(bound(Objective::Makespan, limit(INFEASIBLE, 1)), Ok(0));
    for (objective, proof) in
        [(Objective::Completion, limit(7, 1)), (Objective::Makespan, limit(-1, 1))]
    {
        assert!(matches!(bound(objective, proof), Err(CertificateError::InvalidProof(_))));
    }
    let sum = bound(Objective::Makespan, Proof::Jobs(prices.clone()));
    assert!(matches!(sum, Err(CertificateError::Unsupported(_))));
}

#[test]
fn each_further_rule_changes_the_fingerprint() {
    let changes: [fn(&mut Rules); 11] = [
        |_| {},
        |rules| rules.machine_setups = vec![rules.setups.take().unwrap(), Array2::zeros((2, 2))],
        |rules| rules.forbidden_setups.push(ForbiddenSetup::new(None, 0, 1)),
        |rules| rules.forbidden_setups.push(ForbiddenSetup::new(Some(0), 0, 1)),
        |rules| rules.setups_in_working_time = true,
        |rules| rules.setup_weight = 1,
        |rules| rules.machine_costs = Some(Array2::ones((3, 2))),
        |rules| rules.precedences.push(Precedence::new(0, 1)),
        |rules| rules.precedences.push(Precedence::new(1, 0)),
        |rules| rules.needs.push(Need::new(0, 0, 1)),
        |rules| (rules.needs, rules.resources[0].capacity) = (vec![Need::new(0, 0, 1)], 2),
    ];
    let hashes = changes.map(|change| {
        let mut rules = Rules::default();
        (rules.families, rules.setups) = (vec!["a".into(), "b".into()], Some(Array2::ones((2, 2))));
        rules.jobs = [0, 1, 1].map(|family| JobRules::NONE.with_family(family)).to_vec();
        rules.resources.push(Resource::new("crew", 1));
        change(&mut rules);
        fingerprint(&three_jobs(rules))
    });
    assert_eq!(std::collections::BTreeSet::from_iter(&hashes).len(), changes.len());
}
