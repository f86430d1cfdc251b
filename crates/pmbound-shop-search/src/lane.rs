//! One machine's sequence with its times, and the sums that price a shift of any part in O(1).

use crate::{
    clock::Clock,
    problem::{NEVER, Problem, Task},
    setups::family_number,
};

/// How many slots a move looks ahead for a job of its own family.
pub(crate) const KIN_REACH: usize = 8;

/// The most places at which a move compares the set-ups.
const SETUP_REACH: usize = 32;

/// A week has 4.2 times the hours of five day shifts. More is one long stop, not a pattern.
const MAX_STRETCH: f64 = 5.0;

/// A shift of more jobs than this is priced by the average effect of the stops among them.
pub(crate) const FAR: usize = 64;

/// A job in its place. Sums run from the lane's beginning through this job.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slot {
    pub job: u32,
    pub family: u32,
    /// The family's group, if there are batches.
    pub group: u32,
    pub length: i64,
    pub start: i64,
    /// The time until which its predecessors or resources held it up, or 0 if they did not.
    pub wait: i64,
    /// At the job's end.
    pub clock: Clock,
    /// The sum of the costs.
    pub cost: f64,
    /// The sum of what a unit of delay costs at least.
    pub push: f64,
    /// The sum of what a unit of advance gains at most.
    pub pull: f64,
    /// The sum of the time in which the machine was set up but started nothing.
    pub idle: i64,
    /// The sum of the missed deadlines and forbidden set-ups.
    pub missed: u32,
    /// The last job that follows this one without idle time.
    pub block_end: u32,
    /// The last job that follows this one without waiting for anything but stops.
    pub busy_end: u32,
    /// The least advance that brings this job or a later one ahead of a stop, where `pull` fails.
    pub jump: i64,
    /// The most delay before this job or a later one meets a blocking stop or its deadline.
    pub wall: i64,
    /// What that costs beyond `push`.
    pub wall_cost: f64,
}

impl Slot {
    /// A job that has no times yet.
    pub fn new(problem: &Problem, job: usize, length: i64) -> Self {
        let family = problem.tasks[job].family;
        let group = problem.groups.get(family as usize).copied().unwrap_or(0);
        Self { job: job as u32, family, group, length, ..Self::default() }
    }

    /// What stands before a lane's first job: the time and the family that it finds.
    pub fn head(clock: Clock, family: u32) -> Self {
        Self { family, start: clock.time, clock, ..Self::default() }
    }

    #[inline]
    pub fn end(&self) -> i64 {
        self.clock.time
    }

    #[inline]
    pub fn task<'a>(&self, problem: &'a Problem) -> &'a Task {
        &problem.tasks[self.job as usize]
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lane {
    pub index: usize,
    /// A head, then the jobs.
    pub slots: Vec<Slot>,
    /// Whether the last slot stands for the jobs after a window, and so must stay last.
    pub has_tail: bool,
    /// The time that passes for each unit of working time, on average.
    pub stretch: f64,
    /// Whether most of its stops are pauses, whose effect on a shift evens out over a few jobs.
    pub is_smooth: bool,
}

impl Lane {
    /// A lane whose slots are still to be timed.
    pub fn new(index: usize, slots: Vec<Slot>) -> Self {
        Self { index, slots, has_tail: false, stretch: 1.0, is_smooth: false }
    }

    /// One past the last slot that may move.
    #[inline]
    pub fn movable(&self) -> usize {
        self.slots.len() - usize::from(self.has_tail)
    }

    #[inline]
    pub fn last(&self) -> &Slot {
        &self.slots[self.slots.len() - 1]
    }

    #[inline]
    pub fn cost(&self) -> f64 {
        self.last().cost
    }

    /// The cost of the worst job, if that is what counts, and else 0.
    pub fn worst(&self, problem: &Problem) -> i64 {
        let Some(target) = problem.target else { return 0 };
        let dated = self.slots[1..].iter().filter(|slot| slot.task(problem).tardiness > 0.0);
        dated.map(|slot| slot.end() - slot.task(problem).due + target).fold(0, i64::max)
    }

    /// The first movable slot whose middle is at `time` or later, or one past them.
    #[inline]
    pub fn position_at(&self, time: i64) -> usize {
        let before = |slot: &Slot| slot.start + slot.length / 2 < time;
        1 + self.slots[1..self.movable()].partition_point(before)
    }

    /// The place near the slot's start where its job would add the least set-up.
    #[inline]
    pub fn least_setup(&self, problem: &Problem, slot: &Slot) -> usize {
        let setup = |before: &Slot, after: &Slot| {
            problem.setups.time(self.index, before.family, after.family)
        };
        let added = |&place: &usize| {
            let before = &self.slots[place - 1];
            let after =
                self.slots.get(place).map_or(0, |next| setup(slot, next) - setup(before, next));
            setup(before, slot) + after
        };
        let is_long = self.movable() > SETUP_REACH;
        let middle = if is_long { self.position_at(slot.start) } else { 0 };
        let first = middle.saturating_sub(SETUP_REACH / 2).max(1);
        (first..=self.movable().min(first + SETUP_REACH)).min_by_key(added).unwrap_or(first)
    }

    /// The nearest movable slot of this family if one is near, and else `position`.
    #[inline]
    pub fn kin_near(&self, position: usize, family: u32) -> usize {
        let near =
            (0..KIN_REACH).flat_map(|step| [position + step, position.wrapping_sub(step + 1)]);
        let mut movable = near.filter(|near| (1..self.movable()).contains(near));
        movable.find(|&near| self.slots[near].family == family).unwrap_or(position)
    }

    /// The slots `from..to`, with the neighbours of the same group at each end.
    #[inline]
    pub fn batch(&self, (from, to): (usize, usize)) -> (usize, usize) {
        if from < to { (self.batch_start(from), self.batch_end(to)) } else { (from, to) }
    }

    /// The last cut between two batches that is not after `cut`.
    #[inline]
    pub fn batch_start(&self, mut cut: usize) -> usize {
        while self.is_within_batch(cut) {
            cut -= 1;
        }
        cut
    }

    /// The first cut between two batches that is not before `cut`.
    #[inline]
    pub fn batch_end(&self, mut cut: usize) -> usize {
        while self.is_within_batch(cut) {
            cut += 1;
        }
        cut
    }

    #[inline]
    fn is_within_batch(&self, cut: usize) -> bool {
        cut > 1 && cut < self.movable() && self.slots[cut].group == self.slots[cut - 1].group
    }

    /// Whether the machine idles before this slot.
    #[inline]
    pub fn idles_before(&self, position: usize) -> bool {
        self.slots[position].idle > self.slots[position - 1].idle
    }

    /// A job that waited keeps its start through a move, as far as that keeps it from being early.
    #[inline]
    pub fn hold(&self, problem: &Problem, position: usize) -> Option<i64> {
        let slot = &self.slots[position];
        self.idles_before(position).then(|| slot.start.min(slot.task(problem).due - slot.length))
    }

    /// Starts each job from slot `first` on as early as it can, but not before its `hold`, and
    /// sums up the costs. [`sum_slopes`](Self::sum_slopes) does the rest.
    #[inline]
    pub fn time(&mut self, problem: &Problem, first: usize, hold: impl Fn(&Slot) -> i64) {
        let Slot { mut clock, mut family, mut cost, mut idle, mut missed, .. } =
            self.slots[first - 1];
        for slot in &mut self.slots[first..] {
            let task = slot.task(problem);
            let ready = problem.ready(self.index, &clock, family, slot.family);
            let from = ready.max(task.release).max(hold(slot));
            slot.start = clock.run(problem, self.index, from, slot.length);
            if problem.has_charges() {
                cost += problem.charge(self.index, family, (slot.job, slot.family), slot.length);
                missed += u32::from(problem.is_banned(self.index, family, slot.family));
            }
            family = slot.family;
            cost += problem.cost(task, clock.time);
            idle += slot.start - ready;
            missed += u32::from(clock.time > task.deadline);
            (slot.clock, slot.cost, slot.idle, slot.missed) = (clock, cost, idle, missed);
        }
    }

    /// Brings the rest up to date after the slots from `first` on were timed.
    pub fn sum_slopes(&mut self, problem: &Problem, first: usize) {
        self.look_ahead(problem, first);
        if problem.waits {
            return self.balance_blocks(problem);
        }
        let Slot { mut push, mut pull, .. } = self.slots[first - 1];
        for slot in &mut self.slots[first..] {
            let (task, end) = (slot.task(problem), slot.clock.time);
            let bent =
                2.0 * problem.surcharge.bend * task.tardiness * (end - task.due).max(0) as f64;
            push += task.slope(end) + bent;
            pull += task.slope(end - 1) + bent;
            if task.penalty > 0.0 && end > task.due {
                pull += task.penalty / (end - task.due) as f64;
            }
            if end > task.deadline {
                let excess = (end - task.deadline) as f64;
                push += problem.fine;
                pull += problem.fine * (1.0 + problem.typical_length as f64 / excess);
            }
            (slot.push, slot.pull) = (push, pull);
        }
    }

    /// Sets what each slot knows of those after it.
    fn look_ahead(&mut self, problem: &Problem, first_changed: usize) {
        let stops = problem.calendar(self.index).stops();
        let (mut block_end, mut jump) = (self.slots.len() as u32 - 1, NEVER);
        let (mut busy_end, mut wall, mut wall_cost) = (block_end, NEVER, 0.0);
        if self.slots.len() > 2 && !stops.is_empty() {
            let (calendar, first, last) =
                (problem.calendar(self.index), &self.slots[1], self.last());
            let work = calendar.work_by(last.start) - calendar.work_by(first.start);
            let passed = &stops[first.clock.stop as usize..last.clock.stop as usize];
            let pauses = passed.iter().take(FAR).filter(|stop| stop.pause).count();
            self.stretch = ((last.start - first.start) as f64 / work as f64).min(MAX_STRETCH);
            self.is_smooth = 2 * pauses > passed.len().min(FAR);
        }
        for position in (1..self.slots.len()).rev() {
            let (earlier, later) = self.slots.split_at_mut(position);
            let (before, slot) = (&earlier[position - 1], &mut later[0]);
            let (task, end, idle) = (slot.task(problem), slot.end(), slot.idle - before.idle);
            if (0..wall).contains(&(task.deadline - end)) {
                wall = task.deadline - end;
                wall_cost = problem.fine * problem.typical_length as f64;
            }
            if slot.clock.up_until - end < wall
                && let Some(stop) = stops.get(slot.clock.stop as usize).filter(|stop| !stop.pause)
            {
                wall = stop.start - end;
                wall_cost = (task.cost(stop.end) - task.cost(stop.start)).max(0.0);
            }
            let mut could_jump = false;
            if slot.clock.stop != before.clock.stop {
                let stop = stops[slot.clock.stop as usize - 1];
                let (ready, needed) = (slot.start - idle, if stop.pause { 1 } else { slot.length });
                if slot.start < stop.start {
                    jump = jump.min(end - stop.end);
                } else if problem.setups.need_working_time && ready > stop.end {
                    jump = jump.min(ready - stop.end);
                } else if task.release.max(slot.wait) + needed <= stop.start {
                    (jump, could_jump) = (jump.min(ready + needed - stop.start), true);
                }
            }
            let known = (block_end, busy_end, jump, wall, wall_cost);
            if position < first_changed
                && known == (slot.block_end, slot.busy_end, slot.jump, slot.wall, slot.wall_cost)
            {
                break;
            }
            (slot.block_end, slot.busy_end, slot.jump, slot.wall, slot.wall_cost) = known;
            if idle > 0 {
                (block_end, wall) = (position as u32 - 1, NEVER.min(wall + idle));
                if slot.clock.stop == before.clock.stop || !could_jump {
                    busy_end = block_end;
                }
            }
        }
    }

    /// A job that ends on its due date has a range of slopes. Those that cancel the rest of its
    /// block are the dual solution of the timing problem: with them, a shift costs the same whether
    /// the jobs before it or those after it give way.
    fn balance_blocks(&mut self, problem: &Problem) {
        let (mut first, mut total) = (1, 0.0);
        while first < self.slots.len() {
            let last = self.slots[first].block_end as usize;
            let block = &mut self.slots[first..=last];
            let least = |slot: &Slot| slot.task(problem).slope(slot.end() - 1);
            let mut lacking = (-block.iter().map(least).sum::<f64>()).max(0.0);
            for slot in block {
                let task = slot.task(problem);
                let raised = lacking.min(task.slope(slot.end()) - least(slot));
                let fine = if slot.end() > task.deadline { problem.fine } else { 0.0 };
                lacking -= raised;
                total += least(slot) + raised + fine;
                (slot.push, slot.pull) = (total, total);
            }
            first = last + 1;
        }
    }
}

pub(crate) fn head(problem: &Problem, lane: usize) -> Slot {
    let (instance, machine) = (&problem.instance, problem.machines[lane]);
    let clock = Clock::at(problem, lane, instance.ready_time(machine));
    Slot::head(clock, family_number(instance.machine_family(machine)))
}

/// `slot` as early as it can be behind `last`, but not before its `wait`.
pub(crate) fn behind(problem: &Problem, lane: usize, last: &Slot, mut slot: Slot) -> Slot {
    let ready = problem.ready(lane, &last.clock, last.family, slot.family).max(slot.wait);
    slot.clock = last.clock;
    slot.start = slot.clock.run(problem, lane, ready.max(slot.task(problem).release), slot.length);
    slot
}
