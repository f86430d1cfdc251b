//! The checker confirms exactly the search's bound, and no change to a proof takes it above the
//! optimum that enumeration finds.

use std::sync::Arc;

use fastrand::Rng;
use pmbound_certificate::{Certificate, proven_bound};
use pmbound_model::{
    ExpandedLabels, Instance, JobPrices, Limits, Objective, Proof, RunPrices, Scheme,
};
use pmbound_runs::{Completion, Relaxation, RunGraph};
use pmbound_testkit::{Shape, shop_cases, shop_optimum, small_instances, small_shops};

use super::Sequences;

/// Searches in short turns, after `pricing` iterations for prices. Checks each bound on the way,
/// and returns the last proof.
fn solve(
    instance: &Instance,
    objective: Objective,
    known: Option<i64>,
    pricing: u64,
) -> (Proof, i64) {
    let (graph, budget) =
        (Arc::new(RunGraph::new(instance, objective).unwrap()), Limits::none().start());
    let completion = (pricing > 0).then(|| {
        let mut relaxation = Relaxation::new(Arc::clone(&graph), objective);
        while relaxation.work() < pricing && !relaxation.is_done() {
            relaxation.advance(None, pricing, &budget);
        }
        Completion::new(&graph, relaxation.climbed(), &budget)
    });
    let mut search = Sequences::new(Arc::clone(&graph), completion.flatten());
    for turn in 0.. {
        let (proof, bound) = search.proof().unwrap();
        let is_none = search.bound() == graph.ceiling();
        assert_eq!(bound, if is_none { i64::MAX } else { graph.constant + search.bound() });
        let made = Certificate::new(instance, objective, bound, &proof);
        let made = made.unwrap_or_else(|error| panic!("{error}: {objective} {instance:?}"));
        assert_eq!(Certificate::from_json(made.to_json().as_bytes()), Ok(made));
        if search.frontier() >= search.known {
            return (proof, bound);
        }
        search.advance(known.map(|known| known - graph.constant), 2 << (2 * turn), &budget);
    }
    unreachable!("the turns grow until the search is done")
}

/// A proof that claims `threshold`, with one more change.
fn changed(proof: &ExpandedLabels, threshold: i64, rng: &mut Rng) -> Proof {
    let (given, mut labels) = (proof.prices(), proof.labels().to_vec());
    let (mut prices, mut machines) = (given.prices().prices().to_vec(), proof.machines().to_vec());
    let (label, job) = (rng.usize(..labels.len().max(1)), rng.usize(..prices.len()));
    match (rng.u8(..9), labels.get_mut(label)) {
        (0, _) => prices[job] += given.prices().scale() * rng.i128(-9..9),
        (1, _) => machines.truncate(machines.len() - 1),
        (2, _) => machines.reverse(),
        (3, Some(label)) => label.cost += rng.i64(1..9),
        (4, Some(label)) => label.free += rng.i64(1..9),
        (5, Some(label)) => (label.reach, label.last) = (0, Some(job as u8)),
        (6, Some(_)) => labels.truncate(label),
        (7, Some(_)) => drop(labels.remove(label)),
        _ => {}
    }
    let prices = JobPrices::new(given.prices().scale(), prices).unwrap();
    let prices = RunPrices::new(prices, given.unit(), given.setups()).unwrap();
    Proof::Sequences(Arc::new(ExpandedLabels::new(threshold, prices, machines, labels)))
}

#[test]
fn labels_prove_the_optimum_and_no_change_proves_more() {
    let (mut rng, mut infeasible, mut missed) = (Rng::with_seed(1), 0, 0);
    let mut earlier: Vec<Option<Proof>> = vec![None; 64];
    for (seed, (instance, objective)) in small_shops(3000).enumerate() {
        if instance.jobs().is_empty() {
            continue;
        }
        let optimum = shop_optimum(&instance, objective);
        let known = optimum.filter(|_| rng.bool()).map(|best| best + rng.i64(0..3));
        let (proof, bound) = solve(&instance, objective, known, [0, 30, 1000][seed % 3]);
        assert_eq!(bound, optimum.unwrap_or(i64::MAX), "seed {seed}");
        let Proof::Sequences(labels) = &proof else { panic!("seed {seed}") };
        let prove = |proof: &Proof| proven_bound(&instance, objective, proof);
        missed += usize::from(prove(&changed(labels, bound, &mut rng)).is_err());
        infeasible += usize::from(optimum.is_none());
        for above in optimum.into_iter().flat_map(|best| [best + 1, best + 1, best + 1, i64::MAX]) {
            assert!(prove(&changed(labels, above, &mut rng)).is_err(), "seed {seed}");
        }
        if let Some(other) = earlier[instance.jobs().len()].replace(proof) {
            assert!(prove(&other).unwrap_or(0) <= bound, "seed {seed}");
        }
    }
    assert!(infeasible > 20 && missed > 300, "{infeasible} {missed}");
}

/// The search stops as soon as it can, so a raised threshold is missed at its first open label.
/// Here every label is listed, and only the checker's own extensions stand in the way.
#[test]
fn all_labels_together_prove_no_more_than_the_optimum() {
    for (seed, (instance, objective)) in small_shops(5000).enumerate().skip(3000) {
        let optimum = shop_optimum(&instance, objective).filter(|_| !instance.jobs().is_empty());
        let Some(best) = optimum else { continue };
        let mut search =
            Sequences::new(Arc::new(RunGraph::new(&instance, objective).unwrap()), None);
        while let Some((bound, index)) = search.open.pop() {
            search.known = best - search.graph.constant + 1;
            search.expand(index, bound.0);
        }
        let labels = search.labels.iter().map(|label| search.gross(label)).collect();
        let Some((Proof::Sequences(own), _)) = search.proof() else { panic!("seed {seed}") };
        let all =
            ExpandedLabels::new(best + 1, own.prices().clone(), own.machines().to_vec(), labels);
        assert!(
            proven_bound(&instance, objective, &Proof::Sequences(Arc::new(all))).is_err(),
            "seed {seed}"
        );
    }
}

#[test]
fn labels_prove_the_reference_cases_in_any_unit() {
    for (index, case) in shop_cases().into_iter().enumerate() {
        let (_, bound) = solve(&case.instance, case.objective, None, [0, 2000][index % 2]);
        assert_eq!(bound, case.optimum.unwrap_or(i64::MAX), "{}", case.name);
        if index % 5 == 0 {
            let fine =
                case.instance.map_times(|date| 3_600_000 * date + 1, |length| 3_600_000 * length);
            solve(&fine.unwrap(), case.objective, None, 2000);
        }
    }
}

#[test]
fn labels_prove_huge_numbers_and_spare_machines() {
    for (index, instance) in small_instances(300, &[Shape::Ready, Shape::Long]).enumerate() {
        let objective = Objective::ALL[index / 2 % 4];
        if !instance.jobs().is_empty() {
            let (_, bound) = solve(&instance, objective, None, [0, 300, 300][index % 3]);
            assert_eq!(bound, pmbound_testkit::optimum(&instance, objective));
        }
    }
}

/// Long jobs bring in the coarse grids, which small times never reach.
#[test]
fn labels_check_to_their_bound_on_plants() {
    for (seed, &objective) in
        (0..).zip(Objective::EVERY.iter().filter(|objective| objective.is_sum()))
    {
        let plant = Scheme::Plant.generate(9, 1 + seed as usize % 3, seed).unwrap();
        solve(&plant, objective, None, 10_000);
    }
}
