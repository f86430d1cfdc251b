//! A best-first search over sequences, one machine after another, whose work does not depend on
//! the unit of time. It is for few jobs.
//!
//! A label says when the machine is free after a set of jobs, and at what cost. Where ending later
//! is cheaper, which takes earliness, it holds a stretch of times along which the cost falls
//! evenly. Of two labels with the same machine, set and last family, one that is free no later and
//! never dearer dominates: whatever follows the other can follow it. That holds under every
//! feature listed here, as a machine may always wait.
//!
//! The expanded labels are the proof of the bound, which `docs/proofs.md` describes. A checker knows
//! no horizon under the rules of a shop, so none is used here.

mod proof;
#[cfg(test)]
mod tests;

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashMap},
    sync::Arc,
};

use pmbound_dual::integer::SCALE;
use pmbound_model::{Assignment, Budget, Coverage, Feature, Run, div_ceil};
use pmbound_runs::{Completion, RunGraph};

use pmbound_tree::sets::members;

/// Dominance needs each machine's cost and timing to depend only on its own sequence.
pub(crate) const COVERAGE: Coverage =
    Coverage::plain("the search over sequences").with_late_jobs().with_features([
        Feature::MachineTimes,
        Feature::Eligibility,
        Feature::Deadlines,
        Feature::FixedJobs,
        Feature::Downtime,
        Feature::Pauses,
        Feature::Setups,
        Feature::Earliness,
        Feature::Arrivals,
        Feature::MachineSetups,
        Feature::ForbiddenSetups,
        Feature::WorkingSetups,
        Feature::SetupCosts,
        Feature::MachineCosts,
    ]);
/// A set of jobs is one word.
pub(crate) const MAX_JOBS: usize = 64;
/// About 250 MB.
const MAX_LABELS: usize = 2_000_000;
const NO_LABEL: u32 = u32::MAX;
/// The last job of a machine that has none yet.
const NO_JOB: u8 = u8::MAX;
/// About how many nanoseconds it takes to bound an extension, and to file one.
const BOUND_NANOS: u64 = 40;
const FILE_NANOS: u64 = 200;
/// The labels expanded between two looks at the clock.
const LABELS_A_LOOK: u32 = 64;

#[derive(Clone, Copy)]
struct Label {
    placed: u64,
    /// The machine is free at `free` for `cost`, and up to `reach` later for `slope` more a unit.
    free: i64,
    reach: i64,
    cost: i64,
    slope: i64,
    /// The last job's start, if it ends at `free`.
    start: i64,
    parent: u32,
    /// The next label with the same machine, set and family.
    sibling: u32,
    machine: u32,
    job: u8,
    is_dominated: bool,
}

impl Label {
    fn cost_by(&self, time: i64) -> i64 {
        self.cost + self.slope * (time - self.free).min(self.reach)
    }

    fn least(&self) -> i64 {
        self.cost + self.slope * self.reach
    }

    /// Our cost is convex and the other's linear, so its two ends decide.
    fn dominates(&self, other: &Self) -> bool {
        self.free <= other.free
            && self.cost_by(other.free) <= other.cost
            && self.cost_by(other.free + other.reach) <= other.least()
    }

    fn last_job(&self) -> Option<usize> {
        (self.job != NO_JOB).then_some(self.job.into())
    }
}

struct Machine {
    index: usize,
    class: usize,
    /// The jobs that no later machine can run.
    last_chance: u64,
    /// The sum of the later machines' cheapest paths.
    later_paths: i128,
}

/// Costs are net of the graph's constant.
pub(crate) struct Sequences {
    graph: Arc<RunGraph>,
    completion: Option<Completion>,
    machines: Vec<Machine>,
    all: u64,
    labels: Vec<Label>,
    siblings: HashMap<(u64, u32, u32), u32>,
    /// By bound, and of equals the newest.
    open: BinaryHeap<(Reverse<i64>, u32)>,
    /// The labels that were expanded, with their bounds, which never fall.
    expanded: Vec<(i64, u32)>,
    /// `i64::MAX` until a schedule is known.
    known: i64,
    ceiling: i64,
    best: Option<Label>,
    nanos: u64,
}

impl Sequences {
    /// There must be from 1 to [`MAX_JOBS`] jobs. Prices make it quicker, but it needs none.
    pub fn new(graph: Arc<RunGraph>, completion: Option<Completion>) -> Self {
        let all = u64::MAX >> (MAX_JOBS - graph.costs.len());
        let (mut machines, mut last_chance, mut later_paths) = (Vec::new(), all, 0);
        for (class, own) in graph.classes.iter().enumerate().rev() {
            for &index in own.machines.iter().rev() {
                machines.push(Machine { index, class, last_chance, later_paths });
                last_chance &= !own.placements.iter().fold(0, |set, own| set | 1 << own.job);
                later_paths += completion.as_ref().map_or(0, |tables| tables.paths[class]);
            }
        }
        machines.reverse();
        let (labels, siblings, open, expanded) = Default::default();
        let ceiling = graph.ceiling();
        let mut search = Self {
            graph,
            completion,
            machines,
            all,
            labels,
            siblings,
            open,
            expanded,
            known: i64::MAX,
            ceiling,
            best: None,
            nanos: 0,
        };
        search.offer(search.opening(0, 0, 0, NO_LABEL), search.price_of(all), 0);
        search
    }

    /// No schedule costs less. The graph's ceiling means that there is none.
    pub fn bound(&self) -> i64 {
        match self.frontier() {
            i64::MAX => self.ceiling,
            bound => bound.min(self.ceiling - 1),
        }
    }

    /// The least bound of an open label, or the least cost known.
    fn frontier(&self) -> i64 {
        self.open.peek().map_or(self.known, |top| top.0.0.min(self.known))
    }

    /// Whether its memory is used up.
    pub fn is_spent(&self) -> bool {
        self.labels.len() > MAX_LABELS
    }

    /// Searches for about `work` microseconds, and returns how long it did.
    pub fn advance(&mut self, known: Option<i64>, work: u64, budget: &Budget) -> u64 {
        (self.known, self.nanos) = (self.known.min(known.unwrap_or(i64::MAX)), 0);
        for count in 1.. {
            let is_interrupted = count % LABELS_A_LOOK == 0 && budget.interrupted().is_some();
            if self.frontier() >= self.known
                || self.is_spent()
                || self.nanos / 1000 > work
                || is_interrupted
            {
                break;
            }
            let Some((Reverse(bound), index)) = self.open.pop() else { break };
            self.nanos += FILE_NANOS;
            if !self.labels[index as usize].is_dominated {
                self.expanded.push((bound, index));
                self.expand(index, bound);
            }
        }
        self.nanos / 1000 + 1
    }

    pub fn take_schedule(&mut self) -> Option<Vec<Assignment>> {
        let (mut label, mut by) = (self.best.take()?, i64::MAX);
        let mut assignments = Vec::new();
        while let Some(&parent) = self.labels.get(label.parent as usize) {
            by = label.last_job().map_or(i64::MAX, |job| {
                let machine = self.machines[label.machine as usize].index;
                let start = label.start + (by - label.free).min(label.reach);
                assignments.push(Assignment::new(job, machine, start));
                self.graph.instance.setup_start(
                    machine,
                    start,
                    self.graph.instance.setup_before(machine, parent.last_job(), job),
                )
            });
            label = parent;
        }
        Some(assignments)
    }

    fn opening(&self, machine: u32, placed: u64, cost: i64, parent: u32) -> Label {
        let free = self.graph.instance.ready_time(self.machines[machine as usize].index);
        Label {
            placed,
            free,
            reach: 0,
            cost,
            slope: 0,
            start: 0,
            parent,
            sibling: NO_LABEL,
            machine,
            job: NO_JOB,
            is_dominated: false,
        }
    }

    fn price_of(&self, jobs: u64) -> i128 {
        self.completion
            .as_ref()
            .map_or(0, |tables| members(jobs).map(|job| tables.prices[job]).sum())
    }

    fn expand(&mut self, index: u32, bound: i64) {
        let label = self.labels[index as usize];
        let left = self.all & !label.placed;
        let prices = self.price_of(left);
        if left & self.machines[label.machine as usize].last_chance == 0 {
            self.offer(
                self.opening(label.machine + 1, label.placed, label.least(), index),
                prices,
                bound,
            );
        }
        for job in members(left) {
            let prices = prices - self.price_of(1 << job);
            let mut from = Some(label.free);
            while let Some((child, next)) = from.and_then(|from| self.append(index, job, from)) {
                self.offer(child, prices, bound);
                from = next;
            }
        }
    }

    /// The label for `job` after another, from the time `free` on for as long as all costs are
    /// linear. Also the time from which to go on, if waiting longer may pay.
    fn append(&self, parent: u32, job: usize, free: i64) -> Option<(Label, Option<i64>)> {
        let (label, graph) = (&self.labels[parent as usize], &*self.graph);
        let (instance, machine) = (&graph.instance, self.machines[label.machine as usize].index);
        instance.may_follow(machine, label.last_job(), job).then_some(())?;
        let setup = instance.setup_before(machine, label.last_job(), job);
        let Run { start, end } =
            instance.earliest_run(job, machine, instance.setup_end(machine, free, setup))?;
        let by = instance.setup_start(machine, start, setup);
        let extra = graph.setup_weight() * setup
            + graph.machine_cost(job, self.machines[label.machine as usize].class);
        let (cost, rules) = (graph.costs[job], instance.job_rules(job));
        let (slack, early) = (label.free + label.reach - by, cost.due - end);
        let cost_now = label.cost_by(by) + extra + graph.cost(job as u32, end);
        let mut child = Label {
            placed: label.placed | 1 << job,
            free: end,
            reach: 0,
            cost: cost_now,
            slope: 0,
            start,
            parent,
            job: job as u8,
            ..*label
        };
        let gains = if cost.earliness > 0 { slack.max(early) } else { slack };
        if gains <= 0 || rules.fixed.is_some() {
            return Some((child, None));
        }
        let next_stop = |time| {
            instance.calendar(machine).stops_within(time, i64::MAX).first().map(|stop| stop.start)
        };
        let limits = [
            next_stop(start).map(|stop| stop - 1 - start),
            next_stop(by)
                .filter(|_| instance.rules().setups_in_working_time)
                .map(|stop| stop - 1 - by),
            next_stop(end).map(|stop| stop - end),
            rules.deadline.map(|deadline| deadline - end),
            (slack > 0).then_some(slack),
            (early >= 0).then_some(early),
        ];
        let reach = limits.into_iter().flatten().fold(gains, i64::min);
        let slope = if slack > 0 { label.slope } else { 0 }
            + if early > 0 { -cost.earliness } else { cost.tardiness };
        if slope < 0 {
            (child.reach, child.slope) = (reach, slope);
        }
        Some((child, (reach < gains).then_some(by + reach + 1)))
    }

    /// Files a label unless it is too dear or dominated. `prices` are those of the jobs left.
    fn offer(&mut self, mut label: Label, prices: i128, floor: i64) {
        self.nanos += BOUND_NANOS;
        if label.placed == self.all {
            if label.least() < self.known {
                (self.known, self.best) = (label.least(), Some(label));
            }
            return;
        }
        let machine = &self.machines[label.machine as usize];
        let paths = self.completion.as_ref().map_or(0, |tables| match label.job {
            NO_JOB => tables.paths[machine.class],
            job => tables.after(&self.graph, machine.class, job.into(), label.free),
        });
        let rest = (prices + paths + machine.later_paths).max(0);
        if rest > SCALE * i128::from(self.known - 1 - label.least()) {
            return;
        }
        self.nanos += FILE_NANOS;
        let family = label.last_job().map_or(u32::MAX, |job| self.graph.family_of[job] as u32);
        let key = (label.placed, label.machine, family);
        label.sibling = self.siblings.get(&key).copied().unwrap_or(NO_LABEL);
        let mut next = label.sibling;
        while let Some(other) = self.labels.get_mut(next as usize) {
            if other.dominates(&label) {
                return;
            }
            other.is_dominated |= label.dominates(other);
            (next, self.nanos) = (other.sibling, self.nanos + BOUND_NANOS);
        }
        let Some(waiting) = self.waiting_cost(&label) else { return };
        let bound = (label.least() + waiting.max(div_ceil(rest, SCALE) as i64)).max(floor);
        if bound < self.known {
            let index = self.labels.len() as u32;
            self.labels.push(label);
            self.siblings.insert(key, index);
            self.open.push((Reverse(bound), index));
        }
    }

    /// What the jobs that must still run on this machine cost at least, each on its own.
    fn waiting_cost(&self, label: &Label) -> Option<i64> {
        let (graph, machine) = (&*self.graph, &self.machines[label.machine as usize]);
        let least = |job: usize| {
            let run = graph.instance.earliest_run(job, machine.index, label.free)?;
            Some(
                graph.costs[job].least_from(run.end) + graph.machine_cost(job, machine.class)
                    - graph.least[job],
            )
        };
        members(machine.last_chance & !label.placed).map(least).sum()
    }
}
