//! The instance as the search reads it: flat tables, and costs in floating point.
//!
//! Floats only guide. A schedule is costed again in integers before it is reported.

use pmbound_model::{Assignment, Budget, Calendar, Feature, Instance, Objective};

use crate::setups::{Setups, family_number};

/// A time after all others, to which a length can still be added.
pub(crate) const NEVER: i64 = i64::MAX / 2;

/// The fine rises faster than it falls, so that most rounds end feasible.
const FINE_RISE: f64 = 4.0;
const FINE_FALL: f64 = 0.5;
/// In typical costs of a unit of time. Far beyond this, floats would lose the costs beside the fines.
const MAX_FINE: f64 = 1e9;

/// A forbidden set-up is fined like a deadline that is missed by so many typical lengths.
const BAN_LENGTHS: f64 = 2.0;
/// Where the worst job sets the cost, what a unit of set-up or of processing costs, beside 1 for a
/// unit beyond the target. It frees room on the lanes that are not the worst.
const LOAD_WEIGHT: f64 = 0.3;

/// Most jobs of a good plan follow one of this many best predecessors.
const FORERUNNERS: usize = 10;

/// What a job asks for, on any machine. A fixed job is one whose window is just its run.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Task {
    pub release: i64,
    pub due: i64,
    pub deadline: i64,
    /// The cost of a unit before `due`. Negative for a task that stands for a tail that would gain.
    pub earliness: f64,
    pub tardiness: f64,
    /// The cost of being late at all.
    pub penalty: f64,
    /// From 1, with 0 for none.
    pub family: u32,
    /// The machine of a fixed job.
    pub machine: Option<u32>,
}

impl Task {
    /// The cost of ending at `end`, but for the deadline.
    #[inline]
    pub fn cost(&self, end: i64) -> f64 {
        let late = (end - self.due) as f64;
        let step = if late > 0.0 { self.penalty } else { 0.0 };
        let (after, before) = (late * self.tardiness, -late * self.earliness);
        step + if after > before { after } else { before }
    }

    /// What a unit more would add to the cost.
    #[inline]
    pub fn slope(&self, end: i64) -> f64 {
        if end >= self.due { self.tardiness } else { -self.earliness }
    }
}

/// Costs that only guide the search.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Surcharge {
    /// What a unit of set-up time costs more.
    pub setup: f64,
    /// A late job pays this times the square of its tardiness too, for each unit of its weight.
    pub bend: f64,
}

impl Surcharge {
    pub fn times(self, factor: f64) -> Self {
        Self { setup: self.setup * factor, bend: self.bend * factor }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub instance: Instance,
    /// One for each job, then one for each lane, to stand for the jobs after a window.
    pub tasks: Vec<Task>,
    /// Each lane's machine, ascending.
    pub machines: Vec<usize>,
    /// Whether some job gains by waiting.
    pub waits: bool,
    pub has_stops: bool,
    pub counts_late_jobs: bool,
    /// Whether there are set-ups, and a family has two jobs or more on average.
    pub has_batches: bool,
    /// The median of the jobs' shortest times.
    pub typical_length: i64,
    /// About what a job pays for a delay of its own length: the unit of temperature.
    pub typical_cost: f64,
    pub setups: Setups,
    /// Each family's group, if there are batches.
    pub groups: Vec<u32>,
    /// That of the annealing whose step it is, and else none.
    pub surcharge: Surcharge,
    /// Whether the cost is a sum of tardiness, weighted or not.
    pub sums_tardiness: bool,
    /// The number of jobs that are not fixed.
    pub free_jobs: usize,
    /// Whether precedences or resources tie the lanes together.
    pub is_linked: bool,
    /// Where the worst job sets the cost, the cost to be reached. A task is due when it would
    /// cost that much, or would make a successor do so.
    pub target: Option<i64>,
    /// Whether set-ups, machines or lengths have costs, or some set-up is forbidden.
    has_costs: bool,
    /// What each unit of a job's time costs.
    length_weight: f64,
    /// What a unit of set-up time costs.
    pub setup_weight: f64,
    /// At `job * lanes + lane`, what it costs to run there above the least; empty if that is always 0.
    prices: Vec<f64>,
    /// What a missed deadline costs for each unit, and for `typical_length` units more.
    pub fine: f64,
    /// At `job * lanes + lane`, the time there or 0; empty if the machines' times are the same.
    lengths: Vec<i64>,
    /// For each job, the lanes that can run it, the quickest first; empty with `lengths`.
    choices: Vec<Vec<u32>>,
    /// For each family, the jobs after which its set-up is shortest; empty without set-ups, or with batches.
    forerunners: Vec<Vec<u32>>,
}

impl Problem {
    /// Once the budget is interrupted, it no longer ranks each job's machines.
    pub fn new(instance: &Instance, objective: Objective, budget: &Budget) -> Self {
        let instance = &instance.tightened();
        let count = instance.jobs().len();
        let mut machines: Vec<_> = instance.useful_machines().iter().map(|m| m.1).collect();
        machines.sort_unstable();
        let setups = Setups::new(instance, objective, &machines);
        let families = setups.families();
        let mut tasks: Vec<_> = (0..count).map(|job| task(instance, objective, job)).collect();
        if !objective.is_sum() {
            inherit_due_dates(instance, &mut tasks);
        }
        let lengths = instance.jobs().iter().map(|job| job.processing());
        let typical_length = median(lengths.clone().map(|length| length as f64)) as i64;
        let rate = |task: &Task| task.tardiness.max(task.earliness);
        let sizes =
            tasks.iter().zip(lengths).map(|(t, length)| rate(t) * length as f64 + t.penalty);
        let typical_cost = median(sizes);
        // Late jobs make wide plateaus. A discount for length, under 1 in all, keeps the order of
        // the true costs and prefers the plan whose punctual jobs leave more room.
        let work = instance.total_processing() as f64 + 1.0;
        for (task, job) in tasks.iter_mut().zip(instance.jobs()).filter(|pair| pair.0.penalty > 0.0)
        {
            task.penalty -= job.processing() as f64 / work;
        }
        let waits = tasks.iter().any(|task| task.earliness > 0.0);
        tasks.resize(count + machines.len(), Task::default());

        let setup_weight =
            if objective.is_sum() { instance.setup_weight(objective) as f64 } else { LOAD_WEIGHT };
        let prices = prices(instance, objective, &machines);
        let mut problem = Self {
            is_linked: instance.is_linked(),
            target: (!objective.is_sum()).then_some(0),
            length_weight: if objective.is_sum() { 0.0 } else { LOAD_WEIGHT },
            has_costs: !objective.is_sum()
                || instance.has_feature(objective, Feature::SetupCosts)
                || setups.has_bans()
                || !prices.is_empty(),
            setup_weight,
            groups: Vec::new(),
            surcharge: Surcharge::default(),
            sums_tardiness: objective.is_sum()
                && objective.uses_due_dates()
                && !objective.counts_late_jobs()
                && !waits,
            free_jobs: tasks[..count].iter().filter(|task| task.machine.is_none()).count(),
            prices,
            instance: instance.clone(),
            tasks,
            waits,
            counts_late_jobs: objective.counts_late_jobs(),
            has_stops: machines.iter().any(|&k| !instance.calendar(k).stops().is_empty()),
            has_batches: families > 0 && count >= 2 * (families - 1),
            typical_length,
            typical_cost,
            // A job ahead of its turn delays about a whole lane.
            fine: typical_cost / typical_length as f64 * (count / machines.len().max(1) + 1) as f64,
            machines,
            lengths: Vec::new(),
            choices: Vec::new(),
            forerunners: Vec::new(),
            setups,
        };
        if instance.rules().processing.is_some() {
            problem.lengths.reserve_exact(count * problem.machines.len());
            (0..count).for_each(|job| problem.list_choices(job, budget.interrupted().is_none()));
        }
        if problem.has_batches {
            problem.groups = problem.setups.groups();
        }
        if !problem.has_batches && !problem.setups.differ_by_lane() && count > 0 {
            problem.forerunners =
                (0..families as u32).map(|family| problem.best_before(family)).collect();
        }
        problem
    }

    fn best_before(&self, family: u32) -> Vec<u32> {
        let mut jobs: Vec<_> = (0..self.jobs() as u32).collect();
        let key = |&job: &u32| (self.setups.time(0, self.tasks[job as usize].family, family), job);
        let count = FORERUNNERS.min(jobs.len());
        jobs.select_nth_unstable_by_key(count - 1, key);
        jobs[..count].sort_unstable_by_key(key);
        jobs[..count].to_vec()
    }

    /// The jobs that a family follows best.
    #[inline]
    pub fn forerunners(&self, family: u32) -> &[u32] {
        &self.forerunners[family as usize]
    }

    pub fn has_forerunners(&self) -> bool {
        !self.forerunners.is_empty()
    }

    fn list_choices(&mut self, job: usize, ranks: bool) {
        let time = |&machine: &usize| self.instance.processing(job, machine).unwrap_or(0);
        self.lengths.extend(self.machines.iter().map(time));
        let lanes = self.machines.len();
        let row = &self.lengths[job * lanes..];
        // Ties fall another way for each job, so that no machine is favoured.
        let first = lanes - job % lanes;
        let turned = (first..lanes).chain(0..first).filter(|&lane| row[lane] > 0);
        let mut able: Vec<_> = turned.map(|lane| lane as u32).collect();
        if ranks {
            able.sort_by_key(|&lane| row[lane as usize]);
        }
        self.choices.push(able);
    }

    /// Raises the fine after a round that it did not keep feasible, and else lowers it, since a
    /// search that can pass through missed deadlines finds more.
    pub fn adjust_fine(&mut self, raise: bool) {
        let unit = self.typical_cost / self.typical_length as f64;
        let fine = self.fine * if raise { FINE_RISE } else { FINE_FALL };
        self.fine = fine.clamp(unit, unit * MAX_FINE);
    }

    pub fn jobs(&self) -> usize {
        self.instance.jobs().len()
    }

    pub fn is_fixed(&self, job: usize) -> bool {
        self.tasks[job].machine.is_some()
    }

    pub fn calendar(&self, lane: usize) -> &Calendar {
        self.instance.calendar(self.machines[lane])
    }

    /// The job's time on a lane, if it can run there.
    #[inline(always)]
    pub fn length(&self, job: usize, lane: usize) -> Option<i64> {
        if self.tasks[job].machine.is_some_and(|machine| machine as usize != self.machines[lane]) {
            return None;
        } else if self.lengths.is_empty() {
            return Some(self.instance.jobs()[job].processing());
        }
        Some(self.lengths[job * self.machines.len() + lane]).filter(|&length| length > 0)
    }

    /// The lane at `share` / 2³² of the way from the job's quickest to its slowest.
    #[inline]
    pub fn choice(&self, job: usize, share: u32) -> usize {
        let index = |count: usize| ((u64::from(share) * count as u64) >> 32) as usize;
        match self.choices.get(job) {
            Some(able) => able[index(able.len())] as usize,
            None => index(self.machines.len()),
        }
    }

    /// Whether the lanes' sequences leave open when linked jobs run.
    pub fn has_turns(&self) -> bool {
        self.is_linked && (self.waits || !self.instance.rules().needs.is_empty())
    }

    pub fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    /// The last time from which a lane can be set up for a job that starts at `start`.
    pub fn setup_start(&self, lane: usize, start: i64, before: u32, after: u32) -> i64 {
        let (setup, calendar) = (self.setups.time(lane, before, after), self.calendar(lane));
        if self.setups.need_working_time && setup > 0 {
            return calendar.start_after_work(calendar.work_by(start) - setup);
        }
        start - setup
    }

    #[inline]
    pub fn is_banned(&self, lane: usize, before: u32, after: u32) -> bool {
        let family = |number: u32| (number as usize).checked_sub(1);
        self.setups.may_be_banned(before, after)
            && !self.instance.allows_setup(self.machines[lane], family(before), family(after))
    }

    /// Whether a job can have a [`charge`](Self::charge).
    #[inline]
    pub fn has_charges(&self) -> bool {
        self.has_costs | (self.surcharge.setup > 0.0)
    }

    /// What a job of the family `after` costs on a lane behind the family `before`, whenever it runs.
    #[inline(always)]
    pub fn charge(&self, lane: usize, before: u32, (job, after): (u32, u32), length: i64) -> f64 {
        let setup = self.setups.time(lane, before, after);
        let price = self.prices.get(job as usize * self.machines.len() + lane).unwrap_or(&0.0);
        let charge = self.length_weight * length as f64
            + price
            + (self.setup_weight + self.surcharge.setup) * setup as f64;
        if self.is_banned(lane, before, after) {
            return charge + self.fine * BAN_LENGTHS * self.typical_length as f64;
        }
        charge
    }

    /// Moves the due dates to a new target, unless the cost is a sum.
    pub fn aim_at(&mut self, target: i64) {
        if let Some(old) = &mut self.target {
            let shift = target - std::mem::replace(old, target);
            self.tasks.iter_mut().for_each(|task| task.due += shift);
        }
    }

    /// The cost of a task that ends at `end`, with the fine if it misses its deadline.
    #[inline]
    pub fn cost(&self, task: &Task, end: i64) -> f64 {
        if end > task.deadline {
            return task.cost(end) + self.fine * (end - task.deadline + self.typical_length) as f64;
        }
        let late = (end - task.due).max(0) as f64;
        task.cost(end) + self.surcharge.bend * late * late * task.tardiness
    }
}

fn task(instance: &Instance, objective: Objective, job: usize) -> Task {
    let (data, rules) = (instance.jobs()[job], instance.job_rules(job));
    let cost = instance.job_cost(objective, job);
    let family = family_number(rules.family);
    let (release, deadline) = (data.release(), rules.deadline.unwrap_or(NEVER));
    let mut task = Task { release, deadline, family, ..Task::default() };
    if let Some((machine, start)) = rules.fixed {
        let end = instance.end(Assignment::new(job, machine, start)).unwrap_or(start);
        task =
            Task { release: start, due: end, deadline: end, machine: Some(machine as u32), ..task };
    }
    if !objective.is_sum() {
        return Task { due: cost.due, tardiness: cost.tardiness as f64, ..task };
    } else if task.machine.is_some() {
        return task;
    }
    // What no schedule can save is left out, so that the floats keep their digits for the rest.
    let first_end = release + data.processing();
    let can_be_early = cost.due >= first_end;
    Task {
        due: cost.due.max(first_end),
        earliness: if can_be_early { cost.earliness as f64 } else { 0.0 },
        tardiness: cost.tardiness as f64,
        penalty: if can_be_early { cost.penalty as f64 } else { 0.0 },
        ..task
    }
}

/// Makes each task due when its successors would have to start.
fn inherit_due_dates(instance: &Instance, tasks: &mut [Task]) {
    for job in instance.in_precedence_order(0..tasks.len()).into_iter().rev() {
        let Task { due, tardiness, .. } = tasks[job];
        let start = due - instance.jobs()[job].processing();
        for &before in instance.predecessors(job).iter().filter(|_| tardiness > 0.0) {
            let task = &mut tasks[before];
            task.due = if task.tardiness > 0.0 { task.due.min(start) } else { start };
            task.tardiness = tardiness;
        }
    }
}

fn prices(instance: &Instance, objective: Objective, machines: &[usize]) -> Vec<f64> {
    if !instance.has_feature(objective, Feature::MachineCosts) {
        return Vec::new();
    }
    let mut prices = Vec::with_capacity(instance.jobs().len() * machines.len());
    for job in 0..instance.jobs().len() {
        let price = |&machine: &usize| {
            instance
                .allowed_processing(job, machine)
                .map(|_| instance.machine_cost(objective, job, machine))
        };
        let least = machines.iter().filter_map(price).min().unwrap_or(0);
        let above = machines.iter().map(|machine| price(machine).map_or(0, |price| price - least));
        prices.extend(above.map(|price| price as f64));
    }
    prices
}

/// The median of the positive values, so that a few giants set no scale; 1 if there is none.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.filter(|&value| value > 0.0).collect();
    let middle = values.len() / 2;
    if values.is_empty() { 1.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
