//! One branch of the proof: climb, discard, and split on the job that is least decided.

use std::{cmp::Ordering, sync::Arc, time::Duration};

use pmbound_dual::ascent::{
    Ascent, AscentBudget, BestDual, DualFunction, JobSizes, Position, StepRule,
};
use pmbound_model::{Budget, Status};

use super::{
    chains::{Chains, Place},
    spread::{Demand, Rounding, Spreads},
};

/// How hard one ascent works: a stronger bound at each branch against more branches.
struct Effort {
    evaluations: u64,
    evaluations_a_job: u64,
    /// How far the first steps go, beside those of a cold start.
    nearness: f64,
}

/// The root's prices come from a weaker relaxation, and every branch gains from their rise.
const ROOT: Effort = Effort { evaluations: 100, evaluations_a_job: 10, nearness: 0.3 };
/// A child differs from its parent in one demand, so its prices are nearly right.
const CHILD: Effort = Effort { evaluations: 20, evaluations_a_job: 3, nearness: 0.04 };
/// The root climbs again while discarding leaves at most this share of its chains.
const WORTHWHILE_SHRINK: f64 = 0.8;
/// Telling a closed branch from an open one takes no more precision than this share of its gap.
const PRECISION: f64 = 0.03;
/// A pass in integers takes as long as this many in floats, and about so many nanoseconds a link.
const PRUNE_WORK: u64 = 10;
const PRUNE_NANOS: u64 = 20;
/// Larger chains take too long to prune after a cancellation.
const PROMPT_SIZE: usize = 2_000_000;
/// Estimates are exact here, so confirming only sets how often the best point is noted.
const CONFIRM_PERIOD: u64 = 20;
/// An ascent that is short of work pauses after no fewer evaluations than this, and discards at a
/// pause if it has made so many since it last did.
const FEWEST_EVALUATIONS: u64 = 5;
const PRUNE_PERIOD: u64 = 50;

/// An ascent under way.
struct Climb {
    rule: Box<dyn StepRule + Send>,
    best: BestDual,
    position: Option<Position>,
    spreads: Spreads,
    evaluations: u64,
    pruned_at: u64,
    /// The size of the chains when it began.
    size: usize,
}

/// The schedules on some chains in which one job meets a demand.
pub(super) struct Branch {
    /// None of them that is cheaper than the known schedule costs less, net of the constant.
    pub bound: i64,
    pub chains: Arc<Chains>,
    prices: Vec<f64>,
    demand: Option<(u32, Demand)>,
    depth: u32,
    paused: Option<Box<Climb>>,
}

impl Branch {
    pub fn root(chains: Arc<Chains>, prices: Vec<f64>) -> Self {
        Self { bound: 0, chains, prices, demand: None, depth: 0, paused: None }
    }

    pub fn is_root(&self) -> bool {
        self.depth == 0
    }

    pub fn is_paused(&self) -> bool {
        self.paused.is_some()
    }
}

/// The lowest bound comes first out of a heap, and of equals the deepest.
impl Ord for Branch {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.bound, self.depth).cmp(&(self.bound, other.depth))
    }
}

impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Branch {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Branch {}

/// What all branches share.
pub(super) struct Explorer {
    sizes: JobSizes,
    classes: usize,
    /// The cost to beat, net of the constant.
    pub below: i64,
    /// Links looked at.
    pub work: u64,
    /// Why the last ascent stopped, if for the clock or a cancellation.
    pub interruption: Option<Status>,
    costs: Vec<f64>,
}

impl Explorer {
    pub fn new(sizes: JobSizes, classes: usize) -> Self {
        Self { sizes, classes, below: i64::MAX, work: 0, interruption: None, costs: Vec::new() }
    }

    /// What stays open of a branch: nothing, its two halves, or itself if a limit struck or about
    /// `work` links were not enough.
    pub fn explore(
        &mut self,
        mut branch: Branch,
        rounding: &mut impl Rounding,
        work: u64,
        budget: &Budget,
    ) -> Vec<Branch> {
        let until = self.work.saturating_add(work);
        if !branch.is_paused() && !self.prune(&mut branch) {
            return Vec::new();
        }
        loop {
            let mut climb = branch.paused.take().unwrap_or_else(|| self.begin(&branch));
            let status = self.ascend(&branch, &mut climb, until, budget);
            branch.prices.clone_from(&climb.best.point);
            let is_paused = status == Status::IterationLimit;
            self.interruption = (!is_paused && status != Status::Complete).then_some(status);
            if status == Status::Cancelled && branch.chains.size() > PROMPT_SIZE {
                return vec![branch];
            } else if !is_paused || climb.evaluations >= climb.pruned_at + PRUNE_PERIOD {
                climb.pruned_at = climb.evaluations;
                self.below = self.below.min(rounding.round(&climb.spreads, self.below));
                if !self.prune(&mut branch) {
                    return Vec::new();
                }
            }
            if status != Status::Complete {
                branch.paused = is_paused.then_some(climb);
                return vec![branch];
            } else if !branch.is_root()
                || branch.chains.size() as f64 > WORTHWHILE_SHRINK * climb.size as f64
            {
                return self.split(&branch, &climb.spreads, rounding);
            }
        }
    }

    /// Whether anything is left.
    fn prune(&mut self, branch: &mut Branch) -> bool {
        self.work += PRUNE_WORK * branch.chains.size() as u64;
        let demand = branch.demand.take();
        let allowed = |place: Place| {
            demand.as_ref().is_none_or(|(job, demand)| *job != place.job || demand.allows(place))
        };
        let pruned = branch.chains.prune(&branch.prices, self.below, allowed);
        let Some((bound, chains)) = pruned else { return false };
        (branch.bound, branch.chains) = (branch.bound.max(bound), Arc::new(chains));
        true
    }

    fn begin(&self, branch: &Branch) -> Box<Climb> {
        let effort = if branch.is_root() { ROOT } else { CHILD };
        Box::new(Climb {
            rule: self.sizes.rule(Ascent::Auto, effort.nearness, &branch.prices),
            best: BestDual { point: branch.prices.clone(), value: 0.0 },
            position: None,
            spreads: Spreads::new(branch.prices.len(), self.classes),
            evaluations: 0,
            pruned_at: 0,
            size: branch.chains.size(),
        })
    }

    fn ascend(
        &mut self,
        branch: &Branch,
        climb: &mut Climb,
        until: u64,
        budget: &Budget,
    ) -> Status {
        let (size, jobs) = (branch.chains.size() as u64, branch.prices.len() as u64);
        let each = size + jobs * jobs / 2;
        let allowed = (until.saturating_sub(self.work) / each).max(FEWEST_EVALUATIONS);
        let step =
            budget.for_step().with_iterations(climb.evaluations.saturating_add(allowed)).start();
        let mut ascent =
            AscentBudget::with_scale(&step, 0, self.sizes.weight * self.sizes.mean_length);
        ascent.reserve = Duration::from_nanos(PRUNE_NANOS * size);
        let effort = if branch.is_root() { ROOT } else { CHILD };
        ascent.evaluations = climb.evaluations;
        ascent.quota = effort.evaluations + effort.evaluations_a_job * jobs;
        ascent.precision = ascent.precision.max(PRECISION * (self.below - branch.bound) as f64);
        let (chains, ceiling) = (&*branch.chains, self.below);
        let mut dual =
            NodeDual { chains, ceiling, spreads: &mut climb.spreads, costs: &mut self.costs };
        let status =
            ascent.resume(&mut dual, climb.rule.as_mut(), &mut climb.best, &mut climb.position);
        self.work += (ascent.evaluations - climb.evaluations) * each;
        climb.evaluations = ascent.evaluations;
        status
    }

    fn split(
        &mut self,
        branch: &Branch,
        spreads: &Spreads,
        rounding: &mut impl Rounding,
    ) -> Vec<Branch> {
        match spreads.split(&branch.chains, &self.sizes) {
            Ok((job, demands)) => {
                let half = |demand| Branch {
                    bound: branch.bound,
                    chains: Arc::clone(&branch.chains),
                    prices: branch.prices.clone(),
                    demand: Some((job, demand)),
                    depth: branch.depth + 1,
                    paused: None,
                };
                demands.map(half).into()
            }
            Err(places) => {
                self.below = self.below.min(rounding.settle(&places, self.below));
                Vec::new()
            }
        }
    }
}

struct NodeDual<'a> {
    chains: &'a Chains,
    ceiling: i64,
    spreads: &'a mut Spreads,
    costs: &'a mut Vec<f64>,
}

impl DualFunction for NodeDual<'_> {
    fn estimate(&mut self, prices: &[f64], subgradient: &mut [f64]) -> f64 {
        subgradient.fill(1.0);
        self.spreads.next_evaluation();
        self.chains.evaluate(prices, self.costs, |place, cost, machines| {
            subgradient[place.job as usize] -= machines;
            self.spreads.add(place, cost, machines);
        })
    }

    fn confirm(&mut self, prices: &[f64], estimate: Option<f64>, _: f64) -> f64 {
        estimate.unwrap_or_else(|| self.estimate(prices, &mut vec![0.0; prices.len()]))
    }

    fn period(&self) -> u64 {
        CONFIRM_PERIOD
    }

    fn ceiling(&self) -> i64 {
        self.ceiling
    }
}
