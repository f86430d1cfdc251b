//! Each exact method on its own against enumeration, with no search to find the optimum for it.

use std::sync::Arc;

use pmbound_model::{Instance, Limits, Objective, Schedule};
use pmbound_portfolio::{Board, Ending, Goal, Kind, Portfolio};
use pmbound_runs::RunGraph;
use pmbound_testkit::{shop_cases, shop_optimum, small_shops};

use super::{RunStage, SequenceStage, TreeStage};
use crate::sequences::Sequences;

/// The prices under any rules, with some of the stages that close a gap.
fn portfolio(instance: &Instance, objective: Objective, closing: &[Kind]) -> Portfolio {
    let mut portfolio = Portfolio::new(Board::new(instance, objective));
    portfolio.add(Kind::Runs, RunStage::new);
    if closing.contains(&Kind::Tree) {
        portfolio.add(Kind::Tree, TreeStage::on_grid);
    }
    if closing.contains(&Kind::Sequences) {
        portfolio.add(Kind::Sequences, SequenceStage::new);
    }
    portfolio
}

/// Runs some stages from no known cost, or from one above the optimum, until they are done.
fn assert_proves(
    instance: &Instance,
    objective: Objective,
    optimum: Option<i64>,
    above: i64,
    closing: &[Kind],
    name: &str,
) {
    let mut portfolio = portfolio(instance, objective, closing);
    optimum.filter(|_| above > 0).into_iter().for_each(|cost| portfolio.offer_cost(cost + above));
    let (limits, top) = (Limits::none().with_iterations(20), optimum.unwrap_or(i64::MAX));
    while let Ending::Stopped(_) = portfolio.run(&Goal::default(), &limits.start()).unwrap() {
        assert!(portfolio.board().lower().value() <= top, "{name}");
    }
    let cost = portfolio.take_best().map(|best| best.0.cost(instance, objective).unwrap());
    assert_eq!((portfolio.board().lower().value(), cost), (top, optimum), "{name}");
}

#[test]
fn the_tree_and_the_sequences_each_prove_the_optimum() {
    for (seed, (instance, objective)) in small_shops(3000).enumerate() {
        let optimum = shop_optimum(&instance, objective);
        for kind in [Kind::Tree, Kind::Sequences] {
            let above = [0, 1, 3, 50][seed % 4];
            assert_proves(&instance, objective, optimum, above, &[kind], &format!("seed {seed}"));
        }
    }
}

#[test]
fn the_tree_and_the_sequences_each_prove_the_reference_cases() {
    for case in shop_cases() {
        for kind in [Kind::Tree, Kind::Sequences] {
            assert_proves(&case.instance, case.objective, case.optimum, 0, &[kind], &case.name);
        }
    }
}

/// Without prices nothing is discarded by its cost at first, so dominance has the most say.
#[test]
fn dominance_keeps_an_optimal_schedule() {
    let budget = Limits::none().start();
    for (seed, (instance, objective)) in small_shops(6000).enumerate().skip(3000) {
        if instance.jobs().is_empty() {
            continue;
        }
        let graph = Arc::new(RunGraph::new(&instance, objective).unwrap());
        let optimum = shop_optimum(&instance, objective);
        let net = optimum.map(|optimum| optimum - graph.constant);
        let cost = |found: Option<_>| {
            found.map(|found| Schedule::new(found).cost(&instance, objective).unwrap())
        };

        let mut sequences = Sequences::new(Arc::clone(&graph), None);
        sequences.advance(None, u64::MAX, &budget);
        assert_eq!(sequences.bound(), net.unwrap_or(graph.ceiling()), "seed {seed}");
        assert_eq!(cost(sequences.take_schedule()), optimum, "seed {seed}");

        let mut tree = crate::TreeProver::new(&instance, objective).unwrap();
        let bound = tree.tighten(None, 1 + seed % 2, &Limits::none()).value();
        let best = tree.take_schedule().map(|best| best.cost(&instance, objective).unwrap());
        assert_eq!((bound, best), (optimum.unwrap_or(i64::MAX), optimum), "seed {seed}");
    }
}

#[test]
fn a_common_factor_of_all_times_changes_nothing() {
    const FACTOR: i64 = 3;
    for (seed, (instance, objective)) in small_shops(400).enumerate() {
        let stretched = instance.map_times(|date| FACTOR * date, |length| FACTOR * length).unwrap();
        let optimum = shop_optimum(&stretched, objective);
        for kind in [Kind::Tree, Kind::Sequences] {
            let above = [0, 1, 7][seed % 3];
            assert_proves(&stretched, objective, optimum, above, &[kind], &format!("seed {seed}"));
        }
    }
}

/// Shifting all dates by one leaves no common factor, and changes no tardiness.
#[test]
fn milliseconds_are_proved_without_a_fine_grid() {
    const FACTOR: i64 = 3_600_000;
    for case in shop_cases() {
        let objective = case.objective;
        let instance = &case.instance;
        let has_pauses = instance.rules().downtime.iter().any(|down| down.stop.pause);
        if !objective.uses_due_dates() || (objective == Objective::EarlinessTardiness && has_pauses)
        {
            continue;
        }
        let fine = instance.map_times(|date| FACTOR * date + 1, |length| FACTOR * length).unwrap();
        let factor = if objective.counts_late_jobs() { 1 } else { FACTOR };
        let optimum = case.optimum.map(|optimum| factor * optimum);
        assert_proves(&fine, objective, optimum, 0, &[Kind::Tree, Kind::Sequences], &case.name);
    }
}

#[test]
fn the_plain_reduction_refuses_rules() {
    let plant = pmbound_model::Scheme::Plant.generate(5, 2, 1).unwrap();
    let prices = pmbound_dual::Multipliers::for_jobs(vec![0.0; 5]);
    let refused = crate::Reduction::new(&plant, Objective::Tardiness, &prices).err();
    assert!(matches!(refused, Some(pmbound_model::Error::Unsupported { .. })));
}

/// Long jobs bring in the coarse grids and the blocks, which small times never reach.
#[test]
fn the_tree_and_the_sequences_agree_on_plants() {
    for (seed, &objective) in
        (0..).zip(Objective::EVERY.iter().filter(|objective| objective.is_sum()))
    {
        let plant = pmbound_model::Scheme::Plant.generate(9, 1 + seed as usize % 2, seed).unwrap();
        let mut sequences = portfolio(&plant, objective, &[Kind::Sequences]);
        assert_eq!(sequences.run(&Goal::default(), &Limits::none().start()), Ok(Ending::Optimal));
        let optimum = sequences.take_best().unwrap().0.cost(&plant, objective).unwrap();
        assert_eq!(sequences.board().lower().value(), optimum, "{objective}");
        assert_proves(&plant, objective, Some(optimum), 5, &[Kind::Tree], objective.name());
    }
}
