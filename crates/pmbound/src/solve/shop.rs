//! The workers for a problem with any rules.

use pmbound_model::{Budget, Error, Feature, Instance, Limits, Objective, Proof, Schedule};
use pmbound_search::ShopSearch;

use super::{
    SolveOptions,
    worker::{Hint, Plan, Prover, Searcher},
};
use crate::shop::ShopBounds;

/// About the moves of the search in a microsecond; half that with earliness, or with more jobs
/// than fit the processor's cache.
const MOVES_A_MICROSECOND: u64 = 4;
const CACHED_JOBS: usize = 2000;
/// About the microseconds, for each job, to take a hint.
const HINT_MICROS: u64 = 2;
/// The search first hears of the relaxation after this much work, and then each time that has doubled.
const FIRST_NEWS: u64 = 100_000;

pub(super) fn workers(
    instance: &Instance,
    objective: Objective,
    options: &SolveOptions,
    budget: &Budget,
) -> (Box<dyn Prover>, Box<dyn Searcher>) {
    let search = ShopSearch::new(instance, objective, options.seed);
    let mut bounds = ShopBounds::new(instance, objective, budget.limits().time());
    if options.strongest_proof {
        bounds.prover = bounds.prover.with_record();
    }
    let prover = ShopProving { bounds, turn: 0, news_at: FIRST_NEWS };
    (Box::new(prover), Box::new(ShopSearcher { search, instance: instance.clone(), objective }))
}

struct ShopProving {
    bounds: ShopBounds,
    turn: u64,
    news_at: u64,
}

impl Prover for ShopProving {
    fn plan(&mut self, _: Option<i64>, micros: u64, threads: usize) -> Option<Plan> {
        self.turn = micros.max(self.bounds.prover.least_work());
        let threads = self.bounds.prover.offer_threads(threads);
        // Here the search needs its time, as the gap seldom closes once it is slow to.
        (!self.bounds.is_done()).then_some(Plan { micros: self.turn, threads, is_closing: false })
    }

    fn take_turn(&mut self, known: Option<i64>, limits: &Limits) -> Result<Vec<Hint>, Error> {
        self.bounds.advance(known, &limits.clone().with_iterations(self.turn), true);
        let prover = &mut self.bounds.prover;
        let mut hints: Vec<_> = prover.take_schedule().map(Hint::Schedule).into_iter().collect();
        if prover.work() >= self.news_at {
            self.news_at = 2 * prover.work();
            hints.extend(
                Some(prover.wishes(limits)).filter(|all| !all.is_empty()).map(Hint::Places),
            );
        }
        Ok(hints)
    }

    fn lower_bound(&self) -> i64 {
        self.bounds.lower_bound()
    }

    fn proof(&self) -> (Proof, i64) {
        self.bounds.proof()
    }

    fn is_pricing(&self) -> bool {
        self.bounds.prover.is_pricing()
    }
}

struct ShopSearcher {
    search: ShopSearch,
    instance: Instance,
    objective: Objective,
}

impl Searcher for ShopSearcher {
    fn take_turn(&mut self, micros: u64, limits: &Limits) -> u64 {
        let is_slow = self.instance.jobs().len() > CACHED_JOBS
            || self.instance.features(self.objective).any(|used| used == Feature::Earliness);
        let moves = micros * MOVES_A_MICROSECOND / if is_slow { 2 } else { 1 };
        let moves = moves.min(limits.iterations().unwrap_or(u64::MAX));
        self.search.run(&limits.clone().with_iterations(moves));
        moves
    }

    fn take_hint(&mut self, hint: &Hint, _: &Budget) -> Result<u64, Error> {
        match hint {
            Hint::Schedule(schedule) => self.search.offer(schedule)?,
            Hint::Places(places) => self.search.suggest(places),
            Hint::Prices(_) => {}
        }
        Ok(HINT_MICROS * self.instance.jobs().len() as u64)
    }

    fn cost(&self) -> Option<i64> {
        self.search.cost()
    }

    fn best(&self) -> Option<Schedule> {
        self.search.best()
    }

    fn fork(&self, seed: u64) -> Box<dyn Searcher> {
        let mut search = ShopSearch::new(&self.instance, self.objective, seed);
        self.best().inspect(|best| search.offer(best).expect("the search's schedule is feasible"));
        Box::new(Self { search, instance: self.instance.clone(), objective: self.objective })
    }
}
