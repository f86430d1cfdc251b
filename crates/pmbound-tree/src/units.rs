//! The coarsest unit of time that loses nothing.

use pmbound_model::{Feature, Instance, Objective};

/// What a date and a cost of the divided problem stand for.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    pub time: i64,
    pub cost: i64,
}

impl Units {
    pub fn of(instance: &Instance, objective: Objective) -> Self {
        let has = |feature| instance.has_feature(objective, feature);
        // A job that pays for earliness may do best to end just after a pause.
        let is_exact = !(has(Feature::Earliness) && has(Feature::Pauses));
        let time = if is_exact { instance.time_unit(objective) } else { 1 };
        Self { time, cost: if objective.counts_late_jobs() { 1 } else { time } }
    }

    /// The units of working time from the first release date to the horizon, on the first machine.
    /// `None` if there is no job.
    pub fn dates(self, instance: &Instance, objective: Objective) -> Option<u64> {
        let (first, calendar) =
            (instance.jobs().iter().map(|job| job.release()).min()?, instance.calendar(0));
        let work = calendar.work_by(instance.horizon_for(objective)) - calendar.work_by(first);
        Some((work / self.time) as u64)
    }

    pub fn divide(self, instance: &Instance) -> Option<Instance> {
        match self.time {
            1 => Some(instance.clone()),
            unit => instance.map_times(|date| date / unit, |length| length / unit).ok(),
        }
    }

    /// The least cost of the divided problem that is not below a cost of the whole one.
    pub fn divide_cost(self, cost: i64) -> i64 {
        (cost - 1).div_euclid(self.cost) + 1
    }
}
