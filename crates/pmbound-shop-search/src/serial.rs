//! A plan from wished-for places, where precedences or resources tie the lanes together.
//!
//! Jobs are placed in the order of their wishes, each as early as it can be. So the wishes of a
//! feasible schedule give a plan in which no job ends later.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::{
    lane::{Lane, Slot, behind, head},
    problem::{NEVER, Problem},
    usage::Usage,
};

/// A job that has given way to so many fixed jobs goes behind them all, which keeps the work linear.
const MOST_DEFERRALS: u8 = 64;

/// The runs of the fixed jobs, by start: on each lane, and with their amounts on each resource.
struct Reserved {
    lanes: Vec<Vec<Slot>>,
    resources: Vec<Vec<(i64, i64, i64)>>,
}

impl Reserved {
    /// The lists have their first entries last.
    fn new(problem: &Problem, wishes: &[(usize, Slot)]) -> Self {
        let mut fixed: Vec<_> =
            wishes.iter().filter(|wish| problem.is_fixed(wish.1.job as usize)).collect();
        fixed.sort_by_key(|wish| Reverse((wish.1.start, wish.1.job)));
        let mut lanes = vec![Vec::new(); problem.machines.len()];
        let mut resources = vec![Vec::new(); problem.instance.rules().resources.len()];
        for &(lane, slot) in fixed {
            lanes[lane].push(slot);
            for need in problem.instance.needs(slot.job as usize) {
                resources[need.resource].push((
                    slot.start,
                    slot.task(problem).deadline,
                    need.amount,
                ));
            }
        }
        Self { lanes, resources }
    }

    /// Drops the runs that start by `time`.
    fn pass(&mut self, problem: &Problem, lane: usize, job: usize, time: i64) {
        while self.lanes[lane].pop_if(|next| next.start <= time).is_some() {}
        for need in problem.instance.needs(job) {
            while self.resources[need.resource].pop_if(|next| next.0 <= time).is_some() {}
        }
    }

    /// The start of a fixed job that this run would delay.
    fn clash(&self, problem: &Problem, usage: &Usage, lane: usize, slot: &Slot) -> Option<i64> {
        // The set-up is left out, as a later job may shorten it.
        let on_lane = self.lanes[lane].last().map(|next| next.start).filter(|&at| at < slot.end());
        let on_resources = problem.instance.needs(slot.job as usize).iter().filter_map(|need| {
            let runs = self.resources[need.resource].iter().rev();
            let mut within = runs.clone().take_while(|run| run.0 < slot.end()).map(|run| run.0);
            within.find(|&at| {
                let held = runs.clone().take_while(|run| run.0 <= at).filter(|run| run.1 > at);
                let wanted = need.amount + held.map(|run| run.2).sum::<i64>();
                at < slot.start || wanted > usage.left_at(need.resource, at)
            })
        });
        on_resources.chain(on_lane).max()
    }
}

/// Timed lanes, given each job's lane and its slot with the wished start, in the order of the jobs.
pub(crate) fn lanes(problem: &Problem, wishes: &[(usize, Slot)]) -> Vec<Lane> {
    let instance = &problem.instance;
    let lane = |index| Lane::new(index, vec![head(problem, index)]);
    let mut lanes: Vec<_> = (0..problem.machines.len()).map(lane).collect();
    let (mut usage, mut reserved) = (Usage::new(instance), Reserved::new(problem, wishes));
    // A job comes before its successors' wishes. At the same time, a fixed job comes first.
    let mut turns: Vec<_> = wishes.iter().map(|wish| wish.1.start.clamp(0, NEVER)).collect();
    for job in instance.in_precedence_order(0..wishes.len()).into_iter().rev() {
        let fixed =
            instance.successors(job).iter().filter(|&&next| problem.tasks[next].deadline < NEVER);
        turns[job] = fixed.map(|&next| turns[next] - 1).fold(turns[job], i64::min);
    }
    let entry = |turn: i64, job: usize| Reverse((turn, !problem.is_fixed(job), job, 0_u8));
    // For each job, how many predecessors are not placed, and when the others end.
    let mut before: Vec<_> =
        (0..wishes.len()).map(|job| (instance.predecessors(job).len(), 0)).collect();
    let firsts = (0..wishes.len()).filter(|&job| before[job].0 == 0);
    let mut queue: BinaryHeap<_> = firsts.map(|job| entry(turns[job], job)).collect();
    while let Some(Reverse((turn, is_free, job, deferrals))) = queue.pop() {
        let (lane, wish) = wishes[job];
        let free = usage.free_for(instance, job).max(before[job].1);
        let hold = if problem.waits { wish.start.min(wish.task(problem).due) } else { 0 };
        let mut slot = behind(problem, lane, lanes[lane].last(), Slot { wait: hold, ..wish });
        slot.wait = 0;
        if slot.start < free {
            slot = behind(problem, lane, lanes[lane].last(), Slot { wait: free, ..wish });
        }
        reserved.pass(problem, lane, job, if is_free { turn } else { turn - 1 });
        if is_free && let Some(start) = reserved.clash(problem, &usage, lane, &slot) {
            let turn = if deferrals < MOST_DEFERRALS { start.max(slot.start) } else { NEVER };
            queue.push(Reverse((turn, is_free, job, deferrals + 1)));
            continue;
        }
        usage.take(instance, job, slot.start, slot.end());
        lanes[lane].slots.push(slot);
        for &next in instance.successors(job) {
            before[next] = (before[next].0 - 1, before[next].1.max(slot.end()));
            queue.extend((before[next].0 == 0).then(|| entry(turns[next].max(turn), next)));
        }
    }
    lanes.iter_mut().for_each(|lane| lane.time(problem, 1, |slot| slot.start));
    lanes
}
