//! A schedule under construction: a node of a search tree.

use crate::{Assignment, Error, Instance, Objective, Schedule};

/// A node of a search tree, in which some jobs are placed and all others must come after them. It
/// is only for problems in the paper's model (see [`is_plain`](Instance::is_plain)). On any other
/// problem, no job can be placed.
#[derive(Clone, Debug)]
pub struct PartialSchedule<'a> {
    instance: &'a Instance,
    objective: Objective,
    /// When each useful machine is free, with its index.
    free: Vec<(i64, usize)>,
    placed: Vec<Assignment>,
    left: Vec<usize>,
    cost: i64,
}

impl<'a> PartialSchedule<'a> {
    /// Returns the partial schedule in which no job is placed yet.
    pub fn new(instance: &'a Instance, objective: Objective) -> Self {
        let left = (0..instance.jobs().len()).collect();
        let free = instance.useful_machines();
        Self { instance, objective, free, placed: Vec::new(), left, cost: 0 }
    }

    /// Returns this schedule with `job` added, starting as early as it can on the machine that is
    /// free first. Some order of such steps gives an optimal schedule.
    ///
    /// # Errors
    /// Fails unless the job is one of [`jobs_left`](Self::jobs_left) and the problem is plain.
    pub fn then(&self, job: usize) -> Result<Self, Error> {
        self.instance.require_plain("a partial schedule", self.objective)?;
        let position = self.left.binary_search(&job).map_err(|_| {
            Error::InvalidSetting(format!("the job with index {job} is not one of those left"))
        })?;
        let data = self.objective.view(&self.instance.jobs()[job]);
        let mut child = self.clone();
        let (time, machine) = child.free[0];
        let start = time.max(data.release());
        child.free[0].0 = start + data.processing();
        child.free.sort_unstable();
        child.cost += data.cost_at(start + data.processing());
        child.placed.push(Assignment::new(job, machine, start));
        child.left.remove(position);
        Ok(child)
    }

    /// Returns the whole instance.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// Returns the objective.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// Returns the cost of the placed jobs.
    pub fn cost(&self) -> i64 {
        self.cost
    }

    /// Returns the placed jobs, in the order of placing.
    pub fn placed(&self) -> &[Assignment] {
        &self.placed
    }

    /// Returns the indices of the other jobs, ascending.
    pub fn jobs_left(&self) -> &[usize] {
        &self.left
    }

    /// Returns when the first machine is free.
    pub fn first_free(&self) -> i64 {
        self.free.first().map_or(0, |machine| machine.0)
    }

    /// Returns the jobs that are left, in the order of [`jobs_left`](Self::jobs_left), on machines
    /// that are ready when their placed jobs end. A bound for it, plus [`cost`](Self::cost), bounds
    /// every completion of this schedule.
    pub fn remaining(&self) -> Instance {
        if !self.instance.is_plain(self.objective) {
            return self.instance.clone();
        }
        let jobs = self.left.iter().map(|&job| self.instance.jobs()[job]).collect();
        let ready = self.free.iter().map(|machine| machine.0).collect();
        Instance::from_valid_parts(self.free.len().max(1), jobs, ready)
    }

    /// Returns the placed jobs as a schedule, which is feasible once no job is left.
    pub fn to_schedule(&self) -> Schedule {
        Schedule::new(self.placed.clone())
    }
}
