//! The prices of start-up inequalities and of resources, on their own.

use std::sync::Arc;

use pmbound_certificate::Certificate;
use pmbound_model::{Instance, Limits, Objective, Scheme};
use pmbound_runs::{RunGraph, SideAscent};
use pmbound_testkit::{linked_optimum, linked_shops};

/// The ascent's last bound from prices of 0, and what its certificate proves.
fn climb(instance: &Instance, objective: Objective, micros: u64) -> (i64, i64) {
    let graph = Arc::new(RunGraph::new(instance, objective).unwrap());
    let mut ascent = SideAscent::new(graph, &vec![0.0; instance.jobs().len()], micros);
    while !ascent.is_done() && (ascent.work() < micros || ascent.is_new()) {
        ascent.advance(micros, &Limits::none().start());
    }
    let Some((proof, bound)) = ascent.proof() else { return (0, 0) };
    let made = Certificate::new(instance, objective, bound, &proof).unwrap();
    (bound, Certificate::from_json(made.to_json().as_bytes()).unwrap().check(instance).unwrap())
}

#[test]
fn each_bound_is_certified_and_no_higher_than_the_optimum() {
    let (mut cases, mut exact) = (0, 0);
    for (seed, (instance, objective)) in
        linked_shops(600).enumerate().filter(|case| case.1.1.is_sum())
    {
        let suits =
            RunGraph::new(&instance, objective).is_some_and(|graph| SideAscent::suits(&graph));
        let Some(optimum) = suits.then(|| linked_optimum(&instance, objective)).flatten() else {
            continue;
        };
        let (bound, proved) = climb(&instance, objective, 1_000_000);
        assert!(bound <= proved && proved <= optimum, "seed {seed}");
        (cases, exact) = (cases + 1, exact + usize::from(bound == optimum));
    }
    assert!(
        3 * exact >= cases && cases > 50,
        "the bounds must be near enough to expose a fault: {exact} of {cases}"
    );
}

/// Little time makes the proof's grid coarser than the instance's own unit.
#[test]
fn a_coarse_grid_is_certified_too() {
    let objective = Objective::WeightedFlowTime;
    let moulding = Scheme::Moulding.generate(25, 2, 1).unwrap();
    let in_seconds = moulding.map_times(|date| 60 * date + 7, |length| 60 * length + 1).unwrap();
    let (bound, proved) = climb(&in_seconds, objective, 300_000);
    assert!(in_seconds.least_cost(objective) < bound && bound <= proved);
}
