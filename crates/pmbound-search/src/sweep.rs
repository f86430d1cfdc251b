//! A whole schedule, improved one window at a time from its end to its start.
//!
//! Going backwards, the jobs before the window keep their times, and those after it are summed
//! up in a [`Tail`]. So a window is a small problem of its own whose gains are exactly the
//! schedule's, and no step takes longer as the instance grows. The cost never rises.

use fastrand::Rng;
use pmbound_model::{Assignment, Instance, Job, Objective, Schedule};

use crate::{
    anneal::{Anneal, STEP},
    plan::{Pass, Planner},
    sequence::{MachineSequence, State, Task},
    tail::Tail,
};

/// The most jobs that one step moves back from a tail to its head.
const REWIND: usize = 2048;
/// About the nanoseconds, for each job, to open and close a window.
const WINDOW_NANOS: u64 = 150;

/// A machine's jobs: those of `head`, those in the window if there is one, then those of `later`.
#[derive(Clone, Debug)]
struct Row {
    machine: usize,
    ready: i64,
    /// Each job with its end.
    head: Vec<(Task, i64)>,
    later: Later,
}

#[derive(Clone, Debug, Default)]
struct Later {
    /// The last job comes first.
    tasks: Vec<Task>,
    cost: Tail,
}

impl Row {
    fn free(&self) -> i64 {
        self.head.last().map_or(self.ready, |last| last.1)
    }

    fn push(&mut self, task: Task) {
        self.head.push((task, self.free().max(task.job.release()) + task.job.processing()));
    }
}

#[derive(Clone, Debug)]
enum Phase {
    /// The last pass is over, and its jobs are going back to the heads.
    Rewinding,
    Annealing(Pass, Anneal),
}

/// A schedule and the state of its improvement.
#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    /// A pass works on the first `group` rows.
    rows: Vec<Row>,
    group: usize,
    phase: Phase,
    jobs: usize,
    /// The cost without the open window's gain.
    cost: i64,
    moves: u64,
    planner: Planner,
    /// About the nanoseconds of all steps so far.
    work: u64,
}

impl Sweep {
    /// Takes a feasible schedule, and starts no job later than it does.
    pub fn new(instance: &Instance, objective: Objective, schedule: &Schedule) -> Self {
        let row = |(ready, machine)| Row { machine, ready, head: vec![], later: Later::default() };
        let mut rows: Vec<_> = instance.useful_machines().into_iter().map(row).collect();
        let jobs = instance.jobs_for(objective);
        let key = |a: &Assignment| (instance.ready_time(a.machine), a.machine, a.start, a.job);
        let mut placed: Vec<_> = schedule.assignments().iter().map(key).collect();
        placed.sort_unstable();
        // The k-th machine in use is ready no earlier than the k-th of all.
        for (row, sequence) in rows.iter_mut().zip(placed.chunk_by(|a, b| a.1 == b.1)) {
            sequence.iter().for_each(|&(.., index)| row.push(Task { job: jobs[index], index }));
        }
        let ends = rows.iter().flat_map(|row| &row.head);
        let cost = ends.map(|(task, end)| task.job.cost_at(*end)).sum();
        Self {
            rows,
            group: 0,
            phase: Phase::Rewinding,
            jobs: jobs.len(),
            cost,
            moves: 0,
            planner: Planner::default(),
            work: 0,
        }
    }

    pub fn cost(&self) -> i64 {
        match &self.phase {
            Phase::Rewinding => self.cost,
            Phase::Annealing(_, window) => self.cost - window.gain(),
        }
    }

    /// The moves tried so far.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    pub fn schedule(&self) -> Schedule {
        let mut assignments = vec![Assignment::new(0, 0, 0); self.jobs];
        for (index, row) in self.rows.iter().enumerate() {
            let (open, tail) = match &self.phase {
                Phase::Annealing(_, window) if index < self.group => window.best(index),
                _ => (&[][..], index),
            };
            let later = self.rows[tail].later.tasks.iter().rev();
            let mut time = row.ready;
            for task in row.head.iter().map(|entry| &entry.0).chain(open).chain(later) {
                let start = time.max(task.job.release());
                assignments[task.index] = Assignment::new(task.index, row.machine, start);
                time = start + task.job.processing();
            }
        }
        Schedule::new(assignments)
    }

    /// Does a bounded amount of work, which counts as [`STEP`] moves, and returns about the
    /// nanoseconds that this took.
    pub fn step(&mut self, rng: &mut Rng) -> u64 {
        self.moves += STEP;
        let work = match &mut self.phase {
            Phase::Annealing(_, window) if !window.is_done() => window.step(rng),
            _ => WINDOW_NANOS * (1 + self.next_window(rng) as u64),
        };
        self.work += work;
        work
    }

    /// Closes the window and opens the next, if it can. Returns the number of jobs in that.
    fn next_window(&mut self, rng: &mut Rng) -> usize {
        let pass = match std::mem::replace(&mut self.phase, Phase::Rewinding) {
            Phase::Annealing(pass, window) => self.close(&window).then_some(pass),
            Phase::Rewinding => self.rewind().then(|| self.begin(rng)),
        };
        let Some(pass) = pass else { return 0 };
        self.phase = Phase::Annealing(pass, self.open(pass));
        pass.window.min(self.jobs)
    }

    /// Moves some jobs back to the heads, and says whether all are there.
    fn rewind(&mut self) -> bool {
        let mut left = REWIND;
        for row in &mut self.rows[..self.group] {
            while let Some(task) = row.later.tasks.pop() {
                row.push(task);
                left -= 1;
                if left == 0 {
                    return false;
                }
            }
            row.later.cost = Tail::default();
        }
        true
    }

    /// Plans a pass and draws its machines.
    fn begin(&mut self, rng: &mut Rng) -> Pass {
        let pass = self.planner.next(
            self.rows.len(),
            (self.cost, self.work),
            self.moves / self.jobs as u64,
            rng,
        );
        self.group = pass.machines;
        for index in 0..self.group {
            let other = rng.u32(index as u32..self.rows.len() as u32);
            self.rows.swap(index, other as usize);
        }
        pass
    }

    /// Makes a window of the heads' last jobs.
    fn open(&mut self, pass: Pass) -> Anneal {
        let rows = &mut self.rows[..self.group];
        let mut lists = vec![Vec::new(); rows.len()];
        for _ in 0..pass.window {
            let Some((index, task)) = pop_latest(rows) else { break };
            lists[index].push(task);
        }
        let jobs = || lists.iter().flatten().map(|task| &task.job);
        let earliest = rows.iter().map(Row::free).min().unwrap_or(0);
        let dates = rows.iter().map(Row::free).chain(jobs().map(Job::release));
        let latest = dates.max().unwrap_or(0) + jobs().map(Job::processing).sum::<i64>();

        let (mut sequences, mut tails) = (Vec::new(), Vec::new());
        for (index, (row, mut tasks)) in rows.iter_mut().zip(lists).enumerate() {
            tasks.reverse();
            let start = State { time: row.free(), cost: 0 };
            let end = tasks.iter().fold(start, |state, task| state.after(&task.job));
            tails.push(row.later.cost.profile(earliest, end.time, latest));
            sequences.push(MachineSequence::new(start.time, tasks, index, &tails));
        }
        Anneal::new(sequences, tails, pass.cooling)
    }

    /// Takes in the window's best sequences, and says whether the pass goes on. If so, their
    /// later half joins the tails, and the next window takes up the other half.
    fn close(&mut self, window: &Anneal) -> bool {
        self.cost -= window.gain();
        let rows = &mut self.rows[..self.group];
        let goes_on = rows.iter().any(|row| !row.head.is_empty());
        let mut later: Vec<_> = rows.iter_mut().map(|row| std::mem::take(&mut row.later)).collect();
        let mut count = 0;
        for (index, row) in rows.iter_mut().enumerate() {
            let (tasks, tail) = window.best(index);
            tasks.iter().for_each(|&task| row.push(task));
            row.later = std::mem::take(&mut later[tail]);
            count += tasks.len();
        }
        for _ in 0..if goes_on { count.div_ceil(2) } else { 0 } {
            let (index, task) = pop_latest(rows).expect("the window's jobs are in the heads");
            rows[index].later.tasks.push(task);
            rows[index].later.cost.prepend(&task.job);
        }
        goes_on
    }
}

/// Takes from the heads the job that starts last, and says from which row.
fn pop_latest(rows: &mut [Row]) -> Option<(usize, Task)> {
    let start = |(index, row): (usize, &Row)| {
        row.head.last().map(|(task, end)| (end - task.job.processing(), index))
    };
    let (_, index) = rows.iter().enumerate().filter_map(start).max()?;
    rows[index].head.pop().map(|(task, _)| (index, task))
}
