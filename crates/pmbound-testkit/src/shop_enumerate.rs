//! The truth about small instances with independent machines and a cost that is a sum of the jobs'
//! own, from every machine, order and whole start.
//!
//! It reads the rules as they were given and walks through time a unit at a time, so it shares no
//! calendar, cost or horizon with the model. Its work is m·2ⁿ·n² times the span of time.

use pmbound_model::{Assignment, Instance, Objective, Run, Schedule};

const NEVER: i64 = i64::MAX / 2;
/// Beyond this, a test should fail at once rather than use up the memory.
const MAX_SPAN: i64 = 10_000_000;

/// The least cost of a schedule, or `None` if there is none.
pub fn shop_optimum(instance: &Instance, objective: Objective) -> Option<i64> {
    shop_best(instance, objective, |_, _, _| true).map(|best| best.0)
}

/// The least cost, with a schedule that has it, when a job may only take the runs on a machine for
/// which `allowed(job, machine, run)`. This tests a rule that discards runs.
pub fn shop_best(
    instance: &Instance,
    objective: Objective,
    allowed: impl Fn(usize, usize, Run) -> bool,
) -> Option<(i64, Schedule)> {
    let (sets, span) = (1 << instance.jobs().len(), span(instance));
    // For each set of jobs, the best way to run it on the machines so far.
    let mut best = vec![(NEVER, Vec::new()); sets];
    best[0].0 = 0;
    for machine in 0..instance.machines() {
        let table = Table::new(instance, objective, machine, span, &allowed);
        let alone: Vec<_> = (0..sets).map(|set| table.best(set)).collect();
        for set in (1..sets).rev() {
            let parts = (1..=set).filter(|part| part & set == *part);
            let costs = parts.map(|part| (alone[part].0 + best[set ^ part].0, part));
            if let Some((cost, part)) = costs.min().filter(|least| least.0 < best[set].0) {
                best[set] = (cost, [&alone[part].1[..], &best[set ^ part].1].concat());
            }
        }
    }
    best.pop().filter(|all| all.0 < NEVER).map(|(cost, placed)| (cost, Schedule::new(placed)))
}

/// After the last date that the instance names, all jobs and set-ups fit on any one machine.
fn span(instance: &Instance) -> usize {
    let rules = instance.rules();
    let setup = rules.setups.iter().flatten().copied().max().unwrap_or(0);
    let mut dates = instance.machine_ready().to_vec();
    dates.extend(rules.downtime.iter().map(|downtime| downtime.stop.end));
    let mut work = 0;
    for (index, job) in instance.jobs().iter().enumerate() {
        dates.extend([job.release(), instance.due(index).unwrap_or(0)]);
        dates.extend(instance.job_rules(index).fixed.map(|fixed| fixed.1));
        let times = (0..instance.machines()).filter_map(|k| instance.processing(index, k));
        work += setup + times.max().unwrap_or(0);
    }
    let span = dates.into_iter().fold(0, i64::max) + work + 1;
    assert!(span <= MAX_SPAN, "a table of {span} dates is too large to enumerate");
    span as usize
}

/// When a job of this length ends on the machine from `start`, a unit of time after another.
pub fn walk_to_end(instance: &Instance, machine: usize, start: i64, length: i64) -> Option<i64> {
    let (mut time, mut left) = (start, length);
    while left > 0 {
        let own =
            instance.rules().downtime.iter().filter(|d| d.machine.is_none_or(|k| k == machine));
        let mut down = own.filter(|d| (d.stop.start..d.stop.end).contains(&time)).peekable();
        if down.peek().is_none() {
            left -= 1;
        } else if time == start || down.any(|downtime| !downtime.stop.pause) {
            return None;
        }
        time += 1;
    }
    Some(time)
}

pub(crate) fn cost(instance: &Instance, objective: Objective, job: usize, end: i64) -> i64 {
    let (data, rules) = (instance.jobs()[job], instance.job_rules(job));
    let (weight, late) = (data.weight(), instance.due(job).map_or(0, |due| end - due));
    let flow = end - rules.arrival.unwrap_or(data.release());
    match objective {
        Objective::Completion | Objective::Makespan => end,
        Objective::WeightedCompletion => weight * end,
        Objective::Tardiness | Objective::MaxTardiness => late.max(0),
        Objective::WeightedTardiness => weight * late.max(0),
        Objective::EarlinessTardiness => (weight * late).max(-rules.earliness_weight * late),
        Objective::LateJobs => i64::from(late > 0),
        Objective::WeightedLateJobs => weight * i64::from(late > 0),
        Objective::FlowTime => flow,
        Objective::WeightedFlowTime => weight * flow,
        _ => panic!("the enumeration does not know {objective}"),
    }
}

/// One machine's least costs.
struct Table<'a> {
    instance: &'a Instance,
    machine: usize,
    span: usize,
    /// Each job's runs, with their costs.
    runs: Vec<Vec<(Run, i64)>>,
    /// At `[set][last][time]`: the jobs of the set have run by that time, with that one last.
    least: Vec<Vec<Vec<i64>>>,
}

impl<'a> Table<'a> {
    fn new(
        instance: &'a Instance,
        objective: Objective,
        machine: usize,
        span: usize,
        allowed: &impl Fn(usize, usize, Run) -> bool,
    ) -> Self {
        let count = instance.jobs().len();
        let run = |job: usize, start: i64| {
            let rules = instance.job_rules(job);
            let end = walk_to_end(instance, machine, start, instance.processing(job, machine)?)?;
            let fits = end < span as i64
                && start >= instance.jobs()[job].release()
                && rules.deadline.is_none_or(|deadline| end <= deadline)
                && rules.fixed.is_none_or(|fixed| fixed == (machine, start))
                && allowed(job, machine, Run { start, end });
            fits.then(|| (Run { start, end }, cost(instance, objective, job, end)))
        };
        let runs = |job| (0..span as i64).filter_map(|start| run(job, start)).collect();
        let runs = (0..count).map(runs).collect();
        let mut table = Self { instance, machine, span, runs, least: Vec::new() };
        for set in 0..1 << count {
            let row = (0..count).map(|last| table.row(set, last)).collect();
            table.least.push(row);
        }
        table
    }

    fn row(&self, set: usize, last: usize) -> Vec<i64> {
        if set >> last & 1 == 0 {
            return Vec::new();
        }
        let mut row = vec![NEVER; self.span];
        for &(run, cost) in &self.runs[last] {
            let total = self.before(set ^ 1 << last, last, run.start).0 + cost;
            row[run.end as usize] = total.min(row[run.end as usize]);
        }
        (1..self.span).for_each(|time| row[time] = row[time].min(row[time - 1]));
        row
    }

    /// The least cost of `set` if `job` follows it at `start`, with its last job and latest end.
    fn before(&self, set: usize, job: usize, start: i64) -> (i64, usize, i64) {
        let (instance, family) = (self.instance, self.instance.job_rules(job).family);
        if set == 0 {
            let setup = instance.setup(instance.machine_family(self.machine), family);
            let fits = start >= instance.ready_time(self.machine) + setup;
            return (if fits { 0 } else { NEVER }, 0, 0);
        }
        let option = |last: usize| {
            let by = start - instance.setup(instance.job_rules(last).family, family);
            Some((*self.least[set][last].get(usize::try_from(by).ok()?)?, last, by))
        };
        (0..self.runs.len()).filter_map(option).min().unwrap_or((NEVER, 0, 0))
    }

    /// The best way to run just this set.
    fn best(&self, mut set: usize) -> (i64, Vec<Assignment>) {
        let ends = self.least[set].iter().enumerate();
        let options = ends.filter_map(|(last, row)| Some((*row.last()?, last, self.span as i64)));
        let mut state = options.min().unwrap_or((0, 0, 0));
        let (total, mut placed) = (state.0, Vec::new());
        while set != 0 && total < NEVER {
            let (value, last, by) = state;
            set ^= 1 << last;
            let found = self.runs[last].iter().find(|&&(run, cost)| {
                state = self.before(set, last, run.start);
                run.end <= by && state.0 + cost == value
            });
            placed.push(Assignment::new(last, self.machine, found.expect("a run").0.start));
        }
        (total, placed)
    }
}
