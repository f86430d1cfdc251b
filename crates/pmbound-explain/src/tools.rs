//! How much of each resource a schedule holds over time.

use pmbound_model::{Instance, Need};

use crate::Placed;

/// A moment at which a job takes a resource or gives it back.
struct Change {
    time: i64,
    job: usize,
    /// What was held just before this change.
    held: i64,
}

/// For each resource, its changes in order of time. At one time, jobs give back before others take.
pub(crate) struct Tools(Vec<Vec<Change>>);

impl Tools {
    pub fn new(instance: &Instance, placed: &[Placed]) -> Self {
        let mut steps = vec![Vec::new(); instance.rules().resources.len()];
        for Placed { run, .. } in placed {
            for need in run.index.map_or(&[][..], |job| instance.needs(job)) {
                let (job, amount) = (need.job, need.amount);
                steps[need.resource].extend([(run.start, amount, job), (run.end, -amount, job)]);
            }
        }
        let changes = |mut steps: Vec<(i64, i64, usize)>| {
            steps.sort_unstable();
            let change = |held: &mut i64, (time, amount, job)| {
                let before = std::mem::replace(held, *held + amount);
                Some(Change { time, job, held: before })
            };
            steps.into_iter().scan(0, change).collect()
        };
        Self(steps.into_iter().map(changes).collect())
    }

    /// Returns the last time after `from`, and up to the needing job's `start`, just before which
    /// too little was left for the need. The job that gave some back then comes with it.
    pub fn freed(
        &self,
        instance: &Instance,
        need: &Need,
        from: i64,
        start: i64,
    ) -> Option<(i64, usize)> {
        let changes = &self.0[need.resource];
        let room = instance.rules().resources[need.resource].capacity - need.amount;
        let earlier = &changes[..changes.partition_point(|change| change.time <= start)];
        let moments = earlier.chunk_by(|a, b| a.time == b.time).rev().map(|moment| &moment[0]);
        let short =
            moments.take_while(|change| change.time > from).find(|change| change.held > room);
        short.map(|change| (change.time, change.job))
    }
}
