//! What goes into [`solve`](crate::solve) and what comes out.

use std::{fmt, panic::AssertUnwindSafe, sync::Arc, time::Duration};

use pmbound_model::{Progress, Proof, Schedule, Status};

/// The settings of [`solve`](crate::solve).
#[derive(Clone, Debug, Default)]
pub struct SolveOptions {
    pub(super) seed: u64,
    pub(super) gap: f64,
    pub(super) start: Option<Schedule>,
    pub(super) threads: Option<usize>,
    pub(super) strongest_proof: bool,
    on_schedule: Option<Callback>,
}

type OnSchedule = dyn Fn(&Schedule, i64) + Send + Sync;

/// The options only hold the callback, so a panic cannot leave them half changed.
#[derive(Clone)]
struct Callback(Arc<AssertUnwindSafe<Box<OnSchedule>>>);

impl fmt::Debug for Callback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}

impl SolveOptions {
    /// Seeds the search; 0 unless set.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Stops once the [gap](Solution::gap) is at most this share, from 0 to 1; 0 unless set.
    #[must_use]
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Works on at most this many threads, at least 1; on the caller's alone unless set. A run that
    /// ends before its time limit depends only on the seed and on this number.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Makes the [proof](Solution::proof) cover the whole lower bound, or that no schedule exists, with
    /// the record of the search if prices are not enough. That takes memory, and hardly any time.
    #[must_use]
    pub fn with_strongest_proof(self, strongest_proof: bool) -> Self {
        Self { strongest_proof, ..self }
    }

    /// Starts from a feasible schedule. The result is no worse.
    #[must_use]
    pub fn with_start(self, schedule: Schedule) -> Self {
        Self { start: Some(schedule), ..self }
    }

    /// Calls `callback` with the best schedule and its cost each time that the cost has fallen. It
    /// runs on the caller's thread, and the search waits for it. The last call is with the result.
    /// [`Limits::with_progress`](pmbound_model::Limits::with_progress) reports the bound.
    #[must_use]
    pub fn with_on_schedule(
        self,
        callback: impl Fn(&Schedule, i64) + Send + Sync + 'static,
    ) -> Self {
        Self { on_schedule: Some(Callback(Arc::new(AssertUnwindSafe(Box::new(callback))))), ..self }
    }

    pub(super) fn tell(&self, schedule: &Schedule, cost: i64) {
        self.on_schedule.iter().for_each(|callback| (callback.0.0)(schedule, cost));
    }
}

/// Why [`solve`](crate::solve) stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SolveStatus {
    /// The bound meets the schedule's cost.
    Optimal,
    /// The gap is within the one that was asked for.
    GapReached,
    /// A limit was met first.
    Stopped(Status),
}

impl SolveStatus {
    /// The name in tables and in JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::GapReached => "gap-reached",
            Self::Stopped(status) => status.name(),
        }
    }
}

impl fmt::Display for SolveStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A feasible schedule, and how far it can be from the best.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(super) schedule: Schedule,
    pub(super) lower_bound: i64,
    pub(super) upper_bound: i64,
    pub(super) status: SolveStatus,
    pub(super) proof: Proof,
    pub(super) proof_bound: i64,
    pub(super) history: Vec<Progress>,
    pub(super) elapsed: Duration,
}

impl Solution {
    /// The best schedule found.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// Puts another schedule of the same problem in its place, if that is feasible and costs no more.
    #[must_use]
    pub fn with_schedule(
        mut self,
        instance: &pmbound_model::Instance,
        objective: pmbound_model::Objective,
        schedule: Schedule,
    ) -> Self {
        if let Some(cost) =
            schedule.cost(instance, objective).ok().filter(|&cost| cost <= self.upper_bound)
        {
            (self.schedule, self.upper_bound) = (schedule, cost);
            self.history.last_mut().into_iter().for_each(|last| last.upper_bound = Some(cost));
            if cost == self.lower_bound {
                self.status = SolveStatus::Optimal;
            }
        }
        self
    }

    /// The proven bound: no schedule costs less than this.
    pub fn lower_bound(&self) -> i64 {
        self.lower_bound
    }

    /// The schedule's cost.
    pub fn upper_bound(&self) -> i64 {
        self.upper_bound
    }

    /// (upper − lower) / upper, and 0 when they meet.
    pub fn gap(&self) -> f64 {
        pmbound_model::gap(self.lower_bound, self.upper_bound)
    }

    /// Why the work stopped.
    pub fn status(&self) -> SolveStatus {
        self.status
    }

    /// What proves [`proof_bound`](Self::proof_bound): prices or a textbook rule, unless more was
    /// [asked for](SolveOptions::with_strongest_proof).
    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// The part of the lower bound that the proof covers.
    pub fn proof_bound(&self) -> i64 {
        self.proof_bound
    }

    /// How the bound and the cost moved, thinned to at most a few thousand points. The last is the result.
    pub fn history(&self) -> &[Progress] {
        &self.history
    }

    /// The time from the call to the result.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}
