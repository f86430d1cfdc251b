//! When asked, `solve` proves its whole bound to the checker, however the run ends.

use std::{collections::BTreeSet, time::Duration};

use pmbound::{
    Error, Instance, Limits, Objective, Proof, Scheme, SolveOptions, SolveStatus,
    certificate::{Certificate, INFEASIBLE},
    solve,
};
use pmbound_testkit::{Shape, optimum, shop_cases, shop_optimum, small_instances, small_shops};

fn patient() -> Limits {
    Limits::none().with_time(Duration::from_secs(3600))
}

/// The run's bound as the checker reads it from the file, the file, and whether the run was cut.
fn certified(
    (instance, objective): (&Instance, Objective),
    threads: usize,
    limits: &Limits,
) -> (i64, String, bool) {
    let options = SolveOptions::default().with_threads(threads).with_strongest_proof(true);
    let (bound, proof, is_cut): (i64, Proof, bool) =
        match solve(instance, objective, &options, limits) {
            Ok(found) => {
                assert_eq!(found.proof_bound(), found.lower_bound(), "{objective} {instance:?}");
                (found.lower_bound(), found.proof().clone(), found.status() != SolveStatus::Optimal)
            }
            Err(Error::Infeasible(reason)) => (INFEASIBLE, reason.proof.unwrap(), false),
            Err(Error::NoSchedule(unsolved)) => (unsolved.lower_bound, unsolved.proof, true),
            Err(error) => panic!("{error}"),
        };
    let file = Certificate::new(instance, objective, bound, &proof).unwrap().to_json();
    let checked = Certificate::from_json(file.as_bytes()).unwrap().check(instance).unwrap();
    assert!(checked >= bound, "{objective} {instance:?}");
    (checked, file, is_cut)
}

fn kind(file: &str) -> String {
    file.split(r#""kind":""#).nth(1).unwrap().split('"').next().unwrap().to_owned()
}

#[test]
fn plain_optima_are_certified_and_prices_alone_stay_version_1() {
    let mut kinds = BTreeSet::new();
    let shapes = [Shape::Short, Shape::Ready, Shape::Long];
    for (instance, index) in small_instances(900, &shapes).zip(0..) {
        let objective = Objective::ALL[index % 4];
        let (bound, file, _) = certified((&instance, objective), 1 + index % 2, &patient());
        assert_eq!(bound, optimum(&instance, objective), "{objective} {instance:?}");
        let prices = solve(&instance, objective, &SolveOptions::default(), &patient()).unwrap();
        let has_prices = !matches!(prices.proof(), Proof::Textbook(_));
        let is_priced = index % 2 == 0 && prices.proof_bound() == bound && has_prices;
        assert!(!is_priced || file.starts_with(r#"{"version":1,"#), "{file}");
        kinds.insert(kind(&file));
    }
    assert!(["time", "jobs", "lists"].iter().all(|&kind| kinds.contains(kind)), "{kinds:?}");
}

#[test]
fn shops_are_certified_optimal_or_infeasible() {
    let reference = shop_cases().into_iter().map(|case| (case.instance, case.objective));
    for (instance, objective) in reference.chain(small_shops(500)) {
        let best = shop_optimum(&instance, objective).unwrap_or(INFEASIBLE);
        assert_eq!(certified((&instance, objective), 1, &patient()).0, best, "{instance:?}");
    }
}

#[test]
fn a_run_that_meets_a_limit_is_certified() {
    let (objective, mut kinds) = (Objective::WeightedTardiness, BTreeSet::new());
    let schemes = [Scheme::Shop, Scheme::Backlog, Scheme::Cluster, Scheme::Products, Scheme::Plant];
    for (scheme, seed) in schemes.into_iter().cycle().zip(0..10) {
        let instance =
            scheme.generate(25 + 3 * seed as usize, 2 + seed as usize % 3, seed).unwrap();
        for limits in [
            Limits::none().with_time(Duration::from_millis(20 * seed)),
            Limits::none().with_time(Duration::from_secs(5)).with_iterations(100_000 * seed),
        ] {
            let (_, file, is_cut) = certified((&instance, objective), 2, &limits);
            kinds.extend(is_cut.then(|| kind(&file)));
        }
    }
    assert!(kinds.len() >= 3, "{kinds:?}");
}

/// Each optimum is worked out here from the rule's own formula.
#[test]
fn textbook_cases_are_certified_at_any_size_and_in_any_unit() {
    let jobs: Vec<_> = (0..20_000_i64)
        .map(|job| pmbound::Job::new(1 + job * 7919 % 1_000_003).with_weight(1 + job % 10))
        .collect();
    let mut by_ratio = jobs.clone();
    by_ratio.sort_by(|a, b| (a.processing() * b.weight()).cmp(&(b.processing() * a.weight())));
    let ends = by_ratio.iter().scan(0, |end, job| {
        *end += job.processing();
        Some(*end * job.weight())
    });
    let mut lengths: Vec<_> = jobs.iter().map(pmbound::Job::processing).collect();
    lengths.sort_unstable();
    // The k-th longest job delays itself and one job for each m longer ones.
    let shortest_first = lengths.iter().rev().zip(0..).map(|(length, k)| length * (k / 7 + 1));
    for (machines, objective, best) in [
        (1, Objective::WeightedCompletion, ends.sum::<i64>()),
        (7, Objective::Completion, shortest_first.sum()),
    ] {
        let instance = Instance::new(machines, jobs.clone()).unwrap();
        let (bound, _, is_cut) =
            certified((&instance, objective), 1, &patient().with_iterations(0));
        assert_eq!((bound, is_cut), (best, false));
        let auto = pmbound::bound(&instance, objective, pmbound::Method::Auto, &patient()).unwrap();
        assert_eq!(auto.bound().value(), best);
    }
}

/// Copies of a small instance lie so far apart that the optimum is the sum of theirs.
#[test]
fn a_long_problem_of_independent_stretches_is_certified() {
    let objective = Objective::WeightedFlowTime;
    let (mut jobs, mut best) = (Vec::new(), 0);
    for seed in 0..60 {
        let stretch = Scheme::Shop.generate(7, 2, seed).unwrap();
        best += optimum(&stretch, objective);
        let later = |job: &pmbound::Job| job.with_release(job.release() + 1_000_003 * seed as i64);
        jobs.extend(stretch.jobs().iter().map(later));
    }
    let (bound, file, is_cut) =
        certified((&Instance::new(2, jobs).unwrap(), objective), 2, &patient());
    assert_eq!((bound, is_cut), (best, false));
    assert!(file.contains(r#""kind":"parts""#));
}
