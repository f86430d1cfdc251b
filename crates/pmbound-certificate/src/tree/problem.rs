//! The instance in the proof's unit: its costs, its classes of machines and its horizon.

use std::collections::{BTreeMap, BTreeSet};

use pmbound_model::{Instance, Objective};

use crate::{
    CertificateError::{self, InvalidProof, TooLarge},
    plain,
    shop::{Clock, Cost, MAX_ENTRIES},
};

/// Machines with the same merged stops and times of jobs, or one that has a fixed job.
pub(super) struct Class {
    pub clock: Clock,
    pub machines: Vec<usize>,
}

pub(super) struct Problem {
    pub instance: Instance,
    pub costs: Vec<Cost>,
    pub classes: Vec<Class>,
    /// For each family that a job has, the longest set-up into it that can arise, unless that is 0.
    pub setups: BTreeMap<Option<usize>, i64>,
    pub is_plain: bool,
    /// The least schedule ends by then.
    pub horizon: i128,
}

impl Problem {
    pub fn new(
        given: &Instance,
        objective: Objective,
        unit: i64,
    ) -> Result<Self, CertificateError> {
        if let Some(time) = times(given, &costs(given, objective)?).find(|time| time % unit != 0) {
            return Err(InvalidProof(format!("its unit {unit} does not divide the time {time}")));
        }
        let instance = given.map_times(|date| date / unit, |length| length / unit);
        let instance = instance.map_err(|error| InvalidProof(format!("in its unit, {error}")))?;
        let (costs, classes) = (costs(&instance, objective)?, classes(&instance)?);
        let (rules, setups) = (instance.rules(), longest_setups(&instance));
        let has_earliness = costs.iter().any(|cost| cost.early > 0);
        if unit > 1 && has_earliness && classes.iter().any(|class| class.clock.pauses()) {
            return Err(InvalidProof("its unit must be 1, as earliness meets pauses".to_owned()));
        }
        // Whether any job can move to any earlier gap, at no more cost.
        let is_simple = matches!(&classes[..], [only] if only.clock.stops.is_empty())
            && rules.jobs.iter().all(|job| job.deadline.is_none() && job.fixed.is_none())
            && setups.is_empty()
            && !has_earliness;
        let has_arrivals = rules.jobs.iter().any(|job| job.arrival.is_some());
        let is_plain = is_simple
            && !objective.counts_late_jobs()
            && !(objective.is_flow_time() && has_arrivals);
        let mut problem = Self { instance, costs, classes, setups, is_plain, horizon: 0 };
        problem.horizon = match is_simple {
            true => plain::Problem::new(&problem.instance, objective)?.horizon,
            false => problem.shop_horizon(),
        };
        Ok(problem)
    }

    /// When the slowest calendar has done ⌊(Σq − max q) / e⌋ + max q of work from T.
    fn shop_horizon(&self) -> i128 {
        let instance = &self.instance;
        let mut from = i128::from(instance.machine_ready().iter().copied().max().unwrap_or(0));
        let (mut total, mut most, mut longest, mut choices) = (0, 0, 1, instance.machines());
        for (job, (data, cost)) in instance.jobs().iter().zip(&self.costs).enumerate() {
            let rules = instance.job_rules(job);
            let start = data.release().max(rules.fixed.map_or(0, |fixed| fixed.1));
            from = from.max(start.into()).max(if cost.early > 0 { cost.due } else { 0 });
            let mut length = data.processing();
            if let Some(times) = instance.rules().processing.as_ref().map(|times| times.row(job)) {
                length = times.iter().flatten().copied().fold(length, i64::max);
                choices = choices.min(times.iter().flatten().count());
            }
            let work = i128::from(length + self.setups.get(&rules.family).unwrap_or(&0));
            (total, most, longest) = (total + work, work.max(most), length.max(longest));
        }
        let end = |Class { clock, .. }: &Class| {
            let (mut at, mut left) = (clock.work_by(from), (total - most) / choices as i128 + most);
            while clock.next_block(at) < at + left {
                let block = clock.next_block(at);
                left -= (block - at - i128::from(longest - 1)).max(0);
                at = block;
            }
            clock.end_of(at + left)
        };
        self.classes.iter().map(end).fold(from, i128::max)
    }

    /// The class of a machine. One that is not listed is like all others.
    pub fn class_of(&self, machine: usize) -> usize {
        let has_it = |class: &Class| class.machines.binary_search(&machine).is_ok();
        self.classes.iter().position(has_it).unwrap_or(0)
    }

    /// The first and the last working time at which a job's own rules let it start on a class, and
    /// its length there. Blocking stops are not looked at.
    pub fn starts(&self, job: usize, class: &Class, ready: i64, top: i128) -> Option<[i128; 3]> {
        let (Class { clock, machines }, rules) = (class, self.instance.job_rules(job));
        let length = i128::from(self.instance.processing(job, machines[0])?);
        let from = i128::from(self.instance.jobs()[job].release().max(ready));
        let by = rules.deadline.map_or(top, |deadline| clock.work_by(deadline.into()).min(top));
        let (mut first, mut last) = (clock.work_by(from), by - length);
        if let Some((machine, start)) = rules.fixed.map(|fixed| (fixed.0, i128::from(fixed.1))) {
            first = clock.work_by(start);
            last = last.min(first);
            if machine != machines[0] || start < from || clock.work_by(start + 1) == first {
                return None;
            }
        }
        (first <= last).then_some([first, last, length])
    }
}

fn costs(instance: &Instance, objective: Objective) -> Result<Vec<Cost>, CertificateError> {
    (0..instance.jobs().len()).map(|job| Cost::new(instance, Some(objective), job)).collect()
}

/// Every date and length that matters.
fn times<'a>(instance: &'a Instance, costs: &'a [Cost]) -> impl Iterator<Item = i64> + 'a {
    let rules = instance.rules();
    let dues = costs.iter().filter(|cost| cost.early + cost.late + cost.penalty > 0);
    (dues.map(|cost| cost.due as i64))
        .chain(instance.jobs().iter().flat_map(|job| [job.release(), job.processing()]))
        .chain(instance.machine_ready().iter().copied())
        .chain(rules.jobs.iter().filter_map(|job| job.deadline))
        .chain(rules.jobs.iter().filter_map(|job| Some(job.fixed?.1)))
        .chain(rules.downtime.iter().flat_map(|down| [down.stop.start, down.stop.end]))
        .chain(rules.processing.iter().flatten().flatten().copied())
        .chain(rules.setups.iter().flatten().copied())
}

/// Where nothing tells any two machines apart, only n are listed.
fn classes(instance: &Instance) -> Result<Vec<Class>, CertificateError> {
    let (rules, jobs) = (instance.rules(), instance.jobs().len());
    let fixed: BTreeSet<_> = rules.jobs.iter().filter_map(|job| Some(job.fixed?.0)).collect();
    let are_alike = rules.processing.is_none()
        && rules.downtime.is_empty()
        && rules.machine_family.is_empty()
        && instance.machine_ready().is_empty()
        && fixed.is_empty();
    if are_alike {
        let machines = (0..instance.machines().min(jobs)).collect();
        return Ok(vec![Class { clock: Clock::default(), machines }]);
    } else if instance.machines().saturating_mul(jobs + rules.downtime.len()) > MAX_ENTRIES {
        return Err(TooLarge(format!(
            "it has more than {MAX_ENTRIES} machines times jobs and stops"
        )));
    }
    let mut classes = BTreeMap::<_, Vec<_>>::new();
    for machine in 0..instance.machines() {
        let times = rules.processing.as_ref().map(|times| times.column(machine).to_vec());
        let key = (Clock::of(instance, machine), times, fixed.get(&machine));
        classes.entry(key).or_default().push(machine);
    }
    Ok(classes.into_iter().map(|((clock, ..), machines)| Class { clock, machines }).collect())
}

fn longest_setups(instance: &Instance) -> BTreeMap<Option<usize>, i64> {
    let rules = instance.rules();
    let jobs = rules.jobs.iter().filter(|_| rules.setups.is_some());
    let later: BTreeSet<_> = jobs.map(|job| job.family).collect();
    let earlier: BTreeSet<_> = later.iter().chain(&rules.machine_family).collect();
    let longest = |&family: &Option<usize>| {
        let time = earlier.iter().map(|&&before| instance.setup(before, family)).max()?;
        (time > 0).then_some((family, time))
    };
    later.iter().filter_map(longest).collect()
}
