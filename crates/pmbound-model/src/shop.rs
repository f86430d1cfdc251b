//! An instance's [`Rules`] in the form that solvers ask for: who can run where, when and after what.

use std::collections::{BTreeMap, HashMap};

use crate::{Assignment, Calendar, Error, Feature, Instance, JobRules, Rules, Run, Stop};

/// The most machines in an instance that has a [`Feature`] of its own.
pub const MAX_SHOP_MACHINES: usize = 100_000;
/// The most stops in all calendars. Machines without stops of their own share one calendar.
pub const MAX_STOPS: usize = 10_000_000;

/// Valid rules, and what follows from them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shop {
    pub(crate) rules: Rules,
    pub(crate) features: Vec<Feature>,
    /// The calendars that some machine has, each once; none without downtime.
    calendars: Vec<Calendar>,
    /// Each machine's, as an index.
    calendar_of: Vec<usize>,
    /// For each family, the longest set-up into it that can arise; empty without set-ups.
    longest_setup: Vec<i64>,
}

pub(crate) static NO_SHOP: Shop = Shop {
    rules: Rules::NONE,
    features: Vec::new(),
    calendars: Vec::new(),
    calendar_of: Vec::new(),
    longest_setup: Vec::new(),
};
static ALWAYS_UP: Calendar = Calendar::ALWAYS_UP;

impl Shop {
    pub(crate) fn new(rules: Rules, jobs: usize, machines: usize) -> Result<Self, Error> {
        rules.validate(jobs, machines)?;
        let mut shop = Self { longest_setup: longest_setups(&rules), rules, ..NO_SHOP.clone() };
        if machines > MAX_SHOP_MACHINES
            && !(shop.rules.downtime.is_empty() && shop.find_features().is_empty())
        {
            return Err(Error::InvalidInstance(format!(
                "there are {machines} machines, but with these rules the limit is {MAX_SHOP_MACHINES}"
            )));
        }
        if !shop.rules.downtime.is_empty() {
            shop.merge_calendars(machines)?;
        }
        shop.features = shop.find_features();
        Ok(shop)
    }

    fn merge_calendars(&mut self, machines: usize) -> Result<(), Error> {
        let (mut common, mut own) = (Vec::new(), vec![Vec::new(); machines]);
        for downtime in &self.rules.downtime {
            downtime.machine.map_or(&mut common, |machine| &mut own[machine]).push(downtime.stop);
        }
        let mut known: HashMap<Vec<Stop>, usize> = HashMap::new();
        let mut total = 0;
        for mut stops in own {
            stops.sort_unstable();
            if !known.contains_key(&stops) {
                total += common.len() + stops.len();
                if total > MAX_STOPS {
                    let message = format!("the machines have more than {MAX_STOPS} stops in all");
                    return Err(Error::InvalidInstance(message));
                }
                known.insert(stops.clone(), self.calendars.len());
                self.calendars.push(Calendar::new([&common[..], &stops].concat()));
            }
            self.calendar_of.push(known[&stops]);
        }
        Ok(())
    }

    fn find_features(&self) -> Vec<Feature> {
        let rows = || self.rules.processing.iter().flat_map(|times| times.rows());
        let any_job = |has: fn(&JobRules) -> bool| self.rules.jobs.iter().any(has);
        let stops = || self.calendars.iter().flat_map(Calendar::stops);
        let unlike = rows().any(|row| row.iter().flatten().min() != row.iter().flatten().max());
        let found = [
            (Feature::MachineTimes, unlike),
            (Feature::Eligibility, rows().flatten().any(Option::is_none)),
            (Feature::Deadlines, any_job(|job| job.deadline.is_some())),
            (Feature::FixedJobs, any_job(|job| job.fixed.is_some())),
            (Feature::Downtime, stops().any(|stop| !stop.pause)),
            (Feature::Pauses, stops().any(|stop| stop.pause)),
            (Feature::Setups, self.longest_setup.iter().any(|&time| time > 0)),
            (Feature::Earliness, any_job(|job| job.earliness_weight > 0 && !job.undated)),
            (Feature::Arrivals, any_job(|job| job.arrival.is_some())),
        ];
        found.into_iter().filter_map(|(feature, used)| used.then_some(feature)).collect()
    }

    /// Each calendar that some machine has.
    pub(crate) fn calendars(&self) -> &[Calendar] {
        if self.calendars.is_empty() { std::slice::from_ref(&ALWAYS_UP) } else { &self.calendars }
    }
}

fn longest_setups(rules: &Rules) -> Vec<i64> {
    let Some(setups) = &rules.setups else { return Vec::new() };
    let mut of_job = vec![false; rules.families.len()];
    rules.jobs.iter().filter_map(|job| job.family).for_each(|family| of_job[family] = true);
    let mut comes_first = of_job.clone();
    rules.machine_family.iter().flatten().for_each(|&family| comes_first[family] = true);
    let mut longest = vec![0; of_job.len()];
    for ((before, after), &time) in setups.indexed_iter() {
        if comes_first[before] && of_job[after] {
            longest[after] = time.max(longest[after]);
        }
    }
    longest
}

/// These panic if an index is no job's or no machine's.
impl Instance {
    /// The rules as they were given.
    pub fn rules(&self) -> &Rules {
        &self.shop().rules
    }

    /// One job's rules.
    #[inline]
    pub fn job_rules(&self, job: usize) -> &JobRules {
        self.rules().jobs.get(job).unwrap_or(&JobRules::NONE)
    }

    /// A job's due date, if it has one.
    pub fn due(&self, job: usize) -> Option<i64> {
        (!self.job_rules(job).undated).then(|| self.jobs()[job].due())
    }

    /// The job's time on the machine as it was given, or `None` if it cannot run there.
    #[inline]
    pub fn processing(&self, job: usize, machine: usize) -> Option<i64> {
        match &self.rules().processing {
            Some(times) => times[[job, machine]],
            None => Some(self.jobs()[job].processing()),
        }
    }

    /// As [`processing`](Self::processing), and `None` too if the job is fixed elsewhere.
    #[inline]
    pub fn allowed_processing(&self, job: usize, machine: usize) -> Option<i64> {
        let elsewhere = self.job_rules(job).fixed.is_some_and(|fixed| fixed.0 != machine);
        self.processing(job, machine).filter(|_| !elsewhere)
    }

    /// The machine's stops, merged.
    #[inline]
    pub fn calendar(&self, machine: usize) -> &Calendar {
        let shop = self.shop();
        shop.calendar_of.get(machine).map_or(&ALWAYS_UP, |&index| &shop.calendars[index])
    }

    /// The family that a machine is set up for at its ready time.
    pub fn machine_family(&self, machine: usize) -> Option<usize> {
        self.rules().machine_family.get(machine).copied().flatten()
    }

    /// The set-up time between two families; 0 if either is `None`.
    #[inline]
    pub fn setup(&self, before: Option<usize>, after: Option<usize>) -> i64 {
        match (&self.rules().setups, before, after) {
            (Some(setups), Some(before), Some(after)) => setups[[before, after]],
            _ => 0,
        }
    }

    /// The set-up time for `job` on `machine` after the job `before`, or as its first job.
    #[inline]
    pub fn setup_before(&self, machine: usize, before: Option<usize>, job: usize) -> i64 {
        let family = before.map_or(self.machine_family(machine), |b| self.job_rules(b).family);
        self.setup(family, self.job_rules(job).family)
    }

    /// The longest set-up that can come before a job.
    pub fn longest_setup(&self, job: usize) -> i64 {
        let family = self.job_rules(job).family;
        family.and_then(|family| self.shop().longest_setup.get(family)).map_or(0, |&time| time)
    }

    /// When an assigned job ends, pauses included. `None` if the job or the machine is unknown,
    /// the machine cannot run it, or downtime forbids that start. No other rule is looked at.
    pub fn end(&self, assignment: Assignment) -> Option<i64> {
        let Assignment { job, machine, start } = assignment;
        if job >= self.jobs().len() || machine >= self.machines() {
            return None;
        }
        self.calendar(machine).end(start, self.processing(job, machine)?)
    }

    /// The job's first run on the machine that starts at `from` or later and keeps all of the
    /// job's own rules: eligibility, release date, ready time, downtime, deadline and fixed start.
    /// Set-ups are for the caller to add to `from`.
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

    /// The job's least end, were it alone and without set-up or deadline.
    pub(crate) fn earliest_end(&self, job: usize, classes: &[Vec<usize>]) -> Option<i64> {
        let end = |class: &Vec<usize>| Some(self.unchecked_run(job, class[0], 0)?.end);
        classes.iter().filter_map(end).min()
    }

    /// The machines in classes whose members can trade their jobs: they have the same times,
    /// calendar, ready time and first set-ups, and no fixed job. Classes and members are ascending.
    /// A class lists at most n machines, and at least one, as no schedule needs more.
    pub fn machine_classes(&self) -> Vec<Vec<usize>> {
        let (most, shop) = (self.jobs().len().max(1), self.shop());
        if shop.features.is_empty() && self.machine_ready().is_empty() {
            return vec![(0..self.machines().min(most)).collect()];
        }
        let mut has_fixed = vec![false; self.machines()];
        shop.rules.jobs.iter().filter_map(|job| job.fixed).for_each(|f| has_fixed[f.0] = true);
        let mut calendars = HashMap::new();
        let first_alike = |(index, calendar)| *calendars.entry(calendar).or_insert(index);
        let alike: Vec<_> = shop.calendars.iter().enumerate().map(first_alike).collect();
        let setups = shop.features.contains(&Feature::Setups);
        let mut classes: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (machine, &has_fixed) in has_fixed.iter().enumerate() {
            let key = (
                has_fixed.then_some(machine),
                self.ready_time(machine),
                self.machine_family(machine).filter(|_| setups),
                shop.calendar_of.get(machine).map(|&index| alike[index]),
                shop.rules.processing.as_ref().map(|times| times.column(machine).to_vec()),
            );
            let class = classes.entry(key).or_default();
            class.extend((class.len() < most).then_some(machine));
        }
        let mut classes: Vec<_> = classes.into_values().collect();
        classes.sort_unstable();
        classes
    }
}
