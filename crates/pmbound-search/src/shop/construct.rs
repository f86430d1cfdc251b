//! First plans: from a priority rule, and from wished-for places.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, BinaryHeap},
};

use pmbound_model::{Assignment, Schedule};

use super::{
    anneal::Score,
    clock::Clock,
    lane::{Lane, Slot},
    problem::{NEVER, Problem, family_number},
    timing::Timing,
};

/// The jobs that a free machine compares from each queue, and how deep it looks for them.
const CANDIDATES: usize = 12;
const DEPTH: usize = 256;
/// The rules that are tried: the slack, in typical lengths, at which a job's urgency has fallen to
/// 1/e, and how many times over lost time counts, since it delays all that follows.
const RULES: [(f64, f64); 4] = [(2.0, 2.0), (8.0, 2.0), (4.0, 10.0), (8.0, 50.0)];

/// Lanes with each job about where it is wished, given one wish for each job. Fixed jobs keep their
/// place, and a job that would delay one goes behind it.
pub(super) fn from_wishes(problem: &Problem, wishes: &[Assignment]) -> Vec<Lane> {
    let lanes = problem.machines.len();
    let (mut free, mut fixed) = (vec![Vec::new(); lanes], vec![Vec::new(); lanes]);
    for &Assignment { job, machine, start, .. } in wishes {
        let given = problem.instance.job_rules(job).fixed;
        let (machine, start) = given.unwrap_or((machine, start));
        let lane = problem.machines.binary_search(&machine).unwrap_or(machine % lanes);
        let lane = problem.length(job, lane).map_or_else(|| problem.choice(job, 0), |_| lane);
        let slot = Slot::new(problem, job, problem.length(job, lane).unwrap_or(1));
        let lists = if given.is_some() { &mut fixed } else { &mut free };
        lists[lane].push(Slot { start, ..slot });
    }
    let mut timing = Timing::default();
    let lane = |(index, (mut free, mut fixed)): (usize, (Vec<Slot>, Vec<Slot>))| {
        free.sort_by_key(|slot| slot.start);
        fixed.sort_by_key(|slot| slot.start);
        let mut lane = Lane::new(index, merge(problem, index, free, &fixed));
        if problem.waits {
            timing.apply(problem, &mut lane);
        } else {
            lane.time(problem, 1, |_| 0);
        }
        lane
    };
    free.into_iter().zip(fixed).enumerate().map(lane).collect()
}

fn head(problem: &Problem, lane: usize) -> Slot {
    let (instance, machine) = (&problem.instance, problem.machines[lane]);
    let clock = Clock::at(problem, lane, instance.ready_time(machine));
    Slot::head(clock, family_number(instance.machine_family(machine)))
}

/// `slot` as early as it can be behind `last`.
fn behind(problem: &Problem, lane: usize, last: &Slot, mut slot: Slot) -> Slot {
    let ready = last.end() + problem.setup(last.family, slot.family);
    slot.clock = last.clock;
    slot.start = slot.clock.run(problem, lane, ready.max(slot.task(problem).release), slot.length);
    slot
}

fn merge(problem: &Problem, lane: usize, free: Vec<Slot>, fixed: &[Slot]) -> Vec<Slot> {
    let mut slots = vec![head(problem, lane)];
    let mut fixed = fixed.iter().peekable();
    for wish in free {
        loop {
            let last = &slots[slots.len() - 1];
            let slot = behind(problem, lane, last, wish);
            // Its set-up is left out, as a later job may shorten it.
            let Some(next) = fixed.next_if(|next| next.start < slot.end().max(wish.start)) else {
                slots.push(slot);
                break;
            };
            slots.push(behind(problem, lane, last, *next));
        }
    }
    slots.extend(fixed);
    slots
}

/// The best plan of a few rules.
pub(super) fn first_plan(problem: &Problem) -> Vec<Lane> {
    let by = |key: &dyn Fn(usize) -> (i64, i64)| {
        let mut order: Vec<_> = (0..problem.jobs()).collect();
        order.sort_by_key(|&job| key(job));
        Schedule::from_order(&problem.instance, order).assignments().to_vec()
    };
    let mut wishes = Vec::from(RULES.map(|rule| dispatch(problem, rule)));
    if problem.jobs() * problem.machines.len() <= MAX_LIST_EFFORT {
        let tasks = &problem.tasks;
        wishes.push(by(&|job| (tasks[job].due.min(tasks[job].deadline), 0)));
        if !problem.instance.is_surely_feasible() {
            wishes.push(by(&|job| (tasks[job].deadline, tasks[job].due)));
        }
    }
    let plans = wishes.iter().map(|wishes| from_wishes(problem, wishes));
    let better = |best: Vec<Lane>, plan: Vec<Lane>| {
        if Score::of(&plan) < Score::of(&best) { plan } else { best }
    };
    plans.reduce(better).unwrap_or_default()
}

/// The most jobs times machines for which list schedules are tried: about 0.05 s each.
const MAX_LIST_EFFORT: usize = 2_000_000;

/// Apparent tardiness cost with set-ups: a machine that is free takes the released job with the most
/// weight for its time there, discounted by its slack. A job that nears its deadline goes first.
fn dispatch(problem: &Problem, (look_ahead, waste): (f64, f64)) -> Vec<Assignment> {
    let (tasks, typical) = (&problem.tasks, problem.typical_length as f64);
    let mut wishes = problem.instance.fixed_jobs();
    let mut coming: Vec<_> = (0..problem.jobs()).filter(|&job| !problem.is_fixed(job)).collect();
    coming.sort_by_key(|&job| Reverse(tasks[job].release));
    let weight = |job: usize| tasks[job].tardiness + tasks[job].penalty / typical;
    let keys = |job: usize| {
        let ratio = weight(job) / problem.instance.jobs()[job].processing() as f64;
        let (task, rank) = (&tasks[job], -(ratio.to_bits() as i64));
        [
            Some((0, rank)),
            Some((0, task.due)),
            (task.deadline < NEVER).then_some((0, task.deadline)),
            problem.has_batches.then_some((task.family, rank)),
        ]
    };
    // The released jobs by weight for time, by due date, by deadline, and by the first within each family.
    let mut queues = [(); 4].map(|()| BTreeSet::new());
    let mut lasts: Vec<_> = (0..problem.machines.len()).map(|lane| head(problem, lane)).collect();
    let mut free: BinaryHeap<_> = lasts.iter().map(Slot::end).zip(0..).map(Reverse).collect();
    while let Some(Reverse((now, lane))) = free.pop() {
        while let Some(job) = coming.pop_if(|job| tasks[*job].release <= now) {
            queues
                .iter_mut()
                .zip(keys(job))
                .for_each(|(queue, key)| queue.extend(key.map(|key| (key, job))));
        }
        let place = |&(_, job): &((u32, i64), usize)| {
            Some(behind(
                problem,
                lane,
                &lasts[lane],
                Slot::new(problem, job, problem.length(job, lane)?),
            ))
        };
        let urgency = |slot: &Slot| {
            let task = slot.task(problem);
            let decay =
                |date: i64| (-((date - slot.end()).max(0) as f64) / (look_ahead * typical)).exp();
            let lost = task.penalty > 0.0 && slot.end() > task.due;
            let stake = if lost { 0.0 } else { weight(slot.job as usize) * decay(task.due) };
            let stake = stake
                + if task.deadline < NEVER { problem.fine * decay(task.deadline) } else { 0.0 };
            let taken = (slot.start.max(now) - now + slot.length) as f64;
            let shortest = problem.instance.jobs()[slot.job as usize].processing() as f64;
            (stake / (taken + waste * (taken - shortest)), -task.due)
        };
        let depth = if coming.is_empty() { usize::MAX } else { DEPTH };
        let listed =
            queues.iter().zip([0, 0, 0, lasts[lane].family]).flat_map(|(queue, family)| {
                queue
                    .range(((family, i64::MIN), 0)..)
                    .take(depth)
                    .filter_map(place)
                    .take(CANDIDATES)
            });
        let rated = listed.map(|slot| (urgency(&slot), slot));
        let Some((_, slot)) = rated.reduce(|best, next| if next.0 > best.0 { next } else { best })
        else {
            free.extend(coming.last().map(|&job| Reverse((tasks[job].release, lane))));
            continue;
        };
        // After a stop, another machine may be free sooner.
        if slot.start > now.max(lasts[lane].end() + problem.setup(lasts[lane].family, slot.family))
        {
            free.push(Reverse((slot.start, lane)));
            continue;
        }
        let job = slot.job as usize;
        queues
            .iter_mut()
            .zip(keys(job))
            .for_each(|(queue, key)| _ = key.map(|key| queue.remove(&(key, job))));
        wishes.push(Assignment::new(job, problem.machines[lane], slot.start));
        lasts[lane] = slot;
        free.push(Reverse((slot.end().max(now), lane)));
    }
    wishes
}
