//! List scheduling under the rules of a shop.

use crate::{Assignment, Instance, usage::Usage};

/// The end of one machine's sequence so far.
#[derive(Clone, Copy)]
struct Tail<'a> {
    machine: usize,
    free: i64,
    last: Option<usize>,
    /// The machine's fixed jobs that are still ahead.
    fixed: &'a [Assignment],
}

impl Tail<'_> {
    /// The job's start from `linked` on, and the tail after it, in the first gap between fixed jobs
    /// that holds it.
    fn then(mut self, instance: &Instance, job: usize, linked: i64) -> Option<(i64, Self)> {
        let machine = self.machine;
        let set_up = |from, last, job| {
            instance.setup_end(machine, from, instance.setup_before(machine, last, job))
        };
        loop {
            let run = instance.unchecked_run(
                job,
                machine,
                set_up(self.free, self.last, job).max(linked),
            )?;
            match self.fixed.split_first() {
                Some((&next, rest)) if set_up(run.end, Some(job), next.job) > next.start => {
                    let free = instance.end(next).unwrap_or(next.start).max(self.free);
                    self = Self { free, last: Some(next.job), fixed: rest, ..self };
                }
                _ => return Some((run.start, Self { free: run.end, last: Some(job), ..self })),
            }
        }
    }
}

/// Each job in turn goes last on the machine where it ends first; a fixed job keeps its place.
pub(crate) fn place(
    instance: &Instance,
    order: impl IntoIterator<Item = usize>,
) -> Vec<Assignment> {
    let fixed = instance.fixed_jobs();
    let tail = |(free, machine): (i64, usize)| {
        let own = fixed.partition_point(|a| a.machine < machine)
            ..fixed.partition_point(|a| a.machine <= machine);
        Tail { machine, free, last: None, fixed: &fixed[own] }
    };
    let mut tails: Vec<_> = instance.useful_machines().into_iter().map(tail).collect();
    let mut place = |job: usize, linked: i64| {
        if let Some((machine, start)) = instance.job_rules(job).fixed {
            return Assignment::new(job, machine, start);
        }
        let (mut best, mut last_start) = (None::<(usize, i64, Tail)>, i64::MAX);
        let is_allowed = |tail: &Tail| instance.may_follow(tail.machine, tail.last, job);
        let can_run = |tail: &Tail| instance.processing(job, tail.machine).is_some();
        let has_choice = tails.iter().any(|tail| is_allowed(tail) && can_run(tail));
        for (index, tail) in
            tails.iter().enumerate().filter(|(_, tail)| is_allowed(tail) || !has_choice)
        {
            if instance.jobs()[job].release() > last_start {
                break;
            } else if tail.free <= last_start
                && let Some((start, after)) = tail.then(instance, job, linked)
                && best.is_none_or(|(.., best)| after.free < best.free)
            {
                last_start = instance.last_start_to_beat(job, after.free);
                best = Some((index, start, after));
            }
        }
        let (index, start, after) = best.expect("some machine can run each job");
        tails[index] = after;
        Assignment::new(job, after.machine, start)
    };
    if !instance.is_linked() {
        return order.into_iter().map(|job| place(job, 0)).collect();
    }
    let (mut usage, mut ends) = (Usage::new(instance), vec![0; instance.jobs().len()]);
    let place_linked = |job: usize| {
        let waits = instance.predecessors(job).iter().map(|&before| ends[before]);
        let placed = place(job, waits.fold(usage.free_for(instance, job), i64::max));
        ends[job] = instance.end(placed).unwrap_or(placed.start);
        usage.take(instance, job, placed.start, ends[job]);
        placed
    };
    instance.in_precedence_order(order).into_iter().map(place_linked).collect()
}
