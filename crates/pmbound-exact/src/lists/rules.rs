//! Which job may come next in a least schedule.

use pmbound_dual::{Problem, Task};
use pmbound_model::{Instance, Objective};

use pmbound_tree::sets::members;

/// A problem, and what is known of the order of its jobs.
pub(super) struct Rules {
    pub problem: Problem,
    /// The ready times of the machines that can be of use, in rising order.
    pub ready: Vec<i64>,
    /// The jobs as they are compared: one that cannot be late by the horizon weighs nothing, and
    /// one that weighs nothing is due then.
    compared: Vec<Task>,
    /// For each job, the set of those that go before it.
    before: Vec<u128>,
    /// For each job, the set of those that are shorter and weigh no less. Empty unless there is one machine.
    denser: Vec<u128>,
}

impl Rules {
    pub fn new(instance: &Instance, objective: Objective) -> Self {
        let mut problem = Problem::new(instance, objective);
        // The horizon that a checker derives: earliness weights have no say in it here.
        problem.horizon = instance.horizon_for(objective) - problem.origin;
        problem.groups.retain(|group| group.ready <= problem.horizon);
        let compare = |task: &Task| match problem.last_start(task) {
            last if task.weight == 0 || task.knee >= last => {
                Task { weight: 0, knee: last, ..*task }
            }
            _ => *task,
        };
        let tasks: Vec<_> = problem.tasks.iter().map(compare).collect();
        let each = problem
            .groups
            .iter()
            .flat_map(|group| std::iter::repeat_n(group.ready, group.count as usize));
        let ready: Vec<_> = each.take(tasks.len().max(1)).collect();
        let before = |later: usize| {
            let first = (0..tasks.len())
                .filter(|&job| goes_before((job, &tasks[job]), (later, &tasks[later])));
            first.map(|job| 1 << job).sum()
        };
        let denser = |task: &Task| {
            let is_denser = |other: &Task| {
                ready.len() == 1
                    && other.processing < task.processing
                    && other.weight >= task.weight
            };
            (0..tasks.len()).filter(|&job| is_denser(&tasks[job])).map(|job| 1 << job).sum()
        };
        Self {
            denser: tasks.iter().map(denser).collect(),
            before: (0..tasks.len()).map(before).collect(),
            compared: tasks,
            ready,
            problem,
        }
    }

    /// Of the jobs that are left, those that none of them goes before.
    pub fn eligible(&self, left: u128) -> impl Iterator<Item = usize> {
        members(left).filter(move |&job| self.before[job] & left == 0)
    }

    /// No job starts next at this date or later on a machine that is free from `free`: another
    /// would fit in before it, which starts that one earlier and moves no other.
    pub fn first_end(&self, left: u128, free: i64) -> i64 {
        let tasks = &self.problem.tasks;
        members(left)
            .map(|job| free.max(tasks[job].release) + tasks[job].processing)
            .min()
            .unwrap_or(free)
    }

    /// Whether another of the jobs that are left should start at `date` in place of `job`, on the
    /// only machine and with all of them released (Emmons' rule).
    ///
    /// If a shorter one weighs no less, and is due by the time that `job` is due or would end,
    /// swapping the two costs no more, and starts the jobs between them earlier.
    #[inline]
    pub fn gives_way(&self, left: u128, job: usize, date: i64) -> bool {
        let tasks = &self.compared;
        let due = tasks[job].knee.max(date) + tasks[job].processing;
        members(left & self.denser[job])
            .any(|other| tasks[other].knee + tasks[other].processing <= due)
    }

    /// Whether `job` may start on a machine at `date`, as `previous` ends there. It may not if
    /// swapping the two is cheaper, or as cheap with the shorter job first.
    #[inline]
    pub fn may_follow(&self, previous: usize, job: usize, date: i64) -> bool {
        let (a, b) = (&self.problem.tasks[previous], &self.problem.tasks[job]);
        let start = date - a.processing;
        b.release > start
            || (a.cost(start) + b.cost(date), a.processing)
                <= (b.cost(start) + a.cost(start + b.processing), b.processing)
    }
}

/// Two jobs of one length can trade places and move no other. If one is released no later, is due
/// no later and weighs no less, it costs no more to give it the earlier place. Copies go by index.
/// The order has no circles, so the jobs that are left can be sorted by it in any least schedule.
fn goes_before((index, a): (usize, &Task), (other, b): (usize, &Task)) -> bool {
    let is_copy = (a.release, a.knee, a.weight) == (b.release, b.knee, b.weight);
    a.processing == b.processing
        && a.release <= b.release
        && a.knee <= b.knee
        && a.weight >= b.weight
        && (!is_copy || index < other)
}
