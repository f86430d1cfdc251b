//! The resumable search, for any problem.

use pmbound_model::{
    Assignment, Budget, Error, Instance, Limits, Objective, Proof, Schedule, Status,
};
use pmbound_shop_search::ShopSearch;

use crate::plain::{self, PlainSearch};

/// An iterated local search that can stop at any time and go on later.
///
/// It reheats and anneals one window of time after another, and keeps each window's best state.
/// Its moves insert and swap jobs and blocks, and exchange the tails of two machines.
///
/// A beam search under Lagrangian prices supplies new starts, up to 30,000 jobs and 64 machines.
/// Up to 2,048 jobs it finds prices itself, unless it is given some by [`guide`](Self::guide).
///
/// The same seed, offers and number of iterations give the same schedule, however the iterations
/// are split over calls of [`run`](Self::run).
///
/// On a problem beyond [the paper's model](Instance::is_plain) it is a [`ShopSearch`], and takes no prices.
#[derive(Clone, Debug)]
pub struct Search(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Plain(Box<PlainSearch>),
    Shop(Box<ShopSearch>),
}

impl Search {
    /// Starts from [`best_dispatch`](crate::best_dispatch).
    pub fn new(instance: &Instance, objective: Objective, seed: u64) -> Self {
        Self::new_within(instance, objective, seed, &Limits::none().start())
    }

    /// Like [`new`](Self::new), but settles for a quicker first schedule once the budget is
    /// interrupted.
    pub fn new_within(
        instance: &Instance,
        objective: Objective,
        seed: u64,
        budget: &Budget,
    ) -> Self {
        Self(if plain::COVERAGE.covers(instance, objective) {
            Kind::Plain(Box::new(PlainSearch::new(instance, objective, seed, budget)))
        } else {
            Kind::Shop(Box::new(ShopSearch::new_within(instance, objective, seed, budget)))
        })
    }

    /// A search that only anneals, from a schedule that another search has found. It builds no
    /// schedule of its own, so it starts in about linear time, and sooner if the budget is interrupted.
    ///
    /// # Errors
    /// If the schedule is not feasible.
    pub fn starting_from(
        instance: &Instance,
        objective: Objective,
        seed: u64,
        schedule: &Schedule,
        budget: &Budget,
    ) -> Result<Self, Error> {
        schedule.cost(instance, objective)?;
        Ok(Self(if plain::COVERAGE.covers(instance, objective) {
            Kind::Plain(Box::new(PlainSearch::annealing(instance, objective, seed, schedule)))
        } else {
            Kind::Shop(Box::new(ShopSearch::starting_from(
                instance, objective, seed, schedule, budget,
            )))
        }))
    }

    /// Another search from the best schedule so far, for another thread. It only anneals, as its
    /// beams would repeat this one's. It is `None` beyond the paper's model.
    pub fn fork(&self, seed: u64) -> Option<Self> {
        let Kind::Plain(search) = &self.0 else { return None };
        Some(Self(Kind::Plain(Box::new(search.fork(seed)))))
    }

    /// Hands over a schedule from elsewhere; from now on [`cost`](Self::cost) is at most its cost.
    ///
    /// The next run improves it. If it is not the best so far, it gets a quarter of the effort
    /// that the best has had to catch up, unless another start arrives first, and is then dropped.
    ///
    /// # Errors
    /// If the schedule is not feasible. The search is then unchanged.
    pub fn offer(&mut self, schedule: &Schedule) -> Result<(), Error> {
        match &mut self.0 {
            Kind::Plain(search) => search.offer(schedule),
            Kind::Shop(search) => search.offer(schedule),
        }
    }

    /// Hands over the places that a relaxation wishes for, as [`ShopSearch::suggest`] does. In the
    /// paper's model the search steers by [prices](Self::guide) instead, and ignores these.
    pub fn suggest(&mut self, wishes: &[Assignment]) {
        if let Kind::Shop(search) = &mut self.0 {
            search.suggest(wishes);
        }
    }

    /// Hands over the prices that prove a bound, to steer the beam search: best those of
    /// `t-lag-occ`. For prices of machine time, it also offers their [`from_prices`](crate::from_prices) schedule.
    ///
    /// The beam starts again from its least width, so call this only when the prices are clearly
    /// better than the last.
    ///
    /// # Errors
    /// If job prices are not one for each job. The search is then unchanged.
    pub fn guide(&mut self, proof: &Proof) -> Result<(), Error> {
        self.guide_within(proof, &Limits::none().start())
    }

    /// Like [`guide`](Self::guide), but offers no schedule, and takes no job prices, if the budget
    /// is interrupted first.
    ///
    /// # Errors
    /// As for [`guide`](Self::guide).
    pub fn guide_within(&mut self, proof: &Proof, budget: &Budget) -> Result<(), Error> {
        match &mut self.0 {
            Kind::Plain(search) => search.guide(proof, budget),
            Kind::Shop(_) => Ok(()),
        }
    }

    /// Goes on from where the last run stopped. An iteration is one move tried, with the beam's
    /// share of work beside it. The limits count from this call.
    ///
    /// The cutoff stops the run once the cost is at or below it. Progress reports each better
    /// cost as its upper bound, beside [`Instance::least_cost`].
    ///
    /// The status is [`Status::Complete`] when the cost is that least cost, and so optimal. If
    /// neither time nor iterations are limited, it is also complete after 20,000 iterations a
    /// job without a gain, which proves nothing.
    pub fn run(&mut self, limits: &Limits) -> Status {
        match &mut self.0 {
            Kind::Plain(search) => search.run_for(u64::MAX, limits).0,
            Kind::Shop(search) => search.run(limits),
        }
    }

    /// Like [`run`](Self::run), but also meets its iteration limit after a counted amount of work
    /// that takes about `micros` microseconds. Returns the iterations too.
    pub fn run_for(&mut self, micros: u64, limits: &Limits) -> (Status, u64) {
        match &mut self.0 {
            Kind::Plain(search) => search.run_for(micros, limits),
            Kind::Shop(search) => search.run_for(micros, limits),
        }
    }

    /// Says that the run will end after about so many more iterations. Under a shop's rules, the
    /// search may then cool once over all of them. Later calls correct the number.
    #[doc(hidden)]
    pub fn finish_within(&mut self, moves: u64) {
        if let Kind::Shop(search) = &mut self.0 {
            search.finish_within(moves);
        }
    }

    /// Whether it is cooling for the end of the run, so that its next gain may be long in coming.
    #[doc(hidden)]
    pub fn is_finishing(&self) -> bool {
        matches!(&self.0, Kind::Shop(search) if search.is_finishing())
    }

    /// The best schedule so far, built in O(n). Under deadlines or fixed jobs it is empty until a
    /// plan keeps every rule.
    pub fn best(&self) -> Schedule {
        match &self.0 {
            Kind::Plain(search) => search.best(),
            Kind::Shop(search) => search.best().unwrap_or_default(),
        }
    }

    /// The cost of [`best`](Self::best), or `i64::MAX` while there is no schedule.
    pub fn cost(&self) -> i64 {
        match &self.0 {
            Kind::Plain(search) => search.cost(),
            Kind::Shop(search) => search.cost().unwrap_or(i64::MAX),
        }
    }
}
