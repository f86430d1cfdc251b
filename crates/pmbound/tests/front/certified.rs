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
        let is_priced = index % 2 == 0 && prices.proof_bound() == bound;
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
