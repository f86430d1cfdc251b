//! The timing of a move where precedences or resources tie the lanes together.
//!
//! The jobs are placed again in the order of their old starts, from the earliest change on. Those
//! that the move has touched come at the starts that their own lanes would give them. A job whose
//! turn has come still waits until the job before it and its predecessors are placed, and takes its
//! resources after all that were placed before it. The pass ends once the old times have returned.

use crate::{
    clock::Clock,
    edit::Edit,
    lane::{Lane, Slot},
    problem::Problem,
    usage::Usage,
};

/// A job's present run, in the list of all by start.
#[derive(Clone, Copy, Debug)]
struct Entry {
    job: u32,
    lane: u32,
    ties: Ties,
    start: i64,
    end: i64,
    wait: i64,
    /// The latest end of this job and all before it.
    reach: i64,
}

/// What ties a job to others. Most jobs of the first two kinds are passed at a glance.
#[derive(Clone, Copy, Debug)]
enum Ties {
    None,
    Tool(u32),
    Other,
}

/// How far a job has come in a pass. Each pass has numbers of its own, above those of the last.
const MOVED: u64 = 1;
const CALLED: u64 = 2;
const PLACED: u64 = 3;

#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    /// The present run, with its slot's `wait`.
    start: i64,
    end: i64,
    wait: i64,
    lane: u32,
    state: u64,
    /// The lane of a job that is called, and the end of one that is placed.
    new_lane: u32,
    new_end: i64,
}

impl Mark {
    fn note(&mut self, lane: usize, slot: &Slot) {
        (self.start, self.end, self.wait, self.lane) =
            (slot.start, slot.end(), slot.wait, lane as u32);
    }
}

/// The end of a lane's new sequence so far.
#[derive(Clone, Copy, Debug, Default)]
struct Cursor {
    pass: u64,
    draft: Option<u8>,
    position: usize,
    /// It is `None` while the times are those of the slots.
    clock: Option<Clock>,
    /// The number of its jobs that are called but not placed.
    waiting: u32,
}

impl Cursor {
    /// Whether the lane is as it was before the move, so far. Its position is then not kept up.
    #[inline]
    fn is_at_rest(&self, pass: u64) -> bool {
        self.pass != pass || (self.draft.is_none() && self.clock.is_none() && self.waiting == 0)
    }
}

/// A lane as a move would leave it, timed as if the other lanes stood still.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub lane: Lane,
    /// The slots `first..rest` take their turns at their new starts plus `delay`.
    pub first: usize,
    pub rest: usize,
    pub delay: i64,
}

impl Draft {
    /// Takes the edit's sequence, still to be timed. Returns false if a job cannot run on the lane.
    pub fn copy(&mut self, problem: &Problem, edit: &Edit<'_>) -> bool {
        self.lane.index = edit.lane.index;
        self.lane.slots.clear();
        self.lane.slots.extend_from_slice(&edit.lane.slots[..edit.first]);
        let fits = edit.write(problem, &mut self.lane.slots);
        let rest = self.lane.slots.len().saturating_sub(edit.lane.slots.len() - edit.rest);
        (self.first, self.rest, self.delay) = (edit.first, rest, 0);
        fits
    }
}

/// The times that a slot gets if the move is accepted.
#[derive(Clone, Copy, Debug)]
struct Change {
    lane: u32,
    position: u32,
    start: i64,
    wait: i64,
}

#[derive(Clone, Debug)]
pub(crate) struct Linked {
    order: Vec<Entry>,
    marks: Vec<Mark>,
    cursors: Vec<Cursor>,
    usage: Usage,
    pass: u64,
    /// Nothing before this time changes in the pass, and no job that starts after `horizon`.
    begin: i64,
    horizon: i64,
    /// The part of `order` that the pass went through.
    passed: (usize, usize),
    /// The number of jobs among them that took more than a glance.
    placed: usize,
    /// The turn, lane and job of each slot that was moved, with the first last.
    moved: Vec<(i64, u32, u32)>,
    /// The number of jobs that are called but not placed, and the lanes that may go on.
    waiting: usize,
    woken: Vec<u32>,
    changes: Vec<Change>,
    /// The rise in cost if the jobs that are not yet placed keep the times of their slots.
    rise: f64,
}

impl Linked {
    pub fn new(problem: &Problem, lanes: &[Lane]) -> Self {
        let mut marks = vec![Mark::default(); problem.jobs()];
        for lane in lanes {
            lane.slots[1..].iter().for_each(|slot| marks[slot.job as usize].note(lane.index, slot));
        }
        let (instance, usage) = (&problem.instance, Usage::new(&problem.instance));
        let entry = |job: usize| {
            let has_order = instance.predecessors(job).len() + instance.successors(job).len() > 0;
            let ties = match usage.tool(instance, job) {
                Some(tool) if !has_order => Ties::Tool(tool),
                None if !has_order && instance.needs(job).is_empty() => Ties::None,
                _ => Ties::Other,
            };
            Entry { job: job as u32, lane: 0, ties, start: 0, end: 0, wait: 0, reach: 0 }
        };
        let order: Vec<_> = (0..marks.len()).map(entry).collect();
        let mut linked = Self {
            passed: (0, order.len()),
            order,
            marks,
            cursors: vec![Cursor::default(); lanes.len()],
            usage,
            pass: 0,
            begin: 0,
            horizon: 0,
            placed: 0,
            moved: Vec::new(),
            waiting: 0,
            woken: Vec::new(),
            changes: Vec::new(),
            rise: 0.0,
        };
        linked.sort();
        linked
    }

    /// When the last of the job's predecessors ends at present.
    #[inline]
    pub fn after_predecessors(&self, problem: &Problem, job: u32) -> i64 {
        let before = problem.instance.predecessors(job as usize);
        before.iter().map(|&before| self.marks[before].end).max().unwrap_or(0)
    }

    /// The work of the last pass, in jobs that are timed on a lane.
    pub fn work(&self) -> usize {
        (self.passed.1 - self.passed.0) / 2 + 2 * self.placed
    }

    /// The rise in cost if the drafts replace their lanes. It is infinite if jobs would wait for
    /// each other, and the pass gives up as soon as the rise seems to be above `limit`.
    pub fn rise(
        &mut self,
        problem: &Problem,
        (lanes, places): (&[Lane], &[(u32, u32)]),
        drafts: &[Draft],
        limit: f64,
    ) -> f64 {
        self.open(problem, lanes, drafts);
        while let Some((lane, job)) = self.next_turn(places) {
            let mark = &mut self.marks[job as usize];
            (mark.state, mark.new_lane) = (self.pass + CALLED, lane);
            self.waiting += 1;
            self.cursors[lane as usize].waiting += 1;
            let mut woken = Some(lane);
            while let Some(lane) = woken {
                let draft = self.cursors[lane as usize].draft;
                self.advance(
                    problem,
                    draft.map_or(&lanes[lane as usize], |d| &drafts[d as usize].lane),
                );
                woken = self.woken.pop();
            }
            if self.rise > limit {
                return f64::INFINITY;
            }
        }
        if self.waiting > 0 {
            return f64::INFINITY;
        }
        // The jobs that the pass did not reach keep their old times, and not those of the drafts.
        let last =
            |lane: &Lane, jobs: usize| lane.cost() - lane.slots[lane.slots.len() - 1 - jobs].cost;
        let unreached = |Draft { lane, .. }: &Draft| {
            let jobs = lane.slots.len() - self.cursors[lane.index].position;
            last(&lanes[lane.index], jobs) - last(lane, jobs)
        };
        self.rise + drafts.iter().map(unreached).sum::<f64>()
    }

    /// The lane and the job whose turn is next, unless the old times have returned.
    #[inline]
    fn next_turn(&mut self, places: &[(u32, u32)]) -> Option<(u32, u32)> {
        let until = match self.moved.last() {
            Some(moved) => moved.0 - 1,
            None if self.waiting > 0 => i64::MAX,
            None => self.horizon,
        };
        while let Some(entry) = self.order.get(self.passed.1).filter(|entry| entry.start <= until) {
            self.passed.1 += 1;
            let (cursor, job) = (&mut self.cursors[entry.lane as usize], entry.job as usize);
            if cursor.is_at_rest(self.pass) {
                match entry.ties {
                    Ties::None if entry.wait == 0 => continue,
                    Ties::Tool(tool)
                        if stays(self.usage.tool_free(tool), entry.start, entry.wait) =>
                    {
                        self.usage.take_tool(tool, entry.end);
                        continue;
                    }
                    Ties::None | Ties::Tool(_) | Ties::Other => {}
                }
                *cursor = Cursor {
                    pass: self.pass,
                    position: places[job].1 as usize,
                    ..Cursor::default()
                };
            } else if self.marks[job].state > self.pass {
                continue;
            }
            return Some((entry.lane, entry.job));
        }
        self.moved.pop().map(|(_, lane, job)| (lane, job))
    }

    fn open(&mut self, problem: &Problem, lanes: &[Lane], drafts: &[Draft]) {
        self.pass += PLACED;
        self.placed = 0;
        self.moved.clear();
        self.changes.clear();
        self.usage.clear();
        (self.begin, self.horizon, self.waiting, self.rise) = (i64::MAX, 0, 0, 0.0);
        for &Draft { ref lane, first, rest, delay } in drafts {
            let old = &lanes[lane.index];
            self.rise += lane.cost() - old.cost();
            let firsts = lane.slots.get(first).into_iter().chain(old.slots.get(first));
            self.begin = firsts.map(|slot| slot.start + delay.min(0)).fold(self.begin, i64::min);
            for slot in &lane.slots[first..rest] {
                self.marks[slot.job as usize].state = self.pass + MOVED;
                self.moved.push((slot.start + delay, lane.index as u32, slot.job));
            }
            let touched = lane.slots[first..].iter().take(rest + 1 - first);
            let ends = touched.map(|slot| self.marks[slot.job as usize].end);
            self.horizon = ends.fold(self.horizon, i64::max);
        }
        self.moved.sort_unstable_by(|a, b| b.cmp(a));
        for (Draft { lane, first, .. }, draft) in drafts.iter().zip(0..) {
            let position =
                1 + lane.slots[1..*first].partition_point(|slot| slot.start < self.begin);
            self.cursors[lane.index] =
                Cursor { pass: self.pass, draft: Some(draft), position, ..Cursor::default() };
        }
        let cut = self.order.partition_point(|entry| entry.start < self.begin);
        self.passed = (cut, cut);
        for entry in self.order[..cut].iter().rev().take_while(|entry| entry.reach > self.begin) {
            if entry.end > self.begin {
                self.usage.take(&problem.instance, entry.job as usize, entry.start, entry.end);
            }
        }
    }

    /// Places the lane's next jobs, as far as they are called and their predecessors are placed.
    #[inline]
    fn advance(&mut self, problem: &Problem, lane: &Lane) {
        let instance = &problem.instance;
        while let position = self.cursors[lane.index].position
            && let Some(slot) = lane.slots.get(position)
            && self.marks[slot.job as usize].state == self.pass + CALLED
        {
            let job = slot.job as usize;
            let mut free = self.usage.free_for(instance, job).max(self.begin);
            for mark in instance.predecessors(job).iter().map(|&before| &self.marks[before]) {
                if mark.state == self.pass + PLACED {
                    free = free.max(mark.new_end);
                } else if mark.start < self.begin {
                    free = free.max(mark.end);
                } else {
                    return;
                }
            }
            let (start, end) = self.place(problem, lane, position, free);
            self.usage.take(instance, job, start, end);
            let mark = &mut self.marks[job];
            (mark.state, mark.new_end) = (self.pass + PLACED, end);
            if (start, end) != (mark.start, mark.end) {
                self.horizon = self.horizon.max(end).max(mark.end);
                if let Some(next) = lane.slots.get(position + 1) {
                    self.horizon = self.horizon.max(self.marks[next.job as usize].start);
                }
            }
            self.waiting -= 1;
            self.placed += 1;
            self.cursors[lane.index].waiting -= 1;
            if self.waiting == 0 {
                return;
            }
            let after = instance.successors(job).iter().map(|&after| &self.marks[after]);
            let called = after.filter(|mark| mark.state == self.pass + CALLED);
            self.woken.extend(called.map(|mark| mark.new_lane));
        }
    }

    /// The start and the end of the job at `position`, which its links allow to start at `free`.
    #[inline]
    fn place(&mut self, problem: &Problem, lane: &Lane, position: usize, free: i64) -> (i64, i64) {
        let (before, slot) = (&lane.slots[position - 1], &lane.slots[position]);
        let cursor = &mut self.cursors[lane.index];
        cursor.position += 1;
        if cursor.clock.is_none() && stays(free, slot.start, slot.wait) {
            return (slot.start, slot.end());
        }
        let (task, mut clock) = (slot.task(problem), cursor.clock.unwrap_or(before.clock));
        let mut from =
            problem.ready(lane.index, &clock, before.family, slot.family).max(task.release);
        if problem.waits {
            let has_chosen = slot.wait == 0 && lane.idles_before(position);
            from = from.max(if has_chosen {
                slot.start
            } else {
                slot.start.min(task.due - slot.length)
            });
        }
        let (mut start, mut wait) = (clock.run(problem, lane.index, from, slot.length), 0);
        if start < free {
            clock = cursor.clock.unwrap_or(before.clock);
            (start, wait) = (clock.run(problem, lane.index, free, slot.length), free);
        }
        cursor.clock = (clock.time != slot.end()).then_some(clock);
        if (start, wait) != (slot.start, slot.wait) {
            self.rise += problem.cost(task, clock.time) - problem.cost(task, slot.end());
            let (lane, position) = (lane.index as u32, position as u32);
            self.changes.push(Change { lane, position, start, wait });
        }
        (start, clock.time)
    }

    /// Lists the lanes that the last pass would change, each with its first slot that changes.
    pub fn list_changes(&mut self, drafts: &[Draft], firsts: &mut Vec<(usize, usize)>) {
        firsts.extend(drafts.iter().map(|draft| (draft.lane.index, draft.first)));
        firsts.extend(self.changes.iter().map(|c| (c.lane as usize, c.position as usize)));
        firsts.sort_unstable();
        firsts.dedup_by_key(|first| first.0);
    }

    /// Carries out the last pass, given the list of its changes.
    pub fn apply(
        &mut self,
        problem: &Problem,
        lanes: &mut [Lane],
        drafts: &mut [Draft],
        firsts: &[(usize, usize)],
    ) {
        for Draft { lane, .. } in drafts {
            let (old, reached) = (&mut lanes[lane.index].slots, self.cursors[lane.index].position);
            let unreached = &old[old.len() - (lane.slots.len() - reached)..];
            lane.slots[reached..].copy_from_slice(unreached);
            std::mem::swap(old, &mut lane.slots);
        }
        for &Change { lane, position, start, wait } in &self.changes {
            let slot = &mut lanes[lane as usize].slots[position as usize];
            (slot.start, slot.wait) = (start, wait);
        }
        for &(lane, first) in firsts {
            lanes[lane].time(problem, first, |slot| slot.start);
            for slot in &lanes[lane].slots[first..] {
                self.marks[slot.job as usize].note(lane, slot);
            }
        }
        self.sort();
    }

    /// Brings the part of the order that was passed up to date. No job has left that part, since
    /// the pass went on beyond every new end.
    fn sort(&mut self) {
        let (from, to) = self.passed;
        let part = &mut self.order[from..to];
        for entry in part.iter_mut() {
            let Mark { start, end, wait, lane, .. } = self.marks[entry.job as usize];
            *entry = Entry { start, end, wait, lane, ..*entry };
        }
        part.sort_by_key(|entry| entry.start);
        let mut reach = from.checked_sub(1).map_or(0, |last| self.order[last].reach);
        for (entry, index) in self.order[from..].iter_mut().zip(from..) {
            reach = reach.max(entry.end);
            if std::mem::replace(&mut entry.reach, reach) == reach && index >= to {
                break;
            }
        }
    }
}

/// Whether a job keeps its `start` and its `wait`, if its lane is as before and its links let it
/// start at `free`.
#[inline]
fn stays(free: i64, start: i64, wait: i64) -> bool {
    free == wait || (wait == 0 && free <= start)
}
