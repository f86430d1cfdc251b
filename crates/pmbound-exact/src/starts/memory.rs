//! The partial schedules that the search has been through, to prune those that they dominate.
//!
//! Take two of the same jobs. If the first costs no more, has no greater sum of starts, and leaves
//! every machine, resource and successor free no later, then whatever follows the second can follow
//! the first. The schedule that the search keeps cannot then begin with the second.

use std::collections::HashMap;

use super::state::{Problem, State, Tail};

/// The most states and machines that are remembered, together about 250 MB.
const MAX_STATES: usize = 1_500_000;
const MAX_TAILS: usize = 6_000_000;
/// The newest states of the same jobs that a state is compared with.
const MAX_RIVALS: usize = 64;

struct Entry {
    cost: i64,
    sum_of_starts: i128,
    last: (i64, usize),
    /// The state of the same jobs that was remembered before it.
    sibling: Option<u32>,
}

#[derive(Default)]
pub(super) struct Memory {
    newest: HashMap<u128, u32>,
    entries: Vec<Entry>,
    /// Each entry's machines, one entry after another.
    tails: Vec<Tail>,
}

impl Memory {
    /// Returns whether no earlier state dominates this one, which is then remembered.
    pub fn admit(&mut self, problem: &Problem, state: &State) -> bool {
        let sibling = self.newest.get(&state.left).copied();
        let rivals = std::iter::successors(sibling, |&index| self.entries[index as usize].sibling);
        if rivals.take(MAX_RIVALS).any(|index| self.dominates(problem, index as usize, state)) {
            return false;
        }
        if self.entries.len() < MAX_STATES && self.tails.len() < MAX_TAILS {
            let State { cost, sum_of_starts, last, .. } = *state;
            self.newest.insert(state.left, self.entries.len() as u32);
            self.entries.push(Entry { cost, sum_of_starts, last, sibling });
            self.tails.extend(&state.tails);
        }
        true
    }

    fn dominates(&self, problem: &Problem, index: usize, state: &State) -> bool {
        let (entry, count) = (&self.entries[index], state.tails.len());
        // Where the cost is no sum, all states are within the same deadlines.
        let is_cheap = entry.cost <= state.cost || !problem.objective.is_sum();
        let family = |tail: &Tail| tail.last().map(|job| problem.instance.job_rules(job).family);
        let is_no_worse = |(place, tail): (usize, &Tail)| {
            // Only a machine's last job can still be running.
            let running =
                tail.last().filter(|_| tail.free > state.last.0).map(|job| &state.steps[job]);
            let theirs = &state.tails[place];
            running.is_none_or(|step| tail.free <= step.run.end)
                && match problem.has_setups {
                    true => tail.free <= theirs.free && family(tail) == family(theirs),
                    false => running.is_none_or(|step| {
                        problem.machines[step.place].1 == problem.machines[place].1
                    }),
                }
        };
        is_cheap
            && entry.sum_of_starts <= state.sum_of_starts
            && entry.last <= state.last
            && self.tails[index * count..][..count].iter().enumerate().all(is_no_worse)
    }
}
