//! A beam over any number of jobs, one stretch of time after another.
//!
//! A stretch has the jobs whose cheapest priced starts come soonest, and some that lose little by
//! filling in. The beam places half of them, and the first two thirds of its best order are kept.
//! The jobs that it leaves count with their regrets, so putting one off is priced too.

use std::{cmp::Reverse, collections::BinaryHeap};

use pmbound_dual::{Problem, Task, steps::StepPrices};

use crate::grid::Grid;

/// The jobs of a stretch that are due soonest, those that may fill in, and how many of them all
/// are placed and kept. Longer stretches look further ahead, but their tables cost the square.
const DUE_JOBS: usize = 320;
const FILLERS: usize = 64;
const PLACED: usize = 192;
const KEPT: usize = 128;
/// The jobs that get their wished-for starts in one step.
const JOBS_A_STEP: usize = 32;

/// The part of a schedule that is built so far.
#[derive(Clone, Debug)]
pub(crate) struct Rolling {
    free: BinaryHeap<Reverse<i64>>,
    order: Vec<usize>,
    /// The other jobs: those that need a wish, and the rest with theirs.
    unpriced: Vec<usize>,
    waiting: Vec<Wish>,
    /// The jobs of the present stretch.
    stretch: Vec<Wish>,
}

/// A job's last cheapest start that is still open, and what it pays there.
#[derive(Clone, Copy, Debug)]
struct Wish {
    job: usize,
    start: i64,
    priced: f64,
}

impl Rolling {
    pub fn new(jobs: usize, ready: &[i64]) -> Self {
        let free = ready.iter().copied().map(Reverse).collect();
        Self {
            free,
            order: Vec::new(),
            unpriced: (0..jobs).collect(),
            waiting: Vec::new(),
            stretch: Vec::new(),
        }
    }

    fn now(&self) -> i64 {
        self.free.peek().map_or(0, |first| first.0)
    }

    /// Finds the wishes of a few jobs. Returns the starts looked at, or `None` if all have one.
    pub fn price(&mut self, problem: &Problem, prices: &StepPrices) -> Option<usize> {
        let (now, mut visits) = (self.now(), 0);
        for job in self.unpriced.split_off(self.unpriced.len().saturating_sub(JOBS_A_STEP)) {
            let task = &problem.tasks[job];
            let open = Task { release: task.release.max(now), ..*task };
            let mut wish = Wish { job, start: open.release, priced: f64::INFINITY };
            visits += prices.scan(&open, problem.last_start(task).max(now), |point| {
                if point.priced <= wish.priced {
                    wish = Wish { job, start: point.start, priced: point.priced };
                }
                wish.priced
            });
            self.waiting.push(wish);
        }
        (visits > 0).then_some(visits as usize)
    }

    /// The next stretch. Every job must have its wish.
    pub fn next_grid(&mut self, problem: &Problem, prices: &StepPrices) -> Grid {
        let (now, waiting) = (self.now(), &mut self.waiting);
        let is_last = waiting.len() <= DUE_JOBS + FILLERS;
        let mut until = problem.horizon;
        if !is_last {
            until =
                waiting.select_nth_unstable_by_key(DUE_JOBS, |wish| (wish.start, wish.job)).1.start;
            let others = &mut waiting[DUE_JOBS..];
            others.sort_by_cached_key(|wish| {
                let task = &problem.tasks[wish.job];
                let start = task.release.max(now);
                if start >= now + (until - now) / 2 {
                    return u64::MAX;
                }
                let price = prices.before(start + task.processing) - prices.before(start);
                ((task.cost(start) as f64 + price - wish.priced).max(0.0) / task.processing as f64)
                    .to_bits()
            });
        }
        self.stretch = waiting.drain(..waiting.len().min(DUE_JOBS + FILLERS)).collect();
        let tasks = self.stretch.iter().map(|wish| problem.tasks[wish.job]).collect();
        let mut ready: Vec<_> = self.free.iter().map(|free| free.0).collect();
        ready.sort_unstable();
        Grid::stretch(
            tasks,
            ready,
            until,
            problem.horizon,
            if is_last { self.stretch.len() } else { PLACED },
        )
    }

    /// Takes in the beam's order of the stretch's jobs. Returns the whole order once it is complete.
    pub fn commit(&mut self, problem: &Problem, placed: &[usize]) -> Option<Vec<usize>> {
        let kept = if placed.len() == self.stretch.len() { placed } else { &placed[..KEPT] };
        let mut left: Vec<_> = self.stretch.drain(..).map(Some).collect();
        for wish in kept.iter().filter_map(|&index| left[index].take()) {
            let (task, mut first) =
                (&problem.tasks[wish.job], self.free.peek_mut().expect("a machine"));
            first.0 = first.0.max(task.release) + task.processing;
            self.order.push(wish.job);
        }
        let now = self.now();
        self.waiting.extend(left.into_iter().flatten());
        self.unpriced
            .extend(self.waiting.extract_if(.., |wish| wish.start < now).map(|wish| wish.job));
        (self.order.len() == problem.tasks.len()).then(|| std::mem::take(&mut self.order))
    }

    /// The jobs that wait for a later stretch.
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }
}
