//! Solving a network within a budget, and what comes back.

use pmbound_model::{Bound, Budget, Job, Status, TimePrices};

use crate::{
    Network,
    basis::Basis,
    dual::Dual,
    greedy::greedy,
    network::Rates,
    rates::{Exact, Rate},
    simplex::Simplex,
};

/// The work that a job does in an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Share {
    /// The job's index.
    pub job: usize,
    /// The interval's index.
    pub interval: usize,
    /// The units of work.
    pub units: i64,
}

/// A flow bound, with its network, its optimal flow and its prices.
#[derive(Clone, Debug)]
pub struct Flow {
    bound: Bound,
    network: Network,
    shares: Vec<Share>,
    scaled_cost: Option<i128>,
    dual: Dual,
}

impl Flow {
    /// Returns the bound: [`cost`](Self::cost) plus [`Network::constant`], rounded up. At a limit
    /// it is the best that the prices so far prove, and at least the cost if no job had to wait.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// Returns the network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Returns the optimal flow's positive entries, by job and interval. It is empty if a limit was
    /// met.
    pub fn shares(&self) -> &[Share] {
        &self.shares
    }

    /// Returns one entry of the optimal flow (Table 3).
    pub fn units(&self, job: usize, interval: usize) -> i64 {
        let found = self.shares.binary_search_by_key(&(job, interval), |s| (s.job, s.interval));
        found.map_or(0, |index| self.shares[index].units)
    }

    /// Returns the cost of [`shares`](Self::shares) in the objective's units, for display.
    pub fn cost(&self) -> f64 {
        let cost = |s: &Share| s.units as f64 * self.network.unit_cost(s.job, s.interval);
        self.shares.iter().fold(0.0, |sum, share| sum + cost(share))
    }

    /// Returns the least cost of a flow under [`Arc::scaled_cost`](crate::Arc::scaled_cost):
    /// exactly what another solver finds for [`Network::to_dimacs`]. It is `None` if a limit was
    /// met before it was known.
    pub fn scaled_cost(&self) -> Option<i128> {
        self.scaled_cost
    }

    /// Returns the intervals' dual values. In the relaxation of §5.2 they prove at least the bound.
    pub fn time_prices(&self) -> TimePrices {
        if self.dual.prices.iter().all(|&price| price == 0) {
            return TimePrices::free();
        }
        TimePrices::new(self.dual.scale, self.network.dates.clone(), self.dual.prices.clone())
            .expect("dates ascend and no price is negative")
    }
}

/// The simplex method's work between two looks at the clock.
const WORK_PER_CHECK: usize = 1 << 14;
/// Its work before the prices are first evaluated, for each node. The wait then doubles.
const WORK_BEFORE_DUAL: usize = 1 << 12;

pub(crate) fn solve(network: Network, budget: &Budget) -> Flow {
    let best = Dual::free(0);
    let mut run = Run { network: &network, budget, pivots: 0, best, scaled_cost: None };
    let outcome = match &network.rates {
        Rates::Linear(coarse, fine) => run.optimise(coarse, fine),
        Rates::Sharp(sharp) => run.optimise(sharp, sharp),
    };
    let (status, shares) = match outcome {
        Ok(shares) => (Status::Complete, shares),
        Err(limit) => {
            let value = network.jobs.iter().map(Job::least_cost).sum();
            run.offer(Dual::free(value));
            (limit, Vec::new())
        }
    };
    let Run { pivots, best, scaled_cost, .. } = run;
    budget.report(pivots, best.value, None);
    let bound = budget.finish(best.value, status, pivots);
    Flow { bound, network, shares, scaled_cost, dual: best }
}

struct Run<'a> {
    network: &'a Network,
    budget: &'a Budget,
    pivots: u64,
    best: Dual,
    scaled_cost: Option<i128>,
}

impl Run<'_> {
    /// Solves with the `quick` costs, and goes on from there with the `exact` ones.
    fn optimise(
        &mut self,
        quick: &[impl Rate],
        exact: &[impl Exact],
    ) -> Result<Vec<Share>, Status> {
        let network = self.network;
        self.budget.check(0, 0).map_or(Ok(()), Err)?;
        let mut basis = greedy(network);
        // The first prices already prove most of the bound, which a run that stops early wants.
        let limits = self.budget.limits();
        if limits.cutoff().is_some() || limits.time().is_some() {
            self.evaluate(exact, &mut basis);
            self.budget.check(0, self.best.value).map_or(Ok(()), Err)?;
        }
        self.pivot_to_optimum(quick, exact, &mut basis)?;
        let cost =
            |s: &Share| i128::from(s.units) * i128::from(network.scaled_cost(s.job, s.interval));
        self.scaled_cost = Some(basis.shares(network).iter().map(cost).sum());
        self.pivot_to_optimum(exact, exact, &mut basis)?;
        if !self.evaluate(exact, &mut basis) {
            // Optimal prices are below the overflow arcs' costs, so only a limit can be the cause.
            self.budget.interrupted().map_or(Ok(()), Err)?;
        }
        let mut shares = basis.shares(network);
        shares.sort_unstable();
        Ok(shares)
    }

    /// Pivots in rounds of doubling length, and evaluates the prices after each.
    fn pivot_to_optimum(
        &mut self,
        rates: &[impl Rate],
        exact: &[impl Exact],
        basis: &mut Basis,
    ) -> Result<(), Status> {
        let mut round = WORK_BEFORE_DUAL.saturating_mul(basis.tree.root() + 1);
        loop {
            let outcome = self.pivot_for(round, Simplex::new(self.network, rates, basis));
            if outcome == Ok(true) {
                return Ok(());
            }
            self.evaluate(exact, basis);
            outcome?;
            self.budget.report(self.pivots, self.best.value, None);
            self.budget.check(self.pivots, self.best.value).map_or(Ok(()), Err)?;
            round = round.saturating_mul(2);
        }
    }

    /// Whether the optimum was reached within `work`.
    fn pivot_for<R: Rate>(&mut self, work: usize, mut simplex: Simplex<R>) -> Result<bool, Status> {
        let most_pivots = self.budget.limits().iterations().unwrap_or(u64::MAX);
        let mut next_check = WORK_PER_CHECK;
        while simplex.work() < work {
            if self.pivots >= most_pivots {
                return Err(Status::IterationLimit);
            }
            if simplex.work() >= next_check {
                next_check = simplex.work() + WORK_PER_CHECK;
                self.budget.interrupted().map_or(Ok(()), Err)?;
            }
            if !simplex.step() {
                return Ok(true);
            }
            self.pivots += 1;
        }
        Ok(false)
    }

    /// Offers the basis's prices. Returns whether they could be evaluated.
    fn evaluate(&mut self, rates: &[impl Exact], basis: &mut Basis) -> bool {
        let shares = basis.shares(self.network);
        let simplex = Simplex::new(self.network, rates, basis);
        let dual = Dual::new(self.network, rates, simplex.prices(), &shares, self.budget);
        dual.map(|dual| self.offer(dual)).is_some()
    }

    fn offer(&mut self, dual: Dual) {
        if dual.value >= self.best.value {
            self.best = dual;
        }
    }
}
