//! A change to one lane, and what it would cost.
//!
//! The new sequence is a prefix of the old one, then a few pieces of it or of another lane. An
//! *estimate* places each piece's first job and prices the shift of the others by their slopes. That
//! takes O(1), and without stops or waiting it is a lower bound, since costs are convex in a shift.
//! Only a move that survives it is walked job by job, and the walk ends where the old times return.

use crate::{
    clock::Clock,
    lane::{FAR, Lane, Slot},
    problem::Problem,
};

/// An exact walk asks the estimate whether to give up once in this many jobs.
const JOBS_A_CHECK: usize = 4;
/// Among pauses, an estimate walks through a piece of up to so many jobs.
const WALKED: usize = 2;

/// Consecutive slots of the edited lane, or of the other.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Piece {
    foreign: bool,
    from: u32,
    to: u32,
}

impl Piece {
    #[inline]
    pub const fn own(from: usize, to: usize) -> Self {
        Self { foreign: false, from: from as u32, to: to as u32 }
    }

    #[inline]
    pub fn foreign(from: usize, to: usize) -> Self {
        Self { foreign: true, from: from as u32, to: to as u32 }
    }
}

/// The slots before `first` stay. The `pieces` follow, some of them empty, and then the lane's own
/// slots from `rest` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edit<'a> {
    pub lane: &'a Lane,
    pub other: &'a Lane,
    pub first: usize,
    pub pieces: [Piece; 4],
    pub rest: usize,
}

/// The end of the new sequence so far.
struct Walk<'a> {
    problem: &'a Problem,
    lane: &'a Lane,
    clock: Clock,
    family: u32,
    cost: f64,
    /// The sum of the slopes, where jobs may wait.
    slope: f64,
}

impl Edit<'_> {
    /// The rise in cost: estimated, or else `EXACT` with each job as early as it can be. It is
    /// infinite if a job cannot run on the lane, and may be so if it passes `limit`.
    #[inline]
    pub fn rise<const EXACT: bool, const WAITS: bool>(&self, problem: &Problem, limit: f64) -> f64 {
        let (lane, slots) = (self.lane, &self.lane.slots[..]);
        let Slot { clock, family, cost, push: slope, .. } = slots[self.first - 1];
        let mut walk = Walk { problem, lane, clock, family, cost, slope };
        let limit = limit + lane.cost();
        let mut opening = WAITS && self.opens();
        for piece in self.pieces.iter().filter(|piece| piece.from < piece.to) {
            let (from, to) = (piece.from as usize, piece.to as usize);
            if piece.foreign {
                for slot in &self.other.slots[from..to] {
                    let Some(length) = problem.length(slot.job as usize, lane.index) else {
                        return f64::INFINITY;
                    };
                    let hold = self.opening_hold(problem, &mut opening, slot, length);
                    walk.place::<WAITS>(slot, length, hold);
                }
            } else if !WAITS && to == from + 1 {
                // What held the job up in its old place says nothing about the new one.
                walk.place::<WAITS>(&slots[from], slots[from].length, 0);
            } else {
                let hold =
                    self.opening_hold(problem, &mut opening, &slots[from], slots[from].length);
                walk.follow::<EXACT, WAITS>(from, to, hold, None);
            }
        }
        if let Some(slot) = slots.get(self.rest) {
            let hold = self.opening_hold(problem, &mut opening, slot, slot.length);
            walk.follow::<EXACT, WAITS>(self.rest, slots.len(), hold, Some(limit));
        }
        // Slopes that no longer cancel let the best timing gain by moving their block.
        let imbalance = if WAITS { (walk.slope - lane.last().push).abs() } else { 0.0 };
        walk.cost - lane.cost() - imbalance * problem.typical_length as f64
    }

    /// Where the edit opens a block after idle time, the start that leaves the block in its place.
    #[inline]
    fn opening_hold(&self, problem: &Problem, opening: &mut bool, slot: &Slot, length: i64) -> i64 {
        if !std::mem::take(opening) {
            return 0;
        }
        let next = self.pieces.iter().filter(|piece| piece.from < piece.to).nth(1);
        let follower =
            next.map_or(self.rest, |piece| if piece.foreign { 0 } else { piece.from as usize });
        let ahead = if follower == self.first { length } else { 0 };
        let task = slot.task(problem);
        let on_time = task.due.min(task.deadline) - length;
        match self.lane.slots.get(self.first) {
            Some(old) => on_time.min(old.start - ahead),
            None if task.earliness > 0.0 => on_time,
            None => 0,
        }
    }

    /// Appends the new sequence from slot `first` on. Where jobs wait, each slot's start is the hold
    /// that the estimate gave it. False if a job cannot run on the lane.
    pub fn write(&self, problem: &Problem, slots: &mut Vec<Slot>) -> bool {
        let (lane, opened) = (self.lane, slots.len());
        for piece in self.pieces.into_iter().chain([Piece::own(self.rest, lane.slots.len())]) {
            let range = piece.from as usize..piece.to as usize;
            if piece.foreign {
                for slot in &self.other.slots[range] {
                    let Some(length) = problem.length(slot.job as usize, lane.index) else {
                        return false;
                    };
                    slots.push(Slot { length, start: 0, ..*slot });
                }
            } else if problem.waits {
                let held = |at: usize| Slot {
                    start: lane.hold(problem, at).unwrap_or(0),
                    ..lane.slots[at]
                };
                slots.extend(range.map(held));
            } else {
                slots.extend_from_slice(&lane.slots[range]);
            }
        }
        if let Some(slot) = slots.get_mut(opened).filter(|slot| problem.waits && slot.start == 0) {
            slot.start = self.opening_hold(problem, &mut self.opens(), slot, slot.length);
        }
        true
    }

    /// Whether the edit begins where the machine idles.
    #[inline]
    fn opens(&self) -> bool {
        self.first == self.lane.slots.len() || self.lane.idles_before(self.first)
    }
}

impl Walk<'_> {
    #[inline(always)]
    fn place<const WAITS: bool>(&mut self, slot: &Slot, length: i64, hold: i64) {
        let (problem, task) = (self.problem, slot.task(self.problem));
        let lane = self.lane.index;
        let ready = problem.ready(lane, &self.clock, self.family, slot.family);
        self.clock.run(problem, lane, ready.max(task.release).max(hold), length);
        if problem.has_charges() {
            self.cost += problem.charge(lane, self.family, (slot.job, slot.family), length);
        }
        self.family = slot.family;
        self.cost += problem.cost(task, self.clock.time);
        if WAITS {
            self.slope += task.slope(self.clock.time);
        }
    }

    /// Goes through the lane's own slots `from..to`, the first of them no earlier than `hold`. Slots
    /// that end the new sequence come with the `limit` on its cost, and leave only the cost up to date.
    #[inline(always)]
    fn follow<const EXACT: bool, const WAITS: bool>(
        &mut self,
        from: usize,
        to: usize,
        hold: i64,
        limit: Option<f64>,
    ) {
        let (is_tail, limit) = (limit.is_some(), limit.unwrap_or(f64::INFINITY));
        let slots = &self.lane.slots[..];
        let last = &slots[to - 1];
        for (position, slot) in (from..to - 1).zip(&slots[from..]) {
            self.place::<WAITS>(
                slot,
                slot.length,
                if WAITS {
                    self.lane.hold(self.problem, position).unwrap_or(hold)
                } else {
                    slot.wait
                },
            );
            let (shift, next) = (self.clock.time - slot.end(), &slots[position + 1]);
            if !WAITS && shift != 0 {
                if !EXACT && self.lane.is_smooth && to - position > WALKED {
                    return self.shift_smoothly(position, to, is_tail);
                } else if EXACT && is_tail && shift > 0 && self.cost + last.cost - slot.cost > limit
                {
                    self.cost = f64::INFINITY;
                    return;
                } else if is_tail && shift < 0 && last.pull == slot.pull {
                    self.cost += last.cost - slot.cost;
                    return;
                }
            }
            let linear = self.clock.stop == slot.clock.stop && -shift < next.jump;
            let far = !EXACT && to - position > FAR && self.lane.stretch > 1.0;
            if shift == 0 || (!EXACT && linear) || (far && self.clock.stop == slot.clock.stop) {
                let (rise, shift) = if far {
                    self.shifted_far(position, to, shift)
                } else {
                    self.shifted(position, to, shift)
                };
                self.cost += last.cost - slot.cost + rise;
                self.slope += last.push - slot.push;
                self.clock = Clock { time: last.end() + shift, ..last.clock };
                self.family = last.family;
                return;
            }
            if EXACT
                && position % JOBS_A_CHECK == 0
                && linear
                && self.cost + last.cost - slot.cost + self.shifted(position, to, shift).0 > limit
            {
                self.cost = f64::INFINITY;
                return;
            }
        }
        self.place::<WAITS>(
            last,
            last.length,
            if WAITS { self.lane.hold(self.problem, to - 1).unwrap_or(hold) } else { last.wait },
        );
    }

    /// Goes on to the slot before `to`, given the new end of the one at `position`, by the average
    /// effect of the pauses. It is no bound.
    #[inline]
    fn shift_smoothly(&mut self, position: usize, to: usize, is_tail: bool) {
        let (slots, calendar) = (&self.lane.slots[..], self.problem.calendar(self.lane.index));
        let (slot, last) = (&slots[position], &slots[to - 1]);
        let shift = self.clock.work_since(&slot.clock, calendar);
        let end = (slot.busy_end as usize).min(to - 1);
        let slope =
            if shift > 0 { slots[end].push - slot.push } else { slots[end].pull - slot.pull };
        self.cost += last.cost - slot.cost + shift as f64 * slope * self.lane.stretch;
        if !is_tail {
            self.clock = if end == to - 1 { last.clock.moved(calendar, shift) } else { last.clock };
            self.family = last.family;
        }
    }

    /// As `shifted`, over so many stops that only their average effect matters. It is no bound.
    #[inline]
    fn shifted_far(&self, position: usize, to: usize, shift: i64) -> (f64, i64) {
        let slot = &self.lane.slots[position];
        let end = (slot.busy_end as usize).min(to - 1);
        let busy = &self.lane.slots[end];
        let slope = if shift > 0 { busy.push - slot.push } else { busy.pull - slot.pull };
        let next = &self.lane.slots[position + 1];
        let hits = to == self.lane.slots.len() && shift - (next.idle - slot.idle) > next.wall;
        let wall = if hits { next.wall_cost } else { 0.0 };
        (shift as f64 * slope * self.lane.stretch + wall, if end == to - 1 { shift } else { 0 })
    }

    /// If the job at `position` ends `shift` later: the rise in the cost of those after it and
    /// before `to`, and the shift of the last of them.
    #[inline(always)]
    fn shifted(&self, position: usize, to: usize, shift: i64) -> (f64, i64) {
        let slots = &self.lane.slots[..];
        let (slot, next, last) = (&slots[position], &slots[position + 1], &slots[to - 1]);
        let block = &slots[(slot.block_end as usize).min(to - 1)];
        let idle = last.idle - slot.idle;
        if shift > 0 {
            let hits = to == slots.len() && shift - (next.idle - slot.idle) > next.wall;
            let wall = if hits { next.wall_cost } else { 0.0 };
            (shift as f64 * (block.push - slot.push) + wall, (shift - idle).max(0))
        } else {
            (shift as f64 * (block.pull - slot.pull), if idle > 0 { 0 } else { shift })
        }
    }
}
