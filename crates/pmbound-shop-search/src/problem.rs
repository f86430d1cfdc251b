//! The instance as the search reads it: flat tables, and costs in floating point.
//!
//! Floats only guide. A schedule is costed again in integers before it is reported.

use pmbound_model::{Assignment, Budget, Calendar, Instance, Objective};

/// A time after all others, to which a length can still be added.
pub(crate) const NEVER: i64 = i64::MAX / 2;

/// The fine rises faster than it falls, so that most rounds end feasible.
const FINE_RISE: f64 = 4.0;
const FINE_FALL: f64 = 0.5;
/// In typical costs of a unit of time. Far beyond this, floats would lose the costs beside the fines.
const MAX_FINE: f64 = 1e9;

/// Most jobs of a good plan follow one of this many best predecessors.
const LINKS: usize = 10;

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
    /// The mean set-up between two jobs.
    pub mean_setup: f64,
    /// What a missed deadline costs for each unit, and for `typical_length` units more.
    pub fine: f64,
    /// At `job * lanes + lane`, the time there or 0; empty if the machines' times are the same.
    lengths: Vec<i64>,
    /// For each job, the lanes that can run it, the quickest first; empty with `lengths`.
    choices: Vec<Vec<u32>>,
    /// For each family, the jobs after which its set-up is shortest; empty without set-ups, or with batches.
    links: Vec<Vec<u32>>,
    /// At `before * families + after`.
    setups: Vec<i64>,
    /// 0 without set-ups.
    families: usize,
}

impl Problem {
    /// Once the budget is interrupted, it no longer ranks each job's machines.
    pub fn new(instance: &Instance, objective: Objective, budget: &Budget) -> Self {
        let count = instance.jobs().len();
        let mut machines: Vec<_> = instance.useful_machines().iter().map(|m| m.1).collect();
        machines.sort_unstable();
        let families = instance.rules().setups.as_ref().map_or(0, |setups| setups.nrows() + 1);
        let setup = |cell: usize| {
            instance.setup((cell / families).checked_sub(1), (cell % families).checked_sub(1))
        };
        let mut tasks: Vec<_> = (0..count).map(|job| task(instance, objective, job)).collect();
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

        let mut problem = Self {
            instance: instance.clone(),
            tasks,
            waits,
            counts_late_jobs: objective.counts_late_jobs(),
            has_stops: machines.iter().any(|&k| !instance.calendar(k).stops().is_empty()),
            has_batches: families > 0 && count >= 2 * (families - 1),
            typical_length,
            typical_cost,
            mean_setup: mean_setup(instance),
            // A job ahead of its turn delays about a whole lane.
            fine: typical_cost / typical_length as f64 * (count / machines.len().max(1) + 1) as f64,
            machines,
            lengths: Vec::new(),
            choices: Vec::new(),
            links: Vec::new(),
            setups: (0..families * families).map(setup).collect(),
            families,
        };
        if instance.rules().processing.is_some() {
            problem.lengths.reserve_exact(count * problem.machines.len());
            (0..count).for_each(|job| problem.list_choices(job, budget.interrupted().is_none()));
        }
        if !problem.has_batches && count > 0 {
            problem.links =
                (0..families as u32).map(|family| problem.best_before(family)).collect();
        }
        problem
    }

    fn best_before(&self, family: u32) -> Vec<u32> {
        let mut jobs: Vec<_> = (0..self.jobs() as u32).collect();
        let key = |&job: &u32| (self.setup(self.tasks[job as usize].family, family), job);
        let count = LINKS.min(jobs.len());
        jobs.select_nth_unstable_by_key(count - 1, key);
        jobs[..count].sort_unstable_by_key(key);
        jobs[..count].to_vec()
    }

    /// The jobs that a family follows best.
    #[inline]
    pub fn links(&self, family: u32) -> &[u32] {
        &self.links[family as usize]
    }

    pub fn has_links(&self) -> bool {
        !self.links.is_empty()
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

    pub fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    #[inline]
    pub fn setup(&self, before: u32, after: u32) -> i64 {
        if self.families == 0 {
            return 0;
        }
        self.setups[before as usize * self.families + after as usize]
    }

    /// The cost of a task that ends at `end`, with the fine if it misses its deadline.
    #[inline]
    pub fn cost(&self, task: &Task, end: i64) -> f64 {
        if end > task.deadline {
            return task.cost(end) + self.fine * (end - task.deadline + self.typical_length) as f64;
        }
        task.cost(end)
    }
}

/// A family's number in a [`Task`].
pub(crate) fn family_number(family: Option<usize>) -> u32 {
    family.map_or(0, |family| family as u32 + 1)
}

fn task(instance: &Instance, objective: Objective, job: usize) -> Task {
    let (data, rules) = (instance.jobs()[job], instance.job_rules(job));
    let cost = instance.job_cost(objective, job);
    let family = family_number(rules.family);
    let (release, deadline) = (data.release(), rules.deadline.unwrap_or(NEVER));
    if let Some((machine, start)) = rules.fixed {
        let end = instance.end(Assignment::new(job, machine, start)).unwrap_or(start);
        return Task {
            release: start,
            due: end,
            deadline: end,
            family,
            machine: Some(machine as u32),
            ..Task::default()
        };
    }
    // What no schedule can save is left out, so that the floats keep their digits for the rest.
    let first_end = release + data.processing();
    let can_be_early = cost.due >= first_end;
    Task {
        release,
        due: cost.due.max(first_end),
        deadline,
        earliness: if can_be_early { cost.earliness as f64 } else { 0.0 },
        tardiness: cost.tardiness as f64,
        penalty: if can_be_early { cost.penalty as f64 } else { 0.0 },
        family,
        machine: None,
    }
}

fn mean_setup(instance: &Instance) -> f64 {
    let Some(setups) = &instance.rules().setups else { return 0.0 };
    let mut shares = vec![0.0; setups.nrows()];
    for family in instance.rules().jobs.iter().filter_map(|job| job.family) {
        shares[family] += 1.0 / instance.jobs().len() as f64;
    }
    setups.indexed_iter().map(|((a, b), &time)| shares[a] * shares[b] * time as f64).sum()
}

/// The median of the positive values, so that a few giants set no scale; 1 if there is none.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.filter(|&value| value > 0.0).collect();
    let middle = values.len() / 2;
    if values.is_empty() { 1.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
