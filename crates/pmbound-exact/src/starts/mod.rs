//! A depth-first branch-and-bound that places the jobs in the order of their starts. It takes any
//! rules, and is the exact method where precedences or resources link the machines.
//!
//! Every rule that prunes keeps one schedule: among those that cost less than the threshold, take
//! the cheapest if the objective is a sum, then one with the least sum of starts, and then the first
//! that the search would reach. `branches.rs` has the rules for what may come next, `windows.rs`
//! the bounds, and `memory.rs` the dominance between partial schedules of the same jobs.

mod branches;
mod memory;
mod state;
#[cfg(test)]
mod tests;
mod windows;

use pmbound_model::{Budget, Coverage, Feature, Instance, Objective, Schedule};

use self::{
    memory::Memory,
    state::{Problem, State, Step, Undo},
    windows::Windows,
};

/// The search times each job by the model's own functions, and its bounds leave the rest out.
pub(crate) const COVERAGE: Coverage = Coverage::plain("the search over starts")
    .with_late_jobs()
    .with_objectives([Objective::Makespan, Objective::MaxTardiness])
    .with_features([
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
        Feature::Precedences,
        Feature::Resources,
    ]);
/// A set of jobs is one `u128`.
pub(crate) const MAX_JOBS: usize = 128;
/// Each partial schedule that is remembered holds all machines.
pub(crate) const MAX_MACHINES: usize = 128;
/// About the nanoseconds that a node takes, and that it takes for each job that is left.
const NODE_NANOS: u64 = 150;
const JOB_NANOS: u64 = 20;
/// The nodes between two looks at the clock.
const NODES_A_LOOK: u64 = 256;

/// A node on the way to the present one.
struct Frame {
    /// What may come next, with the likeliest last.
    steps: Vec<Step>,
    /// How to take back the step that led here.
    undo: Option<Undo>,
}

/// A search that can stop and go on.
pub(crate) struct Starts {
    problem: Problem,
    state: State,
    windows: Windows,
    memory: Memory,
    stack: Vec<Frame>,
    /// Only schedules that cost less are sought. It is `i64::MAX` until one is known.
    threshold: i64,
    best: Option<Schedule>,
}

impl Starts {
    /// There may be up to [`MAX_JOBS`] jobs.
    pub fn new(instance: &Instance, objective: Objective) -> Self {
        let problem = Problem::new(instance, objective);
        let (state, windows) = (State::new(&problem), Windows::new(&problem, i64::MAX));
        let (memory, stack) = Default::default();
        let mut search =
            Self { problem, state, windows, memory, stack, threshold: i64::MAX, best: None };
        search.enter(None);
        search
    }

    /// The optimum once the search is over, which is `i64::MAX` if there is no schedule.
    pub fn optimum(&self) -> Option<i64> {
        self.stack.is_empty().then_some(self.threshold)
    }

    pub fn take_schedule(&mut self) -> Option<Schedule> {
        self.best.take()
    }

    /// Searches for about `work` microseconds, and returns how long it did.
    pub fn advance(&mut self, known: Option<i64>, work: u64, budget: &Budget) -> u64 {
        known.into_iter().for_each(|known| self.lower_threshold(known));
        let mut nanos = 0;
        for count in 1.. {
            let is_over = nanos / 1000 > work
                || (count % NODES_A_LOOK == 0 && budget.interrupted().is_some());
            let Some(frame) = self.stack.last_mut().filter(|_| !is_over) else { break };
            nanos += NODE_NANOS + JOB_NANOS * u64::from(self.state.left.count_ones());
            if let Some(step) = frame.steps.pop() {
                frame.steps.extend(self.state.later(&self.problem, &self.windows, &step));
                let undo = self.state.apply(&self.problem, &step);
                self.enter(Some(undo));
            } else if let Some(undo) = self.stack.pop().and_then(|frame| frame.undo) {
                self.state.revert(undo);
            }
        }
        nanos / 1000 + 1
    }

    /// Makes the present state a node, which has no branches if it is pruned.
    fn enter(&mut self, undo: Option<Undo>) {
        let Self { problem, state, windows, memory, threshold, .. } = self;
        let is_open = windows.least_cost(problem, state).is_some_and(|least| least < *threshold);
        let branches = is_open && state.left != 0 && memory.admit(problem, state);
        let steps = if branches { state.steps(problem, windows) } else { Vec::new() };
        self.stack.push(Frame { steps, undo });
        if is_open && self.state.left == 0 {
            self.best = Some(self.state.schedule(&self.problem));
            self.lower_threshold(self.state.cost);
        }
    }

    /// Where the cost is no sum, the threshold is a deadline for each job. A partial schedule that
    /// dominated others may break the new deadlines, so the search begins again.
    fn lower_threshold(&mut self, cost: i64) {
        if cost >= self.threshold {
            return;
        }
        self.threshold = cost;
        if !self.problem.objective.is_sum() {
            (self.state, self.windows) =
                (State::new(&self.problem), Windows::new(&self.problem, cost));
            (self.memory, self.stack) = Default::default();
            self.enter(None);
        }
    }
}
