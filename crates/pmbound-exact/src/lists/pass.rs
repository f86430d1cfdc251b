//! One pass of the dynamic program: all partial schedules that could end below a threshold, one
//! layer for each number of jobs. It can stop after any few states.

use std::collections::HashMap;

use pmbound_model::KeptLists;

use super::{
    history::History,
    regrets::Regrets,
    rules::Rules,
    state::{NEVER, NO_JOB, State, keep_undominated},
};
use pmbound_tree::sets::members;

/// The most bytes of states, sets and history that a pass may hold. Spare room in its lists can
/// nearly double that.
const MAX_BYTES: usize = 250_000_000;
const SET_BYTES: usize = 150;
// So a history that fits in memory is one that a checker follows.
const _: () = assert!(MAX_BYTES / size_of::<(u32, u8)>() + BATCH <= KeptLists::MAX_STATES);
/// The most states that are expanded, and about the most that are sorted, without a pause.
const BATCH: usize = 256;
const MAX_SET_STATES: usize = 400_000;
/// About the nanoseconds to try one child, to keep and later sort it, and to compare two states.
const TRY_NANOS: u64 = 30;
const KEEP_NANOS: u64 = 130;
const COMPARE_NANOS: u64 = 2;

pub(super) enum Outcome {
    Working,
    /// No schedule is below the threshold.
    Exhausted,
    /// This one is, and is optimal.
    Found {
        cost: i64,
        order: Vec<usize>,
    },
    OutOfMemory,
}

/// A pass for any number of machines.
pub(super) trait Pass: Send + Sync {
    /// Goes on a little, and returns about the nanoseconds that this took. The threshold may fall
    /// between calls.
    fn advance(&mut self, rules: &Rules, regrets: &Regrets, threshold: i64) -> (u64, Outcome);

    /// Ends the pass, and frees all but its history.
    fn into_history(self: Box<Self>) -> History;
}

/// A pass whose states are no larger than they need be. One that `records` keeps all that it
/// expands in its history.
pub(super) fn begin(rules: &Rules, records: bool) -> Box<dyn Pass> {
    match rules.ready.len() {
        ..=2 => Box::new(Layers::<2>::new(rules, records)),
        3..=4 => Box::new(Layers::<4>::new(rules, records)),
        5..=8 => Box::new(Layers::<8>::new(rules, records)),
        9..=16 => Box::new(Layers::<16>::new(rules, records)),
        _ => Box::new(Layers::<{ super::MAX_LIST_JOBS }>::new(rules, records)),
    }
}

/// The states that have the same jobs left.
struct Set<const M: usize> {
    left: u128,
    states: Vec<State<M>>,
    is_filtered: bool,
}

struct Layers<const M: usize> {
    /// The sets of this layer that are still to be expanded, and those of the next.
    layer: Vec<Set<M>>,
    next: Vec<Set<M>>,
    places: HashMap<u128, usize>,
    /// The states that have a child; if it `records`, also the others, which may have dominated some.
    history: History,
    records: bool,
    states: usize,
}

impl<const M: usize> Layers<M> {
    fn new(rules: &Rules, records: bool) -> Self {
        let free =
            std::array::from_fn(|machine| rules.ready.get(machine).copied().unwrap_or(NEVER));
        let root = State { free, ending: [NO_JOB; M], cost: 0, starts: 0, parent: 0, job: NO_JOB };
        let left = (0..rules.problem.tasks.len()).map(|job| 1 << job).sum();
        let layer = vec![Set { left, states: vec![root], is_filtered: false }];
        let (next, places, history) = Default::default();
        Self { layer, next, places, history, records, states: 1 }
    }

    /// Adds the children of some states that have the same jobs left. Returns the work.
    fn expand(
        &mut self,
        left: u128,
        states: &[State<M>],
        rules: &Rules,
        regrets: &Regrets,
        room: i128,
    ) -> u64 {
        let (problem, prices) = (&rules.problem, &regrets.prices);
        let placed = (0..problem.tasks.len()).filter(|job| left >> job & 1 == 0);
        let placed_least: i128 = placed.map(|job| regrets.least[job]).sum();
        let ready: i128 = rules.ready.iter().map(|&ready| prices.before(ready)).sum();
        let mut eligible: Vec<_> = rules.eligible(left).map(|job| (job, None)).collect();
        let last_release = members(left).map(|job| problem.tasks[job].release).max().unwrap_or(0);
        let mut work = 0;
        for state in states {
            let free = &state.free[..rules.ready.len()];
            let used = free.iter().map(|&free| prices.before(free)).sum::<i128>() - ready;
            let lost = prices.scale() * i128::from(state.cost) + used - placed_least;
            let (first_end, first_price) = (rules.first_end(left, free[0]), prices.before(free[0]));
            let parent = self.history.0.len() as u32;
            self.history.0.extend(self.records.then_some((state.parent, state.job)));
            work += TRY_NANOS * (eligible.len() + free.len()) as u64;
            for (job, place) in &mut eligible {
                let (job, task) = (*job, &problem.tasks[*job]);
                let start = free[0].max(task.release);
                let end = start + task.processing;
                let mut previous =
                    free.iter().zip(state.ending).take_while(|entry| *entry.0 <= start);
                if start >= first_end
                    || end > problem.horizon
                    || previous.any(|(&date, previous)| {
                        date == start
                            && previous != NO_JOB
                            && !rules.may_follow(previous.into(), job, start)
                    })
                {
                    continue;
                }
                let cost = task.cost(start);
                let paid = prices.scale() * i128::from(cost) + (prices.before(end) - first_price);
                let mut lost = lost + paid - regrets.least[job];
                if lost > room || (start >= last_release && rules.gives_way(left, job, start)) {
                    continue;
                }
                for &idle in free[1..].iter().take_while(|&&free| free < start) {
                    lost += prices.before(start) - prices.before(idle);
                }
                let (child, rest) = (state.then(job, (start, end), cost, parent), left ^ 1 << job);
                if lost + regrets.of(rest, child.free[0]) > room {
                    continue;
                }
                if self.history.0.len() == parent as usize {
                    self.history.0.push((state.parent, state.job));
                }
                let place = *place.get_or_insert_with(|| self.place(rest));
                self.next[place].states.push(child);
                self.states += 1;
                work += KEEP_NANOS;
            }
        }
        work
    }

    /// Where the next layer holds a set.
    fn place(&mut self, left: u128) -> usize {
        *self.places.entry(left).or_insert_with(|| {
            self.next.push(Set { left, states: Vec::new(), is_filtered: false });
            self.next.len() - 1
        })
    }

    fn bytes(&self) -> usize {
        self.states * size_of::<State<M>>()
            + (self.layer.len() + self.next.len()) * SET_BYTES
            + size_of_val(&self.history.0[..])
    }
}

impl<const M: usize> Pass for Layers<M> {
    fn advance(&mut self, rules: &Rules, regrets: &Regrets, threshold: i64) -> (u64, Outcome) {
        let Some(mut set) = self.layer.pop() else {
            self.layer = std::mem::take(&mut self.next);
            self.places.clear();
            return (1, if self.layer.is_empty() { Outcome::Exhausted } else { Outcome::Working });
        };
        if set.left == 0 {
            let best = set
                .states
                .iter()
                .min_by_key(|state| state.cost)
                .filter(|best| best.cost < threshold);
            let found = |best: &State<M>| Outcome::Found {
                cost: best.cost,
                order: self.history.order((best.parent, best.job)),
            };
            return (1, best.map_or(Outcome::Exhausted, found));
        }
        if self.bytes() > MAX_BYTES || set.states.len() > MAX_SET_STATES {
            return (1, Outcome::OutOfMemory);
        }
        let (mut work, held) = (KEEP_NANOS, set.states.len());
        if !std::mem::replace(&mut set.is_filtered, true) {
            let weight = members(set.left).map(|job| rules.problem.tasks[job].weight).sum();
            work += COMPARE_NANOS * keep_undominated(&mut set.states, weight) as u64;
        }
        let rest = set.states.len().saturating_sub(BATCH);
        work += self.expand(set.left, &set.states[rest..], rules, regrets, regrets.room(threshold));
        set.states.truncate(rest);
        self.states -= held - rest;
        self.layer.extend((rest > 0).then_some(set));
        (work, Outcome::Working)
    }

    fn into_history(self: Box<Self>) -> History {
        self.history
    }
}
