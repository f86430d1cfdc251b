//! One pass over a whole plan: a single annealing, or one for each window of time.
//!
//! An accepted move takes time in proportion to its lanes, so long lanes are cut into windows that
//! overlap by half. The jobs before a window keep their times. Those after it are summed up in their
//! first, whose cost has the slopes that the whole tail shows when it starts a little later or sooner.

use fastrand::Rng;

use crate::{
    anneal::{Anneal, Score},
    clock::Clock,
    heat::Cooling,
    lane::{Lane, Slot},
    mix::Mix,
    problem::{NEVER, Problem, Task},
};

#[derive(Clone, Debug)]
pub(crate) struct Round {
    /// The whole plan, as it was before the window at hand.
    plan: Vec<Lane>,
    /// Each lane's slots in the window.
    window: Vec<(usize, usize)>,
    /// The tasks that stand for the lanes' tails.
    tails: Vec<Task>,
    /// Where the next window begins, if there is one.
    next: Option<i64>,
    /// The most jobs of a lane in a window.
    span: usize,
    cooling: Cooling,
    anneal: Option<Anneal>,
    /// Whether some annealing cooled down on a missed deadline.
    pub ended_infeasible: bool,
}

impl Round {
    pub fn new(plan: Vec<Lane>, span: usize, cooling: Cooling) -> Self {
        let (window, tails) = (Vec::new(), Vec::new());
        Self {
            plan,
            window,
            tails,
            next: Some(0),
            span,
            cooling,
            anneal: None,
            ended_infeasible: false,
        }
    }

    pub fn is_done(&self) -> bool {
        self.anneal.is_none() && self.next.is_none()
    }

    /// Spreads the rest of the annealing at hand over about so many moves.
    pub fn pace(&mut self, moves: u64) {
        self.anneal.iter_mut().for_each(|anneal| anneal.pace(moves));
    }

    fn whole_is_open(&self) -> bool {
        self.plan.iter().zip(&self.window).all(|(lane, &range)| range == (1, lane.slots.len()))
    }

    /// The annealing at hand, if it is on the whole plan.
    fn whole(&self) -> Option<&Anneal> {
        self.anneal.as_ref().filter(|_| self.whole_is_open())
    }

    pub fn score(&self, problem: &Problem) -> Score {
        self.whole().map_or_else(|| Score::of(problem, &self.plan), Anneal::best_score)
    }

    /// The best whole plan at hand.
    pub fn lanes(&self) -> Vec<&Lane> {
        self.whole().map_or_else(|| self.plan.iter().collect(), |anneal| anneal.best().collect())
    }

    /// Must come before a step if another round has had one since this one's last.
    pub fn resume(&self, problem: &mut Problem) {
        let jobs = problem.jobs();
        problem.tasks[jobs..][..self.tails.len()].copy_from_slice(&self.tails);
    }

    /// Returns the work of the step, in moves.
    pub fn step(&mut self, problem: &mut Problem, mix: &mut Mix, rng: &mut Rng) -> u64 {
        if self.anneal.is_none()
            && let Some(begin) = self.next
        {
            self.open(problem, begin);
        }
        let work = self.anneal.as_mut().map_or(0, |anneal| anneal.step(problem, mix, rng));
        if let Some(anneal) = self.anneal.take_if(|anneal| anneal.is_done()) {
            self.close(problem, &anneal);
        }
        work
    }

    fn open(&mut self, problem: &mut Problem, begin: i64) {
        let position =
            |lane: &Lane, time| 1 + lane.slots[1..].partition_point(|slot| slot.start < time);
        let after = |jobs: usize| {
            let start = |lane: &Lane| Some(lane.slots.get(position(lane, begin) + jobs)?.start);
            self.plan.iter().filter_map(start).min()
        };
        let end = after(self.span);
        self.next = end.and(after(self.span / 2));
        let range = |lane| (position(lane, begin), position(lane, end.unwrap_or(NEVER)));
        self.window = self.plan.iter().map(range).collect();
        let tail = |(lane, range): (&Lane, &(usize, usize))| tail_task(problem, lane, range.1);
        self.tails = self.plan.iter().zip(&self.window).map(tail).collect();
        if end.is_none() {
            self.tails.clear();
        }
        self.resume(problem);
        let cut = |(lane, &(first, rest)): (&Lane, &(usize, usize))| {
            let mut part = part_of(lane, first, (rest + 1).min(lane.slots.len()));
            if rest < lane.slots.len() {
                part.has_tail = true;
                part.slots[rest - first + 1].job = (problem.jobs() + lane.index) as u32;
            }
            part.time(problem, 1, |slot| slot.start);
            part.sum_slopes(problem, 1);
            part
        };
        let lanes = self.plan.iter().zip(&self.window).map(cut).collect();
        self.anneal = Some(Anneal::new(problem, lanes, self.cooling));
    }

    /// Puts the window's best sequences into the plan, unless more deadlines are then missed.
    fn close(&mut self, problem: &Problem, anneal: &Anneal) {
        self.ended_infeasible |= anneal.is_infeasible();
        if self.whole_is_open() {
            self.plan = anneal.best().cloned().collect();
            return;
        }
        let join = |((lane, &(first, rest)), part): ((&Lane, &(usize, usize)), &Lane)| {
            let slots = [&lane.slots[..first], &part.slots[1..part.movable()], &lane.slots[rest..]];
            let mut joined = Lane::new(lane.index, slots.concat());
            let tail = first + part.movable() - 1;
            if problem.waits {
                joined.slots[tail..].iter_mut().for_each(|slot| slot.start = hold(problem, slot));
            }
            joined.time(problem, first, |slot| if problem.waits { slot.start } else { 0 });
            joined
        };
        let plan: Vec<_> =
            self.plan.iter().zip(&self.window).zip(anneal.best()).map(join).collect();
        let score = Score::of(problem, &plan);
        if !score.infeasible || score <= Score::of(problem, &self.plan) {
            self.plan = plan;
        }
    }
}

/// The slots `from..to` as a lane of their own, behind the job before them.
fn part_of(lane: &Lane, from: usize, to: usize) -> Lane {
    let head = Slot::head(lane.slots[from - 1].clock, lane.slots[from - 1].family);
    Lane::new(lane.index, [&[head], &lane.slots[from..to]].concat())
}

/// How far a job of a tail follows when the one before it ends sooner: no further than pays.
fn hold(problem: &Problem, slot: &Slot) -> i64 {
    let task = slot.task(problem);
    if task.earliness > 0.0 { slot.start - (slot.end() - task.due).max(0) } else { 0 }
}

/// The task that stands for the lane's slots from `first` on.
fn tail_task(problem: &Problem, lane: &Lane, first: usize) -> Task {
    let Some(slot) = lane.slots.get(first) else { return Task::default() };
    let calendar = problem.calendar(lane.index);
    let (mut latest, mut deadline, mut family) = (NEVER, NEVER, 0);
    for slot in lane.slots[first..].iter().rev() {
        deadline = slot.task(problem).deadline.max(slot.end());
        if latest < NEVER {
            deadline = deadline.min(problem.setup_start(lane.index, latest, slot.family, family));
        }
        latest =
            if deadline < NEVER { calendar.latest(deadline, slot.length).start } else { NEVER };
        family = slot.family;
    }
    // The cost of the tail, and its first job's end, if the machine is ready for it at `start`.
    let probe = |start: i64| {
        let mut tail = part_of(lane, first, lane.slots.len());
        tail.slots[0] = Slot::head(Clock::at(problem, lane.index, start), 0);
        tail.time(problem, 1, |slot| hold(problem, slot));
        (tail.cost(), tail.slots[1].end())
    };
    let (reach, now) = (problem.typical_length, probe(slot.start).0);
    let slope = |(cost, end): (f64, i64)| {
        if end == slot.end() {
            0.0
        } else {
            ((cost - now) / (end - slot.end()) as f64).max(0.0).round()
        }
    };
    let sooner = slope(probe((slot.start - reach).max(0)));
    let later = slope(probe((slot.start + reach).min(latest)));
    let release = slot.task(problem).release.max(slot.start - 2 * reach).min(slot.start);
    let (earliness, tardiness) = (-sooner, later.max(sooner));
    Task {
        release,
        due: slot.end(),
        deadline,
        earliness,
        tardiness,
        penalty: 0.0,
        family: slot.family,
        machine: None,
    }
}
