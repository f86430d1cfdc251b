//! The threads of one run. They last from round to round, so that each keeps its core.

use rayon_core::{ThreadPool, ThreadPoolBuilder};

/// One worker's part of a round.
pub(super) type Turn<'a> = Box<dyn FnOnce() + Send + 'a>;

/// The caller's thread, and the others once they are first needed.
pub(super) struct Crew {
    others: usize,
    pool: Option<ThreadPool>,
}

impl Crew {
    pub fn new(threads: usize) -> Self {
        Self { others: threads - 1, pool: None }
    }

    /// Takes all the turns. Where the system grants no thread, they come one after another, which
    /// changes only the time.
    pub fn run(&mut self, mut turns: Vec<Turn<'_>>) {
        if self.others > 0 {
            self.pool =
                ThreadPoolBuilder::new().num_threads(std::mem::take(&mut self.others)).build().ok();
        }
        let Some(pool) = &self.pool else { return turns.into_iter().for_each(|turn| turn()) };
        pool.in_place_scope(|scope| {
            turns.drain(1..).for_each(|turn| scope.spawn(|_| turn()));
            turns.into_iter().for_each(|turn| turn());
        });
    }
}
