//! Finds the groups of jobs that get in each other's way in a schedule.

use pmbound_model::Job;

/// Groups the jobs, given their `starts`. Two jobs are in one group if they share a `label`, or if
/// both run or wait during one unbroken time in which some job waits. Each group is ascending.
pub(super) fn groups(jobs: &[Job], starts: &[i64], labels: &[usize]) -> Vec<Vec<usize>> {
    let mut waits: Vec<_> = jobs.iter().map(Job::release).zip(starts.iter().copied()).collect();
    waits.retain(|(from, to)| from < to);
    waits.sort_unstable();
    waits.dedup_by(|next, queue| {
        let joins = next.0 <= queue.1;
        queue.1 = if joins { queue.1.max(next.1) } else { queue.1 };
        joins
    });

    // The jobs come first among the sets, and then the queues.
    let mut sets = Sets((0..jobs.len() + waits.len()).collect());
    for (index, (job, &start)) in jobs.iter().zip(starts).enumerate() {
        sets.join(index, labels[index]);
        let first = waits.partition_point(|queue| queue.1 <= job.release());
        let met = waits[first..].iter().take_while(|queue| queue.0 < start + job.processing());
        met.zip(first..).for_each(|(_, queue)| sets.join(index, jobs.len() + queue));
    }
    let mut groups = vec![Vec::new(); jobs.len()];
    (0..jobs.len()).for_each(|job| groups[sets.least(job)].push(job));
    groups.retain(|group| !group.is_empty());
    groups
}

/// Disjoint sets, each named by its least member.
struct Sets(Vec<usize>);

impl Sets {
    fn least(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.least(one), self.least(other));
        self.0[one.max(other)] = one.min(other);
    }
}
