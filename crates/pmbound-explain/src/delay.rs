//! Why a job ends when it does: what it could do alone, and what holds up its start.
//!
//! A job's release, its predecessors, its resources and its machine each give a time before which it
//! cannot start, while all other jobs stay where they are. It waits for the last of those.

use pmbound_model::Instance;

use crate::{Explanation, Placed, tools::Tools};

/// What keeps a job from starting sooner. Jobs are the instance's indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// Its start is fixed.
    Fixed,
    /// It is not released sooner.
    Release,
    /// This job must end first.
    Predecessor(usize),
    /// Too little of a resource is left until a job gives some back.
    Tool {
        /// The resource's index.
        resource: usize,
        /// The job that gives it back.
        holder: usize,
    },
    /// The machine runs this job, or is not yet ready, and is then set up.
    Machine(Option<usize>),
    /// The machine has a stop that the job may not reach into.
    Downtime,
    /// The plan leaves it waiting, although it could start sooner.
    Nothing,
}

impl Wait {
    /// Returns the word for it in JSON and CSV.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Fixed => "fixed",
            Self::Release => "release",
            Self::Predecessor(_) => "predecessor",
            Self::Tool { .. } => "tool",
            Self::Machine(_) => "machine",
            Self::Downtime => "downtime",
            Self::Nothing => "nothing",
        }
    }
}

/// Why one job ends when it does, in the instance's integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delay {
    /// Its first possible end if it were the only job, unless no machine could begin with it.
    pub end_alone: Option<i64>,
    /// What it waits for.
    pub wait: Wait,
    /// When that wait is over. For a machine, the set-up comes after this.
    pub until: i64,
}

/// Finds the [`Delay`] of any job of one schedule.
pub struct Delays<'a> {
    instance: &'a Instance,
    /// The end of each of the instance's jobs.
    ends: Vec<i64>,
    /// One machine of each class, by ready time.
    machines: Vec<usize>,
    tools: Tools,
}

impl<'a> Delays<'a> {
    /// Prepares for the jobs of this schedule.
    pub fn new(plan: &Explanation<'a>) -> Self {
        let instance = plan.problem.instance();
        let mut ends = vec![0; instance.jobs().len()];
        for Placed { run, .. } in plan.placed() {
            run.index.into_iter().for_each(|job| ends[job] = run.end);
        }
        let mut machines: Vec<_> =
            instance.machine_classes().iter().map(|class| class[0]).collect();
        machines.sort_by_key(|&machine| instance.ready_time(machine));
        Self { instance, ends, machines, tools: Tools::new(instance, plan.placed()) }
    }

    /// Returns why this job of the schedule ends when it does.
    pub fn of(&self, placed: &Placed) -> Delay {
        let run = &placed.run;
        let delay = |end_alone, (wait, until)| Delay { end_alone, wait, until };
        match run.index {
            // A job of length 0 waits for no other job.
            None if run.start > run.job.release() => {
                delay(Some(run.end), (Wait::Machine(None), run.start))
            }
            None => delay(Some(run.end), (Wait::Release, run.start)),
            Some(job) if self.instance.job_rules(job).fixed.is_some() => {
                delay(Some(run.end), (Wait::Fixed, run.start))
            }
            Some(job) => delay(self.end_alone(job), self.wait(job, placed)),
        }
    }

    fn end_alone(&self, job: usize) -> Option<i64> {
        let (instance, data) = (self.instance, self.instance.jobs()[job]);
        let mut best: Option<i64> = None;
        for &machine in &self.machines {
            let ready = instance.ready_time(machine);
            if best.is_some_and(|best| ready.max(data.release()) + data.processing() >= best) {
                break;
            }
            let length = instance.processing(job, machine);
            let Some(length) = length.filter(|_| instance.may_follow(machine, None, job)) else {
                continue;
            };
            let set_up =
                instance.setup_end(machine, ready, instance.setup_before(machine, None, job));
            let end = instance.calendar(machine).earliest(set_up.max(data.release()), length).end;
            best = Some(best.map_or(end, |best| best.min(end)));
        }
        best
    }

    /// Where two waits end together, the one that a planner can change least is named.
    fn wait(&self, job: usize, placed: &Placed) -> (Wait, i64) {
        let (instance, machine, start) = (self.instance, placed.run.machine, placed.run.start);
        let mut last = (Wait::Release, placed.run.job.release());
        for &before in instance.predecessors(job) {
            if self.ends[before] > last.1 {
                last = (Wait::Predecessor(before), self.ends[before]);
            }
        }
        let free = placed.before.map_or(instance.ready_time(machine), |before| self.ends[before]);
        let set_up = instance.setup_end(machine, free, placed.setup);
        for need in instance.needs(job) {
            // A tool that the job before hands on is no wait of its own.
            let freed = self.tools.freed(instance, need, last.1.max(free).max(set_up - 1), start);
            if let Some((time, holder)) = freed {
                last = (Wait::Tool { resource: need.resource, holder }, time);
            }
        }
        let from = last.1.max(set_up);
        if set_up > last.1 {
            last = (Wait::Machine(placed.before), free);
        }
        let calendar = instance.calendar(machine);
        let length = calendar.work_by(placed.run.end) - calendar.work_by(start);
        let first = calendar.earliest(from, length).start;
        if first < start {
            (Wait::Nothing, first)
        } else if from < start && calendar.stops_within(from, start).iter().any(|stop| !stop.pause)
        {
            (Wait::Downtime, start)
        } else {
            last
        }
    }
}
