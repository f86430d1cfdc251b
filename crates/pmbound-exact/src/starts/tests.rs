//! The search on its own, with no schedule from elsewhere to hide a rule that prunes too much.

use fastrand::Rng;
use pmbound_model::{Instance, Job, Limits, Need, Objective, Precedence, Resource, Rules};
use pmbound_testkit::{linked_cases, linked_optimum, linked_shops};

use super::Starts;

/// The optimum that the search proves from a `known` cost, checked against its schedule.
fn optimum(instance: &Instance, objective: Objective, known: Option<i64>) -> Option<i64> {
    let mut search = Starts::new(instance, objective);
    search.advance(known, u64::MAX, &Limits::none().start());
    let optimum = Some(search.optimum().unwrap()).filter(|&cost| cost < i64::MAX);
    let cost = search.take_schedule().map(|schedule| schedule.cost(instance, objective).unwrap());
    assert_eq!(cost.or(known), optimum);
    optimum
}

#[test]
fn it_proves_every_reference_case_that_has_links() {
    for case in linked_cases().iter().filter(|case| case.instance.is_linked()) {
        assert_eq!(optimum(&case.instance, case.objective, None), case.optimum, "{}", case.name);
    }
}

#[test]
fn it_agrees_with_enumeration_under_every_rule() {
    for (seed, (instance, objective)) in linked_shops(2000).enumerate() {
        let expected = linked_optimum(&instance, objective);
        assert_eq!(optimum(&instance, objective, None), expected, "seed {seed}");
        // With a threshold just above the optimum, the bounds prune the most.
        assert_eq!(
            optimum(&instance, objective, expected.map(|cost| cost + 1)),
            expected,
            "seed {seed}"
        );
    }
}

/// Short jobs on identical machines tie often, which is where the dominance rules are at risk.
#[test]
fn it_agrees_with_enumeration_on_task_graphs() {
    let objectives = [Objective::Makespan, Objective::MaxTardiness, Objective::WeightedTardiness];
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let job = |_| {
            Job::new(rng.i64(1..=4))
                .with_release(rng.i64(-4..=3).max(0))
                .with_due(rng.i64(0..8))
                .with_weight(rng.i64(0..4))
        };
        let (jobs, mut rules) = ((0..7).map(job).collect(), Rules::default());
        let pairs = (0..7)
            .flat_map(|after| (0..after).map(move |before| Precedence::new(6 - before, 6 - after)));
        rules.precedences = pairs.filter(|_| rng.u8(..3) == 0).collect();
        rules.resources = vec![Resource::new("crew", 3)];
        rules.needs = (0..7).map(|job| Need::new(job, 0, rng.i64(-2..=2).max(0))).collect();
        let instance = Instance::new(2, jobs).unwrap().with_rules(rules).unwrap();
        let objective = objectives[seed as usize % objectives.len()];
        let expected = linked_optimum(&instance, objective);
        assert_eq!(
            optimum(&instance, objective, expected.map(|cost| cost + 1)),
            expected,
            "seed {seed}"
        );
    }
}
