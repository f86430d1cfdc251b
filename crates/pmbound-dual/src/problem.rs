//! An instance as the relaxations see it: time counts from the first release, and each job's cost
//! from its least cost. Shifting all dates thus changes one constant and nothing else.

use std::{cmp::Reverse, collections::BinaryHeap};

use pmbound_model::{Error, Instance, Objective};

use crate::watch::Watch;

/// The most dates, from the first release to the horizon, that a table may have.
pub const MAX_DATES: i64 = 1 << 22;
/// The most cells, jobs times dates, that one evaluation may visit.
pub const MAX_CELLS: i64 = 1 << 33;
/// About the nanoseconds that a list schedule takes for a job.
const PLACING_NANOS: f64 = 60.0;

/// A job that costs `weight` for each unit by which it starts after `knee`.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    /// This is the earliest start.
    pub release: i64,
    /// This is the job's length.
    pub processing: i64,
    /// This is the last start at the least cost.
    pub knee: i64,
    /// This is the cost of each unit of delay past the knee.
    pub weight: i64,
    /// This is what the job costs at its release; `cost` leaves it out.
    pub least: i64,
}

impl Task {
    /// Returns what a start costs above the least.
    #[inline]
    pub fn cost(&self, start: i64) -> i64 {
        self.weight * (start - self.knee).max(0)
    }

    /// Returns the last start, up to `last`, that costs at most `allowance`, or -1.
    #[inline]
    pub fn last_start_within(&self, allowance: f64, last: i64) -> i64 {
        if allowance < 0.0 {
            -1
        } else if self.weight == 0 {
            last
        } else {
            last.min(self.knee.saturating_add((allowance / self.weight as f64) as i64))
        }
    }
}

/// Machines that become ready together.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// The machines are ready at this time.
    pub ready: i64,
    /// This is the number of machines.
    pub count: i64,
}

/// Jobs and machines on a clock that starts at the first release.
#[derive(Clone, Debug)]
pub struct Problem {
    /// This is the real date of time 0.
    pub origin: i64,
    /// Some optimal schedule ends by this time.
    pub horizon: i64,
    /// These are the jobs, in the instance's order.
    pub tasks: Vec<Task>,
    /// The machines are grouped by ready time, and the first group is ready at 0.
    pub groups: Vec<Group>,
    /// This is the sum of the least costs.
    pub constant: i64,
}

impl Problem {
    /// Returns the problem of an instance under an objective.
    pub fn new(instance: &Instance, objective: Objective) -> Self {
        let jobs = instance.jobs_for(objective);
        let end = instance.horizon();
        let origin = jobs.iter().map(|job| job.release()).min().unwrap_or(end);
        let tasks: Vec<_> = jobs
            .iter()
            .map(|job| Task {
                release: job.release() - origin,
                processing: job.processing(),
                knee: (job.due().min(end) - job.processing()).max(job.release()) - origin,
                weight: job.weight(),
                least: job.least_cost(),
            })
            .collect();

        let usable = instance.machine_ready().iter().filter(|&&time| time <= end);
        let mut ready: Vec<_> = usable.map(|time| (time - origin).max(0)).collect();
        ready.sort_unstable();
        let group = |same: &[i64]| Group { ready: same[0], count: same.len() as i64 };
        let mut groups: Vec<_> = ready.chunk_by(|a, b| a == b).map(group).collect();
        if groups.is_empty() {
            groups.push(Group { ready: 0, count: instance.machines() as i64 });
        }
        let constant = tasks.iter().map(|task| task.least).sum();
        Self { origin, horizon: end - origin, tasks, groups, constant }
    }

    /// Returns the number of machines that are ready by the horizon.
    pub fn machines(&self) -> i64 {
        self.groups.iter().map(|group| group.count).sum()
    }

    /// Returns the sizes by which an ascent judges its first steps. Both are positive.
    pub fn mean_weight_and_length(&self) -> (f64, f64) {
        let mean = |field: fn(&Task) -> i64| {
            self.tasks.iter().map(field).sum::<i64>().max(1) as f64 / self.tasks.len().max(1) as f64
        };
        (mean(|task| task.weight), mean(|task| task.processing))
    }

    /// Returns the last start at which a job ends by the horizon.
    #[inline]
    pub fn last_start(&self, task: &Task) -> i64 {
        self.horizon - task.processing
    }

    /// Returns the number of pairs of a job and a start time.
    pub fn cells(&self) -> f64 {
        self.tasks.iter().map(|task| (self.last_start(task) - task.release + 1) as f64).sum()
    }

    /// Refuses a horizon whose tables would not fit.
    ///
    /// # Errors
    /// Past [`MAX_DATES`] or [`MAX_CELLS`].
    pub fn require_table(&self, method: &'static str) -> Result<(), Error> {
        let (dates, jobs) = (self.horizon, self.tasks.len());
        let reason = if dates > MAX_DATES {
            format!("its horizon of {dates} time units is too long for memory (limit {MAX_DATES})")
        } else if dates * jobs as i64 > MAX_CELLS {
            format!("{jobs} jobs times a horizon of {dates} pass the limit of {MAX_CELLS} cells")
        } else {
            return Ok(());
        };
        Err(Error::TooLarge { method, reason })
    }

    /// Replaces wished-for starts by those of the list schedule in their order, and returns its
    /// cost, which no bound can pass.
    pub fn list_schedule(&self, starts: &mut [i64]) -> i64 {
        Watch::unlimited(|watch| self.list_schedule_within(starts, watch))
    }

    /// Does the same as [`list_schedule`](Self::list_schedule), but returns `None` if the watch stops it.
    pub fn list_schedule_within(&self, starts: &mut [i64], watch: &mut Watch<'_>) -> Option<i64> {
        let place = |job: usize, free: i64, _| {
            let start = free.max(self.tasks[job].release);
            Some((self.tasks[job].cost(start), start))
        };
        self.list_schedule_with(starts, place, watch)
    }

    /// Builds a list schedule for any costs. Given a job, the time at which the first machine is
    /// free and the wished-for start, `place` returns the job's cost and start, or `None` to give up.
    pub fn list_schedule_with(
        &self,
        starts: &mut [i64],
        place: impl Fn(usize, i64, i64) -> Option<(i64, i64)>,
        watch: &mut Watch<'_>,
    ) -> Option<i64> {
        let mut order: Vec<_> = starts.iter().copied().zip(0..).collect();
        watch.sort_by_key(&mut order, |&entry| entry)?;
        let each = |group: &Group| std::iter::repeat_n(Reverse(group.ready), group.count as usize);
        let mut free: BinaryHeap<_> = self.groups.iter().flat_map(each).take(order.len()).collect();
        let next = |(wish, job): (i64, usize)| {
            watch.spend(PLACING_NANOS)?;
            let mut first = free.peek_mut().expect("a machine");
            let (cost, start) = place(job, first.0, wish)?;
            (starts[job], first.0) = (start, start + self.tasks[job].processing);
            Some(cost)
        };
        order.into_iter().map(next).sum()
    }
}
