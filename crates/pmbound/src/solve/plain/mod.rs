//! The workers for the plain problem.

mod prover;
mod table;

use pmbound_model::{Budget, Error, Instance, Limits, Objective, Schedule};
use pmbound_search::Search;
use prover::PlainProver;

use super::{
    SolveOptions,
    worker::{Hint, Prover, Searcher},
};

/// About the nanoseconds, for each job, to take over a schedule and to build one from prices.
const OFFER_NANOS: u64 = 200;
const GUIDE_NANOS: u64 = 2500;

pub(super) fn workers(
    instance: &Instance,
    objective: Objective,
    options: &SolveOptions,
    budget: &Budget,
) -> (Box<dyn Prover>, Box<dyn Searcher>) {
    let search = Search::new_within(instance, objective, options.seed, budget);
    let prover =
        PlainProver::new(instance, objective, budget.limits().time(), options.strongest_proof);
    (Box::new(prover), Box::new(PlainSearcher { search, jobs: instance.jobs().len() as u64 }))
}

struct PlainSearcher {
    search: Search,
    jobs: u64,
}

impl Searcher for PlainSearcher {
    fn take_turn(&mut self, micros: u64, limits: &Limits) -> u64 {
        self.search.run_for(micros, limits).1
    }

    fn take_hint(&mut self, hint: &Hint, budget: &Budget) -> Result<u64, Error> {
        let nanos = match hint {
            Hint::Schedule(schedule) => self.search.offer(schedule).map(|()| OFFER_NANOS),
            Hint::Prices(proof) => self.search.guide_within(proof, budget).map(|()| GUIDE_NANOS),
            Hint::Places(_) => Ok(0),
        };
        Ok(nanos? * self.jobs / 1000)
    }

    fn cost(&self) -> Option<i64> {
        Some(self.search.cost())
    }

    fn best(&self) -> Option<Schedule> {
        Some(self.search.best())
    }

    fn fork(&self, seed: u64) -> Box<dyn Searcher> {
        let search = self.search.fork(seed).expect("the problem is plain");
        Box::new(Self { search, jobs: self.jobs })
    }
}
