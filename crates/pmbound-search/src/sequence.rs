//! One machine's jobs within a window, with the sums that price a shifted stretch of them.
//!
//! A stretch's cost is convex in the time at which it may start. Its tangent at the present time
//! is thus a lower bound, in O(1), which rejects most moves. The few others are priced exactly,
//! job by job, until the shift has died out.

use std::ops::Range;

use pmbound_model::Job;

use crate::tail::Profile;

/// A stretch up to this long is cheaper to run than to bound.
const SHORT: usize = 3;

/// A job as the objective sees it, with its index in the instance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub job: Job,
    pub index: usize,
}

/// A machine part of the way through a sequence.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct State {
    /// When it falls free.
    pub time: i64,
    /// The cost so far.
    pub cost: i64,
}

impl State {
    /// The state after one more job, started as early as it can be.
    #[inline]
    pub fn after(self, job: &Job) -> Self {
        let time = self.time.max(job.release()) + job.processing();
        Self { time, cost: self.cost + job.cost_at(time) }
    }
}

/// How the jobs from some position on answer a small shift in one direction.
#[derive(Clone, Copy, Debug, Default)]
struct Tangent {
    /// The change in cost for each unit of time.
    slope: i64,
    /// The first position whose job stays where it is.
    reach: usize,
}

/// A sequence of jobs, followed by a fixed tail.
#[derive(Clone, Debug)]
pub(crate) struct MachineSequence {
    /// After a change, call [`refresh`](Self::refresh).
    pub tasks: Vec<Task>,
    /// Which of the window's tails follows.
    pub tail: usize,
    /// The state before each job, and after the last.
    states: Vec<State>,
    /// For the same positions: towards earlier, and towards later.
    tangents: Vec<[Tangent; 2]>,
    cost: i64,
}

impl MachineSequence {
    pub fn new(ready: i64, tasks: Vec<Task>, tail: usize, tails: &[Profile]) -> Self {
        let states = vec![State { time: ready, cost: 0 }];
        let mut sequence = Self { tasks, tail, states, tangents: Vec::new(), cost: 0 };
        sequence.refresh(0, tails);
        sequence
    }

    /// Brings the sums up to date after a change from position `from` on.
    pub fn refresh(&mut self, from: usize, tails: &[Profile]) {
        let count = self.tasks.len();
        let mut state = self.states[from];
        self.states.truncate(from + 1);
        self.states.extend(self.tasks[from..].iter().map(|task| {
            state = state.after(&task.job);
            state
        }));
        let (cost, slope) = tails[self.tail].at(state.time).expect("a move stays in the profile");
        self.cost = state.cost + cost;

        let mut pair = [Tangent { slope, reach: count }; 2];
        self.tangents.resize(count + 1, pair);
        self.tangents[count] = pair;
        let rows = self.tasks.iter().zip(self.states.windows(2)).zip(&mut self.tangents);
        for (position, ((task, states), stored)) in rows.enumerate().rev() {
            let job = &task.job;
            for (later, tangent) in (0..).zip(&mut pair) {
                let moves = states[0].time + later > job.release();
                let pays = states[1].time + later > job.due();
                tangent.slope =
                    (tangent.slope + (job.weight() & -i64::from(pays))) & -i64::from(moves);
                tangent.reach = if moves { tangent.reach } else { position };
            }
            *stored = pair;
        }
    }

    /// The cost of the jobs and the tail.
    #[inline]
    pub fn cost(&self) -> i64 {
        self.cost
    }

    /// The state before a position.
    #[inline]
    pub fn before(&self, position: usize) -> State {
        self.states[position]
    }

    /// The last position before which the machine is free by `time`, or else 0.
    #[inline]
    pub fn position_at(&self, time: i64) -> usize {
        self.states[1..].partition_point(|state| state.time <= time)
    }

    /// The state after a stretch of this sequence's jobs; unless `EXACT`, a lower bound on it.
    #[inline(always)]
    pub fn run<const EXACT: bool>(&self, state: State, stretch: Range<usize>) -> State {
        if EXACT || stretch.len() <= SHORT {
            return self.tasks[stretch].iter().fold(state, |state, task| state.after(&task.job));
        }
        let (first, last) = (self.states[stretch.start], self.states[stretch.end]);
        let shift = state.time - first.time;
        let tangent = |position: usize| self.tangents[position][usize::from(shift > 0)];
        let Tangent { slope, reach } = tangent(stretch.start);
        let cost = state.cost + (last.cost - first.cost);
        if reach < stretch.end {
            return State { time: last.time, cost: cost + shift * slope };
        }
        State { time: last.time + shift, cost: cost + shift * (slope - tangent(stretch.end).slope) }
    }

    /// The final cost after this sequence's jobs from `from` on and its tail; unless `EXACT`, a lower
    /// bound on it. `None` if the tail would leave its profile.
    #[inline(always)]
    pub fn finish<const EXACT: bool>(
        &self,
        mut state: State,
        from: usize,
        tails: &[Profile],
    ) -> Option<i64> {
        if !EXACT {
            let old = self.states[from];
            let shift = state.time - old.time;
            let slope = self.tangents[from][usize::from(shift > 0)].slope;
            return Some(state.cost + (self.cost - old.cost) + shift * slope);
        }
        for (task, old) in self.tasks[from..].iter().zip(&self.states[from..]) {
            if state.time == old.time {
                return Some(state.cost + (self.cost - old.cost));
            }
            state = state.after(&task.job);
        }
        Some(state.cost + tails[self.tail].at(state.time)?.0)
    }
}
