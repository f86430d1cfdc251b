//! Bounds, certificates and discards against the enumeration of small shops.

use std::sync::Arc;

use fastrand::Rng;
use pmbound_certificate::{Certificate, INFEASIBLE, proven_bound};
use pmbound_dual::integer::{SCALE, to_integer};
use pmbound_model::{
    Instance, JobPrices, Limits, Objective, PoolPrices, Proof, RunPrices, TimePrices,
};
use pmbound_runs::{Completion, Relaxation, RunGraph, Rung};
use pmbound_testkit::{shop_optimum, small_shops};

fn climb(instance: &Instance, objective: Objective) -> (Arc<RunGraph>, Relaxation) {
    let graph = Arc::new(RunGraph::new(instance, objective).unwrap());
    let mut relaxation = Relaxation::new(Arc::clone(&graph), objective);
    while !relaxation.is_done() && relaxation.work() < 100_000 {
        relaxation.advance(None, 1000, &Limits::none().start());
    }
    (graph, relaxation)
}

#[test]
fn the_bound_is_certified_and_at_most_the_optimum() {
    let (mut tight, mut refuted) = (0, 0);
    for (seed, (instance, objective)) in small_shops(1500).enumerate() {
        let optimum = shop_optimum(&instance, objective).unwrap_or(INFEASIBLE);
        let relaxation = climb(&instance, objective).1;
        assert!(relaxation.bound() <= optimum, "seed {seed}");
        assert!(!relaxation.is_infeasible() || optimum == INFEASIBLE, "seed {seed}");
        tight += usize::from(relaxation.bound() == optimum);
        let proof = relaxation.proof();
        let json = Certificate::strongest(&instance, objective, &proof).unwrap().to_json();
        let proven = Certificate::from_json(json.as_bytes()).unwrap().check(&instance).unwrap();
        assert!((relaxation.bound()..=optimum).contains(&proven), "seed {seed}");
        refuted += usize::from(proven == INFEASIBLE);
    }
    assert!(tight > 900 && refuted > 100, "{tight} tight, {refuted} refuted");
}

#[test]
fn any_prices_on_any_grid_prove_no_more_than_the_checker_or_the_optimum() {
    let rng = &mut Rng::with_seed(1);
    for (seed, (instance, objective)) in small_shops(1500).enumerate() {
        let optimum = shop_optimum(&instance, objective).unwrap_or(INFEASIBLE);
        let (graph, relaxation) = climb(&instance, objective);
        for unit in [1, 1, 2, 2, 3, 5] {
            let noise = [0.0, 0.1, 1.0][rng.usize(..3)];
            let near = |price: f64| price.min(1e4) * (1.0 + noise * (rng.f64() - 0.5));
            let prices: Vec<_> = relaxation.climbed().prices.iter().copied().map(near).collect();
            let rung = Rung { unit, prices: prices.clone() };
            let tables = Completion::new(&graph, &rung, &Limits::none().start()).unwrap();
            let each = tables.paths.iter().zip(&graph.classes);
            let paths: i128 = each.map(|(path, class)| path * class.machines.len() as i128).sum();
            let ours =
                paths + tables.prices.iter().sum::<i128>() + SCALE * i128::from(graph.constant);

            let run_prices = |net: &[i128]| {
                let gross = net.iter().zip(&graph.least).map(|(&p, &l)| p + SCALE * i128::from(l));
                RunPrices::new(JobPrices::new(SCALE, gross.collect()).unwrap(), unit, true).unwrap()
            };
            let proven = |proof| proven_bound(&instance, objective, &proof).unwrap();
            let theirs = proven(Proof::Runs(run_prices(&tables.prices)));
            assert!(ours <= SCALE * i128::from(theirs) && theirs <= optimum, "seed {seed}");
            let raw: Vec<_> =
                prices.iter().map(|&price| to_integer(price + noise, SCALE)).collect();
            assert!(proven(Proof::Runs(run_prices(&raw))) <= optimum, "seed {seed}");
            assert!(proven(Proof::Infeasible(run_prices(&raw))) <= optimum, "seed {seed}");
        }
    }
}

#[test]
fn prices_of_time_prove_no_more_than_the_checker_or_the_optimum() {
    let (rng, mut seen) = (&mut Rng::with_seed(3), 0);
    for (seed, (instance, objective)) in small_shops(2000).enumerate() {
        let optimum = shop_optimum(&instance, objective).unwrap_or(INFEASIBLE);
        let graph = Arc::new(RunGraph::new(&instance, objective).unwrap());
        let (mut relaxation, mut last) = (Relaxation::new(graph, objective), None);
        while relaxation.rungs() == 0 && !relaxation.is_done() {
            relaxation.advance(None, 1, &Limits::none().start());
            if let Proof::Pools(prices) = relaxation.proof() {
                last = Some((prices, relaxation.bound()));
            }
        }
        let Some((prices, bound)) = last.filter(|_| optimum < INFEASIBLE) else { continue };
        let json = Certificate::new(&instance, objective, bound, &Proof::Pools(prices.clone()));
        let json = json.unwrap_or_else(|error| panic!("seed {seed}: {error}")).to_json();
        assert!(
            Certificate::from_json(json.as_bytes()).unwrap().check(&instance).unwrap() <= optimum
        );
        for _ in 0..4 {
            let shaken = prices.pools().iter().map(|(machines, time)| {
                let near = time.prices().iter().map(|price| price / 8 * rng.i128(5..12)).collect();
                (
                    machines.clone(),
                    TimePrices::new(time.scale(), time.dates().to_vec(), near).unwrap(),
                )
            });
            let proof = Proof::Pools(PoolPrices::new(shaken.collect()).unwrap());
            assert!(proven_bound(&instance, objective, &proof).unwrap() <= optimum, "seed {seed}");
        }
        seen += 1;
    }
    assert!(seen > 500, "{seen}");
}
