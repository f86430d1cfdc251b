//! The first plan, by priority rules. On thousands of jobs it decides most of the result.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, BinaryHeap},
};

use pmbound_model::{Assignment, Budget, Schedule};

use crate::{
    anneal::Score,
    construct::{behind, from_wishes, head},
    lane::{Lane, Slot},
    problem::{NEVER, Problem},
    punctual,
};

/// The jobs that a free machine compares from each queue, and how deep it looks for them.
const CANDIDATES: usize = 12;
const DEPTH: usize = 256;
/// The rules, the most robust first.
const RULES: [Rule; 4] =
    [Rule::new(4.0, 10.0), Rule::new(2.0, 2.0), Rule::new(8.0, 50.0), Rule::new(8.0, 2.0)];
/// The most jobs that all rules together place, in about a second. One rule runs at any size.
const MAX_DISPATCHED: usize = 50_000;
/// The most jobs times machines of a list schedule, which then takes about 0.2 s.
const MAX_LISTED: usize = 4_000_000;
/// A list schedule of so few takes too little time to be given up at a limit.
const ALWAYS_LISTED: usize = 100_000;
/// The times that a machine falls free between two looks at the clock, which is about a millisecond.
const PICKS_A_LOOK: u64 = 64;

/// Apparent tardiness cost with set-ups: a machine that is free takes the released job with the most
/// weight for its time there, discounted by its slack. A job that nears its deadline goes first.
#[derive(Clone, Copy)]
struct Rule {
    /// The slack, in typical lengths, at which a job's urgency has fallen to 1/e.
    look_ahead: f64,
    /// How many times more a set-up or a slow machine counts, since it delays all that follows.
    waste: f64,
}

impl Rule {
    const fn new(look_ahead: f64, waste: f64) -> Self {
        Self { look_ahead, waste }
    }

    /// The greatest goes first, on a machine that is free at `now`.
    fn urgency(self, problem: &Problem, slot: &Slot, now: i64) -> (f64, Reverse<i64>) {
        let (task, job) = (slot.task(problem), slot.job as usize);
        let reach = self.look_ahead * problem.typical_length as f64;
        let decay = |date: i64| (-((date - slot.end()).max(0) as f64) / reach).exp();
        let lost = task.penalty > 0.0 && slot.end() > task.due;
        let mut stake = if lost { 0.0 } else { weight(problem, job) * decay(task.due) };
        if task.deadline < NEVER {
            stake += problem.fine * decay(task.deadline);
        }
        let taken = ((slot.start - now).max(0) + slot.length) as f64;
        let wasted = taken - problem.instance.jobs()[job].processing() as f64;
        (stake / (taken + self.waste * wasted), Reverse(task.due))
    }
}

/// The best plan of as many rules as the size and the budget allow. There is always one.
pub(crate) fn first_plan(problem: &Problem, budget: &Budget) -> Vec<Lane> {
    let (jobs, tasks) = (problem.jobs(), &problem.tasks);
    let can_list = jobs.saturating_mul(problem.machines.len()) <= MAX_LISTED;
    let has_time = || budget.interrupted().is_none();
    let listed = |key: &dyn Fn(usize) -> (i64, i64)| {
        let mut order: Vec<_> = (0..jobs).collect();
        order.sort_by_cached_key(|&job| key(job));
        if can_list && (has_time() || jobs * problem.machines.len() <= ALWAYS_LISTED) {
            return Schedule::from_order(&problem.instance, order).assignments().to_vec();
        }
        deal(problem, heads(problem), order)
    };
    let mut best =
        from_wishes(problem, &listed(&|job| (tasks[job].due.min(tasks[job].deadline), 0)));
    let mut offer = |wishes: Vec<Assignment>| {
        let plan = from_wishes(problem, &wishes);
        if Score::of(problem, &plan) < Score::of(problem, &best) {
            best = plan;
        }
    };
    if !problem.instance.is_surely_feasible() && has_time() {
        offer(listed(&|job| (tasks[job].deadline, tasks[job].due)));
    }
    if problem.target.is_some() && has_time() {
        let length = |job: usize| problem.instance.jobs()[job].processing();
        offer(listed(&|job| (tasks[job].due - length(job), 0)));
    }
    if problem.counts_late_jobs && can_list && has_time() {
        punctual::wishes(problem, budget).into_iter().for_each(&mut offer);
    }
    let rules = RULES.iter().take((MAX_DISPATCHED / jobs.max(1)).max(1));
    rules.take_while(|_| has_time()).for_each(|&rule| offer(dispatch(problem, rule, budget)));
    best
}

fn heads(problem: &Problem) -> Vec<Slot> {
    (0..problem.machines.len()).map(|lane| head(problem, lane)).collect()
}

/// Each job in turn takes the better of two machines that can run it, spread by the golden ratio.
/// The lanes begin behind `lasts`.
fn deal(problem: &Problem, mut lasts: Vec<Slot>, order: Vec<usize>) -> Vec<Assignment> {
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

/// The released jobs: by weight for time, by due date, by deadline, and by the first of those
/// within each family. An entry is (family or 0, rank, job).
#[derive(Default)]
struct Queues([BTreeSet<(u32, i64, usize)>; 4]);

impl Queues {
    fn set(&mut self, problem: &Problem, job: usize, waiting: bool) {
        let ratio = weight(problem, job) / problem.instance.jobs()[job].processing() as f64;
        let (task, rank) = (&problem.tasks[job], -(ratio.to_bits() as i64));
        let entries = [
            Some((0, rank, job)),
            Some((0, task.due, job)),
            (task.deadline < NEVER).then_some((0, task.deadline, job)),
            problem.has_batches.then_some((task.family, rank, job)),
        ];
        for (queue, entry) in self.0.iter_mut().zip(entries) {
            entry.map(|entry| if waiting { queue.insert(entry) } else { queue.remove(&entry) });
        }
    }

    /// The job that a lane takes behind `last`. If `thorough`, it finds one if there is one.
    fn pick(
        &self,
        problem: &Problem,
        rule: Rule,
        (now, lane): (i64, usize),
        last: &Slot,
        thorough: bool,
    ) -> Option<Slot> {
        let place = |&(_, _, job): &(u32, i64, usize)| {
            Some(behind(problem, lane, last, Slot::new(problem, job, problem.length(job, lane)?)))
        };
        let firsts = self.0.iter().zip([0, 0, 0, last.family]).flat_map(|(queue, family)| {
            queue.range((family, i64::MIN, 0)..).take(DEPTH).filter_map(place).take(CANDIDATES)
        });
        let rated = firsts.map(|slot| (rule.urgency(problem, &slot, now), slot));
        let best = rated.reduce(|best, next| if next.0 > best.0 { next } else { best });
        best.map(|best| best.1).or_else(|| thorough.then(|| self.0[0].iter().find_map(place))?)
    }
}

/// Once the budget is interrupted, the jobs that are left are dealt out by due date.
fn dispatch(problem: &Problem, rule: Rule, budget: &Budget) -> Vec<Assignment> {
    let release = |job: usize| problem.tasks[job].release;
    let mut wishes = problem.instance.fixed_jobs();
    let mut coming: Vec<_> = (0..problem.jobs()).filter(|&job| !problem.is_fixed(job)).collect();
    coming.sort_by_key(|&job| Reverse(release(job)));
    let mut lasts = heads(problem);
    let mut free: BinaryHeap<_> = lasts.iter().map(Slot::end).zip(0..).map(Reverse).collect();
    let (mut queues, mut idle) = (Queues::default(), Vec::new());
    for pick in 1_u64.. {
        if pick.is_multiple_of(PICKS_A_LOOK) && budget.interrupted().is_some() {
            break;
        }
        // A job wakes one idle lane that can run it, and the last job wakes all.
        while let Some(job) =
            coming.pop_if(|job| free.peek().is_none_or(|next| release(*job) <= next.0.0))
        {
            queues.set(problem, job, true);
            let able = idle.iter().rposition(|&lane| problem.length(job, lane).is_some());
            let woken =
                if coming.is_empty() { 0..idle.len() } else { able.map_or(0..0, |at| at..at + 1) };
            free.extend(idle.drain(woken).map(|lane| Reverse((release(job), lane))));
        }
        let Some(Reverse((now, lane))) = free.pop() else { return wishes };
        let last = lasts[lane];
        match queues.pick(problem, rule, (now, lane), &last, coming.is_empty()) {
            None => idle.push(lane),
            // After a stop, another machine may be free sooner.
            Some(slot)
                if slot.start
                    > now.max(problem.ready(lane, &last.clock, last.family, slot.family)) =>
            {
                free.push(Reverse((slot.start, lane)));
                free.extend(
                    idle.pop().filter(|_| !coming.is_empty()).map(|other| Reverse((now, other))),
                );
            }
            Some(slot) => {
                queues.set(problem, slot.job as usize, false);
                wishes.push(Assignment::new(slot.job as usize, problem.machines[lane], slot.start));
                lasts[lane] = slot;
                free.push(Reverse((slot.end().max(now), lane)));
            }
        }
    }
    coming.extend(queues.0[0].iter().map(|entry| entry.2));
    coming.sort_by_key(|&job| problem.tasks[job].due);
    wishes.extend(deal(problem, lasts, coming));
    wishes
}
