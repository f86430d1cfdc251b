//! Dispatching: a machine that falls free takes the waiting job that a rule ranks first, and
//! idles only when no job waits. O(n log n) for every rule.

use std::{cmp::Reverse, collections::BinaryHeap};

use pmbound_model::{Assignment, Budget, Instance, Job, Objective, Schedule};

/// [`cheapest_dispatch`] places about this many jobs over all the rules that it tries.
const PLACEMENTS: usize = 600_000;

/// Which waiting job goes first. Ties go to the earlier release, then to the lower index.
///
/// A rule sees the weights and due dates that the objective uses, and w = 1 or d = 0 otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// The earliest release date.
    Fifo,
    /// The shortest processing time.
    Spt,
    /// The greatest w / p.
    Wspt,
    /// The earliest due date.
    Edd,
    /// The modified due date: the least max(d, t + p) at time t.
    Mdd,
    /// The apparent tardiness cost: the greatest (w / p)·exp(−max(0, d − p − t) / (k·mean p)) at
    /// time t. The field is the look-ahead k: 0 takes the least slack while no job is late, and
    /// a great k tends to [`Wspt`](Self::Wspt).
    Atc(u32),
}

/// The cheapest schedule of the first of a few rules and those that the budget lasts for.
pub(crate) fn cheapest_dispatch(
    instance: &Instance,
    objective: Objective,
    budget: &Budget,
) -> Schedule {
    let count = instance.jobs().len();
    let mut rules = vec![Rule::Wspt];
    if objective.uses_due_dates() {
        // The best look-ahead grows with the queue, which is at most a machine's share of jobs.
        let share = (count / instance.machines()) as u32;
        let far = [share / 32, share / 8, share / 128, share / 512].into_iter().filter(|&k| k > 2);
        let first = if objective.uses_weights() { Rule::Atc(2) } else { Rule::Mdd };
        rules = vec![first, Rule::Edd];
        rules.extend(far.map(Rule::Atc).chain([Rule::Atc(1), Rule::Wspt]));
        rules.truncate((PLACEMENTS / count.max(1)).max(1));
    }
    let dispatcher = Dispatcher::new(instance, objective);
    let rules = (0..).zip(rules).take_while(|rule| rule.0 == 0 || budget.interrupted().is_none());
    Draft::cheapest(rules.map(|rule| dispatcher.by_rule(rule.1)))
}

/// A schedule under construction, with its cost.
pub(crate) struct Draft {
    /// Each machine as (time at which it falls free, index).
    free: BinaryHeap<Reverse<(i64, usize)>>,
    placed: Vec<Assignment>,
    cost: i64,
}

impl Draft {
    /// The schedule of the first among the cheapest.
    pub fn cheapest(drafts: impl IntoIterator<Item = Self>) -> Schedule {
        drafts
            .into_iter()
            .min_by_key(|draft| draft.cost)
            .map(Self::into_schedule)
            .unwrap_or_default()
    }

    fn first_free(&self) -> i64 {
        self.free.peek().map_or(0, |first| first.0.0)
    }

    fn place(&mut self, (index, job): (usize, Job)) {
        let mut first = self.free.peek_mut().expect("an instance with a job has a machine");
        let Reverse((time, machine)) = *first;
        let start = time.max(job.release());
        first.0.0 = start + job.processing();
        self.cost += job.cost_at(start + job.processing());
        self.placed.push(Assignment::new(index, machine, start));
    }

    pub fn into_schedule(self) -> Schedule {
        let mut by_job = self.placed.clone();
        for assignment in self.placed {
            by_job[assignment.job] = assignment;
        }
        Schedule::new(by_job)
    }
}

/// What all rules share.
pub(crate) struct Dispatcher {
    /// The jobs by release date, each with its index in the instance.
    arrivals: Vec<(usize, Job)>,
    machines: Vec<(i64, usize)>,
}

impl Dispatcher {
    pub fn new(instance: &Instance, objective: Objective) -> Self {
        let jobs = instance.jobs_for(objective);
        let mut order: Vec<_> = jobs.iter().map(Job::release).zip(0_usize..).collect();
        order.sort_unstable();
        let arrivals = order.into_iter().map(|(_, index)| (index, jobs[index])).collect();
        Self { arrivals, machines: instance.useful_machines() }
    }

    /// The jobs by release date. A position in this order is called an arrival.
    pub fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.arrivals.iter().map(|(_, job)| job)
    }

    /// The list schedule of the arrivals in the given order, which may keep a machine waiting.
    pub fn by_order(&self, order: impl Iterator<Item = usize>) -> Draft {
        let mut draft = self.draft();
        order.for_each(|arrival| draft.place(self.arrivals[arrival]));
        draft
    }

    /// Dispatches by the least key of an arrival.
    pub fn by_key(&self, key: impl Fn(usize, &Job) -> f64) -> Draft {
        self.run(&key, |_| i64::MAX, &key, 0.0)
    }

    pub fn by_rule(&self, rule: Rule) -> Draft {
        let length = |_, job: &Job| job.processing() as f64;
        let ratio = |job: &Job| job.processing() as f64 / job.weight() as f64;
        let origin = self.jobs().next().map_or(0, Job::release);
        let due = |_, job: &Job| (job.due() - origin) as f64;
        let last_start = |job: &Job| job.due() - job.processing();
        match rule {
            Rule::Fifo => self.by_order(0..self.arrivals.len()),
            Rule::Spt => self.by_key(length),
            Rule::Wspt => self.by_key(|_, job| ratio(job)),
            Rule::Edd => self.by_key(due),
            Rule::Mdd => self.run(due, last_start, length, 1.0),
            Rule::Atc(lookahead) => {
                let work: i64 = self.jobs().map(Job::processing).sum();
                let reach =
                    f64::from(lookahead).max(1e-3) * work as f64 / self.arrivals.len() as f64;
                // The index's logarithm, negated, in units of time, plus t.
                let late = |_, job: &Job| reach * ratio(job).ln();
                let early = |at, job: &Job| late(at, job) + (last_start(job) - origin) as f64;
                self.run(early, last_start, late, 1.0)
            }
        }
    }

    /// Dispatches by the least key, where a job's key is `early` up to the time `turn`, and from
    /// there on the greater value `late` + `drift`·(time since the first release).
    ///
    /// Within each of the two phases the order of the jobs is fixed, so two heaps hold the queue.
    /// A job past its turn can stay in the first heap until it reaches the top.
    fn run(
        &self,
        early: impl Fn(usize, &Job) -> f64,
        turn: impl Fn(&Job) -> i64,
        late: impl Fn(usize, &Job) -> f64,
        drift: f64,
    ) -> Draft {
        let job = |arrival: usize| &self.arrivals[arrival].1;
        let (count, mut draft) = (self.arrivals.len(), self.draft());
        let (mut before, mut after) = (Queue::default(), Queue::default());
        let (mut arrived, mut now) = (0, 0);
        for placed in 0..count {
            now = draft.first_free().max(now);
            if arrived == placed {
                now = now.max(job(arrived).release());
            }
            while arrived < count && job(arrived).release() <= now {
                if turn(job(arrived)) <= now {
                    after.push(late(arrived, job(arrived)), arrived);
                } else {
                    before.push(early(arrived, job(arrived)), arrived);
                }
                arrived += 1;
            }
            while let Some((_, top)) = before.peek().filter(|top| turn(job(top.1)) <= now) {
                before.pop();
                after.push(late(top, job(top)), top);
            }
            let rise = drift * (now - job(0).release()) as f64;
            let queue = match (before.peek(), after.peek()) {
                (Some(early), Some((key, late))) if early < (key + rise, late) => &mut before,
                (_, None) => &mut before,
                _ => &mut after,
            };
            draft.place(self.arrivals[queue.pop().expect("a job has arrived and waits")]);
        }
        draft
    }

    fn draft(&self) -> Draft {
        let free = self.machines.iter().copied().map(Reverse).collect();
        Draft { free, placed: Vec::with_capacity(self.arrivals.len()), cost: 0 }
    }
}

/// Arrivals by least key. An entry is one integer, which compares without a branch.
#[derive(Default)]
struct Queue(BinaryHeap<Reverse<i128>>);

impl Queue {
    /// Maps a float's bits to an integer of the same order, and back.
    fn flip(bits: i64) -> i64 {
        bits ^ ((bits >> 63) & i64::MAX)
    }

    fn push(&mut self, key: f64, arrival: usize) {
        self.0.push(Reverse(i128::from(Self::flip(key.to_bits() as i64)) << 64 | arrival as i128));
    }

    fn peek(&self) -> Option<(f64, usize)> {
        let &Reverse(entry) = self.0.peek()?;
        Some((f64::from_bits(Self::flip((entry >> 64) as i64) as u64), entry as u32 as usize))
    }

    fn pop(&mut self) -> Option<usize> {
        self.0.pop().map(|entry| entry.0 as u32 as usize)
    }
}
