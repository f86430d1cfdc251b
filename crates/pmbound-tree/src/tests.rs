//! The tree's parts one by one. No schedule is rounded here, so none can hide a wrong discard.

use fastrand::Rng;
use pmbound_model::{Budget, Instance, Limits, Objective};
use pmbound_runs::RunGraph;
use pmbound_testkit::{Shape, optimum, shop_optimum, small_instances, small_shops};

use crate::{
    ascents::{Ascents, NodeDual},
    beam::Beam,
    graph::Graph,
    growth::{Allowance, NetworkPaths},
    kernel::{LANES, Wide},
    network::{Network, Place},
    prices::{Prices, Value},
    rounding,
    split::{Choices, Decision, PseudoCosts, Split},
};

const SCALE: i64 = 4;
/// Up to this, costs are exact in single precision. The provers' tests have the huge ones.
const MAX_WEIGHT: i64 = 1000;

/// A feasible instance under arbitrary prices, with a cost to beat above its optimum.
struct Case {
    name: String,
    network: Network,
    prices: Prices,
    optimum: i64,
    below: i64,
    budget: Budget,
}

fn cases(count: u64) -> impl Iterator<Item = Case> {
    let plain = small_instances(count, &[Shape::Short, Shape::Ready]);
    let plain = plain.zip(Objective::ALL.iter().copied().cycle());
    let plain = plain.map(|problem| (Some(optimum(&problem.0, problem.1)), problem));
    let shops = small_shops(count).map(|problem| (shop_optimum(&problem.0, problem.1), problem));
    plain
        .chain(shops)
        .zip(0..)
        .filter_map(|((best, problem), seed)| Case::new(problem, best?, seed))
}

fn random_prices(rng: &mut Rng, jobs: usize, most: i64) -> Prices {
    Prices { scale: SCALE, jobs: (0..jobs).map(|_| rng.i64(0..=SCALE * most)).collect() }
}

impl Case {
    fn new((instance, objective): (Instance, Objective), optimum: i64, seed: u64) -> Option<Self> {
        instance.jobs().first()?;
        instance.jobs().iter().all(|job| job.weight() <= MAX_WEIGHT).then_some(())?;
        let network = Network::new(RunGraph::new(&instance, objective)?, objective)?;
        let (optimum, mut rng) = (optimum - network.runs.constant, Rng::with_seed(seed));
        Some(Self {
            name: format!("{objective} {instance:?}"),
            prices: random_prices(&mut rng, network.jobs(), optimum / 2 + 2),
            below: optimum + [1, 2, 30][seed as usize % 3],
            budget: Limits::none().start(),
            network,
            optimum,
        })
    }

    fn allowance(&self) -> Allowance<'_> {
        Allowance { arcs: usize::MAX, budget: &self.budget }
    }

    fn first_graph(&self) -> Graph {
        let paths = NetworkPaths::new(&self.network, &self.prices, &self.budget).unwrap();
        paths.graph(&self.network, &self.prices, self.below, self.allowance()).ok().unwrap()
    }

    fn price(&self, graph: &mut Graph, prices: &Prices, decision: Option<&Decision>) -> Value {
        let allowed = |job, spot| decision.is_none_or(|own| own.allows(&self.network, job, spot));
        graph.price(&self.network, prices, allowed, &self.budget).unwrap()
    }

    /// What is left under a decision, unless that is nothing.
    fn discard(
        &self,
        mut graph: Graph,
        decision: Option<&Decision>,
        tracked: &[u32],
    ) -> Option<Graph> {
        let value = self.price(&mut graph, &self.prices, decision);
        let reach = (value.bound() < self.below).then(|| (&self.prices, value.room(self.below)))?;
        graph.within(&self.network, reach, tracked, self.allowance()).ok()
    }

    fn splits(&self, choices: &[Choices], count: usize) -> Vec<Split> {
        PseudoCosts::new(self.network.jobs()).choose(Vec::new(), choices, count)
    }

    /// The cheapest schedule among the leaves, at which each job has one run left.
    fn cheapest_leaf(&self, graph: Graph, decision: Option<&Decision>) -> Option<i64> {
        let graph = self.discard(graph, decision, &[])?;
        let choices = Choices::of(&self.network, &graph)?;
        let Some(&split) = self.splits(&choices, 1).first() else {
            let place = |(own, job): (&Choices, u32)| Place { job, spot: own.spot };
            let places: Vec<_> = choices.iter().zip(0..).map(place).collect();
            return rounding::fit(&self.network, &places).ok().map(|found| found.0);
        };
        let halves = [true, false].map(|answer| Decision::new(&self.network, split, answer));
        halves.iter().filter_map(|half| self.cheapest_leaf(graph.clone(), Some(half))).min()
    }
}

#[test]
fn discards_and_splits_keep_an_optimal_schedule() {
    let mut count = 0;
    for case in cases(600).filter(|case| case.network.jobs() <= 5) {
        assert_eq!(
            case.cheapest_leaf(case.first_graph(), None),
            Some(case.optimum),
            "{}",
            case.name
        );
        count += 1;
    }
    assert!(count > 500, "{count}");
}

#[test]
fn tracking_every_job_proves_the_optimum_of_one_machine_and_never_more() {
    let mut alone = 0;
    for case in cases(1500) {
        let jobs: Vec<_> = (0..case.network.jobs() as u32).collect();
        let track = |graph, tracked| case.discard(graph, None, tracked);
        let mut graph = jobs.chunks(3).try_fold(case.first_graph(), track).expect(&case.name);
        let bound = case.price(&mut graph, &case.prices, None).bound();
        assert!(bound <= case.optimum, "{}", case.name);
        if case.network.runs.instance.machines() == 1 {
            assert_eq!(bound, case.optimum, "{}", case.name);
            alone += 1;
        }
    }
    assert!(alone > 500, "{alone}");
}

#[test]
fn a_wide_beam_nearly_always_finds_the_optimum() {
    let (mut count, mut optimal) = (0, 0);
    for case in cases(500) {
        let mut graph = case.discard(case.first_graph(), None, &[]).expect(&case.name);
        let room = case.price(&mut graph, &case.prices, None).room(case.below);
        let mut beam = Beam::new(&case.network, &graph, &case.prices, room);
        if let Some(places) = beam.search(1_000_000_000, &case.budget) {
            let (cost, _) = rounding::fit(&case.network, &places).ok().expect(&case.name);
            assert!(cost >= case.optimum && places.len() == case.network.jobs(), "{}", case.name);
            optimal += usize::from(cost == case.optimum);
        }
        count += 1;
    }
    // States that differ only in their last jobs count as copies, which can lose it.
    assert!(100 * optimal > 95 * count, "{optimal} of {count}");
}

/// Small multiples of a quarter are exact in single precision, so the values must be equal.
#[test]
fn each_lane_of_the_vector_kernel_finds_what_the_pass_in_integers_does() {
    let (mut rng, mut compared) = (Rng::with_seed(1), 0);
    for case in cases(500) {
        let network = &case.network;
        let mut graph = case.discard(case.first_graph(), None, &[]).expect(&case.name);
        let value = case.price(&mut graph, &case.prices, None);
        let splits = case.splits(&Choices::of(network, &graph).unwrap(), LANES / 2);
        let halves = |&split: &Split| [true, false].map(|yes| Decision::new(network, split, yes));
        let decisions: Vec<_> = splits.iter().flat_map(halves).collect();
        let barred = |job, spot| Decision::barred(&decisions, network, job, spot);
        let mut ascents =
            Ascents::<Wide>::new((network, &graph), (&case.prices, value), barred, &case.budget)
                .unwrap();
        let prices: Vec<_> =
            decisions.iter().map(|_| random_prices(&mut rng, network.jobs(), 40)).collect();
        let mut duals: Vec<_> = prices.iter().map(|own| NodeDual::new(network, own, 1.0)).collect();
        ascents.step(&mut duals, f64::INFINITY, 0.0);
        for ((dual, decision), prices) in duals.iter().zip(&decisions).zip(&prices) {
            let plain = case.price(&mut graph.clone(), prices, Some(decision));
            if plain.bound() == i64::MAX {
                assert!(dual.value > 1e20, "{}", case.name);
            } else {
                assert_eq!(dual.value, plain.total as f64 / SCALE as f64, "{}", case.name);
                compared += 1;
            }
        }
    }
    assert!(compared > 3000, "{compared}");
}
