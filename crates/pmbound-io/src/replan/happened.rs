//! What has happened by the time of a replan, if the old schedule was followed as far as it could be.

use std::collections::{BTreeMap, HashSet};

use pmbound_model::{
    Array2, Assignment, Downtime, ForbiddenSetup, Instance, MAX_SHOP_MACHINES, Rules, Schedule,
    Stop,
};
use pmbound_problem::shop::{share_of, with_length};
use pmbound_values::{
    Error,
    error::{Result, list},
    message::verbatim,
};

use super::timetable::Timetable;
use crate::problem::Problem;

/// What the file says of a job of the old schedule.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Begun {
    Unknown,
    /// Only a part of it is left.
    Partly,
    /// It is done, and had this family. The instance lacks it.
    Done(Option<usize>),
}

/// The last work of a machine, where that is no fixed job of the instance.
#[derive(Clone, Copy)]
struct LastWork {
    family: Option<usize>,
    start: i64,
    /// The machine was not free for a set-up before then.
    until: i64,
}

#[derive(Default)]
struct Happened {
    /// The jobs that have run or are running, each from when it could start.
    kept: Vec<Assignment>,
    /// The jobs that started later than planned, or not at all.
    delayed: Vec<usize>,
    /// The jobs that a stop has cut short, each with the time that it still needs on its machine.
    cut: Vec<(Assignment, i64)>,
    last_work: BTreeMap<usize, LastWork>,
}

/// Follows the `runs`, which are in the order of their starts, up to `time`.
fn follow(instance: &Instance, runs: &[(Assignment, Begun)], time: i64) -> Happened {
    let (mut happened, mut timetable) = (Happened::default(), Timetable::new(instance));
    // No further job has begun on these machines.
    let mut stuck = HashSet::new();
    for &(a, begun) in runs {
        let (job, machine) = (a.job, a.machine);
        if let Begun::Done(family) = begun {
            happened.last_work.insert(machine, LastWork { family, start: a.start, until: a.start });
            continue;
        }
        let (own, calendar) = (instance.job_rules(job), instance.calendar(machine));
        let mut stop_at = |until| {
            happened
                .last_work
                .insert(machine, LastWork { family: own.family, start: a.start, until });
        };
        let length = instance.processing(job, machine).filter(|_| own.fixed.is_none());
        let is_next = !stuck.contains(&machine) && timetable.has_predecessors_of(job);
        let start = match length {
            None => Some(a.start),
            Some(_) if begun == Begun::Partly => {
                stop_at(time);
                None
            }
            Some(length) => {
                let from = a.start.max(timetable.free_for(job, machine));
                let run = calendar.earliest(from, length);
                let is_up = calendar.work_by(from + 1) > calendar.work_by(from);
                if is_next && from == a.start && is_up && run.start > from {
                    let stop = calendar.stops_within(from, run.end).iter().find(|stop| !stop.pause);
                    let until = stop.map_or(time, |stop| stop.start.min(time));
                    stop_at(until);
                    happened
                        .cut
                        .push((a, length - (calendar.work_by(until) - calendar.work_by(from))));
                    None
                } else {
                    happened.delayed.extend((!is_next || run.start > a.start).then_some(job));
                    Some(run.start).filter(|&start| is_next && start < time)
                }
            }
        };
        match start.map(|start| Assignment::new(job, machine, start)) {
            Some(kept) => {
                timetable.put(kept);
                happened.kept.push(kept);
            }
            None => _ = stuck.insert(machine),
        }
    }
    happened
}

/// Adds a family for each of these pairs, which is entered as the first and left as the second.
fn add_families(rules: &mut Rules, pairs: &[(Option<usize>, Option<usize>)]) {
    let own = (0..rules.families.len()).map(|family| (Some(family), Some(family)));
    let all: Vec<_> = own.chain(pairs.iter().copied()).collect();
    for times in rules.setups.iter_mut().chain(&mut rules.machine_setups) {
        let time = |(before, after): (usize, usize)| {
            all[before].1.zip(all[after].0).map_or(0, |pair| times[pair])
        };
        *times = Array2::from_shape_fn([all.len(); 2], time);
    }
    let bans = rules.forbidden_setups.clone();
    for &(entered, left) in pairs {
        let name = |family: Option<usize>| family.map_or("-", |family| &rules.families[family]);
        let (family, name) =
            (rules.families.len(), format!("{}, then {}", name(entered), name(left)));
        let bans = bans.iter().filter(|ban| Some(ban.before) == left);
        rules
            .forbidden_setups
            .extend(bans.map(|ban| ForbiddenSetup::new(ban.machine, family, ban.after)));
        rules.families.push(name);
    }
}

impl Problem {
    /// Fixes what has happened by `time`. `old` has the first of the `runs` of each open job.
    pub(super) fn freeze(
        &mut self,
        name: &str,
        runs: &[(Assignment, Begun)],
        old: &[Assignment],
        time: i64,
    ) -> Result<()> {
        let runs = &runs[..runs.partition_point(|(a, _)| a.start < time)];
        let open = runs.iter().filter(|run| !matches!(run.1, Begun::Done(_))).map(|run| run.0);
        let open = Schedule::new(open.collect());
        if let Some(early) = open.assignments().iter().find(|a| a.start < 0) {
            let job = self.job_markup(self.instants.position(early.job));
            return Err(Error::new(format!(
                "{job} began before time 0: give an earlier ⟦--origin⟧"
            )));
        }
        // This refuses rows that no run could have had, such as one on an unknown machine.
        self.instance
            .freeze_before(&open, time.max(0))
            .map_err(|error| Error::new(self.explain(&error).markup()))?;
        if open.assignments().iter().any(|&a| self.instance.end(a).is_none()) {
            self.resume_after_stops(time)?;
        }
        let Happened { kept, delayed, cut, last_work } = follow(&self.instance, runs, time);
        let begun = kept.len();
        self.keep_only_the_rest(&cut)?;
        self.adopt(self.instance.freeze_before(&Schedule::new(kept), time.max(0)))?;
        self.set_machines(&last_work, time)?;

        self.warn(format!(
            "frozen before {}: jobs that {} has begun: {begun}, planned anew: {}, new: {}",
            self.units.describe_time(time),
            verbatim(name),
            old.len() - begun,
            self.instance.jobs().len() - old.len()
        ));
        for (a, left) in cut {
            self.warn(format!(
                "a stop of {} cuts {} short: its rest, which takes {} there, is planned anew",
                self.machine_names.markup(a.machine),
                self.job_markup(self.instants.position(a.job)),
                self.units.time(left)
            ));
        }
        if !delayed.is_empty() {
            let jobs =
                list(delayed.iter().map(|&job| self.job_markup(self.instants.position(job))));
            self.warn(format!(
                "these could not start as planned, and are taken to have waited: {jobs}"
            ));
        }
        Ok(())
    }

    /// Without a time to freeze, only the file says what has happened. Each machine of which it
    /// names no family is set up for the last of its old jobs that has begun.
    pub(super) fn carry_on(&mut self, name: &str, runs: &[(Assignment, Begun)]) -> Result<()> {
        let (mut last_work, mut unmarked, now) = (BTreeMap::new(), 0, self.past.now.unwrap_or(0));
        for &(a, begun) in runs.iter().filter(|(a, _)| a.machine < self.instance.machines()) {
            let family = match begun {
                Begun::Done(family) => family,
                Begun::Partly => self.instance.job_rules(a.job).family,
                Begun::Unknown => {
                    let is_free = self.instance.job_rules(a.job).fixed.is_none();
                    unmarked += usize::from(is_free && self.past.now.is_some() && a.start < now);
                    continue;
                }
            };
            if self.instance.machine_family(a.machine).is_none() {
                last_work.insert(a.machine, LastWork { family, start: a.start, until: 0 });
            }
        }
        if unmarked > 0 {
            self.warn(format!(
                "jobs that {} starts before ⟦--now⟧ are planned anew in whole, {unmarked} in all: mark what is done, or give ⟦--freeze-before⟧ if it was followed",
                verbatim(name)
            ));
        }
        self.set_machines(&last_work, now)
    }

    /// A job that met a stop which is over by `time` has gone on after it.
    fn resume_after_stops(&mut self, time: i64) -> Result<()> {
        let mut rules = self.instance.rules().clone();
        let given = self.weeks.as_ref().map_or(rules.downtime.len(), |weeks| weeks.given);
        rules.downtime[..given]
            .iter_mut()
            .for_each(|down| down.stop.pause |= down.stop.end <= time);
        self.adopt(self.instance.clone().with_rules(rules))
    }

    /// Shortens each job that was cut short to its rest, on every machine in proportion.
    fn keep_only_the_rest(&mut self, cut: &[(Assignment, i64)]) -> Result<()> {
        if cut.is_empty() {
            return Ok(());
        }
        let (mut jobs, mut rules) = (self.instance.jobs().to_vec(), self.instance.rules().clone());
        for &(a, left) in cut {
            let whole = self.instance.processing(a.job, a.machine).unwrap_or(left);
            jobs[a.job] = with_length(jobs[a.job], left);
            for mut times in rules.processing.iter_mut().map(|times| times.row_mut(a.job)) {
                times.mapv_inplace(|time| time.map(|time| share_of(time, left, whole)));
            }
        }
        let ready = self.instance.machine_ready().to_vec();
        let bare = Instance::new(self.instance.machines(), jobs);
        let bare = if ready.is_empty() {
            bare
        } else {
            bare.and_then(|bare| bare.with_machine_ready(ready))
        };
        self.adopt(bare.and_then(|bare| bare.with_rules(rules)))
    }

    /// Leaves each machine set up for its last work before `time`.
    ///
    /// Where a fixed job lies before that work, the next set-up follows that job in the instance.
    /// The job then gets a family of its own, which is left as that of the work is.
    fn set_machines(&mut self, last_work: &BTreeMap<usize, LastWork>, time: i64) -> Result<()> {
        let instance = &self.instance;
        let has_setups =
            instance.rules().setups.is_some() || !instance.rules().machine_setups.is_empty();
        if last_work.is_empty() || !has_setups {
            return Ok(());
        } else if instance.machines() > MAX_SHOP_MACHINES {
            return Err(Error::new(format!(
                "a replan with set-ups has a limit of {MAX_SHOP_MACHINES} machines"
            )));
        }
        let mut rules = instance.rules().clone();
        let fixed = (0..rules.jobs.len()).filter_map(|job| {
            rules.jobs[job].fixed.map(|(k, start)| Assignment::new(job, k, start))
        });
        let mut fixed: Vec<_> = fixed.filter(|a| a.start < time).collect();
        fixed.sort_by_key(|a| a.start);
        let last_fixed: BTreeMap<_, _> = fixed.into_iter().map(|a| (a.machine, a)).collect();
        let mut ready: Vec<_> =
            (0..instance.machines()).map(|machine| instance.ready_time(machine)).collect();
        let (mut pairs, mut stops) = (Vec::new(), Vec::new());
        for (&machine, work) in last_work.range(..instance.machines()) {
            let Some(&last) = last_fixed.get(&machine) else {
                rules.machine_family.resize(instance.machines(), None);
                (rules.machine_family[machine], ready[machine]) =
                    (work.family, ready[machine].max(work.until));
                continue;
            };
            let (own, end) = (&mut rules.jobs[last.job].family, instance.end(last).unwrap_or(time));
            if last.start < work.start && *own != work.family {
                pairs.push((*own, work.family));
                *own = Some(rules.families.len() + pairs.len() - 1);
            }
            if rules.setups_in_working_time && last.start < work.start && end < work.until {
                stops.push(Downtime::new(Some(machine), Stop::pausing(end, work.until)));
            }
        }
        add_families(&mut rules, &pairs);
        self.weeks.iter_mut().for_each(|weeks| weeks.given += stops.len());
        rules.downtime.splice(..0, stops);
        self.adopt(
            self.instance.clone().with_machine_ready(ready).and_then(|all| all.with_rules(rules)),
        )
    }
}
