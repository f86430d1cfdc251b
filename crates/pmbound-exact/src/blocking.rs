//! Lifts the bound past the time-indexed LP with [blocking cuts](pmbound_dual::steps::BlockingCuts).
//! They pay where short jobs wait beside very long ones, and cost nothing in the unit of time.
//!
//! Each machine is charged the price of every cut, and a schedule that keeps a cut pays no more
//! than that for it. So the jobs' cheapest starts, less all that the machines are charged, are a
//! bound. The ascent works in floats; what is reported is worked out here, in integers.

use std::{collections::HashMap, sync::Arc};

use pmbound_dual::{
    Problem, Task, integer,
    steps::{BlockingCut, BlockingCuts, StepAscent, StepPrices},
};
use pmbound_model::{
    Bound, Budget, Coverage, CutPrices, Limits, PricedCut, Proof, Status, TimePrices,
};

/// The cuts are on one line of time that all machines share.
pub(crate) const COVERAGE: Coverage = Coverage::plain("blocking cuts");
/// The length of the job that a machine is found running, over the mean length, from which cuts
/// pay. It is 4/3 for uniform lengths, where they gain next to nothing, and 2 for exponential ones.
const LEAST_SKEW: f64 = 1.8;
/// About the nanoseconds of one visit to a start in integers.
const VISIT_NANOS: f64 = 16.0;
/// The ascent does at least this many times the work of a confirmation between two of them.
const CONFIRM_RATIO: f64 = 4.0;
/// The most that the cuts' prices may come to, over all who could pay them: it leaves half of an
/// `i128` for the prices of time.
const MAX_CHARGES: f64 = 1e37;

/// A rising bound from prices of machine time and of blocking cuts.
#[derive(Clone, Debug)]
pub struct BlockingBound {
    problem: Problem,
    ascent: StepAscent,
    value: i64,
    proof: Option<Proof>,
    /// The ascent's work at the last confirmation.
    confirmed: u64,
}

impl BlockingBound {
    /// Whether the lengths differ enough for the cuts to be worth their work.
    pub fn suits(problem: &Problem) -> bool {
        let lengths = || problem.tasks.iter().map(|task| task.processing as f64);
        let (work, squares) =
            (lengths().sum::<f64>(), lengths().map(|length| length * length).sum::<f64>());
        squares * problem.tasks.len() as f64 > LEAST_SKEW * work * work
    }

    /// Goes on from an ascent on `problem`, new or under way.
    pub fn new(problem: Problem, ascent: StepAscent) -> Self {
        Self {
            value: problem.constant,
            proof: Some(Proof::Time(TimePrices::free())),
            confirmed: ascent.work(),
            ascent: ascent.with_blocking_cuts(),
            problem,
        }
    }

    /// Raises the bound. It is complete when more work would gain next to nothing. An iteration is
    /// about a microsecond's work, and the limit on them is looked at between rounds of the ascent.
    pub fn tighten(&mut self, limits: &Limits) -> Bound {
        let (budget, mut work) = (limits.start(), 0);
        let round = budget.for_step().start();
        loop {
            let done = self.ascent.is_done().then_some(Status::Complete);
            if let Some(status) = done.or_else(|| budget.check(work / 1000, self.value)) {
                return budget.finish(self.value, status, work / 1000);
            }
            let before = self.ascent.work();
            self.ascent.round(&round);
            work += self.ascent.work() - before;
            let confirming = VISIT_NANOS * self.ascent.visits();
            if self.ascent.is_done()
                || (self.ascent.work() - self.confirmed) as f64 >= CONFIRM_RATIO * confirming
            {
                (self.confirmed, work) = (self.ascent.work(), work + confirming as u64);
                self.confirm(&round);
                budget.report(work / 1000, self.value, None);
            }
        }
    }

    /// The proof of the bound so far, and that bound. It is `None` only if a cut were to name a job
    /// that the problem lacks, which takes an ascent on another problem.
    pub fn proof(&self) -> Option<(Proof, i64)> {
        Some((self.proof.clone()?, self.value))
    }

    /// A generous guess at what is left to gain.
    pub fn doubt(&self) -> f64 {
        self.ascent.doubt()
    }

    /// What a long job pays for each unit of time, cuts included. These prices prove little, but
    /// steer a search better than the LP's do.
    pub fn long_job_prices(&self) -> Option<TimePrices> {
        let prices = self.ascent.prices();
        let mut rises = vec![0.0; prices.dates().len()];
        for BlockingCut { window: (begin, end), price, .. } in self.ascent.cuts().cuts() {
            let rate = price / (end - begin) as f64;
            rises[prices.step_at(*begin)] += rate;
            rises[prices.step_at(*end)] -= rate;
        }
        let mut extra = 0.0;
        let raised = prices.prices().iter().zip(rises).map(|(price, rise)| {
            extra += rise;
            price + extra
        });
        let raised = StepPrices::new(prices.dates(), &raised.collect::<Vec<_>>());
        Some(raised.rounded(&self.problem)?.to_proof(&self.problem))
    }

    /// Takes what the best prices prove once they are rounded, unless they are too large to add up
    /// or the budget is interrupted.
    fn confirm(&mut self, budget: &Budget) -> Option<()> {
        let (problem, floats) = (&self.problem, self.ascent.cuts());
        let prices = self.ascent.prices().rounded(problem)?;
        let payers = (problem.machines() + problem.tasks.len() as i64 + 1) as f64;
        let all = floats.total() + self.ascent.prices().after(0);
        (all * prices.scale() as f64 * payers <= MAX_CHARGES).then_some(())?;
        let round = |cut: &BlockingCut<f64>| BlockingCut {
            job: cut.job,
            window: cut.window,
            price: integer::to_integer(cut.price.max(0.0), prices.scale()),
        };
        let cuts = BlockingCuts::new(
            floats.cuts().iter().map(round).collect(),
            &prices,
            problem.tasks.len(),
        );
        let mut value =
            -prices.supply(&problem.groups) - cuts.total() * i128::from(problem.machines());
        for (job, (task, copies)) in self.ascent.kinds().enumerate() {
            let mut least = i128::MAX;
            cuts.scan(&prices, (job, task, problem.last_start(task)), |point| {
                least = least.min(point.priced);
                least
            });
            value += least * i128::from(copies);
            budget.interrupted().is_none().then_some(())?;
        }
        let bound = integer::to_bound(problem, value, prices.scale());
        if bound > self.value {
            (self.value, self.proof) = (bound, self.to_proof(&prices, cuts.cuts()));
        }
        Some(())
    }

    /// On the real clock, and with jobs in place of the ascent's kinds. A kind with a cut has no copies.
    fn to_proof(&self, prices: &StepPrices<i128>, cuts: &[BlockingCut<i128>]) -> Option<Proof> {
        let (problem, time) = (&self.problem, prices.to_proof(&self.problem));
        let key = |task: &Task| (task.release, task.processing, task.knee, task.weight);
        let jobs: HashMap<_, _> = problem.tasks.iter().map(key).zip(0..).collect();
        let kinds: Vec<_> = self.ascent.kinds().map(|kind| key(kind.0)).collect();
        let priced = |cut: &BlockingCut<i128>| {
            let window = (problem.origin + cut.window.0, problem.origin + cut.window.1);
            Some(PricedCut::new(*jobs.get(&kinds[cut.job])?, window, cut.price))
        };
        let cuts: Vec<_> =
            cuts.iter().filter(|cut| cut.price > 0).map(priced).collect::<Option<_>>()?;
        if cuts.is_empty() {
            return Some(Proof::Time(time));
        }
        Some(Proof::Blocking(Arc::new(CutPrices::new(time, cuts).ok()?)))
    }
}
