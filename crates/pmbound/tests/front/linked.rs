//! `solve` and `auto` under the further set-up rules, costs, links and objectives.

use std::time::Duration;

use pmbound::{
    Error, Instance, Job, Limits, Method, NamedJob, Objective, ShopBuilder, SolveOptions,
    SolveStatus, bound,
    certificate::{Certificate, INFEASIBLE},
    solve,
};
use pmbound_testkit::{linked_cases, linked_optimum, linked_shops};

fn unhurried() -> Limits {
    Limits::none().with_time(Duration::from_secs(600))
}

fn certified_auto(instance: &Instance, objective: Objective) -> i64 {
    let found = bound(instance, objective, Method::Auto, &unhurried()).unwrap();
    Certificate::new(instance, objective, found.bound().value(), found.proof().unwrap())
        .unwrap()
        .lower_bound()
}

/// Only where jobs are linked may the proof cover less than the whole result.
fn assert_solves(instance: &Instance, objective: Objective, optimum: Option<i64>, name: &str) {
    let options = SolveOptions::default().with_strongest_proof(true);
    let proved = |proof| {
        Certificate::strongest(instance, objective, proof)
            .unwrap_or_else(|error| panic!("{name}: {error}"))
            .lower_bound()
    };
    match solve(instance, objective, &options, &unhurried()) {
        Ok(solved) => {
            assert_eq!(
                (solved.status(), Some(solved.lower_bound())),
                (SolveStatus::Optimal, optimum),
                "{name}"
            );
            assert_eq!(solved.schedule().cost(instance, objective).ok(), optimum, "{name}");
            assert!(instance.is_linked() || solved.proof_bound() == solved.lower_bound(), "{name}");
            assert!(
                (solved.proof_bound()..=solved.lower_bound()).contains(&proved(solved.proof())),
                "{name}"
            );
            assert!(certified_auto(instance, objective) <= solved.lower_bound(), "{name}");
        }
        Err(Error::Infeasible(reason)) => {
            assert_eq!(optimum, None, "{name}");
            assert!(
                reason
                    .proof
                    .as_ref()
                    .map_or(instance.is_linked(), |proof| proved(proof) == INFEASIBLE),
                "{name}"
            );
        }
        Err(error) => panic!("{name}: {error}"),
    }
}

#[test]
fn each_reference_case_is_proved_or_shown_infeasible() {
    let cases = linked_cases();
    assert_eq!(cases.len(), 160);
    for case in cases {
        assert_solves(&case.instance, case.objective, case.optimum, &case.name);
    }
}

#[test]
fn mixed_rules_are_solved_as_enumeration_does() {
    for (seed, (instance, objective)) in linked_shops(400).enumerate() {
        assert_solves(
            &instance,
            objective,
            linked_optimum(&instance, objective),
            &format!("seed {seed}"),
        );
    }
}

/// Twelve jobs of 10 on four machines, each with one more rule.
fn twelve(shop: ShopBuilder, rule: impl Fn(NamedJob, usize) -> NamedJob) -> Instance {
    let job = |number: usize| {
        rule(NamedJob::new(number.to_string(), Job::new(10).with_due(1000)), number)
    };
    shop.with_jobs((0..12).map(job)).build().unwrap().into_instance()
}

/// Each optimum follows from a line of arithmetic. The certified bound must be within a tenth of it,
/// where the problem without the rule has under half of that cost.
#[test]
fn the_certified_bound_sees_a_resource_a_chain_and_the_cost_of_set_ups() {
    let shop = || ShopBuilder::new(["a", "b", "c", "d"]);
    let one_tool = twelve(shop().with_resource("tool", 1), |job, _| job.with_need("tool", 1));
    let chain = twelve(shop(), |job, number| {
        job.after(number.checked_sub(1).map(|before| before.to_string()))
    });
    // Every machine is set up for a family that no job has, so each of the three others is set up once.
    let mut changes = shop().with_families(["0", "1", "2", "none"]).with_setup_weight(2);
    for (before, after) in ["0", "1", "2", "none"]
        .into_iter()
        .flat_map(|before| ["0", "1", "2"].map(|after| (before, after)))
    {
        changes = changes.with_setup(before, after, if before == after { 0 } else { 5 });
    }
    changes = ["a", "b", "c", "d"]
        .into_iter()
        .fold(changes, |shop, machine| shop.with_machine_family(machine, "none"));
    let changes = twelve(changes, |job, number| job.with_family((number % 3).to_string()));
    for (instance, objective, optimum) in [
        (&one_tool, Objective::Completion, 780),
        (&one_tool, Objective::Makespan, 120),
        (&chain, Objective::Completion, 780),
        (&chain, Objective::Makespan, 120),
        (&changes, Objective::Tardiness, 30),
    ] {
        let found = certified_auto(instance, objective);
        assert!((optimum * 9 / 10..=optimum).contains(&found), "{objective}: {found} of {optimum}");
    }
}

#[test]
fn a_shop_too_large_for_an_ascent_gets_a_bound_that_the_checker_confirms() {
    let instance = pmbound::Scheme::Plant.generate(3000, 200, 1).unwrap();
    let (objective, limits) = (Objective::WeightedFlowTime, unhurried().with_iterations(1_000_000));
    let found = bound(&instance, objective, Method::Auto, &limits).unwrap();
    let (value, proof) = (found.bound().value(), found.proof().unwrap());
    assert!(matches!(proof, pmbound::Proof::Pools(_)) && value > instance.least_cost(objective));
    assert!(Certificate::new(&instance, objective, value, proof).is_ok());
}
