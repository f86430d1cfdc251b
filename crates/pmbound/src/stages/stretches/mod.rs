//! Splits a problem where idle time makes stretches independent, and solves each on its own.
//!
//! Leaving jobs out cannot raise the others' cost, so the optima of disjoint groups of jobs add up
//! to a bound. The first groups are those that queue together in the best schedule. Once each is
//! solved, their schedules are put together. If that delays no job, it meets the bound. Otherwise
//! some job waits for a job of another group, the two groups are joined, and the union is solved.

mod split;
#[cfg(test)]
mod tests;

use std::{collections::HashMap, sync::Arc};

use pmbound_model::{Budget, Coverage, Error, Job, PartProofs, Proof, Schedule, TimePrices};
use pmbound_portfolio::{
    Board, Effort, Ending, Goal, Kind, Lower, Outlook, Portfolio, Stage, Standing, Turn, Work,
};

/// Schedules are put together as a list, which needs identical machines and costs that never fall.
const COVERAGE: Coverage = Coverage::plain("splitting at idle times");
/// With fewer jobs, the whole problem is solved at once anyway.
const LEAST_JOBS: usize = 30;
/// A group with more than this share of the jobs is about as hard as the whole problem, and one
/// with more than this number is seldom solved. The stage gives up when it meets either.
const MOST_SHARE: f64 = 0.7;
const MOST_JOBS: usize = 250;
/// About the work for each job to group the jobs, or to put the schedules together; and the work to
/// set up a group's portfolio.
const A_JOB: Work = Work::nanos(200);
const A_GROUP: Work = Work::micros(50);

/// Jobs that are solved as a problem of their own.
struct Group {
    jobs: Vec<usize>,
    /// What they cost at their [`StretchStage::starts`], and what they cost at least.
    cost: i64,
    bound: i64,
    /// It is `None` where each job's least cost gives the bound, or no record is kept.
    proof: Option<Proof>,
}

pub(super) struct StretchStage {
    portfolio_for: fn(Board) -> Portfolio,
    jobs: Vec<Job>,
    /// Each job's start in the best schedule of its own group.
    starts: Vec<i64>,
    /// The groups that are solved, and the others with the smallest last.
    solved: Vec<Group>,
    open: Vec<Group>,
    /// The portfolio of the last open group, once it has begun.
    running: Option<Portfolio>,
    /// The bound of the groups before they were last joined, with its proof.
    kept: (Option<Proof>, i64),
    is_over: bool,
}

impl StretchStage {
    pub fn new(board: &Board, portfolio_for: fn(Board) -> Portfolio) -> Option<Self> {
        let (instance, objective) = (&board.instance, board.objective);
        let accepts = COVERAGE.covers(instance, objective) && board.jobs() >= LEAST_JOBS;
        accepts.then(|| Self::unsplit(portfolio_for))
    }

    fn unsplit(portfolio_for: fn(Board) -> Portfolio) -> Self {
        let (jobs, starts, solved, open, running, kept) = Default::default();
        Self { portfolio_for, jobs, starts, solved, open, running, kept, is_over: false }
    }

    fn groups(&self) -> impl Iterator<Item = &Group> {
        self.solved.iter().chain(&self.open)
    }

    fn cost_of(&self, group: &[usize], starts: &[i64]) -> i64 {
        let cost = |&job: &usize| self.jobs[job].cost_at(starts[job] + self.jobs[job].processing());
        group.iter().map(cost).sum()
    }

    /// Joins the groups that queue together at these starts. A group that stays keeps its solution.
    fn regroup(&mut self, starts: &[i64], most_jobs: usize) {
        let mut labels: Vec<_> = (0..self.jobs.len()).collect();
        for group in &self.solved {
            group.jobs.iter().for_each(|&job| labels[job] = group.jobs[0]);
        }
        let groups = split::groups(&self.jobs, starts, &labels);
        self.is_over = groups.iter().any(|group| group.len() > most_jobs);
        if self.is_over {
            return;
        }
        let mut old: HashMap<_, _> =
            self.solved.drain(..).map(|group| (group.jobs[0], group)).collect();
        self.starts.resize(starts.len(), 0);
        for jobs in groups {
            if let Some(same) = old.remove(&jobs[0]).filter(|old| old.jobs.len() == jobs.len()) {
                self.solved.push(same);
                continue;
            }
            jobs.iter().for_each(|&job| self.starts[job] = starts[job]);
            let bound = jobs.iter().map(|&job| self.jobs[job].least_cost()).sum();
            let group = Group { cost: self.cost_of(&jobs, starts), jobs, bound, proof: None };
            if group.cost > bound { &mut self.open } else { &mut self.solved }.push(group);
        }
        self.open.sort_by_key(|group| std::cmp::Reverse(group.jobs.len()));
    }

    /// Works on the smallest open group, given the starts of the run's best schedule.
    fn solve_next(
        &mut self,
        board: &Board,
        best: &[i64],
        work: Work,
        budget: &Budget,
    ) -> Result<Work, Error> {
        let Some(mut group) = self.open.pop() else { return Ok(Work::ZERO) };
        if self.cost_of(&group.jobs, best) < group.cost {
            group.cost = self.cost_of(&group.jobs, best);
            group.jobs.iter().for_each(|&job| self.starts[job] = best[job]);
        }
        let mut portfolio = match self.running.take() {
            Some(portfolio) => portfolio,
            None => {
                let mut own = Board::new(
                    &board.instance.part(board.objective, &group.jobs)?,
                    board.objective,
                );
                (own.records, own.time, own.has_searches) = (board.records, board.time, true);
                (self.portfolio_for)(own)
            }
        };
        let began = portfolio.board().work();
        portfolio.offer_cost(group.cost);
        let ending =
            portfolio.run(&Goal { work, ..Goal::default() }, &budget.for_step().start())?;
        if let Some((schedule, cost)) = portfolio.take_best() {
            group.cost = cost;
            schedule
                .assignments()
                .iter()
                .for_each(|own| self.starts[group.jobs[own.job]] = own.start);
        }
        let work = portfolio.board().work() - began + A_GROUP;
        if ending == Ending::Optimal {
            (group.bound, group.proof) = (group.cost, board.records.then(|| portfolio.proof().0));
            self.solved.push(group);
        } else {
            // The sum can no longer meet the cost if a group's stages have given up.
            self.is_over = ending == Ending::Exhausted;
            self.open.push(group);
            self.running = (!self.is_over).then_some(portfolio);
        }
        Ok(work)
    }

    /// The list schedule of all jobs in the order of their starts in their own groups.
    fn put_together(&self, board: &Board) -> Schedule {
        let mut order: Vec<_> = (0..self.jobs.len()).collect();
        order.sort_unstable_by_key(|&job| (self.starts[job], job));
        Schedule::from_order(&board.instance, order)
    }

    fn sum(&self) -> i64 {
        self.groups().map(|group| group.bound).sum()
    }

    /// The proof of the [`sum`](Self::sum), if the run keeps a record.
    fn proof_of_sum(&self) -> Option<Proof> {
        let proved =
            self.groups().filter_map(|group| Some((group.jobs.clone(), group.proof.clone()?)));
        let others = self.groups().filter(|group| group.proof.is_none());
        let mut others: Vec<_> = others.flat_map(|group| group.jobs.iter().copied()).collect();
        others.sort_unstable();
        let free = (!others.is_empty()).then(|| (others, Proof::Time(TimePrices::free())));
        Some(Proof::Parts(Arc::new(PartProofs::new(proved.chain(free).collect()).ok()?)))
    }

    /// One turn, in which no group may have more than `most_jobs`.
    fn work(
        &mut self,
        board: &Board,
        best: &Schedule,
        turn: &Turn,
        most_jobs: usize,
    ) -> Result<Effort, Error> {
        let (budget, best) = (turn.limits.start(), starts_of(best));
        let mut work = A_JOB * board.jobs() as u64;
        if self.jobs.is_empty() {
            self.jobs = board.instance.jobs_for(board.objective);
            self.regroup(&best, most_jobs);
        }
        let mut is_first = true;
        while !self.is_over
            && !self.open.is_empty()
            && budget.interrupted().is_none()
            && (std::mem::take(&mut is_first) || work < turn.work)
        {
            work += self.solve_next(board, &best, (turn.work - work).max(A_GROUP), &budget)?;
        }
        let effort = Effort { work, ..Effort::default() };
        if self.starts.is_empty() {
            return Ok(effort);
        }
        let joined = self.put_together(board);
        let starts = starts_of(&joined);
        let effort = effort.with_found(board, Some(joined))?;
        if self.open.is_empty() && !self.is_over {
            self.kept = (board.records.then(|| self.proof_of_sum()).flatten(), self.sum());
            self.is_over = effort.found.as_ref().is_some_and(|found| found.1 <= self.kept.1);
            if !self.is_over {
                self.regroup(&starts, most_jobs);
            }
        }
        Ok(effort)
    }
}

fn starts_of(schedule: &Schedule) -> Vec<i64> {
    let mut starts = vec![0; schedule.assignments().len()];
    schedule.assignments().iter().for_each(|placed| starts[placed.job] = placed.start);
    starts
}

impl Stage for StretchStage {
    fn outlook(&self, board: &Board) -> Outlook {
        // The prices of the whole problem bound it better until all groups are solved.
        let has_prices = board.have_steps_settled() || board.has_begun(Kind::Tree);
        let standing = if self.is_over {
            Standing::Done
        } else if board.best().is_none() {
            Standing::Waiting
        } else if has_prices {
            Standing::Favoured
        } else {
            Standing::Gaining
        };
        standing.into()
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let Some(best) = board.best() else { return Ok(Effort::default()) };
        let most_jobs = MOST_JOBS.min((MOST_SHARE * board.jobs() as f64) as usize);
        self.work(board, &best.schedule, turn, most_jobs)
    }

    fn bound(&self) -> Lower {
        Lower::Cost(self.sum().max(self.kept.1))
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        let proof =
            if self.sum() > self.kept.1 { self.proof_of_sum() } else { self.kept.0.clone() };
        Some((proof?, self.bound()))
    }
}
