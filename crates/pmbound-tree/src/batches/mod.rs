//! The ascent at the root of a shop with set-ups, on the whole network and without a list of its arcs.
//!
//! A path may repeat jobs, so it could stay in one family and pay for no set-up. The swap rule puts
//! each batch in order, and so leaves few ways to repeat a job without leaving its family. `order`
//! works that order out for a block of cells at a time, and `sweep` finds the cheapest paths with a
//! block in the lanes of a vector. The proof is a tree with one discard and one leaf.

mod layout;
mod metric;
mod order;
mod sweep;
#[cfg(test)]
mod tests;

use std::{sync::Arc, time::Duration};

use pmbound_dual::ascent::StepRule;
use pmbound_model::{Budget, Coverage, Feature, Instance, Objective, Proof, TreeProof, TreeStep};
use pmbound_runs::RunGraph;

use self::{
    layout::{Layout, Size},
    sweep::Paths,
};
use crate::{
    branch::Discard,
    network::{MAX_CELLS, Network, timeline::Timeline},
    prices::{MAX_SUM, Prices, Value},
    units::Units,
};

/// The swap rule holds once resources are left out and precedences only narrow the windows, which
/// makes a relaxation. With earliness it would order nothing, as a unit of idle time could part any two jobs.
const COVERAGE: Coverage = Coverage::plain("ordered batches").with_late_jobs().with_features([
    Feature::MachineTimes,
    Feature::Eligibility,
    Feature::Deadlines,
    Feature::FixedJobs,
    Feature::Downtime,
    Feature::Pauses,
    Feature::Setups,
    Feature::WorkingSetups,
    Feature::Arrivals,
    Feature::Precedences,
    Feature::Resources,
]);
/// The most cells times families, and cells times jobs, of one class. Its tables then take about 200 MB.
const MAX_FAMILY_CELLS: u64 = 1 << 23;
const MAX_JOB_CELLS: u64 = 1 << 28;
const MAX_CLASS_RUNS: u64 = 1_000_000;
/// About the nanoseconds for a family, a set-up and a run in a block of an evaluation, for a pair of
/// runs that is ordered, for a cell of the network, and for a pair of jobs in a step of the ascent.
const FAMILY_NANOS: u64 = 25;
const SETUPS_A_NANO: u64 = 2;
const RUN_NANOS: u64 = 10;
const PAIR_NANOS: u64 = 10;
const CELL_NANOS: u64 = 40;
const PAIRS_A_NANO: u64 = 4;
/// A proof takes about as long as so many evaluations. They come after the second number of
/// evaluations, or after the third part of all so far if that is more.
const PROOF_EVALUATIONS: u64 = 4;
const PROOF_PERIOD: (u64, u64) = (30, 8);
/// With time for fewer evaluations than this, the ascent would gain too little to begin.
const FEWEST_EVALUATIONS: u64 = 40;
/// The most work that is planned for.
const MOST_PLANNED: Duration = Duration::from_secs(60);
/// A run is ordered while it costs at most this many times its job's price, plus this share of the
/// mean price and what a job pays for a delay of its length. Dearer runs hardly ever pay, even to
/// part two others.
const HEADROOM: (f64, f64) = (1.2, 0.2);
/// The ascent is over when its values in a window, of so many evaluations and half one for each job,
/// have risen and scattered by less than this share of the gap.
const WINDOW: usize = 30;
const LEVEL: f64 = 0.01;
/// Prices are multiples of one over this at the finest.
const MAX_SCALE: i64 = 1024;

/// The ascent of job prices under the swap rule. It can be stopped and taken up again.
pub struct BatchAscent {
    /// Without links, and with all times divided by their unit.
    instance: Instance,
    objective: Objective,
    units: Units,
    /// The nanoseconds that are planned for, and those so far.
    allowed: u64,
    spent: u64,
    /// Made in the first turn.
    climb: Option<Box<Climb>>,
    /// The best prices, net of the least costs.
    best: Vec<f64>,
    is_done: bool,
}

struct Climb {
    network: Network,
    layouts: Vec<Layout>,
    /// The most that each job's ordered runs cost, and the number of classes that are laid out for that.
    most: Vec<f64>,
    ordered: usize,
    sizes: Vec<Size>,
    rule: Box<dyn StepRule + Send>,
    point: Vec<f64>,
    paths: Paths<f32>,
    /// The best value, and that at the last proof.
    value: f64,
    proved: f64,
    evaluations: u64,
    next_proof: u64,
    /// The best value before the window, and the values in it.
    window: (f64, Vec<f64>),
    is_level: bool,
    /// Its cost to beat is the bound.
    proof: Option<Discard>,
}

impl BatchAscent {
    /// Takes O(jobs), and plans for a time if there is one. `None` if the problem has no set-ups, has
    /// too many dates, or has an objective or a rule that this does not cover.
    pub fn new(instance: &Instance, objective: Objective, time: Option<Duration>) -> Option<Self> {
        (COVERAGE.covers(instance, objective) && instance.has_feature(objective, Feature::Setups))
            .then_some(())?;
        let (units, jobs) = (Units::of(instance, objective), instance.jobs().len());
        let instance = unlinked(units.divide(instance)?)?;
        let dates = Units { time: 1, ..units }.dates(&instance, objective)?;
        let families = instance.rules().families.len() as u64 + 1;
        let longest = (0..jobs).map(|job| instance.longest_setup(job)).max()? as u64;
        let fits = dates <= MAX_CELLS as u64
            && (dates + longest).saturating_mul(families) <= MAX_FAMILY_CELLS
            && dates.saturating_mul(jobs as u64) <= MAX_JOB_CELLS;
        let allowed = time.unwrap_or(MOST_PLANNED).min(MOST_PLANNED).as_nanos() as u64;
        let (climb, best) = (None, vec![0.0; jobs]);
        fits.then_some(Self {
            instance,
            objective,
            units,
            allowed,
            spent: 0,
            climb,
            best,
            is_done: false,
        })
    }

    /// Whether it has yet to begin, and so takes prices.
    pub fn is_new(&self) -> bool {
        self.climb.is_none() && !self.is_done
    }

    /// Takes the price of each job above its least cost, to start from.
    pub fn reprice(&mut self, prices: &[f64]) {
        self.best = prices.iter().map(|price| price / self.units.cost as f64).collect();
    }

    /// The best price of each job above its least cost.
    pub fn prices(&self) -> Vec<f64> {
        self.best.iter().map(|price| price * self.units.cost as f64).collect()
    }

    /// Whether there is no more to gain, or too little time for it.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// The work so far, in about microseconds.
    pub fn work(&self) -> u64 {
        self.spent / 1000
    }

    /// No schedule costs less; `i64::MAX` if there is none.
    pub fn bound(&self) -> i64 {
        let Some(Climb { network, proof: Some(discard), .. }) = self.climb.as_deref() else {
            return 0;
        };
        network.gross(discard.below, self.units)
    }

    /// The proof of the bound, and that bound, once it is above the jobs' least costs.
    pub fn proof(&self) -> Option<(Proof, i64)> {
        let Climb { network, proof, .. } = self.climb.as_deref()?;
        let discard = proof.as_ref()?;
        let steps = vec![discard.to_step(network), TreeStep::Leaf];
        let proof = TreeProof::new(
            self.units.time,
            network.runs.horizon,
            discard.prices.scale.into(),
            steps,
        );
        Some((Proof::Tree(Arc::new(proof)), self.bound()))
    }

    /// Does the next piece of work, given the cost of a schedule if one is `known`. Of the budget,
    /// only time and cancellation count.
    pub fn advance(&mut self, known: Option<i64>, budget: &Budget) {
        let Some(climb) = &mut self.climb else { return self.begin(budget) };
        let runs = &climb.network.runs;
        let enough = known
            .map_or(i64::MAX, |known| self.units.divide_cost(known) - runs.constant)
            .min(runs.ceiling());
        let (evaluation, is_over) =
            (climb.evaluation_nanos(), climb.is_level || climb.value > enough as f64);
        let last_call = Duration::from_nanos(3 * PROOF_EVALUATIONS * evaluation);
        let is_due = climb.evaluations >= climb.next_proof
            || (budget.remaining().is_some_and(|left| left < last_call)
                && climb.evaluations + PROOF_PERIOD.0 >= climb.next_proof + PROOF_EVALUATIONS);
        if let Some(layout) = climb.layouts.get_mut(climb.ordered) {
            self.spent += PAIR_NANOS * climb.sizes[climb.ordered].pairs
                + evaluation / climb.sizes.len() as u64;
            climb.ordered += usize::from(layout.order(&climb.most, budget).is_some());
        } else if (is_due || is_over) && climb.value > climb.proved {
            self.spent += PROOF_EVALUATIONS * evaluation;
            let centre = climb.rule.centre().filter(|_| climb.evaluations > 1).map(<[f64]>::to_vec);
            climb.prove(centre.as_ref().unwrap_or(&self.best), enough, budget);
        } else if self.best.iter().zip(&climb.most).any(|(price, most)| price > most)
            && climb.bound() < enough
        {
            self.is_done = !climb.choose(&self.best, self.allowed);
        } else if is_over {
            self.is_done = true;
        } else {
            self.spent += evaluation;
            climb.step(&mut self.best, enough, budget);
        }
        if self.is_done {
            (climb.layouts, climb.paths) = Default::default();
        }
    }

    fn begin(&mut self, budget: &Budget) {
        let runs = RunGraph::new_within(&self.instance, self.objective, budget);
        let network = runs.and_then(|runs| Network::new(runs, self.objective));
        let layouts = |network: &Network| {
            let layout = |class| {
                budget.interrupted().is_none().then(|| Layout::new(Timeline::new(network, class)))
            };
            (0..network.classes.len()).map(layout).collect::<Option<Vec<_>>>()
        };
        let Some((layouts, network)) = network.as_ref().and_then(layouts).zip(network) else {
            self.is_done = budget.interrupted().is_none();
            return;
        };
        self.spent += CELL_NANOS * network.cells() as u64;
        let mut climb = Climb {
            layouts,
            most: Vec::new(),
            ordered: 0,
            sizes: Vec::new(),
            rule: metric::rule(&network.runs, &self.best),
            point: self.best.clone(),
            paths: Paths::default(),
            value: 0.0,
            proved: 0.0,
            evaluations: 0,
            next_proof: 1,
            window: (0.0, Vec::new()),
            is_level: false,
            proof: None,
            network,
        };
        self.is_done = !climb.choose(&self.best, self.allowed);
        self.climb = (!self.is_done).then(|| Box::new(climb));
    }
}

impl Climb {
    fn bound(&self) -> i64 {
        self.proof.as_ref().map_or(0, |discard| discard.below)
    }

    fn evaluation_nanos(&self) -> u64 {
        let own = |size: &Size| {
            FAMILY_NANOS * size.families + size.setups / SETUPS_A_NANO + RUN_NANOS * size.runs
        };
        let jobs = self.point.len() as u64;
        let matrix = if self.rule.centre().is_none() { jobs * jobs / PAIRS_A_NANO } else { 0 };
        self.sizes.iter().map(own).sum::<u64>() + matrix + 1000
    }

    /// Chooses the runs to be ordered near these prices, and says whether so many nanoseconds are enough for them.
    fn choose(&mut self, prices: &[f64], allowed: u64) -> bool {
        let sizes = &self.network.runs.sizes;
        let mean = prices.iter().map(|price| price.max(0.0)).sum::<f64>() / prices.len() as f64;
        let margin = HEADROOM.1 * mean + sizes.weight * sizes.mean_length;
        self.most = prices.iter().map(|price| HEADROOM.0 * price.max(0.0) + margin).collect();
        self.sizes = self.layouts.iter().map(|layout| layout.measure(&self.most)).collect();
        // The values so far left out runs that may now be the best.
        (self.ordered, self.value, self.is_level) = (0, self.bound() as f64, false);
        (self.proved, self.window) = (self.value, (self.value, Vec::new()));
        let pairs = self.sizes.iter().map(|size| size.pairs).sum::<u64>();
        self.sizes.iter().all(|size| size.runs <= MAX_CLASS_RUNS)
            && PAIR_NANOS * pairs + FEWEST_EVALUATIONS * self.evaluation_nanos() <= allowed
    }

    /// One evaluation, which changes nothing if it is interrupted.
    fn step(&mut self, best: &mut [f64], enough: i64, budget: &Budget) -> Option<()> {
        let prices: Vec<_> = self.point.iter().map(|&price| price as f32).collect();
        let (mut value, mut slopes) = (self.point.iter().sum::<f64>(), vec![1.0; prices.len()]);
        for layout in &self.layouts {
            self.paths.guide(layout, &prices, budget, |task, cell, machines| {
                let cost = task.cost.at(layout.timeline.ends[cell + task.length]) - task.least;
                value += machines as f64 * (cost as f64 - self.point[task.job as usize]);
                slopes[task.job as usize] -= machines as f64;
            })?;
        }
        if value > self.value {
            self.value = value;
            best.copy_from_slice(&self.point);
        }
        self.rule.step(&mut self.point, value, &slopes);
        self.evaluations += 1;
        self.is_level = self.rule.is_spent() || slopes.iter().all(|&slope| slope == 0.0);
        let (before, values) = &mut self.window;
        values.push(value);
        if values.len() >= WINDOW + prices.len() / 2 {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            // With no cost to beat, the gap says nothing of how much is left to gain.
            let gap = (enough as f64 - self.value).min(self.value).max(1.0);
            self.is_level |= (self.value - *before) + (self.value - mean) < LEVEL * gap;
            self.window = (self.value, Vec::new());
        }
        Some(())
    }

    /// Works out in integers what some prices prove, up to `enough`.
    fn prove(&mut self, prices: &[f64], enough: i64, budget: &Budget) -> Option<()> {
        let (network, mut paths) = (&self.network, Paths::default());
        // No cost up to the horizon may overflow.
        let dearest = network.runs.ceiling().saturating_add(network.runs.constant);
        let scale = (network.max_price(MAX_SUM) / dearest / 2).clamp(1, MAX_SCALE);
        let prices = Prices::new(network, prices, scale);
        let paths =
            self.layouts.iter().map(|layout| Some((paths.prove(layout, &prices, budget)?, 1)));
        let paths = paths.collect::<Option<Vec<_>>>()?;
        let below = Value::new(&prices, paths.into_iter()).bound().min(enough).min(MAX_SUM / scale);
        if below > self.bound() {
            self.proof = Some(Discard { prices, below, tracked: Vec::new() });
        }
        self.proved = self.value;
        self.next_proof = self.evaluations + PROOF_PERIOD.0.max(self.evaluations / PROOF_PERIOD.1);
        Some(())
    }
}

/// The problem with its precedences only in the jobs' windows, and without its resources.
fn unlinked(instance: Instance) -> Option<Instance> {
    if !instance.is_linked() {
        return Some(instance);
    }
    let tightened = instance.tightened();
    let mut rules = tightened.rules().clone();
    (rules.precedences, rules.resources, rules.needs) = Default::default();
    tightened.with_rules(rules).ok()
}
