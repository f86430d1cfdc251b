//! The problems that a classical sequencing rule solves exactly, at any size and in any unit of time.
//!
//! Each rule gives an order of the jobs, and a lower bound from a relaxation in which all jobs are
//! released together. The list schedule of that order is returned only if it costs exactly the bound,
//! so optimality never rests on having recognised the case correctly. O(n log n).

use std::{cmp::Reverse, collections::BinaryHeap};

use pmbound_model::{
    Assignment, Coverage, Feature, Instance, Job, JobCost, Objective, Proof, Schedule,
    TextbookRule, TimePrices,
};

/// A list schedule keeps every rule only on identical machines that are always up.
const COVERAGE: Coverage =
    Coverage::plain("a textbook rule").with_late_jobs().with_features([Feature::Arrivals]);

/// An optimal schedule from a classical rule, with the proof that it is optimal.
#[derive(Clone, Debug)]
pub struct Textbook {
    value: i64,
    schedule: Schedule,
    proof: Proof,
}

impl Textbook {
    /// Returns the optimum, which is the cost of the schedule.
    pub fn value(&self) -> i64 {
        self.value
    }

    /// Returns an optimal schedule.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// Returns the proof that no schedule costs less, for `pmbound-certificate`.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }
}

/// Solves the problem exactly in O(n log n) if a classical rule does, and otherwise returns `None`.
///
/// These problems are always solved, provided that all jobs are released together. The machines may
/// have ready times.
///
/// | machines | objective | rule |
/// | --- | --- | --- |
/// | one | weighted completion or flow time | Smith's rule |
/// | any number | completion or flow time, with equal weights | shortest first |
/// | one | tardiness with equal weights, where no shorter job is due later | shortest first |
/// | one | late jobs with equal weights | Moore and Hodgson's rule |
/// | one | any with due dates, where all jobs can be on time | earliest due date |
///
/// Other problems are solved where one of these orders happens to meet its bound, or where the order
/// by release date leaves no job costing more than it would alone. A problem with the rules of a shop
/// gives `None`.
///
/// ```
/// use pmbound_model::{Instance, Job, Objective};
///
/// let jobs = vec![Job::new(6), Job::new(4).with_weight(4), Job::new(3)];
/// let instance = Instance::new(1, jobs)?;
/// let solved = pmbound_completion::textbook(&instance, Objective::WeightedCompletion).unwrap();
/// assert_eq!((solved.value(), solved.schedule().order()), (36, vec![1, 2, 0]));
/// # Ok::<(), pmbound_model::Error>(())
/// ```
pub fn textbook(instance: &Instance, objective: Objective) -> Option<Textbook> {
    if !COVERAGE.covers(instance, objective) {
        return None;
    }
    let problem = Problem::new(instance, objective);
    let has_one_machine = instance.machines() == 1;
    let by_rule = match (objective.counts_late_jobs(), problem.has_equal_weights()) {
        (false, true) => problem.shortest_first(has_one_machine),
        (false, false) if has_one_machine => problem.smith(),
        (true, true) if has_one_machine => problem.moore_hodgson(),
        _ => None,
    };
    let by_release = |job: usize| (problem.jobs[job].release(), problem.costs[job].due);
    let by_due = |job: usize| (problem.costs[job].due, problem.jobs[job].release());
    by_rule.or_else(|| problem.each_as_if_alone(&problem.sorted(by_release))).or_else(|| {
        objective.uses_due_dates().then(|| problem.each_as_if_alone(&problem.sorted(by_due)))?
    })
}

struct Problem {
    /// No job is released before the first machine is ready.
    jobs: Vec<Job>,
    costs: Vec<JobCost>,
    machines: Vec<(i64, usize)>,
    /// The jobs that can cost something.
    counted: Vec<usize>,
    /// The other jobs, which run last.
    free: Vec<usize>,
    /// The first release date of a counted job.
    start: i64,
}

impl Problem {
    fn new(instance: &Instance, objective: Objective) -> Self {
        let (jobs, costs) = (instance.jobs_for(objective), instance.job_costs(objective));
        let (counted, free): (Vec<_>, _) =
            (0..jobs.len()).partition(|&job| weight(&costs[job]) > 0);
        let start = counted.iter().map(|&job| jobs[job].release()).min().unwrap_or(0);
        Self { jobs, costs, machines: instance.useful_machines(), counted, free, start }
    }

    fn has_equal_weights(&self) -> bool {
        self.counted
            .windows(2)
            .all(|pair| weight(&self.costs[pair[0]]) == weight(&self.costs[pair[1]]))
    }

    fn sorted<K: Ord>(&self, key: impl Fn(usize) -> K) -> Vec<usize> {
        let mut keyed: Vec<_> = self.counted.iter().map(|&job| (key(job), job)).collect();
        keyed.sort_unstable();
        keyed.into_iter().map(|pair| pair.1).collect()
    }

    /// Gives each job in turn to the machine that is free first, and yields its place and its end.
    /// The relaxation releases all jobs at the first release date.
    fn list(
        &self,
        order: impl Iterator<Item = usize>,
        is_relaxed: bool,
    ) -> impl Iterator<Item = (Assignment, i64)> {
        let mut free: BinaryHeap<_> = self.machines.iter().copied().map(Reverse).collect();
        order.map(move |job| {
            let mut first = free.peek_mut().expect("an instance with a job has a machine");
            let (Reverse((time, machine)), data) = (*first, self.jobs[job]);
            let start = time.max(if is_relaxed { self.start } else { data.release() });
            first.0.0 = start + data.processing();
            (Assignment::new(job, machine, start), start + data.processing())
        })
    }

    /// Returns the list schedule of `order` if it costs no more than `bound`.
    fn meeting(&self, order: &[usize], bound: i128, proof: Proof) -> Option<Textbook> {
        let (mut value, mut placed) = (0, Vec::new());
        for (assignment, end) in self.list(order.iter().chain(&self.free).copied(), false) {
            value += self.costs[assignment.job].at(end);
            if i128::from(value) > bound.max(0) {
                return None;
            }
            placed.push(assignment);
        }
        Some(Textbook { value, schedule: Schedule::new(placed), proof })
    }

    /// Returns the weighted lateness of a job at an end, which is at most its tardiness.
    fn lateness(&self, job: usize, end: i64) -> i128 {
        i128::from(self.costs[job].tardiness) * i128::from(end - self.costs[job].due)
    }

    fn smith(&self) -> Option<Textbook> {
        let data = |&job: &usize| {
            (self.jobs[job].processing(), self.costs[job].tardiness, self.jobs[job].release(), job)
        };
        let mut jobs: Vec<_> = self.counted.iter().map(data).collect();
        let product = |length: i64, weight: i64| i128::from(length) * i128::from(weight);
        jobs.sort_unstable_by(|a, b| {
            (product(a.0, b.1), a.2, a.3).cmp(&(product(b.0, a.1), b.2, b.3))
        });
        let order: Vec<_> = jobs.into_iter().map(|job| job.3).collect();
        let relaxed = self.list(order.iter().copied(), true);
        let bound = relaxed.map(|(placed, end)| self.lateness(placed.job, end)).sum();
        self.meeting(&order, bound, Proof::Textbook(TextbookRule::Smith))
    }

    /// On one machine, no schedule has an earlier k-th end for any k. Each end then gives a tardiness
    /// against the k-th due date, and not just a lateness.
    fn shortest_first(&self, has_one_machine: bool) -> Option<Textbook> {
        let (jobs, costs) = (&self.jobs, &self.costs);
        let order =
            self.sorted(|job| (jobs[job].processing(), jobs[job].release(), costs[job].due));
        let by_due = if has_one_machine { &self.sorted(|job| costs[job].due) } else { &order };
        let floor = if has_one_machine { 0 } else { i128::MIN };
        let relaxed = self.list(order.iter().copied(), true).zip(by_due);
        let bound = relaxed.map(|((_, end), &job)| self.lateness(job, end).max(floor)).sum();
        self.meeting(&order, bound, Proof::Textbook(TextbookRule::ShortestFirst))
    }

    fn moore_hodgson(&self) -> Option<Textbook> {
        let mut order = self.sorted(|job| (self.costs[job].due, self.jobs[job].release()));
        let (mut on_time, mut is_late) = (BinaryHeap::new(), vec![false; self.jobs.len()]);
        let (mut end, mut bound) = (self.start, 0);
        for &job in &order {
            on_time.push((self.jobs[job].processing(), job));
            end += self.jobs[job].processing();
            if end > self.costs[job].due
                && let Some((length, longest)) = on_time.pop()
            {
                (end, is_late[longest]) = (end - length, true);
                bound += i128::from(self.costs[longest].penalty);
            }
        }
        order.sort_by_key(|&job| is_late[job]);
        self.meeting(&order, bound, Proof::Textbook(TextbookRule::MooreHodgson))
    }

    /// Free machine time proves the tardiness that each job has even alone.
    fn each_as_if_alone(&self, order: &[usize]) -> Option<Textbook> {
        let alone = |&job: &usize| {
            self.lateness(job, self.jobs[job].release() + self.jobs[job].processing()).max(0)
        };
        self.meeting(order, self.counted.iter().map(alone).sum(), Proof::Time(TimePrices::free()))
    }
}

/// A job has a weight for its tardiness or for being late, but never both.
fn weight(cost: &JobCost) -> i64 {
    cost.tardiness + cost.penalty
}
