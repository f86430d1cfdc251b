//! The sweep against the tree's own pass over listed arcs, and the ascent against enumeration and the
//! checker. No search runs here.

use fastrand::Rng;
use pmbound_certificate::proven_bound;
use pmbound_model::{Limits, Scheme};
use pmbound_testkit::{linked_optimum, linked_shops, shop_optimum, small_shops};

use super::*;
use crate::growth::{Allowance, NetworkPaths};

/// Shops with set-ups, in which a block holds one cell, a few, or all that it can.
fn shops(count: u64) -> impl Iterator<Item = (Network, Rng)> {
    small_shops(count).zip(0..).filter_map(|((instance, objective), seed)| {
        let factor = [1, 5, 19][seed as usize % 3];
        let long = instance
            .map_times(|date| factor * date + date % factor, |length| factor * length)
            .ok()?;
        let is_small = long.jobs().iter().all(|job| job.weight() <= 1000);
        BatchAscent::new(&long, objective, None).filter(|_| is_small)?;
        Some((Network::new(RunGraph::new(&long, objective)?, objective)?, Rng::with_seed(seed)))
    })
}

#[test]
fn a_sweep_never_passes_the_listed_arcs_and_mostly_meets_them() {
    let (budget, mut count, mut equal) = (Limits::none().start(), 0, 0);
    for (network, mut rng) in shops(2500) {
        let most = 2 * (network.runs.sizes.weight * network.runs.sizes.mean_length) as i64 + 2;
        let prices =
            Prices { scale: 1, jobs: (0..network.jobs()).map(|_| rng.i64(-2..=most)).collect() };
        let loose = NetworkPaths::new(&network, &prices, &budget).unwrap();
        let allowance = Allowance { arcs: usize::MAX, budget: &budget };
        let mut graph = loose.graph(&network, &prices, MAX_SUM, allowance).ok().unwrap();
        let listed = graph.price(&network, &prices, |_, _| true, &budget).unwrap().total
            - prices.jobs.iter().sum::<i64>();

        // The sweep in integers, and the runs that the one in floats takes.
        let sweep = |most: f64| {
            let floats: Vec<_> = prices.jobs.iter().map(|&price| price as f32).collect();
            let (mut proved, mut traced) = (0, 0);
            let (mut integers, mut guide) = (Paths::<i64>::default(), Paths::<f32>::default());
            for class in 0..network.classes.len() {
                let mut layout = Layout::new(Timeline::new(&network, class));
                layout.order(&vec![most; network.jobs()], &budget).unwrap();
                proved += integers.prove(&layout, &prices, &budget).unwrap();
                guide
                    .guide(&layout, &floats, &budget, |task, cell, machines| {
                        let cost =
                            task.cost.at(layout.timeline.ends[cell + task.length]) - task.least;
                        traced += machines * (cost - prices.jobs[task.job as usize]);
                    })
                    .unwrap();
            }
            (proved, traced)
        };
        let ((whole, traced), name) = (sweep(f64::INFINITY), &network.runs.instance);
        assert!(whole <= listed && traced == whole, "{whole} {traced} {listed} {name:?}");
        assert!(sweep(rng.i64(0..most) as f64).0 <= listed, "{name:?}");
        (count, equal) = (count + 1, equal + usize::from(whole == listed));
    }
    // A pair that one cell of a block allows counts as allowed in all.
    assert!(count > 300 && 10 * equal > 9 * count, "{equal} of {count}");
}

/// The bound at the end of the ascent, once the checker has agreed with it.
fn checked(instance: &Instance, objective: Objective) -> Option<i64> {
    let mut ascent = BatchAscent::new(instance, objective, None)?;
    let budget = Limits::none().start();
    while !ascent.is_done() {
        ascent.advance(None, &budget);
    }
    let (proof, bound) = ascent.proof()?;
    let proven = proven_bound(instance, objective, &proof);
    assert_eq!(proven, Ok(bound), "{objective} {instance:?}");
    Some(bound)
}

#[test]
fn no_bound_passes_the_optimum_and_each_is_certified() {
    let (mut count, mut linked_count) = (0, 0);
    for (instance, objective) in small_shops(2000).chain(linked_shops(6000)) {
        let Some(bound) = checked(&instance, objective) else { continue };
        assert!(
            bound <= linked_optimum(&instance, objective).unwrap_or(i64::MAX),
            "{objective} {instance:?}"
        );
        (count, linked_count) = (count + 1, linked_count + usize::from(instance.is_linked()));
    }
    assert!(count > 200 && linked_count > 20, "{count} {linked_count}");
}

/// Two families of three jobs, which the machine cannot all end by their due date because of the one
/// set-up. Without the swap rule, a path would take one family's jobs twice and never be late.
#[test]
fn a_set_up_that_no_schedule_avoids_is_paid_for() {
    let job =
        |family, length| format!(r#"{{"processing":{length},"due":126,"family":"{family}"}}"#);
    let jobs =
        ["a", "b"].map(|family| [20, 21, 22].map(|length| job(family, length))).concat().join(",");
    let text =
        format!(r#"{{"machines":1,"setups":{{"a":{{"b":50}},"b":{{"a":50}}}},"jobs":[{jobs}]}}"#);
    let (instance, objective) = (pmbound_testkit::shop_from_json(&text), Objective::Tardiness);
    assert_eq!(checked(&instance, objective), shop_optimum(&instance, objective));
}

#[test]
fn the_checker_agrees_on_shops_with_nights_and_moulds() {
    for scheme in [Scheme::Plant, Scheme::Presses, Scheme::Moulding] {
        let instance = scheme.generate(24, 2, 1).unwrap();
        let objective = Objective::WeightedCompletion;
        assert!(checked(&instance, objective) > Some(instance.least_cost(objective)), "{scheme:?}");
    }
}
