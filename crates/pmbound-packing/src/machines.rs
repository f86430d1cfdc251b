//! The machines in classes, as bins of working time.

use std::sync::Arc;

use pmbound_model::{Feature, Instance, Objective};

/// Machines that can trade their jobs.
pub(crate) struct Class {
    /// The machines that a schedule may use, which are at most as many as the jobs.
    pub members: Vec<usize>,
    /// At least the number of all such machines, which is what a bound must reckon with.
    pub count: i64,
}

pub(crate) struct Machines {
    pub instance: Arc<Instance>,
    pub classes: Vec<Class>,
    /// Whether every machine can run every job, and takes the same time for it.
    pub are_alike: bool,
}

impl Machines {
    pub fn new(instance: &Arc<Instance>) -> Self {
        let (classes, jobs) = (instance.machine_classes(), instance.jobs().len());
        let unlisted = instance.machines() - classes.iter().map(Vec::len).sum::<usize>();
        let class = |members: Vec<usize>| {
            let count = members.len() + if members.len() >= jobs { unlisted } else { 0 };
            Class { members, count: count as i64 }
        };
        let are_alike = [Feature::MachineTimes, Feature::Eligibility]
            .iter()
            .all(|&feature| !instance.has_feature(Objective::Makespan, feature));
        let classes = classes.into_iter().map(class).collect();
        Self { instance: Arc::clone(instance), classes, are_alike }
    }

    pub fn jobs(&self) -> usize {
        self.instance.jobs().len()
    }

    /// The job's length on a class, if it can run there.
    #[inline]
    pub fn length(&self, job: usize, class: usize) -> Option<i64> {
        self.instance.processing(job, self.classes[class].members[0])
    }

    /// The working time of one machine of the class before a time, from when it is ready.
    pub fn work_by(&self, class: usize, time: i64) -> i64 {
        let machine = self.classes[class].members[0];
        let (calendar, ready) =
            (self.instance.calendar(machine), self.instance.ready_time(machine));
        if time <= ready { 0 } else { calendar.work_by(time) - calendar.work_by(ready) }
    }

    /// The working time of all machines before a time, with each class's times its weight.
    pub fn weighted_work_by(&self, weights: &[i64], time: i64) -> i128 {
        let each = self.classes.iter().zip(weights).enumerate();
        each.map(|(index, (class, &weight))| {
            i128::from(class.count * weight) * i128::from(self.work_by(index, time))
        })
        .sum()
    }

    /// The least of the job's lengths times their classes' weights.
    pub fn weighted_length(&self, weights: &[i64], job: usize) -> i128 {
        let classes = if self.are_alike { 1 } else { self.classes.len() };
        let on = |class| Some(i128::from(self.length(job, class)?) * i128::from(weights[class]));
        (0..classes).filter_map(on).min().unwrap_or(0)
    }

    /// The greatest common divisor of all lengths on all machines.
    pub fn divisor(&self) -> i64 {
        let (mut divisor, classes) = (0, if self.are_alike { 1 } else { self.classes.len() });
        let lengths = (0..self.jobs())
            .flat_map(|job| (0..classes).filter_map(move |class| self.length(job, class)));
        for mut length in lengths {
            while length > 0 {
                (divisor, length) = (length, divisor % length);
            }
            if divisor == 1 {
                break;
            }
        }
        divisor.max(1)
    }

    /// About the nanoseconds that it takes to look at each job's lengths.
    pub fn scan_nanos(&self) -> usize {
        3 * self.jobs() * if self.are_alike { 1 } else { self.classes.len() }
    }
}
