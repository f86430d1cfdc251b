//! What holds across the families: validity, proofs, and the orders that theory gives.

use std::time::Duration;

use pmbound::{
    CancelToken, Error, Instance, Job, Limits, MAX_TIME, Method, Objective, Scheme, Status, bound,
    certificate::proven_bound,
};
use pmbound_testkit::{Shape, optimum, paper_example, reference_cases, small_instances};

fn value(instance: &Instance, objective: Objective, method: Method) -> i64 {
    bound(instance, objective, method, &Limits::none()).unwrap().bound().value()
}

/// Runs a method with a proof, and has the checker confirm the bound.
fn certified(
    instance: &Instance,
    objective: Objective,
    method: Method,
    limits: &Limits,
) -> (pmbound::Bound, i64) {
    let outcome = bound(instance, objective, method, limits).unwrap();
    let proven = proven_bound(instance, objective, outcome.proof().unwrap()).unwrap();
    assert!(proven >= outcome.bound().value(), "{method} {objective} {instance:?}: {proven}");
    (outcome.bound(), proven)
}

fn with_proofs() -> impl Iterator<Item = Method> {
    Method::ALL.iter().copied().filter(|method| method.has_proof())
}

#[test]
fn the_checker_confirms_every_proof_on_the_reference_cases() {
    for case in reference_cases() {
        for method in with_proofs() {
            certified(&case.instance, case.objective, method, &Limits::none());
        }
    }
}

#[test]
fn proofs_hold_in_the_corners_and_at_an_iteration_limit() {
    for (instance, index) in small_instances(1200, &[Shape::Short, Shape::Ready]).zip(0..) {
        let objective = Objective::ALL[index as usize / 2 % 4];
        let best = optimum(&instance, objective);
        for method in with_proofs() {
            for limits in [Limits::none(), Limits::none().with_iterations(index % 9)] {
                assert!(
                    certified(&instance, objective, method, &limits).1 <= best,
                    "{method} {instance:?}"
                );
            }
        }
    }
}

#[test]
fn auto_takes_any_horizon() {
    let limits = Limits::none().with_iterations(100);
    for (instance, &objective) in
        small_instances(400, &[Shape::Long]).zip(Objective::ALL.iter().cycle())
    {
        let (bound, proven) = certified(&instance, objective, Method::Auto, &limits);
        assert!(
            instance.least_cost(objective) <= bound.value()
                && proven <= optimum(&instance, objective)
        );
    }
    let jobs = vec![Job::new(MAX_TIME), Job::new(MAX_TIME), Job::new(1).with_release(MAX_TIME)];
    let instance = Instance::new(1, jobs).unwrap();
    let (bound, _) = certified(&instance, Objective::Completion, Method::Auto, &Limits::none());
    assert!((4 * MAX_TIME / 100 * 99..=4 * MAX_TIME + 2).contains(&bound.value()), "{bound:?}");
}

#[test]
fn auto_is_never_below_the_papers_strongest_bound() {
    // No clock may strike, however slow the machine.
    let limits = Limits::none().with_time(Duration::from_secs(3600));
    for case in reference_cases() {
        let auto = bound(&case.instance, case.objective, Method::Auto, &limits).unwrap().bound();
        assert!(
            auto.value() >= value(&case.instance, case.objective, Method::TLagLtdOcc),
            "{}",
            case.name
        );
        assert_eq!(auto.status(), Status::Complete);
    }
}

#[test]
fn auto_meets_each_limit_with_a_proven_bound() {
    let objective = Objective::WeightedCompletion;
    for jobs in [50, 1000] {
        let instance = Scheme::HaririPotts { spread: 0.4 }.generate(jobs, 4, 3).unwrap();
        let token = CancelToken::new();
        token.cancel();
        let (least, patient) =
            (instance.least_cost(objective), Limits::none().with_time(Duration::MAX));
        for (limits, status, floor) in [
            (Limits::none().with_time(Duration::ZERO), Status::TimeLimit, least),
            (patient.clone().with_cancel(token), Status::Cancelled, least),
            (patient.clone().with_iterations(20), Status::IterationLimit, least + 1),
            (patient.with_cutoff(least + least / 10), Status::Cutoff, least + least / 10),
        ] {
            let (bound, _) = certified(&instance, objective, Method::Auto, &limits);
            assert_eq!(bound.status(), status, "{jobs} jobs");
            assert!(bound.value() >= floor);
        }
    }
}

#[test]
fn names_parse_back_and_all_is_the_papers_bounds() {
    for &method in Method::ALL {
        assert_eq!(method.name().parse(), Ok(method));
    }
    assert!("t-lag".parse::<Method>().unwrap_err().to_string().contains("t-lag-occ"));
    let built_in = if cfg!(feature = "mip") { 16 } else { 13 };
    assert_eq!(Method::paper_bounds(Objective::Completion).len(), built_in);
    assert_eq!(Method::paper_bounds(Objective::WeightedTardiness).len(), built_in - 2);
}

#[test]
fn a_method_runs_exactly_when_it_applies_and_is_built_in() {
    for &objective in Objective::ALL {
        for &method in Method::ALL {
            match bound(&paper_example(), objective, method, &Limits::none()) {
                Ok(outcome) => {
                    assert!(method.applies_to(objective) && method.is_built_in());
                    assert_eq!(outcome.proof().is_some(), method.has_proof());
                }
                Err(Error::NeedsMip(_)) => assert!(!method.is_built_in()),
                Err(error) => assert!(!method.applies_to(objective), "{error}"),
            }
        }
    }
}

#[cfg(feature = "mip")]
#[test]
fn the_orders_of_theory_hold_across_families() {
    use Method::{
        Flow, FlowRefined, FlowSharp, HornLp, HornLpRaised, HornMip, RPlusP, Resort, TLagMach,
        TLagOcc, TLp,
    };
    let shapes = [Shape::Short, Shape::Ready];
    for (instance, index) in small_instances(400, &shapes).zip(0..) {
        let objective = Objective::ALL[index / 2 % 4];
        // The LP's value is re-proven from float duals, which is exact only for moderate weights.
        let moderate = instance.jobs().iter().all(|job| job.weight() <= 1000);
        let chains: [&[Method]; 5] = [
            &[RPlusP, Resort, HornMip],
            &[HornLp, HornLpRaised, HornMip],
            &[Flow, FlowRefined, FlowSharp, TLp],
            &[TLagOcc, TLp],
            &[TLagMach, TLp],
        ];
        for chain in &chains[..if moderate { 5 } else { 2 }] {
            let values: Vec<_> =
                chain.iter().map(|&method| value(&instance, objective, method)).collect();
            assert!(values.is_sorted(), "{chain:?} {values:?} {objective} {instance:?}");
        }
    }
}
