//! Who holds each resource, while jobs are placed one after another.
//!
//! A job starts no earlier than the last one that took the same resource. So what is held can only
//! fall during its run, and it is enough to look at its start.

use pmbound_model::Instance;

#[derive(Clone, Debug, Default)]
pub(crate) struct Usage {
    resources: Vec<Holders>,
    /// Holders with another stamp are from before the last [`clear`](Self::clear).
    stamp: u64,
}

#[derive(Clone, Debug, Default)]
struct Holders {
    capacity: i64,
    /// Whether no two jobs can hold it at once.
    is_exclusive: bool,
    stamp: u64,
    /// No further holder starts before this.
    from: i64,
    /// Each holder's end and amount, with the latest end first. It is empty if `is_exclusive`.
    held: Vec<(i64, i64)>,
}

impl Usage {
    pub fn new(instance: &Instance) -> Self {
        let holders = |capacity| Holders { capacity, is_exclusive: true, ..Holders::default() };
        let mut resources: Vec<_> =
            instance.rules().resources.iter().map(|resource| holders(resource.capacity)).collect();
        for need in (0..instance.jobs().len()).flat_map(|job| instance.needs(job)) {
            let holders = &mut resources[need.resource];
            holders.is_exclusive &= 2 * need.amount > holders.capacity;
        }
        Self { resources, stamp: 0 }
    }

    /// Frees all resources, in O(1).
    pub fn clear(&mut self) {
        self.stamp += 1;
    }

    /// The job's only resource, if it needs just one and no two jobs can share that.
    pub fn tool(&self, instance: &Instance, job: usize) -> Option<u32> {
        let [need] = instance.needs(job) else { return None };
        self.resources[need.resource].is_exclusive.then_some(need.resource as u32)
    }

    /// Like [`free_for`](Self::free_for), for a job with this [`tool`](Self::tool).
    #[inline]
    pub fn tool_free(&self, tool: u32) -> i64 {
        let holders = &self.resources[tool as usize];
        if holders.stamp == self.stamp { holders.from } else { 0 }
    }

    /// Like [`take`](Self::take), for a job with this [`tool`](Self::tool).
    #[inline]
    pub fn take_tool(&mut self, tool: u32, end: i64) {
        let holders = &mut self.resources[tool as usize];
        (holders.stamp, holders.from) = (self.stamp, end);
    }

    /// The first time from which the job has all that it needs.
    #[inline]
    pub fn free_for(&self, instance: &Instance, job: usize) -> i64 {
        let mut free = 0;
        for need in instance.needs(job) {
            let holders = &self.resources[need.resource];
            if holders.stamp == self.stamp {
                let mut left = holders.capacity - need.amount;
                let in_the_way = holders.held.iter().find(|held| {
                    left -= held.1;
                    left < 0
                });
                free = free.max(holders.from).max(in_the_way.map_or(0, |held| held.0));
            }
        }
        free
    }

    /// How much of a resource is free at `time`, which is not before the last start. Of a resource
    /// that no two jobs can share, a holder counts as taking all.
    pub fn left_at(&self, resource: usize, time: i64) -> i64 {
        let holders = &self.resources[resource];
        let running = holders.held.iter().take_while(|held| held.0 > time);
        match (holders.stamp == self.stamp, holders.from > time) {
            (false, _) => holders.capacity,
            (true, true) => 0,
            (true, false) => holders.capacity - running.map(|held| held.1).sum::<i64>(),
        }
    }

    #[inline]
    pub fn take(&mut self, instance: &Instance, job: usize, start: i64, end: i64) {
        for need in instance.needs(job) {
            let Holders { is_exclusive, stamp, from, held, .. } =
                &mut self.resources[need.resource];
            if std::mem::replace(stamp, self.stamp) != self.stamp {
                *from = 0;
                held.clear();
            }
            *from = (*from).max(if *is_exclusive { end } else { start });
            if !*is_exclusive {
                while held.pop_if(|held| held.0 <= *from).is_some() {}
                held.insert(held.partition_point(|held| held.0 > end), (end, need.amount));
            }
        }
    }
}
