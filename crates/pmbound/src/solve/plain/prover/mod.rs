//! The prover for the plain problem: it [shares] its turns among the stages that apply.
//!
//! | stage | applies | gives |
//! | --- | --- | --- |
//! | steps | always | prices of machine time, for the search and the lists |
//! | cuts | where short jobs wait beside long ones | a bound above the LP |
//! | lists | to few jobs, in any unit of time | the optimum, or a rising bound |
//! | table | if jobs times dates are few enough | stronger prices of jobs |
//! | tree | likewise; to many jobs only after the table | the optimum, or a rising bound |

mod shares;

use std::time::Duration;

use pmbound_dual::{Problem, steps::StepBound};
use pmbound_exact::{BlockingBound, ListProof, MAX_LIST_JOBS, TreeProver};
use pmbound_model::{Budget, Error, Instance, Limits, Objective, Proof, Schedule, Status};

use super::table::TableStage;
use crate::solve::worker::{Hint, Plan, Prover};

/// After a run, a table that takes no more microseconds than this is always worth its proof.
const QUICK_TABLE: u64 = 40_000;
/// The search gets better prices once the work on them has grown this many times: the first number
/// if they have gained this share of the gap. New prices set its beams back, so they come seldom.
const NEWS_WORK: (u64, u64) = (2, 4);
const NEWS: f64 = 0.05;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Steps,
    Cuts,
    Lists,
    Table,
    Tree,
}

/// A stage that starts late and can end.
enum Slot<T> {
    Waiting,
    /// With its bound.
    Running(T, i64),
    Over,
}

impl<T> Slot<T> {
    fn leader(&self, lower: i64) -> Option<&T> {
        match self {
            Self::Running(stage, bound) if *bound >= lower => Some(stage),
            _ => None,
        }
    }
}

pub(super) struct PlainProver {
    instance: Instance,
    objective: Objective,
    steps: StepBound,
    cuts: Slot<BlockingBound>,
    lists: Slot<ListProof>,
    /// The bound of the prices that the lists have.
    listed: i64,
    table: Option<TableStage>,
    tree: Option<TreeProver>,
    is_tree_spent: bool,
    /// Whether the whole bound needs a proof; and the best of the stages that are over.
    records: bool,
    kept: Option<(Proof, i64)>,
    lower: i64,
    /// The microseconds that each stage has had, and that the last round of the steps took.
    spent: [u64; 5],
    step_micros: u64,
    planned: (Stage, u64, usize),
    rounds: u64,
    last_known: Option<i64>,
    /// The bound of the prices that the search has, and the work that they had taken.
    guided: (i64, u64),
}

impl PlainProver {
    pub fn new(
        instance: &Instance,
        objective: Objective,
        time: Option<Duration>,
        records: bool,
    ) -> Self {
        let steps = StepBound::new(Problem::new(instance, objective), time);
        let cuts = if BlockingBound::suits(steps.problem()) { Slot::Waiting } else { Slot::Over };
        let lists = if instance.jobs().len() <= MAX_LIST_JOBS { Slot::Waiting } else { Slot::Over };
        Self {
            instance: instance.clone(),
            objective,
            lower: steps.value(),
            guided: (steps.value(), 0),
            steps,
            cuts,
            lists,
            listed: 0,
            table: TableStage::new(instance, objective, time),
            tree: TreeProver::new(instance, objective)
                .map(|tree| if records { tree.with_record() } else { tree }),
            is_tree_spent: false,
            records,
            kept: None,
            spent: [0; 5],
            step_micros: 0,
            planned: (Stage::Steps, 0, 1),
            rounds: 0,
            last_known: None,
        }
    }

    fn ascend(&mut self, micros: u64, budget: &Budget) {
        let until = self.steps.work().saturating_add(micros.saturating_mul(1000));
        while self.steps.work() + 500 * self.step_micros.min(micros) <= until
            && !self.steps.is_done()
            && budget.check(0, self.steps.value()).is_none()
        {
            let before = self.steps.work();
            self.steps.advance(budget);
            self.step_micros = (self.steps.work() - before) / 1000;
            budget.report(0, self.steps.value(), None);
        }
        self.lower = self.lower.max(self.steps.value());
    }

    fn cut(&mut self, limits: &Limits) -> Option<()> {
        let mut cuts = match std::mem::replace(&mut self.cuts, Slot::Over) {
            Slot::Running(cuts, _) => cuts,
            _ => BlockingBound::new(self.steps.problem().clone(), self.steps.ascent()?.clone()),
        };
        let bound = cuts.tighten(limits);
        self.lower = self.lower.max(bound.value());
        if bound.status() != Status::Complete {
            self.cuts = Slot::Running(cuts, bound.value());
        } else {
            self.keep(|| cuts.proof());
        }
        Some(())
    }

    fn enumerate(&mut self, known: i64, limits: &Limits) -> Option<Schedule> {
        let mut lists = match std::mem::replace(&mut self.lists, Slot::Over) {
            Slot::Running(lists, _) if self.listed == self.steps.value() => lists,
            Slot::Running(mut lists, _) => {
                // Prices that are too large to add up leave the last ones in place.
                drop(lists.reprice(&self.steps.proof()));
                lists
            }
            _ => {
                let lists =
                    ListProof::new(&self.instance, self.objective, &self.steps.proof()).ok()?;
                if self.records { lists.with_record() } else { lists }
            }
        };
        self.listed = self.steps.value();
        let (bound, order) = (lists.tighten(known, limits), lists.take_order());
        self.lower = self.lower.max(bound.value());
        if bound.status() != Status::Complete {
            self.lists = Slot::Running(lists, bound.value());
        } else {
            self.keep(|| lists.proof());
        }
        order.map(|order| Schedule::from_order(&self.instance, order))
    }

    fn branch(&mut self, known: i64, threads: usize, limits: &Limits) -> Option<Schedule> {
        let tree = self.tree.as_mut()?;
        if tree.wants_prices() {
            let table = self.table.as_ref().filter(|table| table.value() >= self.steps.value());
            let prices = table
                .and_then(|table| table.outcome.as_ref())
                .map(|outcome| outcome.multipliers().clone());
            let prices = prices.unwrap_or_else(|| self.steps.job_prices(&limits.start()));
            tree.reprice(&prices.to_point(self.steps.problem(), false).ok()?);
        }
        let bound = tree.tighten(Some(known), threads, limits);
        self.lower = self.lower.max(bound.value());
        self.is_tree_spent = bound.status() == Status::Complete;
        tree.take_schedule()
    }

    /// Keeps the proof of a stage that is over, if it is needed.
    fn keep(&mut self, proof: impl FnOnce() -> Option<(Proof, i64)>) {
        let proof = self.records.then(proof).flatten();
        self.kept = self.kept.take().into_iter().chain(proof).max_by_key(|kept| kept.1);
    }

    /// The proof of each stage that is past the prices and has reached the bound.
    fn full_proofs(&self) -> impl Iterator<Item = (Proof, i64)> {
        let tree = self.tree.iter().filter(|tree| tree.lower_bound() >= self.lower);
        let cuts = self.cuts.leader(self.lower).and_then(BlockingBound::proof);
        let lists = self.lists.leader(self.lower).and_then(ListProof::proof);
        tree.filter_map(TreeProver::proof).chain(cuts).chain(lists).chain(self.kept.clone())
    }

    fn prices(&self) -> (Proof, i64) {
        match self.table.as_ref().and_then(|table| table.outcome.as_ref()) {
            Some(table) if table.bound().value() >= self.steps.value() => {
                (table.proof().clone(), table.bound().value())
            }
            _ => (Proof::Time(self.steps.proof()), self.steps.value()),
        }
    }

    /// The best prices, if they are clearly better than those that the search has.
    fn news(&mut self, known: i64) -> Option<Hint> {
        let work = self.spent[Stage::Steps as usize] + self.spent[Stage::Table as usize];
        let value = self.steps.value().max(self.table.as_ref().map_or(0, TableStage::value));
        let (value, work, cuts) = match &self.cuts {
            Slot::Running(cuts, bound) if *bound > value => {
                (*bound, work + self.spent[Stage::Cuts as usize], Some(cuts))
            }
            _ => (value, work, None),
        };
        let is_clear = (value - self.guided.0) as f64 > NEWS * (known - value) as f64;
        let is_due = work >= if is_clear { NEWS_WORK.0 } else { NEWS_WORK.1 } * self.guided.1;
        let is_news = value > self.guided.0 && (is_due || (is_clear && !self.is_pricing()));
        let cut_prices = || cuts.and_then(BlockingBound::long_job_prices).map(Proof::Time);
        let prices = is_news.then(|| cut_prices().unwrap_or_else(|| self.prices().0))?;
        self.guided = (value, work);
        Some(Hint::Prices(prices))
    }
}

impl Prover for PlainProver {
    fn plan(&mut self, known: Option<i64>, micros: u64, threads: usize) -> Option<Plan> {
        let (stage, micros) = self.next_turn(known, micros)?;
        let tree = self.tree.as_ref().filter(|_| stage == Stage::Tree);
        let threads = tree.map_or(1, |tree| tree.busy_threads(threads));
        self.planned = (stage, micros, threads);
        Some(Plan {
            micros,
            threads,
            is_closing: tree.is_some_and(|tree| tree.lower_bound() >= self.lower),
        })
    }

    fn take_turn(&mut self, known: Option<i64>, limits: &Limits) -> Result<Vec<Hint>, Error> {
        let ((stage, micros, threads), known) = (self.planned, known.unwrap_or(i64::MAX));
        let (counted, mut schedule) = (limits.clone().with_iterations(micros), None);
        self.spent[stage as usize] += micros;
        match (stage, &mut self.table) {
            (Stage::Table, Some(table)) => {
                let start = || self.steps.job_prices(&limits.start());
                table.take_turn((&self.instance, self.objective), start, limits)?;
                self.lower = self.lower.max(table.value());
            }
            (Stage::Cuts, _) => drop(self.cut(&counted)),
            (Stage::Lists, _) => schedule = self.enumerate(known, &counted),
            (Stage::Tree, _) => schedule = self.branch(known, threads, &counted),
            _ => self.ascend(micros, &limits.start()),
        }
        Ok(schedule.map(Hint::Schedule).into_iter().chain(self.news(known)).collect())
    }

    fn lower_bound(&self) -> i64 {
        self.lower
    }

    fn proof(&self) -> (Proof, i64) {
        let prices = self.prices();
        let full = (self.records && prices.1 < self.lower)
            .then(|| self.full_proofs().find(|proof| proof.1 >= self.lower));
        full.flatten().unwrap_or(prices)
    }

    fn only_price(&mut self) {
        if let Slot::Running(cuts, _) = std::mem::replace(&mut self.cuts, Slot::Over) {
            self.keep(|| cuts.proof());
        }
        if let Slot::Running(lists, _) = std::mem::replace(&mut self.lists, Slot::Over) {
            self.keep(|| lists.proof());
        }
        self.is_tree_spent = true;
    }

    fn catch_up(&mut self, micros: u64, limits: &Limits) -> Result<(), Error> {
        let (budget, mut left) = (limits.start(), micros.saturating_add(QUICK_TABLE));
        if !self.table.as_ref().is_some_and(|table| table.is_done() || table.micros <= left) {
            self.ascend(micros, &budget);
        }
        while let Some(table) =
            self.table.as_mut().filter(|table| !table.is_done() && table.micros <= left)
            && budget.check(0, table.value().max(self.steps.value())).is_none()
        {
            left -= table.micros;
            let limits = budget.for_step().with_cutoff(self.lower);
            table.take_turn(
                (&self.instance, self.objective),
                || self.steps.job_prices(&budget),
                &limits,
            )?;
            self.lower = self.lower.max(table.value());
        }
        Ok(())
    }

    fn is_pricing(&self) -> bool {
        self.table.as_ref().map_or(!self.steps.is_done(), |table| !table.is_done())
    }
}
