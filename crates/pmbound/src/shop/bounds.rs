//! The prover for any rules, with the plain relaxation's step prices as a floor.
//!
//! The floor leaves the rules out, but its steps follow the prices, so it can lead on very many
//! jobs. Whichever of the two leads gets most of the work.

use std::time::Duration;

use pmbound_dual::{Problem, steps::StepBound};
use pmbound_exact::ShopProver;
use pmbound_model::{Instance, Limits, Objective, Proof, Status};

/// The one that leads gets so many times the work of the other.
const LEADING: u64 = 8;
/// The floor waits for this much of the prover's work, in which that is done with few jobs.
const HEAD_START: u64 = 20_000;

pub(crate) struct ShopBounds {
    pub prover: ShopProver,
    is_prover_done: bool,
    floor: StepBound,
}

impl ShopBounds {
    pub fn new(instance: &Instance, objective: Objective, time: Option<Duration>) -> Self {
        let (plain, relaxed) = instance.relaxation(objective);
        let floor = StepBound::new(Problem::new(&plain, relaxed), time);
        Self { prover: ShopProver::new(instance, objective), is_prover_done: false, floor }
    }

    /// In about microseconds.
    pub fn work(&self) -> u64 {
        self.prover.work() + self.floor.work() / 1000
    }

    pub fn is_done(&self) -> bool {
        self.prover.is_infeasible() || (self.is_prover_done && self.floor.is_done())
    }

    /// No schedule costs less; `i64::MAX` if there is none.
    pub fn lower_bound(&self) -> i64 {
        self.prover.lower_bound().max(self.floor.value())
    }

    pub fn proof_bound(&self) -> i64 {
        self.prover.proof_bound().max(self.floor.value())
    }

    pub fn proof(&self) -> (Proof, i64) {
        let own = self.prover.full_proof();
        if own.1 > self.floor.value() {
            own
        } else {
            (Proof::Time(self.floor.proof()), self.floor.value())
        }
    }

    /// One turn, with or without the `exact` methods.
    pub fn advance(&mut self, known: Option<i64>, limits: &Limits, exact: bool) -> Status {
        let (ours, theirs) =
            (self.prover.work().saturating_sub(HEAD_START), self.floor.work() / 1000);
        let floor_leads = self.floor.value() > self.prover.lower_bound();
        let is_due = if floor_leads { theirs < LEADING * ours } else { LEADING * theirs < ours };
        if self.floor.is_done() || !(is_due || self.is_prover_done) {
            let advance = if exact { ShopProver::advance } else { ShopProver::advance_prices };
            let status = advance(&mut self.prover, known, limits);
            self.is_prover_done = status == Status::Complete;
            return status;
        }
        let budget = limits.start();
        while !self.floor.is_done() {
            if let Some(status) =
                budget.check(self.floor.work() / 1000 - theirs, self.floor.value())
            {
                return status;
            }
            self.floor.advance(&budget);
        }
        Status::Complete
    }
}
