//! The set-ups between jobs: how long they take on each machine, and which of them are forbidden.

use std::collections::HashMap;

use ndarray::Array2;

use crate::{Instance, Objective, Rules};

/// A change of family that may not happen: on the machine, no job of the family `after` may come
/// directly after one of the family `before`, nor first if the machine is set up for `before`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct ForbiddenSetup {
    /// The machine, or `None` for each.
    pub machine: Option<usize>,
    /// The family that the machine is set up for, as an index into [`Rules::families`].
    pub before: usize,
    /// The family that may not follow it.
    pub after: usize,
}

impl ForbiddenSetup {
    /// Forbids a change of family on the given machine, or on every machine if `machine` is `None`.
    pub const fn new(machine: Option<usize>, before: usize, after: usize) -> Self {
        Self { machine, before, after }
    }
}

/// What follows from valid set-ups.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Setups {
    /// The least time on any machine, if the machines have matrices of their own.
    least: Option<Array2<i64>>,
    /// For each family, the longest set-up into it that can arise; empty without set-ups.
    longest: Vec<i64>,
    /// Ascending.
    forbidden: Vec<ForbiddenSetup>,
    /// For each machine, the first one with the same set-ups; empty if all have the same.
    pub first_alike: Vec<usize>,
}

impl Setups {
    pub const NONE: Self =
        Self { least: None, longest: Vec::new(), forbidden: Vec::new(), first_alike: Vec::new() };

    pub fn new(rules: &Rules, machines: usize) -> Self {
        let least = rules.machine_setups.first().map(|first| {
            rules.machine_setups.iter().fold(first.clone(), |mut least, times| {
                least.zip_mut_with(times, |least, &time| *least = time.min(*least));
                least
            })
        });
        let mut forbidden = rules.forbidden_setups.clone();
        forbidden.sort_unstable();
        forbidden.dedup();
        let mut first_alike = Vec::new();
        if least.is_some() || forbidden.iter().any(|ban| ban.machine.is_some()) {
            let mut seen = HashMap::new();
            for machine in 0..machines {
                let from = forbidden.partition_point(|ban| ban.machine < Some(machine));
                let own = forbidden[from..].iter().take_while(|ban| ban.machine == Some(machine));
                let bans: Vec<_> = own.map(|ban| (ban.before, ban.after)).collect();
                let key = (rules.machine_setups.get(machine), bans);
                first_alike.push(*seen.entry(key).or_insert(machine));
            }
        }
        Self { least, longest: longest_setups(rules), forbidden, first_alike }
    }

    /// Returns whether some set-up that can arise takes time.
    pub fn take_time(&self) -> bool {
        self.longest.iter().any(|&time| time > 0)
    }
}

fn longest_setups(rules: &Rules) -> Vec<i64> {
    if rules.setups.is_none() && rules.machine_setups.is_empty() {
        return Vec::new();
    }
    let mut of_job = vec![false; rules.families.len()];
    rules.jobs.iter().filter_map(|job| job.family).for_each(|family| of_job[family] = true);
    let mut comes_first = of_job.clone();
    rules.machine_family.iter().flatten().for_each(|&family| comes_first[family] = true);
    let mut longest = vec![0; of_job.len()];
    let matrices = rules.setups.iter().chain(&rules.machine_setups);
    for ((before, after), &time) in matrices.flat_map(|times| times.indexed_iter()) {
        if comes_first[before] && of_job[after] {
            longest[after] = time.max(longest[after]);
        }
    }
    longest
}

/// These methods panic if the index of a job, a machine or a family is out of range.
impl Instance {
    /// Returns the family that a machine is set up for at its ready time.
    pub fn machine_family(&self, machine: usize) -> Option<usize> {
        self.rules().machine_family.get(machine).copied().flatten()
    }

    /// Returns the set-up time between two families, or 0 if either is `None`. Where the machines
    /// have set-ups of their own, it is the least on any machine.
    #[inline]
    pub fn setup(&self, before: Option<usize>, after: Option<usize>) -> i64 {
        let times = self.rules().setups.as_ref().or(self.shop().setups.least.as_ref());
        times.zip(before.zip(after)).map_or(0, |(times, pair)| times[pair])
    }

    /// Returns the set-up time between two families on a machine, whether or not that change
    /// [is allowed](Self::allows_setup).
    #[inline]
    pub fn setup_on(&self, machine: usize, before: Option<usize>, after: Option<usize>) -> i64 {
        let times = self.rules().machine_setups.get(machine).or(self.rules().setups.as_ref());
        times.zip(before.zip(after)).map_or(0, |(times, pair)| times[pair])
    }

    /// Returns whether one family may come directly after another on a machine.
    #[inline]
    pub fn allows_setup(
        &self,
        machine: usize,
        before: Option<usize>,
        after: Option<usize>,
    ) -> bool {
        let bans = &self.shop().setups.forbidden;
        before.zip(after).filter(|_| !bans.is_empty()).is_none_or(|(before, after)| {
            let is_banned =
                |on| bans.binary_search(&ForbiddenSetup::new(on, before, after)).is_ok();
            !is_banned(None) && !is_banned(Some(machine))
        })
    }

    /// Returns the set-up time for `job` on `machine` after the job `before`, or as its first job.
    #[inline]
    pub fn setup_before(&self, machine: usize, before: Option<usize>, job: usize) -> i64 {
        self.setup_on(machine, self.family_after(machine, before), self.job_rules(job).family)
    }

    /// Returns whether `job` may run on `machine` directly after the job `before`, or as its first job.
    #[inline]
    pub fn may_follow(&self, machine: usize, before: Option<usize>, job: usize) -> bool {
        self.allows_setup(machine, self.family_after(machine, before), self.job_rules(job).family)
    }

    #[inline]
    fn family_after(&self, machine: usize, job: Option<usize>) -> Option<usize> {
        job.map_or(self.machine_family(machine), |job| self.job_rules(job).family)
    }

    /// Returns when a set-up of this `length` is over if it begins on the machine at `from`. With
    /// [`Rules::setups_in_working_time`], it waits through every stop.
    #[inline]
    pub fn setup_end(&self, machine: usize, from: i64, length: i64) -> i64 {
        if length == 0 || !self.rules().setups_in_working_time {
            return from.saturating_add(length);
        }
        let calendar = self.calendar(machine);
        calendar.end_after_work(calendar.work_by(from).saturating_add(length))
    }

    /// Returns the last time at which a set-up of this `length` can begin on the machine, if a job
    /// is to start at `start`.
    #[inline]
    pub fn setup_start(&self, machine: usize, start: i64, length: i64) -> i64 {
        if length == 0 || !self.rules().setups_in_working_time {
            return start - length;
        }
        let calendar = self.calendar(machine);
        calendar.start_after_work(calendar.work_by(start) - length)
    }

    /// Returns the longest set-up that can come before a job, on any machine.
    pub fn longest_setup(&self, job: usize) -> i64 {
        let family = self.job_rules(job).family;
        family.and_then(|family| self.shop().setups.longest.get(family)).map_or(0, |&time| time)
    }

    /// Returns what each unit of set-up time adds to the cost, which is nothing unless the
    /// objective [is a sum](Objective::is_sum).
    #[inline]
    pub fn setup_weight(&self, objective: Objective) -> i64 {
        if objective.is_sum() { self.rules().setup_weight } else { 0 }
    }
}
