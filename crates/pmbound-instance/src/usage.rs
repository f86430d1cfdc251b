//! Who holds a resource, for code that places jobs in the order of their starts.

use crate::{Instance, Need};

/// The jobs that hold each resource, and until when.
///
/// A job starts no earlier than the last one that took the same resource. So what is held can only
/// fall during its run, and it is enough to look at its start.
#[derive(Clone, Debug)]
pub struct Usage(Vec<Holders>);

#[derive(Clone, Debug, Default)]
struct Holders {
    last_start: i64,
    /// Each holder's end and amount, with the latest end first.
    held: Vec<(i64, i64)>,
}

impl Usage {
    /// Returns the resources of the instance, none of which is held.
    pub fn new(instance: &Instance) -> Self {
        Self(vec![Holders::default(); instance.rules().resources.len()])
    }

    /// Returns the first time from which the job has all that it needs.
    pub fn free_for(&self, instance: &Instance, job: usize) -> i64 {
        let free = |need: &Need| {
            let holders = &self.0[need.resource];
            let mut left = instance.rules().resources[need.resource].capacity - need.amount;
            let in_the_way = holders.held.iter().find(|held| {
                left -= held.1;
                left < 0
            });
            in_the_way.map_or(holders.last_start, |held| held.0.max(holders.last_start))
        };
        instance.needs(job).iter().map(free).max().unwrap_or(0)
    }

    /// Lets the job hold what it needs from `start` to `end`.
    pub fn take(&mut self, instance: &Instance, job: usize, start: i64, end: i64) {
        for need in instance.needs(job) {
            let Holders { last_start, held } = &mut self.0[need.resource];
            *last_start = start.max(*last_start);
            held.truncate(held.partition_point(|held| held.0 > *last_start));
            held.insert(held.partition_point(|held| held.0 > end), (end, need.amount));
        }
    }
}
