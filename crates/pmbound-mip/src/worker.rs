//! Runs a method on a thread of its own, because nothing can interrupt a call into CBC.
//!
//! The worker publishes each result as it improves. When time runs out or the caller cancels, the
//! caller leaves with the last one, and the worker ends as soon as its current call returns.

use std::{
    panic::resume_unwind,
    sync::mpsc::{self, RecvTimeoutError, Sender},
    thread,
    time::Duration,
};

use pmbound_model::{Bound, Budget, Error, Status};

/// How often the waiting caller looks at the clock and the token.
const POLL: Duration = Duration::from_millis(5);
/// That of a main thread: CBC expects no less.
const STACK_BYTES: usize = 8 << 20;

/// What a method has reached.
pub(crate) trait Reached: Clone + Send + 'static {
    fn lower_bound(&self) -> i64;

    fn upper_bound(&self) -> Option<i64> {
        None
    }
}

/// Why a worker ends before its method does.
pub(crate) enum Stop {
    Limit(Status),
    Failed(Error),
}

/// The worker's side: its best result, and its line to the caller.
pub(crate) struct Worker<T> {
    pub(crate) best: T,
    pub(crate) budget: Budget,
    steps: u64,
    sender: Sender<(T, u64)>,
}

impl<T: Reached> Worker<T> {
    /// Whether another step may begin.
    pub(crate) fn proceed(&self) -> Result<(), Stop> {
        self.budget.check(self.steps, self.best.lower_bound()).map(Stop::Limit).map_or(Ok(()), Err)
    }

    /// Counts a step, and hands its result to the caller.
    pub(crate) fn publish(&mut self) -> Result<(), Stop> {
        self.steps += 1;
        self.send()
    }

    /// Hands over the result so far, and counts the next step if it may begin.
    pub(crate) fn publish_or_stop(&mut self) -> Result<(), Stop> {
        let verdict = self.proceed();
        self.steps += u64::from(verdict.is_ok());
        self.send().and(verdict)
    }

    fn send(&self) -> Result<(), Stop> {
        let sent = self.sender.send((self.best.clone(), self.steps));
        sent.map_err(|_| Stop::Limit(Status::Cancelled))
    }
}

/// Runs `method` from the result `first`, and returns the last result that it published.
pub(crate) fn run<T: Reached>(
    budget: &Budget,
    first: T,
    method: impl FnOnce(&mut Worker<T>) -> Result<(), Stop> + Send + 'static,
) -> Result<(T, Bound), Error> {
    let (sender, receiver) = mpsc::channel();
    let mut worker = Worker { best: first.clone(), budget: budget.clone(), steps: 0, sender };
    let builder = thread::Builder::new().name("pmbound-cbc".to_owned()).stack_size(STACK_BYTES);
    let thread = builder
        .spawn(move || method(&mut worker))
        .map_err(|error| Error::Solver(format!("no thread could be started for CBC: {error}")))?;
    let (mut best, mut steps) = (first, 0);
    let status = loop {
        match receiver.recv_timeout(POLL) {
            Ok(published) => {
                (best, steps) = published;
                budget.report(steps, best.lower_bound(), best.upper_bound());
            }
            Err(RecvTimeoutError::Timeout) => {
                if let Some(status) = budget.interrupted() {
                    break status;
                }
            }
            Err(RecvTimeoutError::Disconnected) => {
                match thread.join().unwrap_or_else(|panic| resume_unwind(panic)) {
                    Ok(()) => break Status::Complete,
                    Err(Stop::Limit(status)) => break status,
                    Err(Stop::Failed(error)) => return Err(error),
                }
            }
        }
    };
    let bound = budget.finish(best.lower_bound(), status, steps);
    Ok((best, bound))
}
