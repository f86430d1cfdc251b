//! The prover that callers see: it builds one tree after another, each aimed at a cost.
//!
//! A poor cost to beat, or none, leaves too many arcs. The tree then aims at a lower cost, at which
//! few enough are left. If no schedule is below that, it is the new bound, and a larger tree follows.

use std::sync::Arc;

use pmbound_model::{
    Assignment, Bound, Budget, Instance, Limits, Objective, Proof, Schedule, Status, TreeProof,
    TreeStep,
};
use pmbound_runs::RunGraph;

use crate::{
    network::{NEIGHBOUR_RULES, Network},
    root::{self, Root, RootBuilder},
    rounding,
    search_tree::SearchTree,
    units::Units,
};

/// The most jobs times dates, over all classes of machines: about a second's scan.
const MAX_SIZE: u64 = 1 << 27;
/// The most vertices, at about 50 bytes each while the first graph is made.
const MAX_VERTICES: usize = 1 << 23;
/// The longest turn, in about microseconds, between two reports of the bound.
const TURN: u64 = 100_000;
/// The most prices in a proof, whose file then takes about 100 MB.
const MAX_RECORDED: usize = 12_000_000;

/// What a tree that is over has proved, and if recorded, the scale and the steps of its proof.
struct Closed {
    bound: i64,
    proof: Option<(i64, Vec<TreeStep>)>,
}

/// A proof in progress of the least cost, or that no schedule exists, by discarding and branching.
/// It finds schedules on the way, needs no search, and can be sent between threads.
pub struct TreeProver {
    /// With all times divided by their unit. Inside, costs are its own, net of the jobs' least.
    instance: Instance,
    objective: Objective,
    units: Units,
    prices: Vec<f64>,
    records: bool,
    size: u64,
    /// Made in the first turn.
    ground: Option<(Arc<Network>, RootBuilder)>,
    tree: Option<SearchTree>,
    /// The best of the trees that are over.
    closed: Option<Closed>,
    known: Option<i64>,
    found: Option<Vec<Assignment>>,
    is_spent: bool,
    nanos: u64,
}

// Its step rules are trait objects, which hides that they hold only numbers.
impl std::panic::UnwindSafe for TreeProver {}
impl std::panic::RefUnwindSafe for TreeProver {}

impl TreeProver {
    /// Takes O(jobs). `None` if there is no job, if jobs times dates are too many, or if the
    /// problem has an objective or a rule that the tree does not cover.
    pub fn new(instance: &Instance, objective: Objective) -> Option<Self> {
        NEIGHBOUR_RULES.covers(instance, objective).then_some(())?;
        let units = Units::of(instance, objective);
        let size = units.dates(instance, objective)?.saturating_mul(instance.jobs().len() as u64);
        (size <= MAX_SIZE).then_some(())?;
        let instance = units.divide(instance)?;
        let (ground, tree, closed, known, found) = Default::default();
        let prices = vec![0.0; instance.jobs().len()];
        Some(Self {
            instance,
            objective,
            units,
            prices,
            records: false,
            size,
            ground,
            tree,
            closed,
            known,
            found,
            is_spent: false,
            nanos: 0,
        })
    }

    /// Keeps what [`proof`](Self::proof) needs. Call it first.
    #[must_use]
    pub fn with_record(self) -> Self {
        Self { records: true, ..self }
    }

    /// Whether the next turn begins a tree, and so takes prices.
    pub fn wants_prices(&self) -> bool {
        self.tree.is_none()
    }

    /// Takes the price of each job above its least cost, for the next tree to start from. Any will
    /// do, but better ones leave fewer arcs.
    pub fn reprice(&mut self, prices: &[f64]) {
        self.prices
            .iter_mut()
            .zip(prices)
            .for_each(|(own, price)| *own = price / self.units.cost as f64);
    }

    /// Goes on with the proof on up to `threads` threads, given the cost of a schedule if one is `known`.
    ///
    /// The result bounds every schedule, and is `i64::MAX` if there is none. It is complete when it
    /// meets the least cost known, or when too many arcs are left for memory. An iteration is about
    /// a microsecond's work on each thread.
    pub fn tighten(&mut self, known: Option<i64>, threads: usize, limits: &Limits) -> Bound {
        let (budget, began) = (limits.start(), self.nanos);
        let known = known.map(|known| self.units.divide_cost(known));
        self.known = self.known.into_iter().chain(known).min();
        loop {
            let below = self.below();
            self.tree.iter_mut().for_each(|tree| tree.beat(below));
            let (bound, iterations) = (self.lower_bound(), (self.nanos - began) / 1000);
            budget.report(iterations, bound, None);
            let is_long = |all| iterations > 0 && iterations + self.least_work() > all;
            let status = (self.is_spent || self.bound() >= below).then_some(Status::Complete);
            let long = limits.iterations().is_some_and(is_long).then_some(Status::IterationLimit);
            if let Some(status) = status.or_else(|| budget.check(iterations, bound)).or(long) {
                return budget.finish(bound, status, iterations);
            }
            let micros = limits.iterations().map_or(TURN, |all| TURN.min(all - iterations));
            self.take_turn(1000 * micros, threads.max(1), &budget);
        }
    }

    fn take_turn(&mut self, nanos: u64, threads: usize, budget: &Budget) {
        let (below, bound) = (self.below(), self.bound());
        let Some((network, builder)) = &mut self.ground else {
            let network = RunGraph::new_within(&self.instance, self.objective, budget)
                .and_then(|runs| Network::new(runs, self.objective));
            self.ground = network
                .filter(|network| network.size() <= MAX_SIZE && network.vertices() <= MAX_VERTICES)
                .map(|network| (RootBuilder::new(&network), network))
                .map(|(builder, network)| (Arc::new(network), builder));
            self.is_spent = self.ground.is_none() && budget.interrupted().is_none();
            return;
        };
        let Some(tree) = &mut self.tree else {
            let (root, nanos) =
                builder.build(network, &self.prices, bound..below, self.records, budget);
            self.nanos += nanos;
            match root {
                Root::Tree(tree) => self.tree = Some(tree),
                Root::Closed(discard) => {
                    let steps = vec![discard.to_step(network), TreeStep::Leaf];
                    let proof = Some((discard.prices.scale, steps));
                    self.closed = Some(Closed { bound: discard.below, proof });
                }
                Root::Nothing => {}
                Root::Never => self.is_spent = true,
            }
            return;
        };
        let (nanos, found) = tree.take_turn(nanos, threads, budget);
        self.nanos += nanos + 1000;
        if let Some((cost, assignments)) = found {
            (self.known, self.found) = (Some(cost + network.runs.constant), Some(assignments));
        }
        self.is_spent = tree.recorded > MAX_RECORDED;
        if tree.is_stuck() {
            builder.give_up(tree.below());
        } else if tree.bound() >= tree.below() {
            builder.grow();
        } else {
            return;
        }
        if self.closed.as_ref().is_none_or(|closed| closed.bound < tree.bound()) && tree.bound() > 0
        {
            let proof = tree.steps(network).map(|steps| (tree.scale, steps));
            self.closed = Some(Closed { bound: tree.bound(), proof });
        }
        self.tree = None;
    }

    /// The cost to beat, or one above that of any schedule.
    fn below(&self) -> i64 {
        self.ground.as_ref().map_or(i64::MAX, |(network, _)| {
            network
                .runs
                .ceiling()
                .min(self.known.map_or(i64::MAX, |known| known - network.runs.constant))
        })
    }

    fn bound(&self) -> i64 {
        self.tree
            .iter()
            .map(SearchTree::bound)
            .chain(self.closed.as_ref().map(|closed| closed.bound))
            .max()
            .unwrap_or(0)
    }

    /// No schedule costs less; `i64::MAX` if there is none.
    pub fn lower_bound(&self) -> i64 {
        self.ground.as_ref().map_or(0, |(network, _)| network.gross(self.bound(), self.units))
    }

    /// The iterations so far.
    pub fn work(&self) -> u64 {
        self.nanos / 1000
    }

    /// About the iterations that the next call will take however few it is given.
    pub fn least_work(&self) -> u64 {
        let size = self.ground.as_ref().map_or(self.size, |ground| ground.0.size());
        self.tree.as_ref().map_or(root::nanos(size), SearchTree::next_nanos) / 1000
    }

    /// How many of so many threads the next turn could keep busy.
    pub fn busy_threads(&self, threads: usize) -> usize {
        self.tree.as_ref().map_or(1, |tree| tree.branches().take(threads).count().max(1))
    }

    /// A schedule that is cheaper than every cost given, if one was found since the last call.
    pub fn take_schedule(&mut self) -> Option<Schedule> {
        let mut found = self.found.take()?;
        found.iter_mut().for_each(|assignment| assignment.start *= self.units.time);
        Some(Schedule::new(found))
    }

    /// The job, the machines of the class and the start of each run that the last branch prefers.
    #[doc(hidden)]
    pub fn wishes(&self) -> Vec<(usize, &[usize], i64)> {
        let (Some((network, _)), Some(tree)) = (&self.ground, &self.tree) else {
            return Vec::new();
        };
        let wish = |(job, class, start): (usize, usize, i64)| {
            (job, &network.classes[class].machines[..], start * self.units.time)
        };
        rounding::by_start(network, tree.wishes()).into_iter().map(wish).collect()
    }

    /// Each job's starts in the open branches, unless the tree aims under the cost to beat or is yet to come.
    #[doc(hidden)]
    pub fn starts(&self) -> Option<Vec<Vec<i64>>> {
        let (network, _) = self.ground.as_ref()?;
        let mut starts = vec![std::collections::BTreeSet::new(); network.jobs()];
        if self.bound() < self.below() {
            let tree = self.tree.as_ref().filter(|tree| tree.below() >= self.below())?;
            for place in tree.branches().flat_map(|branch| branch.graph.runs()) {
                starts[place.job as usize].insert(network.start(place.spot) * self.units.time);
            }
        }
        Some(starts.into_iter().map(Vec::from_iter).collect())
    }

    /// The proof of [`lower_bound`](Self::lower_bound) and that bound, if there is a
    /// [record](Self::with_record) and the tree has proved anything.
    pub fn proof(&self) -> Option<(Proof, i64)> {
        let (network, _) = self.ground.as_ref().filter(|_| self.records)?;
        let (scale, steps) = match (&self.closed, &self.tree) {
            (Some(closed), _) if closed.bound >= self.bound() => closed.proof.clone()?,
            (_, Some(tree)) if tree.bound() > 0 => (tree.scale, tree.steps(network)?),
            _ => return None,
        };
        let proof = TreeProof::new(self.units.time, network.runs.horizon, scale.into(), steps);
        Some((Proof::Tree(Arc::new(proof)), self.lower_bound()))
    }
}
