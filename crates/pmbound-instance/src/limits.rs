//! When a method stops early, and how it reports on the way.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use crate::{Bound, Status, clock::Stopwatch};

/// Stops running methods from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// Returns a token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every method that holds the token to return its best result so far.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Returns whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What a running method has reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the call.
    pub elapsed: Duration,
    /// The steps so far.
    pub iterations: u64,
    /// The best bound so far. It is for display: only the returned bound is checked in integers.
    pub lower_bound: i64,
    /// The cost of the best schedule so far, from a method that builds schedules.
    pub upper_bound: Option<i64>,
}

type Callback = Arc<dyn Fn(&Progress) + Send + Sync>;

/// Reasons to stop early. The default sets none.
#[derive(Clone, Default)]
pub struct Limits {
    time: Option<Duration>,
    iterations: Option<u64>,
    cutoff: Option<i64>,
    cancel: Option<CancelToken>,
    progress: Option<Callback>,
}

impl Limits {
    /// Returns limits that never stop a method.
    pub fn none() -> Self {
        Self::default()
    }

    /// Stops this long after the call.
    #[must_use]
    pub fn with_time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Stops after this many of the method's steps.
    #[must_use]
    pub fn with_iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Stops once the bound reaches this value.
    #[must_use]
    pub fn with_cutoff(self, cutoff: i64) -> Self {
        Self { cutoff: Some(cutoff), ..self }
    }

    /// Stops once the token is cancelled.
    #[must_use]
    pub fn with_cancel(self, token: CancelToken) -> Self {
        Self { cancel: Some(token), ..self }
    }

    /// Calls `callback` as the result improves.
    #[must_use]
    pub fn with_progress(self, callback: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(callback)), ..self }
    }

    /// Returns the time limit, if there is one.
    pub fn time(&self) -> Option<Duration> {
        self.time
    }

    /// Returns the limit on iterations, if there is one.
    pub fn iterations(&self) -> Option<u64> {
        self.iterations
    }

    /// Returns the bound at which a method stops, if there is one.
    pub fn cutoff(&self) -> Option<i64> {
        self.cutoff
    }

    /// Starts the clock. A method does this first.
    pub fn start(&self) -> Budget {
        Budget { limits: self.clone(), started: Stopwatch::start() }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("time", &self.time)
            .field("iterations", &self.iterations)
            .field("cutoff", &self.cutoff)
            .field("cancel", &self.cancel)
            .finish_non_exhaustive()
    }
}

/// A set of [`Limits`] with a running clock. Callers set limits, and methods use a budget to keep
/// them.
#[derive(Clone, Debug)]
pub struct Budget {
    limits: Limits,
    started: Stopwatch,
}

impl Budget {
    /// Returns the limits as they were set.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Returns the time since the call.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed().unwrap_or_default()
    }

    /// Returns the time that is left, if there is a limit.
    pub fn remaining(&self) -> Option<Duration> {
        // Where there is no clock, the only way to keep a limit is to stop at once.
        self.limits.time.map(|time| time.saturating_sub(self.started.elapsed().unwrap_or(time)))
    }

    /// Returns the limits for one step of this method. They have the time that is left and the same
    /// cancel token, and nothing else.
    pub fn for_step(&self) -> Limits {
        Limits { time: self.remaining(), cancel: self.limits.cancel.clone(), ..Limits::none() }
    }

    /// Returns the status to stop with if the caller has cancelled or the time has run out.
    pub fn interrupted(&self) -> Option<Status> {
        if self.limits.cancel.as_ref().is_some_and(CancelToken::is_cancelled) {
            Some(Status::Cancelled)
        } else {
            self.remaining().is_some_and(|time| time.is_zero()).then_some(Status::TimeLimit)
        }
    }

    /// Returns the status to stop with if any limit is met, after `iterations` steps and with a
    /// proven `bound`.
    pub fn check(&self, iterations: u64, bound: i64) -> Option<Status> {
        if self.limits.cutoff.is_some_and(|cutoff| bound >= cutoff) {
            Some(Status::Cutoff)
        } else if self.limits.iterations.is_some_and(|limit| iterations >= limit) {
            Some(Status::IterationLimit)
        } else {
            self.interrupted()
        }
    }

    /// Calls the progress callback, if there is one.
    pub fn report(&self, iterations: u64, lower_bound: i64, upper_bound: Option<i64>) {
        if let Some(callback) = &self.limits.progress {
            callback(&self.progress(iterations, lower_bound, upper_bound));
        }
    }

    /// Returns what [`report`](Self::report) would pass on now.
    pub fn progress(
        &self,
        iterations: u64,
        lower_bound: i64,
        upper_bound: Option<i64>,
    ) -> Progress {
        Progress { elapsed: self.elapsed(), iterations, lower_bound, upper_bound }
    }

    /// Stops the clock and makes the result. A negative value becomes 0, as no cost is negative.
    pub fn finish(&self, value: i64, status: Status, iterations: u64) -> Bound {
        Bound { value: value.max(0), status, iterations, elapsed: self.elapsed() }
    }
}
