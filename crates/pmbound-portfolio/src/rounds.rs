//! The loop: rounds in which one thread works on the bound, and each search takes a turn beside it.
//!
//! The two sides hear from each other only between rounds. So what they do depends on the seed and
//! the number of threads, and not on which of them is quicker.

use pmbound_model::{Budget, Error, Limits, Status, gap};

use crate::{
    Effort, Incumbent, Lower, Plan, Portfolio, Scope, Searches, Stage, Turn, Work,
    crew::{Crew, Errand},
    policy::{IDLE_PERIOD, IDLE_SHARE, Role},
    stage::with_time_left,
};

/// A round is this part of all before it, so that little is wasted when one stage ends the run.
const ROUNDS_A_DOUBLING: u64 = 6;
/// The range of a round's length. Both ends grow with the number of jobs, by the second pair, as
/// handing over a schedule does.
const ROUND: (Work, Work) = (Work::micros(500), Work::millis(100));
const ROUND_A_JOB: (Work, Work) = (Work::micros(1), Work::micros(4));
/// Without searches nobody waits, so turns are long from the start.
const LONE_ROUND: Work = Work::millis(50);
/// Once the search has used up its iterations, the first prices get up to this share of the time limit.
const PRICING_SHARE: f64 = 0.45;
/// The searches first hear where a relaxation would put the jobs after this much work on the bound,
/// and again each time that the work has doubled.
const FIRST_PLACES: Work = Work::millis(100);

/// What a run is after, and what it may use.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    /// The stages that may run.
    pub scope: Scope,
    /// The run ends once its gap is at most this share.
    pub gap: f64,
    /// The most threads, which is at least 1.
    pub threads: usize,
    /// The run pauses after about this much work on the bound, as if at a limit on its iterations.
    pub work: Work,
    /// It is called between rounds with each better schedule.
    pub on_schedule: Option<&'a dyn Fn(&Incumbent)>,
}

impl Default for Goal<'_> {
    fn default() -> Self {
        Self { scope: Scope::All, gap: 0.0, threads: 1, work: Work::UNLIMITED, on_schedule: None }
    }
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The bound meets the least known cost.
    Optimal,
    /// The gap is within the goal's.
    GapReached,
    /// It is proved that no schedule exists.
    NoSchedule,
    /// There are no searches, and no stage can gain any more.
    Exhausted,
    /// A limit was met first.
    Stopped(Status),
}

impl Ending {
    /// The status of a method that gives only a bound.
    pub fn status(self) -> Status {
        match self {
            Self::Stopped(status) => status,
            Self::Optimal | Self::GapReached | Self::NoSchedule | Self::Exhausted => {
                Status::Complete
            }
        }
    }
}

impl Portfolio {
    /// Works on the bound until the goal or a limit is met. The iterations count from this call.
    ///
    /// # Errors
    /// As for [`Stage::take_turn`].
    pub fn run(&mut self, goal: &Goal<'_>, budget: &Budget) -> Result<Ending, Error> {
        Rounds::new(self, None, goal, budget).run()
    }

    /// Like [`run`](Self::run), with searches beside the bound. Unless an opening stage ends the
    /// run, the first search takes a turn however little time there is, so that it has a schedule.
    ///
    /// # Errors
    /// As for [`Stage::take_turn`].
    pub fn run_with(
        &mut self,
        searches: Searches<'_>,
        goal: &Goal<'_>,
        budget: &Budget,
    ) -> Result<Ending, Error> {
        Rounds::new(self, Some(searches), goal, budget).run()
    }
}

struct Rounds<'a, 'b> {
    portfolio: &'a mut Portfolio,
    searches: Option<Searches<'b>>,
    goal: &'a Goal<'a>,
    budget: &'a Budget,
    crew: Crew,
    /// The rounds in which searches could take part.
    count: u64,
    places_at: Work,
    /// The work on the bound at which the run pauses.
    until: Work,
}

impl<'a, 'b> Rounds<'a, 'b> {
    fn new(
        portfolio: &'a mut Portfolio,
        searches: Option<Searches<'b>>,
        goal: &'a Goal<'a>,
        budget: &'a Budget,
    ) -> Self {
        portfolio.iterations = 0;
        portfolio.slots.iter_mut().for_each(|slot| slot.stopped = None);
        let (crew, until) = (Crew::new(goal.threads), portfolio.board.work() + goal.work);
        Self { portfolio, searches, goal, budget, crew, count: 0, places_at: FIRST_PLACES, until }
    }

    fn run(mut self) -> Result<Ending, Error> {
        loop {
            if let Some(ending) = self.reached() {
                return Ok(ending);
            }
            let (plan, searches) = self.plan();
            let is_starting = self.searches.is_some() && self.count == 0;
            let is_opening = plan.is_some_and(|plan| plan.kind.role() == Role::Opening);
            if plan.is_none() && self.searches.is_none() {
                return Ok(self.cut_short().map_or(Ending::Exhausted, Ending::Stopped));
            } else if let Some(status) = self.limit_met().filter(|_| !is_starting)
                && !(is_opening && status == Status::IterationLimit)
            {
                return Ok(Ending::Stopped(status));
            }
            self.round(plan, searches)?;
        }
    }

    /// Reports where the run stands, and says whether that is the goal.
    fn reached(&self) -> Option<Ending> {
        let known = self.portfolio.board.known();
        let Lower::Cost(lower) = self.portfolio.board.lower() else {
            return Some(Ending::NoSchedule);
        };
        let shown = known.filter(|_| self.searches.is_some());
        self.budget.report(self.portfolio.iterations, lower, shown);
        match known? {
            upper if lower >= upper => Some(Ending::Optimal),
            upper if gap(lower, upper) <= self.goal.gap => Some(Ending::GapReached),
            _ => None,
        }
    }

    /// The limit that ends the run now, if any. If the clock has cut a turn short, the result may
    /// not repeat, so the clock is named before the iterations.
    fn limit_met(&self) -> Option<Status> {
        let Portfolio { board, iterations, length, .. } = &*self.portfolio;
        let has_worked = (board.work() >= self.until).then_some(Status::IterationLimit);
        let status = self.budget.check(*iterations, board.lower().value()).or(has_worked)?;
        if status != Status::IterationLimit {
            return Some(status);
        }
        let waits = self.searches.is_some()
            && board.is_pricing()
            && *length < board.allowed().share(PRICING_SHARE);
        let last = (!waits).then(|| self.cut_short().unwrap_or(status));
        self.budget.interrupted().or(last)
    }

    /// The limit that has left no room for some stage, with the clock before the iterations.
    fn cut_short(&self) -> Option<Status> {
        let stopped = self.portfolio.slots.iter().filter_map(|slot| slot.stopped);
        stopped.min_by_key(|&status| status == Status::IterationLimit)
    }

    fn iterations_left(&self) -> Option<u64> {
        self.budget.limits().iterations().map(|all| all.saturating_sub(self.portfolio.iterations))
    }

    /// Once the search has used up its iterations, the run waits only for the prices.
    fn scope(&self) -> Scope {
        let is_out_of_moves = self.searches.is_some() && self.iterations_left() == Some(0);
        if is_out_of_moves { Scope::Prices } else { self.goal.scope }
    }

    /// How long a round should be, unless a stage needs more.
    fn wish(&self) -> Work {
        let (board, jobs) = (&self.portfolio.board, self.portfolio.board.jobs() as u64);
        if !board.has_searches {
            return LONE_ROUND;
        }
        let (least, most) = (ROUND.0 + ROUND_A_JOB.0 * jobs, ROUND.1 + ROUND_A_JOB.1 * jobs);
        let wish = (self.portfolio.length / ROUNDS_A_DOUBLING).clamp(least, most);
        let first = self.searches.as_ref().map(|searches| searches.stages[0].outlook(board));
        wish.max(first.map_or(Work::ZERO, |search| search.least_turn))
    }

    /// The next round's turn for the bound, and the number of searches beside it.
    fn plan(&mut self) -> (Option<Plan>, usize) {
        let (wish, threads) = (self.wish(), self.goal.threads);
        let scope = self.scope();
        let portfolio = &*self.portfolio;
        let Some(searches) = &mut self.searches else {
            return (portfolio.plan(scope, wish, threads), 0);
        };
        let yields = searches.would_yield(&portfolio.board, portfolio.length, self.count);
        let plan = portfolio.plan(scope, wish, if yields { threads } else { threads.div_ceil(2) });
        if plan.is_some_and(|plan| plan.kind.role() == Role::Opening) {
            return (plan, 0);
        }
        let is_due = (self.count + 1).is_multiple_of(IDLE_PERIOD);
        let plan = plan.filter(|plan| plan.shares > IDLE_SHARE || is_due);
        let least = usize::from(!(yields && plan.is_some_and(|plan| plan.outlook.is_closing)));
        let wanted = (threads - plan.map_or(0, |plan| plan.threads)).max(least);
        (plan, searches.enlist(&portfolio.board, wanted))
    }

    fn round(&mut self, plan: Option<Plan>, searches: usize) -> Result<(), Error> {
        let work = plan.map_or_else(|| self.wish(), |plan| plan.work);
        let (budget, scope, is_first) = (self.budget, self.scope(), self.count == 0);
        let (bound_limits, search_limits) = (self.bound_limits(), self.search_limits());
        let seen = self.portfolio.board.for_searches();
        let search = &|stage: &mut dyn Stage, is_needed: bool| {
            if budget.interrupted().is_some() && !is_needed {
                return Ok(Effort::default());
            }
            // A turn may begin after another, so it takes the time that is left only now.
            let limits = with_time_left(&search_limits, budget);
            stage.take_turn(&seen, &Turn { work, threads: 1, limits })
        };

        let (mut searched, mut bounded) = (vec![Ok(Effort::default()); searches], Ok(0));
        let mut errands: Vec<Errand<'_>> = Vec::new();
        let stages = self.searches.iter_mut().flat_map(|searches| &mut searches.stages);
        for ((stage, effort), index) in stages.zip(&mut searched).zip(0..) {
            errands
                .push(Box::new(move || *effort = search(stage.as_mut(), is_first && index == 0)));
        }
        if let Some(plan) = plan {
            let (portfolio, bounded) = (&mut *self.portfolio, &mut bounded);
            let errand =
                move || *bounded = portfolio.take_round(plan, scope, &bound_limits, budget);
            errands.insert(errands.len().min(1), Box::new(errand));
        }
        self.crew.run(errands);

        if plan.is_none_or(|plan| plan.kind.role() != Role::Opening) {
            self.count += 1;
            self.portfolio.length += work;
        }
        let bounded = bounded?;
        self.portfolio.iterations += if self.searches.is_none() { bounded } else { 0 };
        self.book(searched.into_iter().collect::<Result<_, _>>()?, seen.known());
        Ok(())
    }

    /// Enters the searches' turns on the board, in an order that does not depend on who finished
    /// first. The round began with the cost `before`.
    fn book(&mut self, searched: Vec<Effort>, before: Option<i64>) {
        let portfolio = &mut *self.portfolio;
        if let Some(first) = searched.first() {
            portfolio.iterations += first.iterations;
            portfolio.board.places.clear();
        }
        let found = searched.into_iter().filter_map(|effort| effort.found);
        found.for_each(|found| portfolio.board.offer(found, true));
        portfolio.board.is_cost_new = portfolio.board.known() != before;
        portfolio.refresh();

        let is_due = self.searches.is_some() && portfolio.board.work() >= self.places_at;
        if is_due && self.budget.interrupted().is_none() {
            self.places_at = portfolio.board.work() * 2;
            portfolio.board.places = portfolio.places(self.budget);
        }
        let best = portfolio.board.best().filter(|_| portfolio.board.is_cost_new());
        self.goal.on_schedule.into_iter().zip(best).for_each(|(call, best)| call(best));
    }

    /// Limits for a stage that stops as soon as its bound would end the run.
    fn bound_limits(&self) -> Limits {
        let known = self.portfolio.board.known();
        let enough = known.map(|upper| upper - ((upper as f64 * self.goal.gap) as i64 - 1).max(0));
        let cutoff = enough.into_iter().chain(self.budget.limits().cutoff()).min();
        let limits = cutoff.into_iter().fold(self.watched(), Limits::with_cutoff);
        let left = self.iterations_left().filter(|_| self.searches.is_none());
        left.into_iter().fold(limits, Limits::with_iterations)
    }

    /// Limits for a search that stops as soon as its cost would end the run.
    fn search_limits(&self) -> Limits {
        let (lower, gap) = (self.portfolio.board.lower().value(), self.goal.gap);
        let slack = (lower as f64 * gap / (1.0 - gap)) as i64;
        let limits = self.watched().with_cutoff(lower.saturating_add((slack - 1).max(0)));
        limits.with_iterations(self.iterations_left().unwrap_or(u64::MAX))
    }

    /// Limits under which a stage's progress is passed on as that of the whole run.
    fn watched(&self) -> Limits {
        let (budget, lower) = (self.budget.clone(), self.portfolio.board.lower().value());
        let (before, counts) = (self.portfolio.iterations, u64::from(self.searches.is_none()));
        self.budget.for_step().with_progress(move |stage| {
            if stage.lower_bound != Lower::NoSchedule.value() {
                let iterations = before + counts * stage.iterations;
                budget.report(iterations, stage.lower_bound.max(lower), stage.upper_bound);
            }
        })
    }
}
