//! The checker's one view of an instance. No kind of proof reads the instance in any other way.
//!
//! It takes only the numbers as they were given, and works out costs, calendars, parts, coarser
//! units and each job's starts for itself. So a fault in what the model derives for the solvers
//! cannot make the checker agree with them.

use std::{
    cell::OnceCell,
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
};

use pmbound_model::{Downtime, Instance, Need, Objective, Resource, Rules, Stop};

use crate::{
    CertificateError::{self, InvalidProof, Unsupported},
    clock::{Clock, NEVER, REAL_TIME},
    cost::Cost,
    exact::{Narrow, Wide},
};

#[derive(Clone, Copy)]
pub struct Job {
    pub release: Narrow,
    /// Its shortest time on any machine.
    pub length: Narrow,
    pub cost: Cost,
    pub deadline: Option<Narrow>,
    /// The machine and the start that it must have.
    pub fixed: Option<(usize, Narrow)>,
    pub family: Option<usize>,
    /// Its due date if it has an earliness weight, whatever the objective, and otherwise 0.
    pub target: Narrow,
    pub has_arrival: bool,
    /// Its index in the instance, which differs from that in a part.
    row: usize,
}

/// The working times from `first` to `last` at which a job of this `length` may start.
#[derive(Clone, Copy)]
pub struct Starts {
    pub first: Wide,
    pub last: Wide,
    pub length: Wide,
}

impl Job {
    /// Returns the starts that the job's own rules leave on a machine that can run it, if any.
    /// Blocking stops within its run are for the caller to look at.
    pub fn starts(&self, length: Narrow, clock: &Clock, ready: Narrow) -> Option<Starts> {
        let from = self.release.max(ready);
        let mut last = self.deadline.map_or(NEVER, |end| clock.work_by(end) - length);
        let first = clock.work_by(self.fixed.map_or(from, |fixed| fixed.1));
        if let Some((_, start)) = self.fixed {
            let is_in_a_stop = clock.work_by(start + 1) == first;
            if start < from || is_in_a_stop {
                return None;
            }
            last = last.min(first);
        }
        (first <= last).then_some(Starts { first, last, length: length.wide() })
    }
}

/// What all parts of an instance have in common.
struct Machines {
    /// Each machine's ready time, or none if all are 0.
    ready: Vec<Narrow>,
    /// Each ready time with its number of machines, ascending.
    by_ready: Vec<(Narrow, usize)>,
    /// The distinct clocks, and each machine's as an index. Only some kinds of proof need them.
    clocks: OnceCell<(Vec<Clock>, Vec<usize>)>,
    /// The forbidden set-ups, as the machine or `None` for each, and the two families.
    bans: BTreeSet<(Option<usize>, usize, usize)>,
}

pub struct View<'a> {
    instance: &'a Instance,
    rules: &'a Rules,
    /// All times of the instance are divided by this.
    unit: Narrow,
    machines: Rc<Machines>,
    /// For each family that a job has, the longest set-up into it that can arise, unless that is 0.
    longest_setups: BTreeMap<usize, Narrow>,
    /// A limit on each job's cost, which has become a deadline. Nothing then costs anything.
    limit: Option<i64>,
    /// Whether the costs of set-ups and machines count.
    has_extras: bool,
    pub objective: Objective,
    /// Whether a schedule costs the sum of its jobs' costs, and not the greatest.
    pub is_sum: bool,
    pub jobs: Vec<Job>,
}

impl<'a> View<'a> {
    pub(crate) fn of_rows(
        instance: &'a Instance,
        (objective, limit): (Objective, Option<i64>),
        rows: impl Iterator<Item = usize>,
        unit: Narrow,
    ) -> Result<Self, CertificateError> {
        let ready: Vec<_> = instance.machine_ready().iter().map(|&at| scaled(at, unit)).collect();
        let mut sorted = ready.clone();
        sorted.sort_unstable();
        let mut by_ready: Vec<_> =
            sorted.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect();
        by_ready.extend(ready.is_empty().then_some((Narrow::ZERO, instance.machines())));
        let mut jobs = Vec::with_capacity(rows.size_hint().0);
        for row in rows {
            jobs.push(read_job(instance, (objective, limit), row, unit)?);
        }
        let rules = instance.rules();
        let bans =
            rules.forbidden_setups.iter().map(|ban| (ban.machine, ban.before, ban.after)).collect();
        let machines = Rc::new(Machines { ready, by_ready, clocks: OnceCell::new(), bans });
        let is_sum = !matches!(objective, Objective::Makespan | Objective::MaxTardiness);
        let longest_setups = longest_setups(rules, jobs.iter().map(|job| job.family), unit);
        Ok(Self {
            instance,
            rules,
            unit,
            machines,
            longest_setups,
            limit,
            has_extras: is_sum,
            objective,
            is_sum: is_sum || limit.is_some(),
            jobs,
        })
    }

    fn with_jobs(&self, jobs: Vec<Job>) -> Self {
        let families = jobs.iter().map(|job| job.family);
        let longest_setups = longest_setups(self.rules, families, self.unit);
        Self { machines: Rc::clone(&self.machines), longest_setups, jobs, ..*self }
    }

    /// Returns the view of these jobs alone, or `None` if an index is out of range.
    pub fn part(&self, jobs: &[usize]) -> Option<Self> {
        let jobs: Option<_> = jobs.iter().map(|&job| self.jobs.get(job).copied()).collect();
        Some(self.with_jobs(jobs?))
    }

    /// Returns the same problem with no job costing anything.
    pub fn without_costs(&self) -> Self {
        let jobs = self.jobs.iter().map(|&job| Job { cost: Cost::default(), ..job }).collect();
        Self { has_extras: false, ..self.with_jobs(jobs) }
    }

    /// Returns the problem with all times divided by a positive `unit`, which must divide each
    /// time that matters.
    pub fn in_unit(&self, unit: i64) -> Result<Self, CertificateError> {
        if unit == 1 {
            return Ok(self.with_jobs(self.jobs.clone()));
        }
        let of_job = |job: &Job| {
            let due = (!job.cost.is_free()).then_some(job.cost.due);
            [due, Some(job.release), Some(job.length), job.deadline, job.fixed.map(|fixed| fixed.1)]
        };
        let mut times = (self.jobs.iter().flat_map(of_job).flatten().map(|time| time.0))
            .chain(self.instance.machine_ready().iter().copied())
            .chain(self.rules.downtime.iter().flat_map(|down| [down.stop.start, down.stop.end]))
            .chain(self.jobs.iter().flat_map(|job| row_of(self.rules, job.row).flatten()))
            .chain(self.rules.setups.iter().flatten().copied());
        if let Some(time) = times.find(|time| time.checked_rem(unit) != Some(0)) {
            return Err(InvalidProof(format!("its unit {unit} does not divide the time {time}")));
        }
        let rows = self.jobs.iter().map(|job| job.row);
        Self::of_rows(self.instance, (self.objective, self.limit), rows, Narrow(unit))
    }

    pub fn machines(&self) -> usize {
        self.instance.machines()
    }

    pub fn ready(&self, machine: usize) -> Narrow {
        self.machines.ready.get(machine).copied().unwrap_or_default()
    }

    /// Returns each ready time with its number of machines, ascending. There is at least one.
    pub fn by_ready(&self) -> &[(Narrow, usize)] {
        &self.machines.by_ready
    }

    /// Returns whether anything is given machine by machine. If not, the machines may be too many
    /// to go through.
    pub fn lists_machines(&self) -> bool {
        self.has_own_times()
            || self.has_machine_costs()
            || self.has_own_setups()
            || !self.rules.downtime.is_empty()
            || !self.rules.machine_family.is_empty()
            || !self.machines.ready.is_empty()
            || self.jobs.iter().any(|job| job.fixed.is_some())
    }

    /// Returns whether the jobs' times are given for each machine.
    pub fn has_own_times(&self) -> bool {
        self.rules.processing.is_some() && !self.jobs.is_empty()
    }

    /// Returns a job's time on a machine as it was given, or `None` if it cannot run there.
    #[inline]
    pub fn time(&self, job: &Job, machine: usize) -> Option<Narrow> {
        match &self.rules.processing {
            Some(times) => times[[job.row, machine]].map(|time| scaled(time, self.unit)),
            None => Some(job.length),
        }
    }

    /// Returns a job's starts on a machine if that is ready at `ready`.
    pub fn starts(&self, job: &Job, machine: usize, ready: Narrow) -> Option<Starts> {
        let is_here = job.fixed.is_none_or(|fixed| fixed.0 == machine);
        job.starts(self.time(job, machine).filter(|_| is_here)?, self.clock(machine), ready)
    }

    pub fn clock(&self, machine: usize) -> &Clock {
        self.clocks().0.get(self.clock_number(machine)).unwrap_or(&REAL_TIME)
    }

    /// Returns a number that two machines share exactly if they have the same merged stops.
    pub fn clock_number(&self, machine: usize) -> usize {
        self.clocks().1.get(machine).copied().unwrap_or(0)
    }

    /// Returns each clock that some machine has.
    pub fn distinct_clocks(&self) -> &[Clock] {
        match &self.clocks().0[..] {
            [] => std::slice::from_ref(&REAL_TIME),
            clocks => clocks,
        }
    }

    fn clocks(&self) -> &(Vec<Clock>, Vec<usize>) {
        self.machines
            .clocks
            .get_or_init(|| clocks(&self.rules.downtime, self.machines(), self.unit))
    }

    /// Returns the number of families, including any that nothing has.
    pub fn families(&self) -> usize {
        self.rules.families.len()
    }

    /// Returns the family that a machine is set up for at its ready time.
    pub fn first_family(&self, machine: usize) -> Option<usize> {
        self.rules.machine_family.get(machine).copied().flatten()
    }

    /// Returns a set-up time that all machines have. It is for the kinds that cover no other.
    #[inline]
    pub fn setup(&self, before: Option<usize>, after: Option<usize>) -> Narrow {
        match (&self.rules.setups, before.zip(after)) {
            (Some(times), Some(pair)) => scaled(times[pair], self.unit),
            _ => Narrow::ZERO,
        }
    }

    /// Returns the set-up time on a machine, or `None` if that change is forbidden.
    #[inline]
    pub fn changeover(
        &self,
        machine: usize,
        before: Option<usize>,
        after: Option<usize>,
    ) -> Option<Narrow> {
        let Some((before, after)) = before.zip(after) else { return Some(Narrow::ZERO) };
        let is_banned = |on| self.machines.bans.contains(&(on, before, after));
        let times = self.rules.machine_setups.get(machine).or(self.rules.setups.as_ref());
        let time = times.map_or(0, |times| times[[before, after]]);
        (!is_banned(None) && !is_banned(Some(machine))).then(|| scaled(time, self.unit))
    }

    /// Returns whether set-up times or bans are given machine by machine.
    pub fn has_own_setups(&self) -> bool {
        !self.rules.machine_setups.is_empty()
            || self.machines.bans.last().is_some_and(|ban| ban.0.is_some())
    }

    /// Returns the set-up times and bans that a machine has of its own, as a key to compare.
    pub fn own_setups(&self, machine: usize) -> impl Iterator<Item = (i64, usize, usize)> + '_ {
        let times = self.rules.machine_setups.get(machine).into_iter().flatten();
        let bans = self.machines.bans.range((Some(machine), 0, 0)..(Some(machine + 1), 0, 0));
        times.map(|&time| (time, 0, 0)).chain(bans.map(|ban| (i64::MIN, ban.1, ban.2)))
    }

    /// Returns the first working time at which a job can start after a set-up or a gap of this
    /// `length` that begins at the real time `from`.
    #[inline]
    pub fn work_after(&self, clock: &Clock, from: Wide, length: Narrow) -> Wide {
        match self.rules.setups_in_working_time {
            true => clock.work_by(from) + length,
            false => clock.work_by(from + length),
        }
    }

    /// Returns whether a set-up of this length waits through stops.
    pub fn is_worked(&self, length: Narrow) -> bool {
        self.rules.setups_in_working_time && length > 0
    }

    /// Returns what each unit of set-up time costs.
    pub fn setup_weight(&self) -> Narrow {
        Narrow(if self.has_extras { self.rules.setup_weight } else { 0 })
    }

    pub fn has_machine_costs(&self) -> bool {
        self.has_extras && self.rules.machine_costs.is_some() && !self.jobs.is_empty()
    }

    /// Returns what running a job on a machine costs.
    #[inline]
    pub fn machine_cost(&self, job: &Job, machine: usize) -> Narrow {
        let costs = self.rules.machine_costs.as_ref().filter(|_| self.has_extras);
        Narrow(costs.map_or(0, |costs| costs[[job.row, machine]]))
    }

    /// Returns the resources and the needs of them. A part has none, since its jobs have other numbers.
    pub fn resources(&self) -> (&[Resource], &[Need]) {
        let is_whole = self.jobs.iter().map(|job| job.row).eq(0..self.instance.jobs().len());
        if is_whole { (&self.rules.resources, &self.rules.needs) } else { (&[], &[]) }
    }

    /// Returns whether some set-up that costs something can arise.
    pub fn has_setup_costs(&self) -> bool {
        self.setup_weight() > 0 && !self.longest_setups.is_empty()
    }

    /// Returns whether there is a precedence, or a resource that is not enough for all jobs at once.
    pub fn is_linked(&self) -> bool {
        let mut left: Vec<_> =
            self.rules.resources.iter().map(|own| Wide::from(own.capacity)).collect();
        self.rules.needs.iter().for_each(|need| left[need.resource] -= need.amount);
        !self.rules.precedences.is_empty() || left.into_iter().any(|left| left < 0)
    }

    /// Returns the clock of the time in which no machine is down.
    pub fn common_clock(&self) -> Clock {
        let mut stops: Vec<_> = self.rules.downtime.iter().map(|down| down.stop).collect();
        stops.sort_unstable();
        Clock::new(&stops)
    }

    /// Returns whether a job may be unable to move to the end of another machine at no more cost.
    pub fn pins_jobs(&self) -> bool {
        !self.machines.bans.is_empty()
            || self.is_linked()
            || self.has_setup_costs()
            || self.has_machine_costs()
    }

    /// Returns whether some set-up that takes time can arise, or some is forbidden.
    pub fn has_setups(&self) -> bool {
        !self.longest_setups.is_empty() || !self.machines.bans.is_empty()
    }

    /// Returns the longest set-up that can come before a job.
    pub fn longest_setup(&self, job: &Job) -> Narrow {
        job.family.and_then(|family| self.longest_setups.get(&family)).copied().unwrap_or_default()
    }
}

/// Returns whether the instance has a rule that has an effect under some objective.
pub fn has_rules(instance: &Instance) -> bool {
    let rules = instance.rules();
    let is_unlike =
        |row| row_of(rules, row).any(|time| time != row_of(rules, row).next().flatten());
    has_later_rules(rules)
        || rules.downtime.iter().any(|down| down.stop.end > 0)
        || rules.jobs.iter().any(|job| {
            let has_earliness = job.earliness_weight > 0 && !job.undated;
            job.deadline.is_some() || job.fixed.is_some() || job.arrival.is_some() || has_earliness
        })
        || (0..instance.jobs().len()).any(is_unlike)
        || !longest_setups(rules, rules.jobs.iter().map(|job| job.family), Narrow(1)).is_empty()
}

/// Returns whether any of the rules that came with version 3 of the format is given.
pub fn has_later_rules(rules: &Rules) -> bool {
    rules.setups_in_working_time
        || rules.setup_weight > 0
        || rules.machine_costs.iter().flatten().any(|&cost| cost > 0)
        || rules.needs.iter().any(|need| need.amount > 0)
        || !(rules.machine_setups.is_empty()
            && rules.forbidden_setups.is_empty()
            && rules.precedences.is_empty())
}

#[inline]
fn scaled(time: i64, unit: Narrow) -> Narrow {
    if unit == 1 { Narrow(time) } else { Narrow(time) / unit }
}

/// Returns a job's time on each machine, or nothing if it has one time for all.
pub fn row_of(rules: &Rules, row: usize) -> impl Iterator<Item = Option<i64>> + '_ {
    rules.processing.iter().flat_map(move |times| times.row(row)).copied()
}

fn read_job(
    instance: &Instance,
    (objective, limit): (Objective, Option<i64>),
    row: usize,
    unit: Narrow,
) -> Result<Job, CertificateError> {
    let (job, rules) = (instance.jobs()[row], instance.job_rules(row));
    let time = |time| scaled(time, unit);
    let (due, weight, one) = (time(job.due()), Narrow(job.weight()), Narrow(1));
    let arrival = time(rules.arrival.unwrap_or(job.release()));
    let linear = |due, late| Cost { due, late, ..Cost::default() };
    let dated = |cost| if rules.undated { Cost::default() } else { cost };
    let mut cost = match objective {
        Objective::Completion | Objective::Makespan => linear(Narrow::ZERO, one),
        Objective::WeightedCompletion => linear(Narrow::ZERO, weight),
        Objective::FlowTime => linear(arrival, one),
        Objective::WeightedFlowTime => linear(arrival, weight),
        Objective::Tardiness | Objective::MaxTardiness => dated(linear(due, one)),
        Objective::WeightedTardiness => dated(linear(due, weight)),
        Objective::EarlinessTardiness => {
            dated(Cost { early: Narrow(rules.earliness_weight), ..linear(due, weight) })
        }
        Objective::LateJobs => dated(Cost { due, penalty: one, ..Cost::default() }),
        Objective::WeightedLateJobs => dated(Cost { due, penalty: weight, ..Cost::default() }),
        _ => return Err(Unsupported(format!("it knows no cost for the objective {objective}"))),
    };
    let mut deadline = rules.deadline;
    if let Some(limit) = limit {
        let from = if objective == Objective::Makespan { 0 } else { job.due() };
        deadline = deadline
            .into_iter()
            .chain((cost.late > 0 && limit < i64::MAX).then(|| from.saturating_add(limit)))
            .min();
        cost = dated(linear(due, Narrow::ZERO));
    }
    Ok(Job {
        release: time(job.release()),
        length: time(row_of(instance.rules(), row).flatten().min().unwrap_or(job.processing())),
        cost,
        deadline: deadline.map(time),
        fixed: rules.fixed.map(|(machine, start)| (machine, time(start))),
        family: rules.family,
        target: if rules.earliness_weight > 0 && !rules.undated { due } else { Narrow::ZERO },
        has_arrival: rules.arrival.is_some(),
        row,
    })
}

/// A set-up can arise if it leads from the family of a job or a machine to that of a job.
fn longest_setups(
    rules: &Rules,
    of_jobs: impl Iterator<Item = Option<usize>>,
    unit: Narrow,
) -> BTreeMap<usize, Narrow> {
    let matrices = || rules.setups.iter().chain(&rules.machine_setups);
    if matrices().next().is_none() {
        return BTreeMap::new();
    }
    let later: BTreeSet<_> = of_jobs.flatten().collect();
    let earlier: BTreeSet<_> = later.iter().chain(rules.machine_family.iter().flatten()).collect();
    let longest = |&family: &usize| {
        let time = matrices()
            .flat_map(|times| earlier.iter().map(move |&&before| times[[before, family]]))
            .max()?;
        (time > 0).then(|| (family, scaled(time, unit)))
    };
    later.iter().filter_map(longest).collect()
}

/// Merges the stops once for each different list of a machine's own stops.
fn clocks(downtime: &[Downtime], machines: usize, unit: Narrow) -> (Vec<Clock>, Vec<usize>) {
    if downtime.is_empty() {
        return Default::default();
    }
    let (mut common, mut own) = (Vec::new(), vec![Vec::<Stop>::new(); machines]);
    for down in downtime {
        let mut stop = down.stop;
        (stop.start, stop.end) = (scaled(stop.start, unit).0, scaled(stop.end, unit).0);
        down.machine.map_or(&mut common, |machine| &mut own[machine]).push(stop);
    }
    common.sort_unstable();
    own.iter_mut().for_each(|stops| stops.sort_unstable());
    let (mut given, mut merged) = (BTreeMap::new(), BTreeMap::new());
    let mut merge = |own: &[Stop]| {
        // The stable sort finds the two sorted runs, and merges them in linear time.
        let mut stops = [&common[..], own].concat();
        stops.sort_by_key(|stop| stop.start);
        let next = merged.len();
        *merged.entry(Clock::new(&stops)).or_insert(next)
    };
    let numbers = own.iter().map(|own| *given.entry(own).or_insert_with(|| merge(own))).collect();
    let mut clocks = Vec::from_iter(merged);
    clocks.sort_unstable_by_key(|numbered| numbered.1);
    (clocks.into_iter().map(|numbered| numbered.0).collect(), numbers)
}
