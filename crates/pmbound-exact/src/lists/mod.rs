//! An exact method whose work does not depend on the unit of time: a dynamic program over list
//! schedules, pruned by prices of machine time.
//!
//! Call a schedule *least* if it is optimal and, of those, has the least sum of starts. Listed by
//! start, each of its jobs begins as early as it can on the machine that is free first. So all
//! least schedules are found by placing one job after another, and partial schedules of the same
//! jobs can be compared. Each rule that drops one ([`rules`], [`state`], [`regrets`]) keeps a prefix of
//! some least schedule, whatever the other rules have dropped.
//!
//! A pass looks for a schedule below a threshold, and proves the threshold if it finds none.
//! Thresholds rise from the prices' bound to the cost to beat, so the bound rises on the way, and a
//! poor cost to beat does little harm. The states that a pass kept are the proof of its bound, which
//! `docs/proofs.md` describes: a checker knows each rule, and none may drop more than it says there.

mod history;
mod pass;
mod regrets;
mod rules;
mod state;

use std::sync::Arc;

use pass::{Outcome, Pass};
use pmbound_dual::{integer, steps::StepPrices};
use pmbound_model::{
    Bound, Coverage, Error, Instance, KeptLists, Limits, Objective, Proof, Status, TimePrices,
};
use regrets::Regrets;
use rules::Rules;

/// Every rule that drops a partial schedule needs identical machines and costs that never fall.
pub(crate) const COVERAGE: Coverage = Coverage::plain("the proof over lists");
/// The most jobs: a set of them is one integer.
pub const MAX_LIST_JOBS: usize = u128::BITS as usize;
/// The first threshold lies this share of the way from the bound to the cost to beat.
const FIRST_RISE: f64 = 1.0 / 16.0;
/// Each pass aims at this many times the work of the last, so that all but the last cost little.
const WORK_GROWTH: f64 = 6.0;
/// The range of how much further a threshold moves than the last one did.
const STRIDE: (f64, f64) = (0.5, 4.0);

/// A proof in progress that no schedule is cheaper than a known one. It can be sent between threads.
pub struct ListProof {
    rules: Rules,
    prices: StepPrices<i128>,
    /// No schedule costs less; net of the problem's constant, like all costs here.
    proven: i64,
    /// How far the next threshold lies above that, once a pass has ended; and that pass's work.
    rise: Option<(f64, u64)>,
    running: Option<Running>,
    order: Option<Vec<usize>>,
    /// Whether the optimum is known, or a pass ran out of memory.
    is_over: bool,
    /// Whether passes are recorded; and the proof of `proven`, unless that came from one that was not.
    records: bool,
    proof: Option<Proof>,
}

struct Running {
    threshold: i64,
    regrets: Regrets,
    pass: Box<dyn Pass>,
    records: bool,
    work: u64,
}

impl ListProof {
    /// Takes prices to judge partial schedules by: best those of `t-lag-steps`, but any will do.
    ///
    /// # Errors
    /// If the problem is beyond the paper's model, or has over [`MAX_LIST_JOBS`] jobs, or the prices
    /// are too large to add up.
    pub fn new(
        instance: &Instance,
        objective: Objective,
        prices: &TimePrices,
    ) -> Result<Self, Error> {
        COVERAGE.require(instance, objective)?;
        let count = instance.jobs().len();
        if count > MAX_LIST_JOBS {
            let reason = format!("it has {count} jobs (limit {MAX_LIST_JOBS})");
            return Err(Error::TooLarge { method: COVERAGE.name(), reason });
        }
        let rules = Rules::new(instance, objective);
        let mut proof = Self {
            prices: StepPrices::exact(&rules.problem, &TimePrices::free()).expect("0 adds up"),
            rules,
            proven: 0,
            rise: None,
            running: None,
            order: None,
            is_over: false,
            records: false,
            proof: Some(Proof::Time(TimePrices::free())),
        };
        proof.reprice(prices)?;
        Ok(proof)
    }

    /// Records the passes to come, so that their bounds have a [`proof`](Self::proof). That takes
    /// eight bytes a state of the memory for a pass.
    #[must_use]
    pub fn with_record(self) -> Self {
        Self { records: true, ..self }
    }

    /// The proof of the bound so far, and that bound. It is `None` if the bound comes from a pass
    /// that began without [a record](Self::with_record).
    pub fn proof(&self) -> Option<(Proof, i64)> {
        Some((self.proof.clone()?, self.rules.problem.constant + self.proven))
    }

    /// Takes other prices for the passes to come.
    ///
    /// # Errors
    /// If they are too large to add up.
    pub fn reprice(&mut self, prices: &TimePrices) -> Result<(), Error> {
        let problem = &self.rules.problem;
        let too_large =
            || Error::InvalidSetting("the time prices are too large to add up".to_owned());
        self.prices = StepPrices::exact(problem, prices).ok_or_else(too_large)?;
        let bound = integer::to_bound(problem, self.prices.value(problem), self.prices.scale());
        if bound - problem.constant > self.proven {
            self.proven = bound - problem.constant;
            self.proof = Some(Proof::Time(self.prices.to_proof(problem)));
        }
        Ok(())
    }

    /// Goes on with the proof, given that some schedule costs `known`.
    ///
    /// The result bounds every schedule. It meets the optimum when the proof is done, and is
    /// complete below that only if there are too many partial schedules for memory. An iteration
    /// is about a microsecond's work.
    pub fn tighten(&mut self, known: i64, limits: &Limits) -> Bound {
        let budget = limits.start();
        let constant = self.rules.problem.constant;
        let (below, mut work) = (known.saturating_sub(constant), 0);
        loop {
            let (value, iterations) = (constant + self.proven, work / 1000);
            let done = (self.is_over || self.proven >= below).then_some(Status::Complete);
            if let Some(status) = done.or_else(|| budget.check(iterations, value)) {
                return budget.finish(value, status, iterations);
            }
            work += self.step(below);
            if constant + self.proven > value {
                budget.report(iterations, constant + self.proven, None);
            }
        }
    }

    /// If the proof ran into a schedule that is cheaper than the known one, and so optimal: an
    /// order of the jobs whose [list schedule](pmbound_model::Schedule::from_order) it is.
    pub fn take_order(&mut self) -> Option<Vec<usize>> {
        self.order.take()
    }

    /// Does a short piece of work, and returns about its nanoseconds.
    fn step(&mut self, below: i64) -> u64 {
        let Some(running) = &mut self.running else {
            let left = below - self.proven;
            let rise = self.rise.map_or(FIRST_RISE * left as f64, |rise| rise.0);
            // A pass that would stop just short of the cost to beat is wasted.
            let rise = if 1.5 * rise >= left as f64 { left } else { (rise as i64).max(1) };
            let threshold = self.proven + rise;
            let regrets = Regrets::new(&self.rules, &self.prices, threshold);
            let work = regrets.work();
            let (pass, records) = (pass::begin(&self.rules, self.records), self.records);
            self.running = Some(Running { threshold, regrets, pass, records, work: 0 });
            return work;
        };
        running.threshold = running.threshold.min(below);
        let (work, outcome) =
            running.pass.advance(&self.rules, &running.regrets, running.threshold);
        running.work += work;
        let bound = match outcome {
            Outcome::Working => return work,
            Outcome::OutOfMemory => {
                self.is_over = true;
                self.proven
            }
            Outcome::Found { cost, order } => {
                (self.order, self.is_over) = (Some(order), true);
                cost
            }
            Outcome::Exhausted => {
                let spent = running.work.max(running.regrets.work());
                let growth = self.rise.map_or(1.0, |rise| spent as f64 / rise.1 as f64);
                let stride = (WORK_GROWTH.ln() / growth.max(1.01).ln()).clamp(STRIDE.0, STRIDE.1);
                let stride = if spent > running.regrets.work() { stride.min(2.0) } else { stride };
                let last = (running.threshold - self.proven).max(1) as f64;
                self.rise = Some((stride * last, spent));
                running.threshold
            }
        };
        if let Some(ended) = self.running.take().filter(|_| bound > self.proven) {
            self.proven = bound;
            self.proof = ended.records.then(|| self.record(ended));
        }
        work
    }

    /// What a pass dropped for its threshold, it also drops for the bound, which is no higher.
    fn record(&self, ended: Running) -> Proof {
        let (problem, prices) = (&self.rules.problem, &ended.regrets.prices);
        let grid = prices.dates().iter().map(|date| problem.origin + date).collect();
        let tree = ended.pass.into_history().breadth_first();
        let lists =
            KeptLists::new(problem.constant + self.proven, prices.to_proof(problem), grid, tree);
        Proof::Lists(Arc::new(lists.expect("the dates of steps increase")))
    }
}
