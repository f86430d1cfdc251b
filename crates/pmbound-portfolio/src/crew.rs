//! The threads of one run. They last from round to round, so that each keeps its core.

use std::{
    sync::{Mutex, PoisonError},
    thread::available_parallelism,
};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

/// One stage's part of a round.
pub(crate) type Errand<'a> = Box<dyn FnOnce() + Send + 'a>;

/// The caller's thread, and the others once they are first needed.
pub(crate) struct Crew {
    others: usize,
    pool: Option<ThreadPool>,
}

impl Crew {
    pub fn new(threads: usize) -> Self {
        Self { others: threads - 1, pool: None }
    }

    /// Runs all the errands, starting them in order. It uses no more threads than there are cores,
    /// so when a limit strikes, only that many errands are under way. Fewer threads than errands
    /// change only the time.
    pub fn run(&mut self, errands: Vec<Errand<'_>>) {
        if self.others > 0 && errands.len() > 1 {
            let cores = available_parallelism().map_or(usize::MAX, usize::from);
            let others = std::mem::take(&mut self.others).min(cores - 1);
            let build = || ThreadPoolBuilder::new().num_threads(others).build().ok();
            self.pool = (others > 0).then(build).flatten();
        }
        let mut errands = errands.into_iter();
        let Some(pool) = &self.pool else { return errands.for_each(|errand| errand()) };
        let first = errands.next();
        let (helpers, waiting) =
            (pool.current_num_threads().min(errands.len()), Mutex::new(errands));
        let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = || std::iter::from_fn(next).for_each(|errand| errand());
        pool.in_place_scope(|scope| {
            (0..helpers).for_each(|_| scope.spawn(|_| work()));
            first.into_iter().for_each(|errand| errand());
            work();
        });
    }
}
