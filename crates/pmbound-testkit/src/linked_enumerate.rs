//! The truth about small instances in which machines depend on each other, or the cost is no sum.
//!
//! It tries every order of starts and every machine. Each job starts as early as it can, but no
//! earlier than the job before it, or at any later time up to its due date if it pays for
//! earliness. It reads the rules as they were given, and walks through time a unit at a time.

use pmbound_model::{Assignment, Instance, Objective, Schedule};

use crate::shop_enumerate::{cost, walk_to_end};

/// The least cost of a schedule, or `None` if there is none. It takes about n!·mⁿ steps.
pub fn linked_optimum(instance: &Instance, objective: Objective) -> Option<i64> {
    linked_best(instance, objective).map(|best| best.0)
}

/// The least cost, with a schedule that has it.
pub fn linked_best(instance: &Instance, objective: Objective) -> Option<(i64, Schedule)> {
    let mut search = Enumeration { instance, objective, placed: Vec::new(), best: None };
    search.extend(0);
    search.best
}

struct Enumeration<'a> {
    instance: &'a Instance,
    objective: Objective,
    /// By start, each with its end.
    placed: Vec<(Assignment, i64)>,
    best: Option<(i64, Schedule)>,
}

impl Enumeration<'_> {
    fn extend(&mut self, so_far: i64) {
        let count = self.instance.jobs().len();
        if self.best.as_ref().is_some_and(|best| best.0 <= so_far) {
            return;
        } else if self.placed.len() == count {
            self.best =
                Some((so_far, Schedule::new(self.placed.iter().map(|run| run.0).collect())));
            return;
        }
        for job in 0..count {
            if self.end_of(job).is_none() {
                (0..self.instance.machines()).for_each(|k| _ = self.place(job, k, so_far));
            }
        }
    }

    fn end_of(&self, job: usize) -> Option<i64> {
        self.placed.iter().find(|run| run.0.job == job).map(|run| run.1)
    }

    fn place(&mut self, job: usize, machine: usize, so_far: i64) -> Option<()> {
        let (instance, objective) = (self.instance, self.objective);
        let (rules, own) = (instance.rules(), instance.job_rules(job));
        let length = instance.processing(job, machine)?;
        let (setup, set_up) = self.set_up(job, machine)?;
        let mut from = set_up.max(instance.jobs()[job].release());
        from = self.placed.last().map_or(from, |last| from.max(last.0.start));
        for pair in rules.precedences.iter().filter(|pair| pair.after == job) {
            from = from.max(self.end_of(pair.before)?);
        }
        let waits = objective == Objective::EarlinessTardiness && own.earliness_weight > 0;
        for start in from.. {
            own.fixed.is_none_or(|fixed| fixed.0 == machine && start <= fixed.1).then_some(())?;
            let end = walk_to_end(instance, machine, start, length);
            let is_free =
                own.fixed.is_none_or(|fixed| fixed.1 == start) && self.has_room(job, start);
            let Some(end) = end.filter(|_| is_free) else { continue };
            own.deadline.is_none_or(|deadline| end <= deadline).then_some(())?;
            let charge = cost(instance, objective, job, end);
            let total = match objective {
                Objective::Makespan | Objective::MaxTardiness => so_far.max(charge),
                _ => {
                    let price =
                        rules.machine_costs.as_ref().map_or(0, |costs| costs[[job, machine]]);
                    so_far + charge + price + rules.setup_weight * setup
                }
            };
            self.placed.push((Assignment::new(job, machine, start), end));
            self.extend(total);
            self.placed.pop();
            (waits && instance.due(job).is_some_and(|due| end < due)).then_some(())?;
        }
        None
    }

    /// The length of the job's set-up on the machine and when that is over, unless it is forbidden.
    fn set_up(&self, job: usize, machine: usize) -> Option<(i64, i64)> {
        let (instance, rules) = (self.instance, self.instance.rules());
        let last = self.placed.iter().rfind(|run| run.0.machine == machine);
        let before = last
            .map_or(instance.machine_family(machine), |run| instance.job_rules(run.0.job).family);
        let mut time = last.map_or(instance.ready_time(machine), |run| run.1);
        let Some(pair) = before.zip(instance.job_rules(job).family) else { return Some((0, time)) };
        let mut bans =
            rules.forbidden_setups.iter().filter(|ban| ban.machine.is_none_or(|k| k == machine));
        bans.all(|ban| (ban.before, ban.after) != pair).then_some(())?;
        let length = rules
            .machine_setups
            .get(machine)
            .or(rules.setups.as_ref())
            .map_or(0, |times| times[pair]);
        for _ in 0..length {
            while rules.setups_in_working_time && walk_to_end(instance, machine, time, 1).is_none()
            {
                time += 1;
            }
            time += 1;
        }
        Some((length, time))
    }

    /// No placed job starts later, so it is enough to look at the job's start.
    fn has_room(&self, job: usize, start: i64) -> bool {
        let rules = self.instance.rules();
        let runs = |other: usize| other == job || self.end_of(other).is_some_and(|end| end > start);
        rules.resources.iter().enumerate().all(|(index, resource)| {
            let held = rules.needs.iter().filter(|need| need.resource == index && runs(need.job));
            held.map(|need| need.amount).sum::<i64>() <= resource.capacity
        })
    }
}
