//! The starts that are left, with the starts that may follow each on its machine.
//!
//! A job may not follow itself, nor follow a job when swapping the two would be better: cheaper,
//! or as cheap with the shorter job first, or else with the lower index first. A swap moves no other
//! job, so the schedule that is best in that order has no such pair. This is the arc-time-indexed
//! relaxation, and far stronger than §5.3.1 where many jobs are on time.

use pmbound_dual::{Problem, Start};

use super::{
    chains::{Chains, END, Place},
    spread::{Rounding, Spreads},
};

/// Links `starts`, which go by date, unless that would take more than `max_links`.
pub(super) fn link(problem: &Problem, starts: &[Start], max_links: usize) -> Option<Chains> {
    let mut chains = Chains::new(problem.tasks.len());
    let mut links = Vec::new();
    // For each date: its nodes, and the node that waits for the next release after it.
    let mut dates = vec![(0..0, END); problem.horizon as usize + 1];
    let (mut later, mut next_wait) = (starts.iter().rev().peekable(), END);
    for date in (0..problem.horizon as u32).rev() {
        let first = chains.next_node();
        while let Some(&start) = later.next_if(|start| start.date == date) {
            let task = &problem.tasks[start.job as usize];
            let (next, waiting) = dates[date as usize + task.processing as usize].clone();
            links.extend(
                next.filter(|&node| may_follow(problem, start, chains.job(node))).chain([waiting]),
            );
            chains.push_run(
                Place { job: start.job, date, class: 0 },
                task.cost(date.into()),
                &mut links,
            );
        }
        let here = first..chains.next_node();
        dates[date as usize] = (here.clone(), next_wait);
        links.extend(
            here.filter(|&node| {
                problem.tasks[chains.job(node) as usize].release == i64::from(date)
            }),
        );
        if !links.is_empty() {
            links.push(next_wait);
            next_wait = chains.push_junction(&mut links);
        }
        if chains.links() > max_links {
            return None;
        }
    }
    for group in &problem.groups {
        let (next, waiting) = dates[group.ready as usize].clone();
        links.extend(next.chain([waiting]));
        chains.push_source(group.count, &mut links);
    }
    Some(chains)
}

/// Whether `job` may start on the same machine as `first` ends.
fn may_follow(problem: &Problem, first: Start, job: u32) -> bool {
    let (a, b) = (&problem.tasks[first.job as usize], &problem.tasks[job as usize]);
    let date = i64::from(first.date);
    if b.release > date {
        return true;
    }
    let kept = (a.cost(date) + b.cost(date + a.processing), a.processing, first.job);
    let swapped = (b.cost(date) + a.cost(date + b.processing), b.processing, job);
    kept < swapped
}

/// Rounds by list scheduling.
pub(super) struct Lists {
    pub problem: Problem,
    /// The order of the cheapest schedule found.
    pub order: Option<Vec<usize>>,
}

impl Lists {
    fn try_order(&mut self, wishes: Vec<i64>, below: i64) -> i64 {
        let cost = self.problem.list_schedule(&mut wishes.clone());
        if cost < below {
            let mut order: Vec<_> = (0..wishes.len()).collect();
            order.sort_by_key(|&job| wishes[job]);
            self.order = Some(order);
        }
        cost
    }
}

impl Rounding for Lists {
    fn round(&mut self, spreads: &Spreads, below: i64) -> i64 {
        self.try_order(spreads.jobs.iter().map(|spread| spread.date.mean() as i64).collect(), below)
    }

    /// If the starts fit, their list schedule is no worse.
    fn settle(&mut self, places: &[Place], below: i64) -> i64 {
        self.try_order(places.iter().map(|place| place.date.into()).collect(), below)
    }
}
