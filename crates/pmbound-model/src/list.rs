//! List scheduling under the rules of a shop.

use crate::{Assignment, Instance};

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
    /// The job's start, and the tail after it, in the first gap between fixed jobs that holds it.
    fn then(mut self, instance: &Instance, job: usize) -> Option<(i64, Self)> {
        loop {
            let from =
                self.free.saturating_add(instance.setup_before(self.machine, self.last, job));
            let run = instance.unchecked_run(job, self.machine, from)?;
            match self.fixed.split_first() {
                Some((&next, rest))
                    if run.end
                        > next.start - instance.setup_before(self.machine, Some(job), next.job) =>
                {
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
    let place = |job: usize| {
        if let Some((machine, start)) = instance.job_rules(job).fixed {
            return Assignment::new(job, machine, start);
        }
        let (mut best, mut last_start) = (None::<(usize, i64, Tail)>, i64::MAX);
        for (index, tail) in tails.iter().enumerate() {
            if instance.jobs()[job].release() > last_start {
                break;
            } else if tail.free <= last_start
                && let Some((start, after)) = tail.then(instance, job)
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
    order.into_iter().map(place).collect()
}
