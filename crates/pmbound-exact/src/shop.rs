//! Bounds and exact solving under any rules: the portfolio of `solve`, without its searches.

use pmbound_model::{Assignment, Instance, Limits, Objective, Proof, Schedule, Status};
use pmbound_portfolio::{Board, Goal, Lower, Portfolio, Scope, Work};

use crate::stages::{RunStage, add_shop_closing, add_shop_prices};

/// A proof in progress of the least cost, or that no schedule exists, for a problem with any rules.
/// It finds schedules on the way, needs no search, and can be sent between threads.
pub struct ShopProver {
    portfolio: Portfolio,
    threads: usize,
}

impl ShopProver {
    /// Takes O(jobs × classes of machines); the work is in [`advance`](Self::advance).
    pub fn new(instance: &Instance, objective: Objective) -> Self {
        Self::on(Board::new(instance, objective))
    }

    fn on(board: Board) -> Self {
        let mut portfolio = Portfolio::new(board);
        add_shop_prices(&mut portfolio, RunStage::set_up_now);
        add_shop_closing(&mut portfolio);
        Self { portfolio, threads: 1 }
    }

    /// Keeps what [`full_proof`](Self::full_proof) needs. Call it first.
    #[must_use]
    pub fn with_record(self) -> Self {
        let mut board = Board::new(&self.board().instance, self.board().objective);
        board.records = true;
        Self::on(board)
    }

    fn board(&self) -> &Board {
        self.portfolio.board()
    }

    /// Lets the next calls use up to so many threads, and returns how many they could keep busy.
    pub fn offer_threads(&mut self, threads: usize) -> usize {
        let next = self.portfolio.plan(Scope::All, Work::ZERO, threads);
        self.threads = next.map_or(1, |plan| plan.threads);
        self.threads
    }

    /// Goes on with the proof, given the cost of a schedule if one is `known`.
    ///
    /// It is complete when the bound meets the least cost known, when no schedule exists, or when
    /// nothing within its memory can lift the bound. An iteration is about a microsecond's work.
    pub fn advance(&mut self, known: Option<i64>, limits: &Limits) -> Status {
        self.run(known, limits, Scope::All)
    }

    /// Works as [`advance`](Self::advance) does, on the bound that prices [prove](Self::proof) alone.
    pub fn advance_prices(&mut self, known: Option<i64>, limits: &Limits) -> Status {
        self.run(known, limits, Scope::Prices)
    }

    fn run(&mut self, known: Option<i64>, limits: &Limits, scope: Scope) -> Status {
        let budget = limits.start();
        known.into_iter().for_each(|known| self.portfolio.offer_cost(known));
        let goal = Goal { scope, threads: self.threads, ..Goal::default() };
        self.portfolio
            .run(&goal, &budget)
            .expect("these stages' schedules keep every rule")
            .status()
    }

    /// No schedule costs less than this. It is `i64::MAX` if it is proved that there is none.
    pub fn lower_bound(&self) -> i64 {
        self.board().lower().value()
    }

    /// Whether it is proved that no schedule exists.
    pub fn is_infeasible(&self) -> bool {
        self.board().lower() == Lower::NoSchedule
    }

    /// About the iterations that the next call will take however few it is given.
    pub fn least_work(&self) -> u64 {
        let next = self.portfolio.plan(Scope::All, Work::ZERO, 1);
        next.map_or(0, |plan| plan.outlook.least_turn.as_micros())
    }

    /// The iterations so far.
    pub fn work(&self) -> u64 {
        self.board().work().as_micros()
    }

    /// Whether the first job prices are still to be found.
    pub fn is_pricing(&self) -> bool {
        self.board().is_pricing()
    }

    /// The best prices, and their [`proof_bound`](Self::proof_bound).
    pub fn proof(&self) -> (Proof, i64) {
        let (proof, bound) = self.portfolio.prices();
        (proof, bound.value())
    }

    /// With a [record](Self::with_record), a proof of the whole [`lower_bound`](Self::lower_bound),
    /// and that bound. It is the prices where they are enough. Under precedences or resources it is
    /// always the prices, which may prove less.
    pub fn full_proof(&self) -> (Proof, i64) {
        let (proof, bound) = self.portfolio.proof();
        (proof, bound.value())
    }

    /// The part of the bound that prices prove. It is `i64::MAX` with a [`Proof::Infeasible`].
    pub fn proof_bound(&self) -> i64 {
        self.proof().1
    }

    /// A schedule that is cheaper than every cost given, if one was found since the last call.
    pub fn take_schedule(&mut self) -> Option<Schedule> {
        self.portfolio.take_best().map(|best| best.0)
    }

    /// Where the relaxation would put the jobs. Places may clash, and repeat or miss jobs.
    pub fn wishes(&mut self, limits: &Limits) -> Vec<Assignment> {
        self.portfolio.places(&limits.start())
    }
}
