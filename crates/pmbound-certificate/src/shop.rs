//! Costs, calendars and set-ups, worked out afresh from the rules as they were given.
//!
//! Times come from `i64`s and are held in `i128`s, so their sums cannot overflow.

use pmbound_model::{Downtime, Instance, Objective};

use crate::CertificateError::{self, TooLarge, Unreadable};

/// Later than any time that matters.
pub(crate) const NEVER: i128 = 1 << 100;
/// The most jobs and stops, summed over the machines whose calendars are worked out.
pub(crate) const MAX_ENTRIES: usize = 1 << 26;
/// The most families whose set-ups can count.
const MAX_FAMILIES: usize = 512;

/// A job that ends at C costs `early`·(due − C) up to `due`, and `late`·(C − due) + `penalty` after.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    pub due: i128,
    pub early: i128,
    pub late: i128,
    pub penalty: i128,
}

impl Cost {
    /// With no objective, nothing costs anything.
    pub fn new(
        instance: &Instance,
        objective: Option<Objective>,
        index: usize,
    ) -> Result<Self, CertificateError> {
        let (job, rules) = (instance.jobs()[index], instance.job_rules(index));
        let (due, weight) = (job.due().into(), job.weight().into());
        let arrival = rules.arrival.unwrap_or(job.release()).into();
        let linear = |due, late| Self { due, late, ..Self::default() };
        let dated = |cost| if rules.undated { Self::default() } else { cost };
        let Some(objective) = objective else { return Ok(Self::default()) };
        Ok(match objective {
            Objective::Completion => linear(0, 1),
            Objective::WeightedCompletion => linear(0, weight),
            Objective::FlowTime => linear(arrival, 1),
            Objective::WeightedFlowTime => linear(arrival, weight),
            Objective::Tardiness => dated(linear(due, 1)),
            Objective::WeightedTardiness => dated(linear(due, weight)),
            Objective::EarlinessTardiness => {
                dated(Self { early: rules.earliness_weight.into(), ..linear(due, weight) })
            }
            Objective::LateJobs => dated(Self { penalty: 1, ..linear(due, 0) }),
            Objective::WeightedLateJobs => dated(Self { penalty: weight, ..linear(due, 0) }),
            _ => return Err(Unreadable("its objective is unknown".to_owned())),
        })
    }

    /// The least cost of an end from `first` to `last`.
    pub fn least(&self, first: i128, last: i128) -> Option<i128> {
        if first > self.due {
            self.late.checked_mul(first - self.due)?.checked_add(self.penalty)
        } else {
            self.early.checked_mul((self.due - last).max(0))
        }
    }
}

/// One machine's working time: a clock that stands still in every stop.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Clock {
    /// The merged stops: the working time at which each lies, and its end.
    pub stops: Vec<(i128, i128)>,
    /// The working times of those that block.
    blocks: Vec<i128>,
}

impl Clock {
    pub fn of(instance: &Instance, machine: usize) -> Self {
        let own = |down: &&Downtime| down.machine.is_none_or(|only| only == machine);
        let mut given: Vec<_> =
            instance.rules().downtime.iter().filter(own).map(|down| down.stop).collect();
        given.sort_unstable();
        let mut clock = Self::default();
        for stop in given.into_iter().filter(|stop| stop.end > 0) {
            let (start, end) = (i128::from(stop.start.max(0)), i128::from(stop.end));
            let work = clock.work_by(start);
            match clock.stops.last_mut() {
                Some(last) if start <= last.1 => last.1 = last.1.max(end),
                _ => clock.stops.push((work, end)),
            }
            clock.blocks.extend((!stop.pause).then_some(work));
        }
        clock.blocks.dedup();
        clock
    }

    /// Whether a job can wait through some stop.
    pub fn pauses(&self) -> bool {
        self.blocks.len() < self.stops.len()
    }

    /// W: the working time from 0 to `time`.
    pub fn work_by(&self, time: i128) -> i128 {
        let over = self.stops.partition_point(|stop| stop.1 <= time);
        let (work, since) = over.checked_sub(1).map_or((0, 0), |last| self.stops[last]);
        (work + time - since).min(self.stops.get(over).map_or(i128::MAX, |next| next.0))
    }

    /// E: the first time by which `work` is done.
    pub fn end_of(&self, work: i128) -> i128 {
        let passed = self.stops.partition_point(|stop| stop.0 < work);
        let (before, since) = passed.checked_sub(1).map_or((0, 0), |last| self.stops[last]);
        since + work - before
    }

    /// Whether a blocking stop lies strictly between two working times.
    pub fn blocks(&self, from: i128, to: i128) -> bool {
        self.next_block(from) < to
    }

    /// The first working time after `work` at which a blocking stop lies.
    pub fn next_block(&self, work: i128) -> i128 {
        let later = self.blocks.get(self.blocks.partition_point(|&at| at <= work));
        later.map_or(i128::MAX, |&at| at)
    }

    /// Likewise for any stop.
    pub fn next_stop(&self, work: i128) -> i128 {
        self.stops
            .get(self.stops.partition_point(|stop| stop.0 <= work))
            .map_or(NEVER, |stop| stop.0)
    }
}

/// The least time from the end of one job to the start of a later one, whatever runs between.
/// Family 0 is that of the jobs and machines that have none.
pub(crate) struct Gaps {
    pub between: Vec<Vec<i128>>,
}

impl Gaps {
    pub fn new(instance: &Instance, setups: bool) -> Result<Self, CertificateError> {
        let count = if setups { instance.rules().families.len() } else { 0 };
        if count > MAX_FAMILIES {
            return Err(TooLarge(format!(
                "the instance has {count} families, but the limit is {MAX_FAMILIES}"
            )));
        }
        let setup = |f: usize, g: usize| instance.setup(f.checked_sub(1), g.checked_sub(1)).into();
        let between = (0..=count).map(|f| (0..=count).map(|g| setup(f, g)).collect()).collect();
        let mut gaps = Self { between };
        let mut shortest = vec![i64::MAX; count + 1];
        for (index, job) in instance.jobs().iter().enumerate() {
            let family = gaps.number(instance.job_rules(index).family);
            shortest[family] = shortest[family].min(job.processing());
        }
        for (via, &length) in shortest.iter().enumerate() {
            let onwards = gaps.between[via].clone();
            for row in &mut gaps.between {
                let first = row[via] + i128::from(length);
                row.iter_mut()
                    .zip(&onwards)
                    .for_each(|(gap, then)| *gap = (first + then).min(*gap));
            }
        }
        Ok(gaps)
    }

    pub fn number(&self, family: Option<usize>) -> usize {
        family.filter(|_| self.between.len() > 1).map_or(0, |family| family + 1)
    }
}
