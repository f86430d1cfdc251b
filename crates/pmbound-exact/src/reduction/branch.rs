//! One branch of the proof: climb, discard, and split on the job whose cost is least decided.

use std::{cmp::Ordering, ops::RangeInclusive, sync::Arc, time::Duration};

use pmbound_model::{Budget, Status};

use super::chains::Chains;
use pmbound_dual::{
    Problem,
    ascent::{Ascent, AscentBudget, BestDual, DualFunction, Shor, job_price_rule},
};

const ANY_DATE: RangeInclusive<u32> = 0..=u32::MAX;

/// How hard one ascent works: a stronger bound at each branch against more branches.
struct Effort {
    evaluations: u64,
    evaluations_a_job: u64,
    /// How far the first steps go, beside those of a cold start.
    nearness: f64,
}

/// The root's prices come from a weaker relaxation, and every branch gains from their rise.
const ROOT: Effort = Effort { evaluations: 100, evaluations_a_job: 10, nearness: 0.3 };
/// A child differs from its parent in one window, so its prices are nearly right.
const CHILD: Effort = Effort { evaluations: 20, evaluations_a_job: 3, nearness: 0.04 };
/// The root climbs again while discarding leaves at most this share of its chains.
const WORTHWHILE_SHRINK: f64 = 0.8;
/// Telling a closed branch from an open one takes no more precision than this share of its gap.
const PRECISION: f64 = 0.03;
/// The weight of doubt about a job's date beside that about its cost: it only breaks ties.
const DATE_DOUBT: f64 = 1e-3;
/// A pass in integers takes as long as this many in floats, and about so many nanoseconds a link.
const PRUNE_WORK: u64 = 10;
const PRUNE_NANOS: u64 = 20;
/// Estimates are exact here, so confirming only sets how often the best point is noted.
const CONFIRM_PERIOD: u64 = 20;

/// The schedules on some chains in which one job starts within some dates.
pub(super) struct Branch {
    /// None of them that is cheaper than the known schedule costs less, net of the constant.
    pub bound: i64,
    pub chains: Arc<Chains>,
    prices: Vec<f64>,
    window: Option<(u32, RangeInclusive<u32>)>,
    depth: u32,
}

impl Branch {
    pub fn root(chains: Arc<Chains>, prices: Vec<f64>) -> Self {
        Self { bound: 0, chains, prices, window: None, depth: 0 }
    }

    pub fn is_root(&self) -> bool {
        self.depth == 0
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
    pub problem: Problem,
    /// The least known cost, net of the constant.
    pub below: i64,
    /// The order of a schedule at that cost, if it was found here.
    pub order: Option<Vec<usize>>,
    /// Links looked at.
    pub work: u64,
    shor: Shor,
}

impl Explorer {
    pub fn new(problem: Problem) -> Self {
        Self { problem, below: i64::MAX, order: None, work: 0, shor: Shor::default() }
    }

    /// What stays open of a branch: nothing, its two halves, or itself if a limit struck.
    pub fn explore(&mut self, mut branch: Branch, budget: &Budget) -> Vec<Branch> {
        let step = budget.for_step().start();
        let mut spreads = vec![Spread::default(); self.problem.tasks.len()];
        if !self.prune(&mut branch) {
            return Vec::new();
        }
        loop {
            let size = branch.chains.size();
            let status = self.ascend(&mut branch, &mut spreads, &step);
            self.try_schedule(spreads.iter().map(|spread| spread.date.mean() as i64).collect());
            if !self.prune(&mut branch) {
                return Vec::new();
            } else if status != Status::Complete {
                return vec![branch];
            } else if !branch.is_root()
                || branch.chains.size() as f64 > WORTHWHILE_SHRINK * size as f64
            {
                return self.split(&branch, &spreads);
            }
        }
    }

    /// Whether anything is left.
    fn prune(&mut self, branch: &mut Branch) -> bool {
        self.work += PRUNE_WORK * branch.chains.size() as u64;
        let limited = branch.window.take();
        let window = |job| match &limited {
            Some((only, dates)) if *only == job => dates.clone(),
            _ => ANY_DATE,
        };
        let pruned = branch.chains.prune(&self.problem, &branch.prices, self.below, window);
        let Some((bound, chains)) = pruned else { return false };
        (branch.bound, branch.chains) = (branch.bound.max(bound), Arc::new(chains));
        true
    }

    fn ascend(&mut self, branch: &mut Branch, spreads: &mut [Spread], budget: &Budget) -> Status {
        let (problem, size) = (&self.problem, branch.chains.size() as u64);
        let jobs = problem.tasks.len() as u64;
        let mut ascent = AscentBudget::new(budget, problem, 0.0);
        ascent.reserve = Duration::from_nanos(PRUNE_NANOS * size);
        let effort = if branch.is_root() { ROOT } else { CHILD };
        ascent.quota = effort.evaluations + effort.evaluations_a_job * jobs;
        ascent.precision = ascent.precision.max(PRECISION * (self.below - branch.bound) as f64);
        let mut best = BestDual { point: std::mem::take(&mut branch.prices), value: 0.0 };
        let mut rule =
            job_price_rule(problem, Ascent::Auto, effort.nearness, &best.point, &mut self.shor);
        spreads.fill(Spread::default());
        let (chains, ceiling) = (&*branch.chains, self.below);
        let mut dual =
            NodeDual { problem, chains, ceiling, spreads, weight: 1.0, costs: Vec::new() };
        let status = ascent.run(&mut dual, rule.as_mut(), &mut best);
        self.work += ascent.evaluations * (size + jobs * jobs / 2);
        branch.prices = best.point;
        status
    }

    fn try_schedule(&mut self, wishes: Vec<i64>) {
        let cost = self.problem.list_schedule(&mut wishes.clone());
        if cost < self.below {
            let mut order: Vec<_> = (0..wishes.len()).collect();
            order.sort_by_key(|&job| wishes[job]);
            (self.below, self.order) = (cost, Some(order));
        }
    }

    fn split(&mut self, branch: &Branch, spreads: &[Spread]) -> Vec<Branch> {
        let mut ranges = vec![(u32::MAX, 0); spreads.len()];
        for start in branch.chains.starts(&self.problem) {
            let range = &mut ranges[start.job as usize];
            *range = (range.0.min(start.date), range.1.max(start.date));
        }
        // A job that is on time wherever it starts can move about without lifting the bound.
        let doubt =
            |job: usize| spreads[job].cost.deviation() + DATE_DOUBT * spreads[job].date.deviation();
        let open = (0..ranges.len()).filter(|&job| ranges[job].0 < ranges[job].1);
        let Some(job) = open.max_by(|&a, &b| doubt(a).total_cmp(&doubt(b))) else {
            // One start is left for each job. If those fit, their list schedule is no worse.
            self.try_schedule(ranges.iter().map(|range| range.0.into()).collect());
            return Vec::new();
        };
        let date = (spreads[job].date.mean() as u32).clamp(ranges[job].0, ranges[job].1 - 1);
        let half = |dates| Branch {
            bound: branch.bound,
            chains: Arc::clone(&branch.chains),
            prices: branch.prices.clone(),
            window: Some((job as u32, dates)),
            depth: branch.depth + 1,
        };
        vec![half(0..=date), half(date + 1..=u32::MAX)]
    }
}

/// Where the cheapest paths start a job and at what cost, with late evaluations counting most.
/// This approximates the job's fractional start in the linear program.
#[derive(Clone, Copy, Default)]
struct Spread {
    date: Moments,
    cost: Moments,
}

#[derive(Clone, Copy, Default)]
struct Moments([f64; 3]);

impl Moments {
    fn add(&mut self, value: f64, weight: f64) {
        let [total, sum, squares] = self.0;
        self.0 = [total + weight, sum + weight * value, squares + weight * value * value];
    }

    fn mean(&self) -> f64 {
        self.0[1] / self.0[0].max(1.0)
    }

    fn deviation(&self) -> f64 {
        (self.0[2] / self.0[0].max(1.0) - self.mean() * self.mean()).max(0.0).sqrt()
    }
}

struct NodeDual<'a> {
    problem: &'a Problem,
    chains: &'a Chains,
    ceiling: i64,
    spreads: &'a mut [Spread],
    weight: f64,
    costs: Vec<f64>,
}

impl DualFunction for NodeDual<'_> {
    fn estimate(&mut self, prices: &[f64], subgradient: &mut [f64]) -> f64 {
        subgradient.fill(1.0);
        self.weight += 1.0;
        self.chains.evaluate(self.problem, prices, &mut self.costs, |start, machines| {
            subgradient[start.job as usize] -= machines;
            let (job, weight) = (start.job as usize, machines * self.weight * self.weight);
            self.spreads[job].date.add(start.date.into(), weight);
            self.spreads[job]
                .cost
                .add(self.problem.tasks[job].cost(start.date.into()) as f64, weight);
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
