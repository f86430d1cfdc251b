//! An instance's [`Rules`] in the form that solvers ask for: who can run where, when and after what.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use ndarray::Array2;

use crate::{
    Assignment, Calendar, Error, Feature, Instance, JobRules, Objective, Rules, Run,
    calendars::{Calendars, checksum},
    links::Links,
    setups::Setups,
};

/// The most machines in an instance that has a [`Feature`] of its own.
pub const MAX_SHOP_MACHINES: usize = 100_000;

/// Valid rules, and what follows from them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shop {
    pub(crate) rules: Rules,
    pub(crate) features: Vec<Feature>,
    /// `None` without downtime.
    calendars: Option<Arc<Calendars>>,
    /// For each machine, the first one on which all jobs take the same times; empty without a matrix.
    same_times: Vec<usize>,
    /// Likewise for the machine costs.
    same_costs: Vec<usize>,
    pub(crate) setups: Setups,
    pub(crate) links: Links,
}

pub(crate) static NO_SHOP: Shop = Shop {
    rules: Rules::NONE,
    features: Vec::new(),
    calendars: None,
    same_times: Vec::new(),
    same_costs: Vec::new(),
    setups: Setups::NONE,
    links: Links::NONE,
};
static ALWAYS_UP: Calendar = Calendar::ALWAYS_UP;

impl Shop {
    /// Shares the calendars of `old`, a shop with the same machines, if the downtime is the same.
    pub(crate) fn new(
        mut rules: Rules,
        jobs: usize,
        machines: usize,
        old: &Self,
    ) -> Result<Self, Error> {
        rules.validate(jobs, machines)?;
        if rules
            .machine_setups
            .first()
            .is_some_and(|first| rules.machine_setups.iter().all(|own| own == first))
        {
            rules.setups = std::mem::take(&mut rules.machine_setups).pop();
        }
        let setups = Setups::new(&rules, machines.min(MAX_SHOP_MACHINES));
        let mut shop = Self { setups, links: Links::new(&rules, jobs)?, rules, ..NO_SHOP.clone() };
        if machines > MAX_SHOP_MACHINES
            && !(shop.rules.downtime.is_empty() && shop.find_features().is_empty())
        {
            return Err(Error::InvalidInstance(format!(
                "there are {machines} machines, but with these rules the limit is {MAX_SHOP_MACHINES}"
            )));
        }
        if shop.rules.downtime == old.rules.downtime {
            shop.calendars.clone_from(&old.calendars);
        } else if !shop.rules.downtime.is_empty() {
            shop.calendars = Some(Arc::new(Calendars::new(&shop.rules.downtime, machines)?));
        }
        let times = shop.rules.processing.as_ref().filter(|times| !times.is_empty());
        shop.same_times = times
            .map(|times| first_equal_columns(times, |time| time.unwrap_or(0)))
            .unwrap_or_default();
        let costs = shop.rules.machine_costs.as_ref().filter(|costs| !costs.is_empty());
        shop.same_costs =
            costs.map(|costs| first_equal_columns(costs, |cost| cost)).unwrap_or_default();
        shop.features = shop.find_features();
        Ok(shop)
    }

    /// Every field of the rules is named here, so a new rule does not compile until it is given a
    /// [`Feature`]. Each method then refuses it until its [`Coverage`](crate::Coverage) lists that.
    fn find_features(&self) -> Vec<Feature> {
        // Downtime counts once it is merged, the three fields about families count through the
        // set-ups that can arise, and the last three through the links.
        let Rules {
            jobs,
            processing,
            downtime: _,
            families: _,
            setups: _,
            machine_family: _,
            machine_setups,
            forbidden_setups,
            setups_in_working_time,
            setup_weight,
            machine_costs,
            precedences: _,
            resources: _,
            needs: _,
        } = &self.rules;
        let mut found = Vec::new();
        let mut note = |feature, is_used: bool| {
            if is_used && !found.contains(&feature) {
                found.push(feature);
            }
        };
        for row in processing.iter().flat_map(|times| times.rows()) {
            let mut times = row.iter().flatten();
            let first = times.next();
            note(Feature::MachineTimes, times.any(|time| Some(time) != first));
            note(Feature::Eligibility, row.iter().any(Option::is_none));
        }
        for &JobRules { deadline, fixed, family: _, earliness_weight, undated, arrival } in jobs {
            note(Feature::Deadlines, deadline.is_some());
            note(Feature::FixedJobs, fixed.is_some());
            note(Feature::Earliness, earliness_weight > 0 && !undated);
            note(Feature::Arrivals, arrival.is_some());
        }
        note(Feature::Downtime, self.calendars.as_ref().is_some_and(|all| all.block));
        note(Feature::Pauses, self.calendars.as_ref().is_some_and(|all| all.pause));
        let (has_setups, has_stops) = (
            self.setups.take_time(),
            self.calendars.as_ref().is_some_and(|all| all.block || all.pause),
        );
        note(Feature::Setups, has_setups);
        note(Feature::MachineSetups, has_setups && !machine_setups.is_empty());
        note(Feature::ForbiddenSetups, !forbidden_setups.is_empty());
        note(Feature::WorkingSetups, has_setups && has_stops && *setups_in_working_time);
        note(Feature::SetupCosts, has_setups && *setup_weight > 0);
        note(Feature::MachineCosts, machine_costs.iter().flatten().any(|&cost| cost > 0));
        note(Feature::Precedences, self.links.has_precedences());
        note(Feature::Resources, self.links.has_needs());
        found.sort_unstable();
        found
    }

    /// Returns each calendar that some machine has.
    pub(crate) fn calendars(&self) -> &[Calendar] {
        self.calendars.as_ref().map_or(std::slice::from_ref(&ALWAYS_UP), |all| &all.distinct)
    }
}

/// For each column, the first one that equals it. It reads row by row, as the matrix is stored.
fn first_equal_columns<T: Copy + PartialEq>(times: &Array2<T>, number: fn(T) -> i64) -> Vec<usize> {
    let mut sums = vec![0; times.ncols()];
    for row in times.rows() {
        sums.iter_mut().zip(row).for_each(|(sum, time)| *sum = checksum(*sum, number(*time)));
    }
    let mut seen = HashMap::new();
    let mut first: Vec<_> =
        sums.iter().enumerate().map(|(column, sum)| *seen.entry(sum).or_insert(column)).collect();
    let mut repeats: Vec<_> = (0..first.len()).filter(|&column| first[column] != column).collect();
    for row in times.rows() {
        repeats.retain(|&column| {
            let is_equal = row[column] == row[first[column]];
            if !is_equal {
                first[column] = column;
            }
            is_equal
        });
    }
    first
}

/// These methods panic if the index of a job or a machine is out of range.
impl Instance {
    /// Returns the rules as they were given.
    pub fn rules(&self) -> &Rules {
        &self.shop().rules
    }

    /// Returns one job's rules.
    #[inline]
    pub fn job_rules(&self, job: usize) -> &JobRules {
        self.rules().jobs.get(job).unwrap_or(&JobRules::NONE)
    }

    /// Returns a job's due date, if it has one.
    pub fn due(&self, job: usize) -> Option<i64> {
        (!self.job_rules(job).undated).then(|| self.jobs()[job].due())
    }

    /// Returns the job's time on the machine as it was given, or `None` if it cannot run there.
    #[inline]
    pub fn processing(&self, job: usize, machine: usize) -> Option<i64> {
        match &self.rules().processing {
            Some(times) => times[[job, machine]],
            None => Some(self.jobs()[job].processing()),
        }
    }

    /// Returns the job's time on the machine, or `None` if it cannot run there or is fixed on
    /// another machine.
    #[inline]
    pub fn allowed_processing(&self, job: usize, machine: usize) -> Option<i64> {
        let elsewhere = self.job_rules(job).fixed.is_some_and(|fixed| fixed.0 != machine);
        self.processing(job, machine).filter(|_| !elsewhere)
    }

    /// Returns the machine's stops, merged.
    #[inline]
    pub fn calendar<'a>(&'a self, machine: usize) -> &'a Calendar {
        let own = |all: &'a Calendars| Some(&all.distinct[*all.of_machine.get(machine)?]);
        self.shop().calendars.as_deref().and_then(own).unwrap_or(&ALWAYS_UP)
    }

    /// Returns what running the job on the machine adds to the cost, which is nothing unless the
    /// objective [is a sum](Objective::is_sum).
    #[inline]
    pub fn machine_cost(&self, objective: Objective, job: usize, machine: usize) -> i64 {
        let costs = self.rules().machine_costs.as_ref().filter(|_| objective.is_sum());
        costs.map_or(0, |costs| costs[[job, machine]])
    }

    /// Returns when an assigned job ends, pauses included. The result is `None` if the job or the
    /// machine is unknown, if the machine cannot run the job, or if downtime forbids that start. No
    /// other rule is checked.
    pub fn end(&self, assignment: Assignment) -> Option<i64> {
        let Assignment { job, machine, start } = assignment;
        if job >= self.jobs().len() || machine >= self.machines() {
            return None;
        }
        self.calendar(machine).end(start, self.processing(job, machine)?)
    }

    /// Returns the job's first run on the machine that starts at `from` or later and keeps all of
    /// the job's own rules: eligibility, release date, ready time, downtime, deadline and fixed
    /// start. Set-ups are for the caller to add to `from`.
    pub fn earliest_run(&self, job: usize, machine: usize, from: i64) -> Option<Run> {
        let rules = self.job_rules(job);
        self.unchecked_run(job, machine, from).filter(|run| {
            rules.fixed.is_none_or(|fixed| fixed.1 == run.start)
                && rules.deadline.is_none_or(|deadline| run.end <= deadline)
        })
    }

    /// As `earliest_run`, but it may pass the deadline or the fixed start.
    pub(crate) fn unchecked_run(&self, job: usize, machine: usize, from: i64) -> Option<Run> {
        let length = self.allowed_processing(job, machine)?;
        let fixed = self.job_rules(job).fixed.map_or(0, |fixed| fixed.1);
        let from = from.max(fixed).max(self.jobs()[job].release()).max(self.ready_time(machine));
        Some(self.calendar(machine).earliest(from, length))
    }

    /// Returns a time such that, if the job starts any later, it ends at `end` or later on every
    /// machine. It looks only at the job's shortest time and at the stops that all machines have.
    pub(crate) fn last_start_to_beat(&self, job: usize, end: i64) -> i64 {
        let common = self.shop().calendars.as_ref().map_or(&ALWAYS_UP, |all| &all.common);
        common.latest(end - 1, self.jobs()[job].processing()).start
    }

    /// Returns a function that gives a job's least end, were it alone and without set-up or deadline.
    pub(crate) fn earliest_ends(&self) -> impl Fn(usize) -> Option<i64> + '_ {
        let mut machines: Vec<_> = self.machine_classes().iter().map(|class| class[0]).collect();
        machines.sort_by_key(|&machine| self.ready_time(machine));
        move |job| {
            if let Some((machine, _)) = self.job_rules(job).fixed {
                return Some(self.unchecked_run(job, machine, 0)?.end);
            }
            let (mut best, mut last_start) = (None, i64::MAX);
            for &machine in &machines {
                let from = self.ready_time(machine).max(self.jobs()[job].release());
                if from > last_start {
                    break;
                }
                let is_better = |end: i64| best.is_none_or(|best| end < best);
                if self.processing(job, machine).is_some_and(|length| is_better(from + length))
                    && let Some(run) = self.unchecked_run(job, machine, from)
                    && is_better(run.end)
                {
                    (best, last_start) = (Some(run.end), self.last_start_to_beat(job, run.end));
                }
            }
            best
        }
    }

    /// Returns the machines in classes whose members can trade their jobs: they have the same
    /// times, costs, calendar, ready time and set-ups, and no fixed job. Classes and members are
    /// ascending. A class lists at most n machines, and at least one, as no schedule needs more.
    pub fn machine_classes(&self) -> Vec<Vec<usize>> {
        let (most, shop) = (self.jobs().len().max(1), self.shop());
        if shop.features.is_empty() && self.machine_ready().is_empty() {
            return vec![(0..self.machines().min(most)).collect()];
        }
        // A new rule that can tell machines apart needs a place in the key below.
        let Rules {
            jobs,
            processing: _,
            downtime: _,
            families: _,
            setups: _,
            machine_family: _,
            machine_setups: _,
            forbidden_setups: _,
            setups_in_working_time: _,
            setup_weight: _,
            machine_costs: _,
            precedences: _,
            resources: _,
            needs: _,
        } = &shop.rules;
        let mut has_fixed = vec![false; self.machines()];
        jobs.iter().filter_map(|job| job.fixed).for_each(|fixed| has_fixed[fixed.0] = true);
        let setups = [Feature::Setups, Feature::ForbiddenSetups]
            .iter()
            .any(|own| shop.features.contains(own));
        let mut classes: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (machine, &has_fixed) in has_fixed.iter().enumerate() {
            let key = (
                has_fixed.then_some(machine),
                self.ready_time(machine),
                self.machine_family(machine).filter(|_| setups),
                shop.calendars.as_ref().map(|all| all.of_machine[machine]),
                shop.same_times.get(machine),
                shop.same_costs.get(machine),
                shop.setups.first_alike.get(machine).filter(|_| setups),
            );
            let class = classes.entry(key).or_default();
            class.extend((class.len() < most).then_some(machine));
        }
        let mut classes: Vec<_> = classes.into_values().collect();
        classes.sort_unstable();
        classes
    }
}
