//! Priority rules: each machine that falls free takes the most urgent job that it can run.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, BinaryHeap},
};

use pmbound_model::{Assignment, Budget};

use crate::{
    clock::Clock,
    lane::{Slot, behind, head},
    problem::{NEVER, Problem},
    usage::Usage,
};

/// The jobs that a free machine compares from each queue, and how deep it looks for them.
const CANDIDATES: usize = 12;
const DEPTH: usize = 256;
/// The rules, the most robust first.
pub(crate) const RULES: [Rule; 4] =
    [Rule::new(4.0, 10.0), Rule::new(2.0, 2.0), Rule::new(8.0, 50.0), Rule::new(8.0, 2.0)];
/// The rule for the gaps between fixed jobs, in which lost time never comes back.
pub(crate) const FILLING: Rule = Rule::new(4.0, 1000.0);
/// What the rest of a long gap is expected to lose, in mean set-ups and in typical lengths.
const LOST_SETUPS: f64 = 1.5;
const LOST_LENGTHS: f64 = 0.15;
/// The most jobs that are tried, in all, to bridge two fixed jobs. That takes about 50 ms.
const MAX_BRIDGE_TRIES: usize = 2_000_000;
/// The times that a machine falls free between two looks at the clock, which is about a millisecond.
const PICKS_A_LOOK: u64 = 64;

/// Apparent tardiness cost with set-ups: a machine that is free takes the released job with the most
/// weight for its time there, discounted by its slack. A job that nears its deadline goes first.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    /// The slack, in typical lengths, at which a job's urgency has fallen to 1/e.
    look_ahead: f64,
    /// How many times more a set-up or a slow machine counts, since it delays all that follows.
    waste: f64,
}

impl Rule {
    const fn new(look_ahead: f64, waste: f64) -> Self {
        Self { look_ahead, waste }
    }

    /// The greatest goes first, on a machine that is free at `now` and would lose `lost_after`
    /// before its next fixed job.
    fn urgency(
        self,
        problem: &Problem,
        slot: &Slot,
        now: i64,
        lost_after: i64,
    ) -> (f64, Reverse<i64>) {
        let (task, job) = (slot.task(problem), slot.job as usize);
        let reach = self.look_ahead * problem.typical_length as f64;
        let decay = |date: i64| (-((date - slot.end()).max(0) as f64) / reach).exp();
        let lost = task.penalty > 0.0 && slot.end() > task.due;
        let mut stake = if lost { 0.0 } else { weight(problem, job) * decay(task.due) };
        if task.deadline < NEVER {
            stake += problem.fine * decay(task.deadline);
        }
        let taken = ((slot.start - now).max(0) + slot.length + lost_after) as f64;
        let wasted = taken - problem.instance.jobs()[job].processing() as f64;
        (stake / (taken + self.waste * wasted), Reverse(task.due))
    }
}

pub(crate) fn heads(problem: &Problem) -> Vec<Slot> {
    (0..problem.machines.len()).map(|lane| head(problem, lane)).collect()
}

/// Each job in turn takes the better of two machines that can run it, spread by the golden ratio.
/// The lanes begin behind `lasts`.
pub(crate) fn deal(problem: &Problem, mut lasts: Vec<Slot>, order: Vec<usize>) -> Vec<Assignment> {
    const GOLDEN: u32 = 0x9E37_79B9;
    let mut share = 0_u32;
    let place = |job: usize| {
        let option = |()| {
            share = share.wrapping_add(GOLDEN);
            let lane = problem.choice(job, share);
            let slot = Slot::new(problem, job, problem.length(job, lane).unwrap_or(0));
            (lane, behind(problem, lane, &lasts[lane], slot))
        };
        let [one, other] = [(); 2].map(option);
        let (lane, slot) = if one.1.end() <= other.1.end() { one } else { other };
        lasts[lane] = slot;
        Assignment::new(job, problem.machines[lane], slot.start)
    };
    order.into_iter().map(place).collect()
}

fn weight(problem: &Problem, job: usize) -> f64 {
    let task = &problem.tasks[job];
    task.tardiness + task.penalty / problem.typical_length as f64
}

/// The released jobs: by weight for time, by due date, by deadline, by the first of those
/// within each group, and longest first if there are gaps between fixed jobs to fill. An entry is (group or 0, rank, job).
#[derive(Default)]
struct Queues([BTreeSet<(u32, i64, usize)>; 5]);

impl Queues {
    fn set(&mut self, problem: &Problem, job: usize, waiting: bool) {
        let ratio = weight(problem, job) / problem.instance.jobs()[job].processing() as f64;
        let (task, rank) = (&problem.tasks[job], -(ratio.to_bits() as i64));
        let entries = [
            Some((0, rank, job)),
            Some((0, task.due, job)),
            (task.deadline < NEVER).then_some((0, task.deadline, job)),
            problem.groups.get(task.family as usize).map(|&group| (group, rank, job)),
            (problem.free_jobs < problem.jobs())
                .then(|| (0, -problem.instance.jobs()[job].processing(), job)),
        ];
        for (queue, entry) in self.0.iter_mut().zip(entries) {
            entry.map(|entry| if waiting { queue.insert(entry) } else { queue.remove(&entry) });
        }
    }
}

/// A plan as it grows.
struct Floor<'a> {
    problem: &'a Problem,
    rule: Rule,
    wishes: Vec<Assignment>,
    /// Whether each job has its wish.
    is_placed: Vec<bool>,
    /// Each lane's last job, and its fixed jobs that are still ahead, with the first last.
    lasts: Vec<Slot>,
    fixed: Vec<Vec<Slot>>,
    /// The jobs whose predecessors are placed, until they are released, and then until they are placed.
    coming: BinaryHeap<Reverse<(i64, usize)>>,
    queues: Queues,
    /// For each job, how many predecessors are not placed, and when the others let it start.
    before: Vec<(usize, i64)>,
    usage: Usage,
}

impl<'a> Floor<'a> {
    fn new(problem: &'a Problem, rule: Rule) -> Self {
        let (instance, jobs) = (&problem.instance, 0..problem.jobs());
        let before = |job| (instance.predecessors(job).len(), problem.tasks[job].release);
        let mut floor = Self {
            problem,
            rule,
            wishes: instance.fixed_jobs(),
            lasts: heads(problem),
            fixed: vec![Vec::new(); problem.machines.len()],
            coming: BinaryHeap::new(),
            is_placed: jobs.clone().map(|job| problem.is_fixed(job)).collect(),
            queues: Queues::default(),
            before: jobs.clone().map(before).collect(),
            usage: Usage::new(instance),
        };
        for Assignment { job, machine, start, .. } in instance.fixed_jobs().into_iter().rev() {
            if let Ok(lane) = problem.machines.binary_search(&machine) {
                let slot = Slot::new(problem, job, problem.length(job, lane).unwrap_or(1));
                floor.fixed[lane].push(Slot { start, ..slot });
            }
            floor.free_successors(job, problem.tasks[job].deadline);
        }
        floor.bridge_fixed_jobs();
        let firsts = jobs.filter(|&job| !floor.is_placed[job] && before(job).0 == 0);
        floor.coming.extend(firsts.map(|job| Reverse((before(job).1, job))));
        floor
    }

    /// Where a fixed job cannot follow the one before it directly, fixes a job between them that
    /// makes the set-ups work out. Of those, it takes the one that is due closest to that time.
    fn bridge_fixed_jobs(&mut self) {
        let problem = self.problem;
        let mut searches = MAX_BRIDGE_TRIES / problem.jobs().max(1);
        for lane in 0..self.fixed.len() {
            let (mut last, mut bridged) = (self.lasts[lane], Vec::new());
            while let Some(next) = self.fixed[lane].pop() {
                if room_before(problem, lane, &last, &next).is_none() && searches > 0 {
                    searches -= 1;
                    let free = (0..problem.jobs()).filter(|&job| {
                        !self.is_placed[job] && problem.instance.predecessors(job).is_empty()
                    });
                    let fitting = free.filter_map(|job| {
                        let slot = Slot::new(problem, job, problem.length(job, lane)?);
                        let slot = behind(problem, lane, &last, slot);
                        let is_allowed = !problem.is_banned(lane, last.family, slot.family);
                        room_before(problem, lane, &slot, &next)
                            .filter(|_| is_allowed)
                            .map(|_| slot)
                    });
                    if let Some(slot) =
                        fitting.min_by_key(|slot| (slot.task(problem).due - slot.end()).abs())
                    {
                        self.wish(lane, &slot);
                        bridged.push(slot);
                    }
                }
                last =
                    Slot { clock: Clock::at(problem, lane, next.task(problem).deadline), ..next };
                bridged.push(next);
            }
            self.fixed[lane].extend(bridged.into_iter().rev());
        }
    }

    fn wish(&mut self, lane: usize, slot: &Slot) {
        let job = slot.job as usize;
        self.is_placed[job] = true;
        self.wishes.push(Assignment::new(job, self.problem.machines[lane], slot.start));
        self.free_successors(job, slot.end());
    }

    fn free_successors(&mut self, job: usize, end: i64) {
        for &next in self.problem.instance.successors(job) {
            let (left, release) = &mut self.before[next];
            (*left, *release) = (*left - 1, end.max(*release));
            if *left == 0 && !self.problem.is_fixed(next) {
                self.coming.push(Reverse((*release, next)));
            }
        }
    }

    fn next_release(&self) -> Option<i64> {
        self.coming.peek().map(|next| next.0.0)
    }

    /// The job as the lane's next, if it fits before the next fixed job, with the time that would
    /// then be lost before that.
    fn try_job(&self, lane: usize, job: usize) -> Option<(Slot, i64)> {
        let problem = self.problem;
        let mut slot = Slot::new(problem, job, problem.length(job, lane)?);
        (!problem.is_banned(lane, self.lasts[lane].family, slot.family)).then_some(())?;
        slot.wait = self.usage.free_for(&problem.instance, job).max(self.before[job].1);
        let slot = behind(problem, lane, &self.lasts[lane], slot);
        let Some(next) = self.fixed[lane].last() else { return Some((slot, 0)) };
        let room = room_before(problem, lane, &slot, next)?;
        // A gap that is too short for a typical job is lost. In a longer one, a set-up and a little
        // more will be.
        let (length, setup) = (problem.typical_length as f64, problem.setups.mean);
        let is_last = (room as f64) < length + setup;
        let later = LOST_SETUPS * setup + LOST_LENGTHS * length;
        Some((slot, if is_last { next.start - slot.end() } else { later as i64 }))
    }

    /// The job that a lane takes at `now`. Once no more are coming, it finds one if there is one.
    fn pick(&self, now: i64, lane: usize) -> Option<Slot> {
        let (problem, queues) = (self.problem, &self.queues.0);
        let place = |&(_, _, job): &(u32, i64, usize)| self.try_job(lane, job);
        let last = &self.lasts[lane];
        let gap = self.fixed[lane].last().map_or(NEVER, |next| next.start - last.end());
        let tops = [(0, i64::MIN), (0, i64::MIN), (0, i64::MIN), (last.group, i64::MIN), (0, -gap)];
        let firsts = queues.iter().zip(tops).flat_map(|(queue, (group, rank))| {
            // A job whose resources are taken does not count as a candidate.
            let mut left = CANDIDATES;
            let placed = queue.range((group, rank, 0)..).take(DEPTH).filter_map(place);
            placed.take_while(move |(slot, _)| {
                let has_room = left > 0;
                left -= usize::from(has_room && slot.wait <= now + problem.typical_length);
                has_room
            })
        });
        let rated = firsts.map(|(slot, lost)| (self.rule.urgency(problem, &slot, now, lost), slot));
        let best = rated.reduce(|best, next| if next.0 > best.0 { next } else { best });
        let is_thorough = self.coming.is_empty() && self.fixed[lane].is_empty();
        let any = || is_thorough.then(|| queues[0].iter().find_map(place))?;
        best.map(|best| best.1).or_else(|| Some(any()?.0))
    }

    fn put(&mut self, lane: usize, slot: Slot) {
        let (problem, job) = (self.problem, slot.job as usize);
        self.usage.take(&problem.instance, job, slot.start, slot.end());
        self.lasts[lane] = slot;
        if !self.is_placed[job] {
            self.queues.set(problem, job, false);
            self.wish(lane, &slot);
        }
    }
}

/// The time to spare if the fixed job `next` directly follows `slot`, if it can.
fn room_before(problem: &Problem, lane: usize, slot: &Slot, next: &Slot) -> Option<i64> {
    let room = next.start - problem.ready(lane, &slot.clock, slot.family, next.family);
    (room >= 0 && !problem.is_banned(lane, slot.family, next.family)).then_some(room)
}

/// Once the budget is interrupted, the jobs that are left are dealt out by due date.
pub(crate) fn dispatch(problem: &Problem, rule: Rule, budget: &Budget) -> Vec<Assignment> {
    let mut floor = Floor::new(problem, rule);
    let mut free: BinaryHeap<_> = floor.lasts.iter().map(Slot::end).zip(0..).map(Reverse).collect();
    let mut idle = Vec::new();
    for pick in 1_u64.. {
        if pick.is_multiple_of(PICKS_A_LOOK) && budget.interrupted().is_some() {
            break;
        }
        // A job wakes one idle lane that can run it, and the last job wakes all.
        while floor.next_release().is_some_and(|at| free.peek().is_none_or(|next| at <= next.0.0))
            && let Some(Reverse((release, job))) = floor.coming.pop()
        {
            floor.queues.set(problem, job, true);
            let able = idle.iter().rposition(|&lane| problem.length(job, lane).is_some());
            let woken = if floor.coming.is_empty() {
                0..idle.len()
            } else {
                able.map_or(0..0, |at| at..at + 1)
            };
            free.extend(idle.drain(woken).map(|lane| Reverse((release, lane))));
        }
        let Some(Reverse((now, lane))) = free.pop() else { break };
        let last = floor.lasts[lane];
        match (floor.pick(now, lane), floor.fixed[lane].last().copied()) {
            (None, None) => idle.push(lane),
            // The lane looks again when some job has come, and else goes on to its fixed job.
            (None, Some(fixed)) => {
                let again =
                    floor.next_release().unwrap_or(NEVER).max(now + problem.typical_length / 2);
                if again >= fixed.start {
                    floor.fixed[lane].pop();
                    floor.put(lane, behind(problem, lane, &last, fixed));
                }
                free.push(Reverse((again.min(fixed.start).max(floor.lasts[lane].end()), lane)));
            }
            // After a stop, another machine may be free sooner.
            (Some(slot), _)
                if slot.start
                    > now.max(problem.ready(lane, &last.clock, last.family, slot.family)) =>
            {
                free.push(Reverse((slot.start, lane)));
                let other = idle.pop_if(|_| !floor.coming.is_empty());
                free.extend(other.map(|other| Reverse((now, other))));
            }
            (Some(slot), _) => {
                floor.put(lane, slot);
                free.push(Reverse((slot.end().max(now), lane)));
            }
        }
    }
    let mut left: Vec<_> = (0..problem.jobs()).filter(|&job| !floor.is_placed[job]).collect();
    left.sort_by_key(|&job| problem.tasks[job].due);
    floor.wishes.extend(deal(problem, floor.lasts, left));
    floor.wishes
}
