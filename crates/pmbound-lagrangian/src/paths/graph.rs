//! The recursion of §5.3 and §5.3.1 over a chosen set of start times, one by one.
//!
//! Arcs stand in one list, latest start first. Idling is free, so the cheapest path from an arc's
//! start is a running minimum over the list so far, and dates need no nodes of their own.
//! That suits starts that are few beside the dates.

use std::hint::select_unpredictable;

use pmbound_dual::{
    Label, NO_JOB, Problem, Repeats, Start,
    vector::{max, min, refill},
};

use super::choice::Patch;
use crate::costs::Costs;

#[derive(Clone, Copy, Default)]
pub(crate) struct Arc {
    pub cost: f64,
    pub job: u32,
    /// How many arcs start at or after this one's end.
    pub then: u32,
}

#[derive(Default)]
pub(crate) struct Graph {
    pub arcs: Vec<Arc>,
    pub dates: Vec<u32>,
    /// For each date, how many arcs start at or after it.
    later: Vec<u32>,
    /// Entry k is the cheapest path over the first k arcs.
    costs: Vec<f64>,
    labels: Vec<Label<f64>>,
}

impl Graph {
    pub fn build(&mut self, costs: &Costs, patches: &[Patch]) {
        let starts = || patches.iter().flat_map(|patch| patch.starts());
        let problem = &costs.problem;
        // A counting sort: filling the places of date t moves its counter from the number of arcs
        // after t to the number at or after t.
        refill(&mut self.later, problem.horizon as usize + 1, 0);
        starts().for_each(|start| self.later[start.date as usize] += 1);
        let mut total = 0;
        for count in self.later.iter_mut().rev() {
            total += std::mem::replace(count, total);
        }
        self.arcs.resize(total as usize, Arc::default());
        self.dates.resize(total as usize, 0);
        for Start { job, date } in starts() {
            let task = &problem.tasks[job as usize];
            let place = self.later[date as usize] as usize;
            self.later[date as usize] += 1;
            let end = date + task.processing as u32;
            let cost = costs.at(job as usize, date.into()).expect("an allowed start") as f64;
            self.arcs[place] = Arc { cost, job, then: end };
            self.dates[place] = date;
        }
        self.arcs.iter_mut().for_each(|arc| arc.then = self.later[arc.then as usize]);
    }

    /// How many arcs start at or after `date`.
    pub fn arcs_from(&self, date: i64) -> usize {
        self.later[date as usize] as usize
    }

    /// The relaxation's value if these arcs were all that there are. It visits each start on the
    /// cheapest paths, with the number of machines that take it.
    pub fn evaluate(
        &mut self,
        problem: &Problem,
        prices: &[f64],
        repeats: Repeats,
        mut visit: impl FnMut(Start, f64),
    ) -> f64 {
        match repeats {
            Repeats::Allowed => self.sweep_allowed(prices),
            Repeats::Banned => self.sweep_banned(prices),
        }
        let mut value = prices.iter().sum();
        for group in &problem.groups {
            let (from, count) = (self.arcs_from(group.ready), group.count as f64);
            let (arcs, dates) = (&self.arcs, &self.dates);
            let take = |arc: usize| {
                visit(Start { job: arcs[arc].job, date: dates[arc] }, count);
            };
            value += count
                * match repeats {
                    Repeats::Allowed => follow(arcs, from, |k, _| self.costs[k], take),
                    Repeats::Banned => follow(arcs, from, |k, job| self.labels[k].after(job), take),
                };
        }
        value
    }

    fn sweep_allowed(&mut self, prices: &[f64]) {
        self.costs.resize(self.arcs.len() + 1, 0.0);
        let costs = &mut self.costs[..=self.arcs.len()];
        let mut best = 0.0;
        for (index, arc) in self.arcs.iter().enumerate() {
            best = min(best, arc.cost - prices[arc.job as usize] + costs[arc.then as usize]);
            costs[index + 1] = best;
        }
    }

    fn sweep_banned(&mut self, prices: &[f64]) {
        let mut label = Label::idle(0.0);
        self.labels.resize(self.arcs.len() + 1, label);
        let labels = &mut self.labels[..=self.arcs.len()];
        for (index, arc) in self.arcs.iter().enumerate() {
            let then = labels[arc.then as usize].after(arc.job);
            let cost = arc.cost - prices[arc.job as usize] + then;
            // `Label::offer` without branches, which no processor could predict here.
            let rival =
                select_unpredictable(arc.job == label.job, f64::INFINITY, max(label.best, cost));
            label.other = min(label.other, rival);
            label.job = select_unpredictable(cost < label.best, arc.job, label.job);
            label.best = min(label.best, cost);
            labels[index + 1] = label;
        }
    }
}

/// Walks the cheapest path over the first `count` arcs, and returns its cost. `cost(k, job)` is
/// that of the cheapest path over the first k arcs that may follow `job`.
#[inline(always)]
fn follow(
    arcs: &[Arc],
    mut count: usize,
    cost: impl Fn(usize, u32) -> f64,
    mut take: impl FnMut(usize),
) -> f64 {
    let mut previous = NO_JOB - 1;
    let total = cost(count, previous);
    loop {
        let target = cost(count, previous);
        if target >= 0.0 {
            return total;
        }
        while cost(count - 1, previous) == target {
            count -= 1;
        }
        take(count - 1);
        (count, previous) = (arcs[count - 1].then as usize, arcs[count - 1].job);
    }
}
