//! `t-lag-ltd-occ` as a stage of `solve`. Its ascent cannot pause, so it takes few, long turns.

use std::time::Duration;

use pmbound_lagrangian::{self as lagrangian, Method, Multipliers, Outcome, Settings, Solver};
use pmbound_model::{Error, Instance, Limits, Objective, Status};

/// About how long the ascent takes to converge, in passes over the table in integers.
const PASSES_TO_CONVERGE: u64 = 60;
/// The microseconds that even the smallest table takes, as its steps then cost more than its passes.
const LEAST_TURN: u64 = 2000;
/// A turn takes at most this share of the time limit, and is worth taking only if that holds this
/// many passes.
const TURN_SHARE: f64 = 0.3;
const LEAST_PASSES: u64 = 6;
/// The most microseconds of a pass. A turn ends with one even if it is cancelled.
const MAX_PASS: u64 = 400_000;

pub(super) struct TableStage {
    /// The length of a turn, in microseconds; and the most that it may grow to.
    pub micros: u64,
    most: u64,
    pub outcome: Option<Outcome>,
}

impl TableStage {
    /// `None` if the table is too large for memory or for the time.
    pub fn new(instance: &Instance, objective: Objective, time: Option<Duration>) -> Option<Self> {
        let pass = lagrangian::table_pass_time(instance, objective)?.as_micros() as u64 + 1;
        let most = time.map_or(u64::MAX, |time| (TURN_SHARE * time.as_micros() as f64) as u64);
        let micros = most.min(PASSES_TO_CONVERGE * pass + LEAST_TURN);
        (micros >= LEAST_PASSES * pass && pass <= MAX_PASS).then_some(Self {
            micros,
            most,
            outcome: None,
        })
    }

    /// Whether the ascent has converged.
    pub fn is_done(&self) -> bool {
        self.outcome.as_ref().is_some_and(|outcome| outcome.bound().status() == Status::Complete)
    }

    pub fn value(&self) -> i64 {
        self.outcome.as_ref().map_or(0, |outcome| outcome.bound().value())
    }

    /// Climbs from its own prices, or at first from `start`. The next turn is twice as long.
    pub fn take_turn(
        &mut self,
        (instance, objective): (&Instance, Objective),
        start: impl FnOnce() -> Multipliers,
        limits: &Limits,
    ) -> Result<(), Error> {
        let start = self.outcome.as_ref().map_or_else(start, |last| last.multipliers().clone());
        let settings = Settings::default().with_work(self.micros);
        let outcome = Solver::with_settings(Method::LimitedOccurrences, settings).bound(
            instance,
            objective,
            Some(&start),
            limits,
        )?;
        if outcome.bound().value() >= self.value() {
            self.outcome = Some(outcome);
        }
        self.micros = self.most.min(self.micros.saturating_mul(2));
        Ok(())
    }
}
